import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { recompute } from '../../../src/pipeline/history/recompute.js';
import { replay } from '../../../src/pipeline/history/replay.js';
import { Spool } from '../../../src/pipeline/history/spool.js';
import { scratch } from '../../support/folders.js';
import {
  at,
  feedOn,
  HEAT_LINE,
  openStore,
  plantOf,
  play,
  RUNNING,
  replayInto,
  steady,
  windowsOf,
} from '../../support/record.js';

const plant = plantOf({ window: '10 min', staleAfter: '15 min' });
const DAY = 86_400;
const VARYING = {
  ...RUNNING,
  IN: (second) => (second % 3120 === 0 ? Number.NaN : 500 + (second % 77)),
  F: (second) => 36 + (second % 7) / 10,
  P: (second) => 10 + (second % 11) / 10,
};
const allWindows = (store) => ['H', 'S'].flatMap((line) => windowsOf(store, line));

async function replayed(...files) {
  const store = openStore();
  for (const samples of files) await replayInto(plant, store, samples);
  return store;
}

// The last stretch lies so far on that the record's recent samples no longer reach back to the others.
const SAMPLES = [0, 5 * 3600, 9 * DAY].flatMap((start) => steady(VARYING, start, start + 5000, 240));

it.each([
  ['by time', (_, index) => Math.floor(index / 50)],
  ['by tag', ([tag]) => Object.keys(VARYING).indexOf(tag)],
  ['row by row', ([, timeMs]) => Math.floor(timeMs / 240_000)],
])('gives the windows of one file when it is split %s, with overlaps and in any order', async (_, keyOf) => {
  const expected = allWindows(await replayed(SAMPLES));
  expect(expected.filter(({ quality }) => quality === 'good').length).toBeGreaterThan(20);
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.subarray([0, 1, 2], { minLength: 1 }), { minLength: 2, maxLength: 8 }),
      fc.boolean(),
      async (homes, backwards) => {
        const files = [0, 1, 2].map((file) =>
          SAMPLES.filter((sample, index) => homes[keyOf(sample, index) % homes.length].includes(file)),
        );
        expect(
          allWindows(await replayed(SAMPLES.slice(-6), ...files.map((file) => (backwards ? file.toReversed() : file)))),
        ).toEqual(expected);
      },
    ),
    { numRuns: 8 },
  );
});

it('changes nothing when a part is repeated', async () => {
  const store = await replayed(SAMPLES);
  expect(await replayInto(plant, store, SAMPLES.slice(20, 90))).toMatchObject({ windows: 0, replaced: 0 });
});

it('lets a later file correct a value, or mark it bad', async () => {
  const corrections = [
    ['IN', at(1200), Number.NaN],
    ['OUT', at(2400), 300],
  ];
  const store = await replayed(SAMPLES);
  expect(await replayInto(plant, store, corrections)).toMatchObject({ windows: 2, replaced: 2 });
  expect(allWindows(store)).toEqual(allWindows(await replayed([...SAMPLES, ...corrections])));
});

it('keeps a window that ran live when a file covers less of it', async () => {
  const store = openStore();
  const feed = feedOn(plant, store);
  play(feed, steady(RUNNING, 0, 1900));
  store.samples.dropBefore(at(DAY));
  const before = windowsOf(store, 'H');
  await replayInto(plant, store, [['IN', at(900), 700]]);
  expect(before[1].measuredW).toBe(100_000);
  expect(windowsOf(store, 'H').slice(0, before.length)).toEqual(before);
});

it('does not bring back samples that were dropped from the end of the record', async () => {
  const early = SAMPLES.filter(([, timeMs]) => timeMs < at(1800));
  const store = await replayed(SAMPLES);
  await recompute(plant, store, at(0), { dropFromMs: at(1800) });
  await replayInto(plant, store, [['IN', at(1900), 450]]);
  const fromTheCut = (each) => allWindows(each).filter(({ startMs }) => startMs >= at(1800));
  expect(fromTheCut(store)).toEqual(fromTheCut(await replayed([...early, ['IN', at(1900), 450]])));
});

it('records nothing when reading fails', async () => {
  const store = await replayed(SAMPLES);
  const before = allWindows(store);
  const failing = (push) => {
    push('IN', at(1200), 1);
    throw new Error('unreadable');
  };
  await expect(replay(plant, store, failing)).rejects.toThrow('unreadable');
  expect(allWindows(store)).toEqual(before);
});

it('spools samples by the hour in the order of their arrival, and leaves no file', () => {
  const folder = scratch();
  fc.assert(
    fc.property(
      fc.array(fc.nat(5 * 3_600_000), { minLength: 1, size: 'medium' }),
      fc.integer({ min: 1, max: 30 }),
      (times, capacity) => {
        const spool = new Spool(folder, capacity);
        for (const [index, timeMs] of times.entries()) spool.add(1, timeMs, index);
        const found = [];
        for (let hour = 0; hour <= 5; hour++)
          spool.visit(hour * 3_600_000, (_, timeMs, index) => found.push([timeMs, index]));
        const hourOf = ([timeMs]) => Math.floor(timeMs / 3_600_000);
        expect(found).toEqual(times.map((timeMs, index) => [timeMs, index]).sort((a, b) => hourOf(a) - hourOf(b)));
        expect(spool.stretches(1e9)).toEqual([{ startMs: Math.min(...times), endMs: Math.max(...times) }]);
        expect(readdirSync(folder)).toEqual([]);
        spool.close();
      },
    ),
  );
});

it('takes the next file in an edited unit from where the last one ended', async () => {
  const store = openStore();
  await replayInto(plantOf({ lines: [HEAT_LINE] }), store, steady({ IN: 500, OUT: 400 }, 0, 290, 10));
  const edited = plantOf({ lines: [HEAT_LINE], tags: { IN: { unit: 'MW' } } });
  // A file that states its units is converted to those of the plant that it is read for.
  const read = (push, _discard, { tags }) => {
    for (const sample of steady({ IN: 500_000 / tags.get('IN').unit.factor, OUT: 400 }, 300, 600, 10)) push(...sample);
  };
  await replay(edited, store, read, { nowMs: at(1e7) });
  const lossesW = windowsOf(store).map(({ measuredW }) => Math.round(measuredW));
  expect(lossesW.slice(0, 10)).toEqual(Array(10).fill(100_000));
});
