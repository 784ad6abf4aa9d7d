import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { testApp } from '../../support/app.js';
import { LINKED, linkedPlant } from '../../support/linked-plant.js';
import { alarmOf, hold, smallPlant, windowOf } from '../../support/small-plant.js';

const HOUR_MS = 3_600_000;
const NOW = Date.parse('2026-03-10T12:50:00Z');
/** Steam tables at 4 MPa: 0.07343 m³/kg and 3214.4 kJ/kg at 400 °C, and 0.08004 m³/kg at 450 °C. */
const BOILER = { kgPerS: (20 * 0.08004) / 0.07343, jPerKg: 3214.4e3 };
const near = (value, share = 1e-3) => expect.toSatisfy((found) => Math.abs(found / value - 1) < share, `near ${value}`);

beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'], now: NOW }));
afterEach(() => void vi.useRealTimers());

async function serve(values = LINKED) {
  const server = await testApp(linkedPlant());
  hold(server, values);
  return { ...server, read: async (path) => (await server.get(path)).json() };
}

it('says where each flow and state comes from', async () => {
  const { streams, window, sections, caveats } = await (await serve()).read('/lines/HP');
  expect(streams).toMatchObject([
    { id: 'boiler', flowKgPerS: near(BOILER.kgPerS), indicatedKgPerS: 20, origins: { flow: 'compensated' } },
    {
      id: 'side',
      flowKgPerS: 2,
      position: 3,
      phase: 'superheated',
      origins: { pressure: 'line', temperature: 'line' },
    },
    { id: 'end', flowKgPerS: near(BOILER.kgPerS - 6), origins: { flow: 'rest', pressure: 'constant' } },
    { id: 'turbine', role: 'consumers', kind: 'turbine', link: { line: 'LP' }, temperatureC: near(395) },
  ]);
  expect(streams[0].powerW - streams[1].powerW - streams[2].powerW - streams[3].powerW).toBeCloseTo(
    window.measuredW,
    3,
  );
  expect(sections.map(({ position }) => position)).toEqual([0, 1, 1]);
  expect(caveats).toEqual(expect.any(Array));
});

it("gives a turbine's outlet, a vent, and a tie that runs backwards", async () => {
  const { lines } = await (await serve()).read('/network');
  expect(lines[1].streams).toMatchObject([
    { id: 'crude', kind: null, reversed: false },
    { id: 'relief', kind: 'vent' },
    { id: 'turbine', role: 'sources', pressurePa: 1e6, temperatureC: near(250), enthalpyJPerKg: near(2943.2e3) },
    { id: 'tie', kind: 'tie', reversed: true, flowKgPerS: -1, temperatureC: near(250), link: { line: 'East' } },
  ]);
});

it('corrects the flows that it can while the balance is unknown', async () => {
  const { streams } = await (await serve({ ...LINKED, 'F-side': Number.NaN })).read('/lines/HP');
  expect(streams.map(({ flowKgPerS }) => flowKgPerS)).toEqual([near(BOILER.kgPerS), null, null, 4]);
});

it('prices the loss by the tonne, and supplies linked steam once', async () => {
  const { lines, totals } = await (await serve()).read('/overview');
  const [hp] = lines;
  expect(hp.reconciledW).toBeCloseTo(hp.account.wallW + hp.account.leakW, 3);
  expect(hp.reconciledCostPerHour).toEqual(near((30 * 3.6 * hp.reconciledW) / BOILER.jPerKg));
  expect(totals).toMatchObject({
    lines: 3,
    reconciledW: near(lines.reduce((sum, line) => sum + line.reconciledW, 0)),
    suppliedW: near(BOILER.kgPerS * BOILER.jPerKg + 4 * 2943.2e3),
    ventedW: near(0.5 * 2921e3),
    costs: [{ currency: 'EUR', lines: 3 }],
  });
});

it("follows a period's heat from its supply to its ends", async () => {
  const { feed, read, app } = await serve();
  vi.setSystemTime(NOW + HOUR_MS / 3);
  feed.tick(Date.now());
  const { lines, total } = await read('/heat?from=2026-03-10T12:00Z&to=2026-03-10T14:00Z');
  const { suppliedGJ, ...ends } = total;
  expect(lines[0].coverage).toBe(0.5);
  expect(suppliedGJ).toEqual(near((BOILER.kgPerS * BOILER.jPerKg + 4 * 2943.2e3) * 3600e-9));
  // From 4 MPa and 395 °C, 3202.6 kJ/kg, to 2943.2 kJ/kg.
  expect(total.workGJ).toEqual(near(4 * 259.4e3 * 3600e-9, 0.003));
  expect(Object.values(ends).reduce((sum, part) => sum + part)).toBeCloseTo(suppliedGJ, 6);
  const { body } = await app.inject('/metrics');
  expect(body).toMatch(/steamloss_line_reconciled_watts\{line="HP"\} \d/);
  expect(body).toMatch(/steamloss_line_account_watts\{line="LP",part="wall"\} \d/);
  expect(await read('/meters')).toContainEqual(expect.objectContaining({ tag: 'F-turbine', lines: ['HP', 'LP'] }));
});

it('keeps the price of its time for a past window and a trend', async () => {
  const { feed, read, store } = await serve();
  vi.setSystemTime(NOW + HOUR_MS / 3);
  feed.tick(Date.now());
  const path = '/lines/HP?at=2026-03-10T12:30Z';
  const { reconciledCostPerHour, window } = await read(path);
  const dearer = await testApp(linkedPlant('60 EUR/t'), { data: store.folder });
  expect(reconciledCostPerHour).toBeGreaterThan(0);
  expect((await dearer.get(path)).json().reconciledCostPerHour).toBe(reconciledCostPerHour);
  expect((await dearer.get('/lines/HP/trend')).json().points).toMatchObject([
    { reconciledCostPerHour: near(reconciledCostPerHour), account: { wallW: near(window.account.wallW) } },
  ]);
});

it("shows scaled and worked-out tags, a formula with its worst input's quality", async () => {
  const { feed, read } = await serve({});
  for (const [tag, value] of Object.entries(LINKED)) feed.push(tag, NOW - (tag === 'F-vent' ? HOUR_MS / 2 : 0), value);
  const { tags } = await read('/tags?search=F-');
  expect(tags[1]).toMatchObject({ name: 'F-side', value: 2, raw: 12, quality: 'good' });
  expect(tags.at(-1)).toMatchObject({
    value: 1.5,
    raw: null,
    inputs: ['F-east', 'F-vent'],
    quality: 'stale',
    ageS: 1800,
  });
});

it("parts an alarm's evidence at the start of its cause", async () => {
  const { store, get } = await testApp(smallPlant());
  for (let back = 1; back <= 5; back++)
    store.windows.save(
      windowOf(NOW - back * HOUR_MS, HOUR_MS, { inflowKgPerS: 10, imbalanceKgPerS: back > 2 ? 0 : 0.3 }),
    );
  store.alarms.save(alarmOf({ id: 'a' }));
  expect((await get('/alarms/a/evidence')).json()).toMatchObject({
    before: Array(3).fill({ imbalanceKgPerS: 0 }),
    since: Array(2).fill({ imbalanceKgPerS: 0.3 }),
  });
  expect((await get('/alarms/b/evidence')).statusCode).toBe(404);
});
