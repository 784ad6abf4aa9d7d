import { describe, expect, it, vi } from 'vitest';
import { finish } from '../../../src/base/work.js';
import { recompute } from '../../../src/pipeline/history/recompute.js';
import { AlarmBook } from '../../../src/pipeline/record/alarm-book.js';
import { isSettled } from '../../../src/pipeline/record/recorder.js';
import {
  at,
  feedOn,
  HEAT_LINE,
  openStore,
  plantOf,
  play,
  RUNNING,
  replayInto,
  STEAM_LINE,
  sectionOf,
  steady,
  T0,
  windowsOf,
} from '../../support/record.js';

const SAMPLES = steady({ ...RUNNING, IN: (second) => (second === 150 ? 9000 : 500 + second) }, 0, 290, 10);

async function recorded(changes) {
  const store = openStore();
  await replayInto(plantOf(changes), store, SAMPLES);
  return store;
}

function ranLive() {
  const store = openStore();
  const feed = feedOn(plantOf(), store);
  play(feed, SAMPLES);
  feed.tick(at(600));
  return store;
}

function dropRawSamples(store) {
  finish(store.samples.sorting());
  store.samples.dropBefore(at(1e6));
}

describe('recompute', () => {
  it('changes nothing when the plant file is as it was, with or without the raw samples', async () => {
    const store = await recorded();
    const before = windowsOf(store);
    expect(await recompute(plantOf(), store, T0)).toEqual({
      windows: before.length,
      removed: 0,
      changes: [],
      blanked: [],
    });
    expect(windowsOf(store)).toEqual(before);
    dropRawSamples(store);
    await recompute(plantOf(), store, T0);
    expect(windowsOf(store)).toEqual(before);
    expect(store.rewrites.count()).toBe(0);
  });

  it('keeps the exact mean of a formula whose samples are gone, until the formula is changed', async () => {
    const plantWith = (formula) =>
      plantOf({
        tags: { SWING: { unit: 'kW', formula } },
        lines: [{ ...HEAT_LINE, consumers: [{ id: 'b', heat: 'SWING' }] }],
      });
    const store = openStore();
    const feed = feedOn(plantWith('abs({IN} - 450)'), store);
    play(feed, steady({ IN: (second) => (second % 60 === 0 ? 400 : 500) }, 0, 300));
    feed.tick(at(600));
    dropRawSamples(store);
    await recompute(plantWith('abs({IN} - 450)'), store, T0);
    expect(store.inputs.at(at(60)).tags.get('SWING').mean).toBe(50);
    await recompute(plantWith('{IN} - 420'), store, T0);
    expect(windowsOf(store, 'H')[1].consumersW).toBe(30_000);
  });

  it('corrects a unit of mass to one of volume in windows whose samples are gone', async () => {
    const store = openStore();
    const feed = feedOn(plantOf({ tags: { F: { unit: 'kg/h' } } }), store);
    play(feed, steady({ ...RUNNING, F: 3600 }, 0, 300));
    feed.tick(at(600));
    dropRawSamples(store);
    await recompute(plantOf({ tags: { F: { unit: 'm³/h' } } }), store, T0);
    // The steam tables give 0.23275 m³/kg at 10 bar and 250 °C.
    expect(windowsOf(store, 'S')[1].inflowKgPerS).toBeCloseTo(1 / 0.23275, 2);
  });

  it.each([
    ['a unit', { tags: { P: { unit: 'barg' } } }],
    ['a limit', { tags: { IN: { unit: 'kW', max: 2000 } } }],
    ['a shorter staleAfter', { staleAfter: '10 s' }],
    ['a section', { lines: [HEAT_LINE, { ...STEAM_LINE, sections: [sectionOf('S-2'), sectionOf('S-3')] }] }],
    ['a removed line', { lines: [STEAM_LINE] }],
    ['a new line', { lines: [HEAT_LINE, STEAM_LINE, { ...HEAT_LINE, id: 'N' }] }],
  ])('gives what the corrected plant file would have given from the start, for %s', async (_name, changes) => {
    const [live, replayedLongAgo] = [ranLive(), await recorded()];
    dropRawSamples(replayedLongAgo);
    const expected = windowsOf(await recorded(changes));
    for (const store of [live, replayedLongAgo]) {
      await recompute(plantOf(changes), store, T0);
      expect(windowsOf(store)).toEqual(expected);
    }
  });

  it('applies a corrected unit from the averages once the raw samples are gone, and says so', async () => {
    const store = ranLive();
    dropRawSamples(store);
    await recompute(plantOf({ tags: { IN: { unit: 'MW' }, OUT: { unit: 'MW' } } }), store, T0);
    // 500 to 550 in six steps.
    expect(windowsOf(store, 'H')[0]).toMatchObject({
      sourcesW: 525e6,
      reasons: expect.arrayContaining(['from-averages']),
    });
  });

  it('leaves the time before the date alone, and brings a removed line back when it returns', async () => {
    const store = ranLive();
    const before = windowsOf(store);
    dropRawSamples(store);
    expect((await recompute(plantOf({ lines: [STEAM_LINE] }), store, at(130))).removed).toBe(5);
    expect(windowsOf(store, 'H').map(({ startMs }) => startMs)).toEqual([T0, at(60)]);
    await recompute(plantOf(), store, T0);
    expect(windowsOf(store)).toEqual(before);
  });

  it('keeps its request when it fails, and the next command finishes it', async () => {
    const store = await recorded();
    const before = windowsOf(store);
    vi.spyOn(AlarmBook.prototype, 'publish').mockImplementationOnce(() => {
      throw new Error('cut short');
    });
    await expect(recompute(plantOf({ lines: [STEAM_LINE] }), store, T0)).rejects.toThrow('cut short');
    expect(isSettled(store)).toBe(false);
    await replayInto(plantOf({ lines: [STEAM_LINE] }), store, []);
    expect(windowsOf(store)).toEqual(before.filter(({ line }) => line === 'S'));
  });
});
