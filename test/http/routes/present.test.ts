import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { testApp } from '../../support/app.js';
import { alarmOf, hold, STEADY, smallPlant, windowOf } from '../../support/small-plant.js';

const HOUR_MS = 3_600_000;
const NOW = Date.parse('2026-03-10T12:20:00Z');

beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'], now: NOW }));
afterEach(() => void vi.useRealTimers());

async function serve(values) {
  const server = await testApp(smallPlant());
  hold(server, values);
  return { ...server, lines: async () => (await server.get('/overview')).json().lines };
}

describe('the overview', () => {
  it('gives the open window and its cost', async () => {
    const [mp, heat] = await (await serve(STEADY)).lines();
    expect(mp).toMatchObject({ open: true, stale: false, start: '2026-03-10T12:00:00.000Z', state: 'learning' });
    expect(mp.measuredW / 1000).toBeCloseTo(1432, 0);
    // 250 kW is 0.9 GJ an hour.
    expect(heat).toMatchObject({
      measuredW: 250_000,
      modelW: null,
      costPerHour: expect.closeTo(9, 9),
      currency: 'EUR',
    });
  });

  it('has nulls and no zeros before any data', async () => {
    expect(await (await serve({})).lines()).toMatchObject(
      Array(2).fill({ state: 'no-data', measuredW: null, modelW: null, costPerHour: null, end: null }),
    );
  });

  it('marks old figures as stale, even in alarm', async () => {
    const { store, lines } = await serve({});
    for (const line of ['MP', 'Heat'])
      store.windows.save(windowOf('2026-03-10T09:00Z', HOUR_MS, { line, measuredW: 7 }));
    store.alarms.save(alarmOf());
    expect(await lines()).toMatchObject([
      { state: 'alarm', stale: true },
      { state: 'stale', stale: true, measuredW: 7, end: '2026-03-10T10:00:00.000Z' },
    ]);
  });

  it('takes no window from the future for the present, here or in the metrics', async () => {
    const { app, store, lines } = await serve({});
    store.windows.save(windowOf('2026-03-10T09:00Z', HOUR_MS, { measuredW: 7 }));
    for (const line of ['MP', 'Heat'])
      for (const start of ['2026-03-10T12:00Z', '2027-03-10T09:00Z'])
        store.windows.save(windowOf(start, HOUR_MS, { line, measuredW: 8 }));
    expect(await lines()).toMatchObject([
      { state: 'stale', measuredW: 7, end: '2026-03-10T10:00:00.000Z' },
      { state: 'no-data', measuredW: null },
    ]);
    expect((await app.inject('/metrics')).body).not.toContain('steamloss_line_measured_watts{');
  });

  it('names the tag that keeps the balance from being known', async () => {
    const [mp] = await (await serve({ ...STEADY, 'F-out': Number.NaN })).lines();
    expect(mp).toMatchObject({ state: 'incomplete', measuredW: null, costPerHour: null });
    expect(mp.reasons).toContain('bad-quality: F-out');
  });

  it('keeps to the last closed window while the open one is seconds old', async () => {
    vi.setSystemTime('2026-03-10T12:00:10Z');
    const { store, lines } = await serve(STEADY);
    store.windows.save(windowOf('2026-03-10T11:00Z', HOUR_MS, { measuredW: 7 }));
    expect(await lines()).toMatchObject([
      { open: false, stale: false, measuredW: 7 },
      { open: true, measuredW: 250_000 },
    ]);
  });

  it('works the open window out once for many viewers', async () => {
    const { live, get } = await serve(STEADY);
    const open = vi.spyOn(live, 'open');
    await Promise.all(Array.from({ length: 30 }, (_, index) => get(index % 2 ? '/overview' : '/lines/MP')));
    expect(open).toHaveBeenCalledTimes(1);
  });
});

describe('why this number', () => {
  it("gives each stream's state, and heat flows that add up to the loss", async () => {
    const { window, streams, outdated } = (await (await serve(STEADY)).get('/lines/MP')).json();
    expect(streams).toMatchObject([
      { id: 'station', flowKgPerS: 10, pressurePa: 1e6, temperatureC: expect.closeTo(250, 6), phase: 'superheated' },
      { id: 'crude', role: 'consumers', position: 1, tags: { flow: 'F-out', pressure: null, temperature: 'T-out' } },
    ]);
    expect(streams.map(({ enthalpyJPerKg }) => enthalpyJPerKg / 1000)).toEqual([
      expect.closeTo(2943.2, 1),
      expect.closeTo(2828.3, 1),
    ]);
    expect(streams[0].powerW - streams[1].powerW).toBeCloseTo(window.measuredW, 3);
    expect(outdated).toBe(false);
  });

  it('gives heat meters no made-up state', async () => {
    const { streams } = (await (await serve(STEADY)).get('/lines/Heat')).json();
    expect(streams[0]).toMatchObject({ powerW: 5e6, flowKgPerS: null, temperatureC: null, enthalpyJPerKg: null });
  });

  it('shows what the working tags read when the balance is unknown', async () => {
    const { streams } = (await (await serve({ ...STEADY, 'F-out': Number.NaN })).get('/lines/MP')).json();
    expect(streams).toMatchObject([
      { flowKgPerS: 10, powerW: null },
      { flowKgPerS: null, temperatureC: expect.closeTo(200, 6), powerW: null },
    ]);
  });

  it('explains a past window, with the plant as it was then', async () => {
    const { feed, get, store } = await serve(STEADY);
    feed.tick(NOW + HOUR_MS);
    const past = (await get('/lines/MP?at=2026-03-10T14:30')).json();
    expect(past).toMatchObject({ open: false, outdated: false, window: { start: '2026-03-10T12:00:00.000Z' } });
    expect(past.streams[0].powerW / 1000).toBeCloseTo(29_432, 0);
    const changed = await testApp(smallPlant().replace('pressure: 1 MPa', 'pressure: 0.5 MPa'), { data: store.folder });
    expect((await changed.get('/lines/MP?at=2026-03-10T14:30')).json()).toMatchObject({
      outdated: false,
      streams: past.streams,
    });
  });
});

describe('tags', () => {
  it('gives value, age and quality, and filters', async () => {
    const { feed, get } = await serve({});
    feed.push('F-in', NOW - 5000, 10);
    feed.push('F-out', NOW - 16 * 60_000, 9);
    feed.push('P', NOW, Number.NaN);
    feed.push('T-in', NOW, -9999);
    expect((await get('/tags?limit=5')).json()).toMatchObject({
      total: 10,
      tags: [
        { name: 'F-in', value: 10, unit: 'kg/s', ageS: 5, quality: 'good' },
        { value: 9, ageS: 960, quality: 'stale' },
        { value: null, quality: 'bad' },
        { value: -9999, quality: 'impossible' },
        { value: null, ageS: null, quality: 'none' },
      ],
    });
    const names = async (query) => (await get(`/tags?${query}`)).json().tags.map(({ name }) => name);
    expect(await names('search=f-&quality=not-good')).toEqual(['F-out']);
    expect(await names('line=Heat&offset=1')).toEqual(['Q-out']);
  });
});
