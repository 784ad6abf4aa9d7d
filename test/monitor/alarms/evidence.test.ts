import { describe, expect, it } from 'vitest';
import { replay } from '../../../src/pipeline/history/replay.js';
import { SystemAlarms } from '../../../src/pipeline/live/system-alarms.js';
import { actOnAlarm } from '../../../src/pipeline/record/alarm-actions.js';
import { bench, day, HOUR, plantText, steady } from '../../support/bench-plant.js';
import { seeded } from '../../support/faults.js';

const units = { F1: 't/h', F2: 't/h', T1: '°C', T2: '°C', P: 'MPa', WIND: 'm/s', TS: '°C' };
const tags = (more = {}) =>
  Object.fromEntries(Object.entries(units).map(([name, unit]) => [name, { unit, ...more[name] }]));

/** The design loses about 600 kW, as the balance does. */
const section = {
  id: 'S',
  length: '2000 m',
  pipeDiameter: '300 mm',
  wallThickness: '10 mm',
  insulation: [{ conductivity: '0.065 W/(m·K)', thickness: '100 mm' }],
};
const outdoors = (more) =>
  plantText({
    top: { tags: tags(), weather: { airTemperature: '0 °C', windSpeed: 'WIND' } },
    line: { convection: 'kostov', sections: [{ ...section, ...more }] },
  });
const windy = (timeMs) => ({
  ...steady(timeMs),
  WIND: 3 + 0.01 * Math.sin(timeMs / 1e6),
  TS: 20 + 0.01 * Math.sin(timeMs / 1e6),
});

describe('lost weather', () => {
  it.each([
    ['an excess while the line is learning', 1, { T2: 300 }, 'excess-loss'],
    ['a low balance', 21, { T2: 395 }, 'instrument'],
  ])("doesn't clear the alarm for %s", async (_, from, fault, kind) => {
    const { run, alarms } = bench(outdoors());
    await run(from, undefined, windy);
    await run(from + 1, () => fault, windy);
    await run(from + 2, () => ({ ...fault, WIND: undefined }), windy);
    expect(alarms().filter(({ tag }) => tag === null)).toMatchObject([{ kind, clearedAtMs: null }]);
  });
});

describe('a jacket sensor that has come off', () => {
  async function loosened() {
    const plant = bench(outdoors({ surfaceTemperature: 'TS' }));
    await plant.run(21, undefined, windy);
    const normalW = plant.latest().modelW;
    await plant.run(24, ({ TS }) => ({ TS: TS - 19.7 }), windy);
    return { ...plant, normalW };
  }

  it('is not believed, and raises an instrument alarm until it is back', async () => {
    const { run, alarms, latest, normalW } = await loosened();
    expect(latest()).toMatchObject({ reasons: ['cold-jacket: S'], sections: [{ basis: 'last-night' }] });
    expect(latest().modelW / normalW).toBeCloseTo(1, 2);
    expect(alarms()).toMatchObject([
      {
        kind: 'instrument',
        section: 'S',
        excessW: null,
        clearedAtMs: null,
        message: expect.stringContaining('sensor TS'),
      },
    ]);
    await run(26, undefined, windy);
    expect(alarms()).toMatchObject([{ clearedAtMs: expect.any(Number) }]);
  });

  it('is believed once a person accepts it, as after new insulation', async () => {
    const { plant, store, run, alarms, latest } = await loosened();
    actOnAlarm(plant, store, { alarmId: alarms()[0].id, action: 'accept', by: 'shift', atMs: day(24), note: null });
    await run(26, ({ TS }) => ({ TS: TS - 19.7 }), windy);
    expect(latest().sections).toMatchObject([{ basis: 'sensor' }]);
    expect(alarms().filter(({ section }) => section === 'S')).toMatchObject([{ clearedAtMs: day(24) }]);
  });
});

it('judges the wall through the noise of stored heat in windows of a minute', async () => {
  const { plant, store, alarms } = bench(plantText({ top: { window: '1 min' }, line: { sections: [section] } }));
  const random = seeded(7);
  await replay(plant, store, (push) => {
    for (let timeMs = day(0); timeMs < day(24); timeMs += 60_000) {
      const fault = timeMs >= day(22) && timeMs < day(23) ? 10 : 0;
      const values = { ...steady(timeMs), T1: 399.5 + random(), T2: 379.5 + random() - fault };
      for (const [tag, value] of Object.entries(values)) push(tag, timeMs, value);
    }
  });
  expect(alarms()).toMatchObject([{ kind: 'excess-loss', cause: 'insulation' }]);
  const [{ raisedAtMs, clearedAtMs, excessW }] = alarms();
  expect(raisedAtMs - day(22)).toBeLessThan(8 * HOUR);
  expect(clearedAtMs - day(23)).toBeGreaterThan(0);
  expect(clearedAtMs - day(23)).toBeLessThan(8 * HOUR);
  // 50 t/h times the 22 kJ/kg between 380 and 370 °C.
  expect(excessW / 306e3).toBeCloseTo(1, 0);
});

it('names a bad tag although its source has an alarm for another, missing one', async () => {
  const from = (topic) => ({ from: 'plc', topic });
  const top = {
    tags: tags({ T1: from('T1'), T2: from('T2'), P: from('P') }),
    connections: { plc: { type: 'mqtt', url: 'mqtt://127.0.0.1:1' } },
  };
  const { plant, store, run, alarms } = bench(plantText({ top }));
  new SystemAlarms(plant, store, day(0)).update(
    [{ part: 'source:plc', problem: 'T1 is missing.', sinceMs: day(0) }],
    day(0) + 60_000,
  );
  await run(0.2, () => ({ T1: undefined, T2: Number.NaN }));
  expect(alarms().map(({ kind, tag }) => [kind, tag])).toEqual([
    ['system', null],
    ['instrument', 'T2'],
  ]);
});
