import { describe, expect, it } from 'vitest';
import { ALL_TIME, HOUR_MS } from '../../../src/base/time.js';
import { finish } from '../../../src/base/work.js';
import { recompute } from '../../../src/pipeline/history/recompute.js';
import { Recorder } from '../../../src/pipeline/record/recorder.js';
import { adopt } from '../../../src/pipeline/versions/adopt.js';
import { at, feedOn, HEAT_LINE, openStore, plantOf, play, steady, T0, windowsOf } from '../../support/record.js';

const HEAT = { IN: 500, OUT: 400 };

function running(changes = {}, limits = undefined, nowMs = T0) {
  const plant = plantOf({ lines: [HEAT_LINE], weather: undefined, ...changes });
  const store = openStore();
  return { plant, store, feed: feedOn(plant, store, nowMs, limits) };
}

const lossesKW = (store) => windowsOf(store).map(({ measuredW }) => measuredW && measuredW / 1000);

/** Of the windows that end by a time. */
const energyKJ = (store, untilMs = ALL_TIME.endMs) =>
  windowsOf(store)
    .filter(({ endMs }) => endMs <= untilMs)
    .reduce(
      (sum, { measuredW, coverage, startMs, endMs }) => sum + (measuredW * coverage * (endMs - startMs)) / 1e6,
      0,
    );

const shifted = (samples, byMs) => samples.map(([tag, timeMs, value]) => [tag, timeMs + byMs, value]);

describe('closing windows', () => {
  it('waits for the lateness, and closes each window once', () => {
    const { feed } = running();
    play(feed, steady(HEAT, 0, 60));
    expect(feed.tick(at(64.999))).toEqual([]);
    expect(feed.tick(at(65))).toMatchObject([
      { line: 'H', startMs: T0, endMs: at(60), quality: 'good', measuredW: 100e3 },
    ]);
    expect(feed.tick(at(66))).toEqual([]);
  });

  it('stores nothing for a time without data', () => {
    const { feed, store } = running();
    play(feed, [...steady(HEAT, 0, 0), ...steady(HEAT, 600, 600)]);
    feed.tick(at(3600));
    expect(windowsOf(store).map(({ startMs, coverage }) => [(startMs - T0) / 1000, coverage])).toEqual([
      [0, 1],
      [60, 0.5],
      [600, 1],
      [660, 0.5],
    ]);
  });

  it('shows the open window so far', () => {
    const { feed } = running();
    play(feed, [
      ['IN', at(0), 100],
      ['IN', at(10), 200],
    ]);
    expect(finish(feed.openInputs(at(20))).tags.get('IN')).toMatchObject({ mean: 150, coverage: 1 });
  });

  it('counts no second twice when the window length changes', () => {
    const { feed, store } = running();
    play(feed, steady(HEAT, 0, 150));
    const longer = plantOf({ lines: [HEAT_LINE], weather: undefined, window: '5 min' });
    adopt(longer, store);
    feed.replan(longer, new Recorder(longer, store));
    play(feed, steady(HEAT, 180, 630));
    expect(windowsOf(store).map(({ endMs }) => (endMs - T0) / 1000)).toEqual([60, 120, 300, 600]);
    expect(energyKJ(store)).toBe(100 * 600);
  });
});

describe('late samples', () => {
  it('correct their window, even when the daemon dies right after storing them', () => {
    const { plant, feed, store } = running();
    play(feed, steady(HEAT, 0, 200));
    feed.tick(at(200));
    feed.push('IN', at(75), 900);
    feed.flush();
    feedOn(plant, store, at(200)).tick(at(210));
    // 900 kW in place of 500 for 15 of 60 seconds.
    expect(lossesKW(store)).toEqual([100, 200, 100]);
  });

  it('are taken for 48 h, after which the raw samples go', () => {
    const { feed, store } = running({ window: '1 h', staleAfter: '30 min' });
    const hours = (count) => count * 3600;
    play(feed, steady(HEAT, 0, hours(60), 1800));
    expect(feed.push('IN', at(hours(12) - 1), 900)).toContain('keepSamples');
    expect(feed.push('IN', at(hours(12.25)), 900)).toBeUndefined();
    feed.tick(at(hours(60)));
    expect(lossesKW(store).slice(11, 14)).toEqual([100, 200, 100]);
    expect(store.samples.extent().startMs).toBeGreaterThan(at(hours(8)));
    expect(store.samples.extent().startMs).toBeLessThan(at(hours(12)));
  });

  it('are asked for from where a tag fell silent, however long before the restart', () => {
    const { plant, feed, store } = running();
    play(feed, [['OUT', at(0), 400], ...steady({ IN: 500 }, 0, 7200)]);
    expect(feedOn(plant, store, at(7200)).lastSample('OUT')).toEqual({ timeMs: T0, value: 400 });
  });

  it('stay out of memory when a backlog pours in', () => {
    const { feed, store } = running({ window: '1 h' }, { recent: 1000, waiting: 1000 }, at(36_000));
    for (const sample of steady(HEAT, 0, 35_999, 1)) feed.push(...sample);
    expect(feed.recentCount).toBeLessThan(1300);
    feed.tick(at(36_010));
    expect(lossesKW(store)).toEqual(Array(10).fill(100));
  });
});

describe('clocks', () => {
  it('refuses a sample from the future, which then blocks nothing', () => {
    const { feed, store } = running();
    expect(feed.push('IN', at(3600), 900)).toContain("the source's clock");
    expect(feed.push('IN', Number.NaN, 900)).toBeDefined();
    play(feed, steady(HEAT, 0, 3900));
    expect(energyKJ(store, at(3840))).toBe(100 * 3840);
  });

  it('counts a sample that is a little ahead at its own time', () => {
    const { feed, store } = running();
    feed.push('IN', at(135), 900);
    play(feed, steady(HEAT, 0, 210));
    expect(lossesKW(store)).toEqual([100, 100, 200]);
  });

  it.each([
    ['an hour forward', HOUR_MS],
    ['an hour back', -HOUR_MS],
    ['a year forward', 8760 * HOUR_MS],
    ['a year back', -8760 * HOUR_MS],
  ])(
    "neither loses nor doubles energy when ours is set %s and later right, and the sources' are right",
    (_name, stepMs) => {
      const { feed, store } = running();
      const load = { IN: (second) => (second < 1200 ? 500 : 600), OUT: 400 };
      play(feed, steady(load, 0, 600));
      feed.clockStepped(stepMs);
      for (const [tag, timeMs, value] of steady(load, 630, 1800)) {
        feed.tick(timeMs + stepMs);
        expect(feed.push(tag, timeMs, value)).toBeUndefined();
      }
      feed.clockStepped(-stepMs);
      play(feed, steady(load, 1830, 2430));
      expect(energyKJ(store, at(2400))).toBeCloseTo(100 * 1200 + 200 * 1200, 3);
    },
  );

  it('counts each moment once when samples are stamped on arrival and the clock is set back', () => {
    const { feed, store } = running({ tags: { IN: { unit: 'kJ', totalizer: true } } });
    const load = { IN: (second) => 500 * second, OUT: 400 };
    play(feed, steady(load, 0, 1200, 10));
    feed.clockStepped(-603_000);
    play(feed, shifted(steady(load, 1210, 2440, 10), -603_000));
    const windows = windowsOf(store);
    expect(windows.map(({ startMs }) => startMs)).toEqual(Array.from({ length: 30 }, (_, index) => at(60 * index)));
    // Where the two runs of the counter interleave, the rate is unknown, never wrong.
    for (const { measuredW } of windows) expect(measuredW ?? 100e3).toBeCloseTo(100e3, 3);
    expect(windows.filter(({ quality }) => quality === 'good').length).toBeGreaterThanOrEqual(18);
  });

  it('goes on recording after the clock was a year ahead, and --drop-future removes that year', async () => {
    const { plant, feed, store } = running();
    const yearMs = 8760 * HOUR_MS;
    play(feed, steady(HEAT, 0, 300));
    feed.clockStepped(yearMs);
    play(feed, shifted(steady(HEAT, 330, 600), yearMs));
    feed.clockStepped(-yearMs);
    play(feed, steady(HEAT, 630, 930));
    expect(windowsOf(store).filter(({ startMs }) => startMs >= at(660) && startMs < at(1e6))).toHaveLength(4);

    expect((await recompute(plant, store, at(930), { dropFromMs: at(930) })).removed).toBe(4);
    const restarted = feedOn(plant, store, at(930));
    expect(restarted.lastSample('IN').timeMs).toBe(at(900));
    play(restarted, steady(HEAT, 930, 960));
    expect(restarted.tick(at(965))).toMatchObject([{ startMs: at(900), quality: 'good' }]);
  });

  it.each([
    ['23', Date.parse('2026-03-29T00:00+02:00'), Date.parse('2026-03-30T00:00+03:00')],
    ['25', Date.parse('2026-10-25T00:00+03:00'), Date.parse('2026-10-26T00:00+02:00')],
  ])('gives a day on which daylight saving changes its %s hours', (hours, startMs, endMs) => {
    const site = { name: 'Test works', timezone: 'Europe/Sofia' };
    const { feed, store } = running({ site, window: '1 h', staleAfter: '1 h' }, undefined, startMs);
    play(feed, shifted(steady(HEAT, 0, 27 * 3600, 1800), startMs - T0));
    expect(energyKJ(store, endMs)).toBe(100 * 3600 * Number(hours));
  });
});

describe('a full disk', () => {
  function fill(store) {
    store.db.connection.exec('CREATE TABLE filler (data BLOB); VACUUM');
    store.db.connection.pragma(`max_page_count = ${store.db.connection.pragma('page_count', { simple: true })}`);
    return () => store.db.connection.pragma('max_page_count = 1000000');
  }

  it('fails every flush, keeps what it can in memory, marks what it could not, and recovers', () => {
    const { feed, store } = running({ staleAfter: '15 min' }, { recent: 1000, waiting: 600 });
    play(feed, steady(HEAT, 0, 59, 1));
    const free = fill(store);
    const refusals = steady(HEAT, 60, 359, 1).map((sample) => feed.push(...sample));
    expect(() => feed.flush()).toThrow(/full/);
    expect(() => feed.tick(at(400))).toThrow(/full/);
    refusals.push(...steady(HEAT, 360, 479, 1).map((sample) => feed.push(...sample)));
    expect(refusals.filter(Boolean)).toHaveLength(240);

    free();
    feed.tick(at(480));
    // The message whose sample was dropped last may still be waiting for its acknowledgement.
    expect(() => feed.flush()).toThrow(/full/);
    feed.tick(at(480));
    play(feed, steady(HEAT, 480, 550, 1));
    expect(lossesKW(store)).toEqual([100, 100, 100, 100, 100, 100, null, null, 100]);
    expect(store.db.connection.pragma('integrity_check', { simple: true })).toBe('ok');
  });

  it('records the windows that it could not write, once there is room', () => {
    const { feed, store } = running({ window: '1 s', staleAfter: '15 min' });
    play(feed, steady(HEAT, 0, 0));
    const free = fill(store);
    expect(() => feed.tick(at(305))).toThrow(/full/);
    expect(() => feed.flush()).toThrow(/full/);
    free();
    expect(feed.tick(at(305))).toHaveLength(300);
    expect(lossesKW(store)).toEqual(Array(300).fill(100));
    expect(() => feed.flush()).not.toThrow();
  });
});
