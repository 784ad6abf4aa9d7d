import { describe, expect, it } from 'vitest';
import { replay } from '../../../src/pipeline/history/replay.js';
import { bench, DAY, day, HOUR, plantText, steady } from '../../support/bench-plant.js';
import { seeded } from '../../support/faults.js';
import { expectNear } from '../../support/near.js';

const UNITS = { F1: 't/h', F2: 't/h', F3: 't/h', T1: '°C', T2: '°C', P: 'MPa', AIR: '°C', WIND: 'm/s' };
const plantWith = ({ tags = {}, top, line } = {}) =>
  bench(
    plantText({
      top: {
        tags: { ...Object.fromEntries(Object.entries(UNITS).map(([name, unit]) => [name, { unit }])), ...tags },
        ...top,
      },
      line,
    }),
  );
const stream = (flow, temperature = 'T2') => ({ id: flow, flow, pressure: 'P', temperature });
const TWO_USERS = { consumers: [stream('F2'), stream('F3')] };
const shared = (timeMs) => {
  const values = steady(timeMs);
  return { ...values, F2: 0.8 * values.F1, F3: 0.2 * values.F1 };
};
const tagAlarms = ({ alarms }) => alarms().map(({ kind, tag }) => [kind, tag]);

/** The days that the balance covers, and the least and the most that it shows in them, in kW. */
function booked({ store }, from, to) {
  const windows = [...store.windows.between({ startMs: day(from), endMs: day(to) })].filter(({ coverage }) => coverage);
  const lossesKW = windows.map(({ measuredW }) => measuredW / 1000);
  const days = windows.reduce((sum, { coverage, startMs, endMs }) => sum + (coverage * (endMs - startMs)) / DAY, 0);
  return { days, leastKW: Math.min(...lossesKW), mostKW: Math.max(...lossesKW), windows };
}

/** The healthy line loses 611 kW. */
function expectGap(plant, tag, days, gapDays) {
  const found = booked(plant, 0, days);
  expect(found.days).toBeCloseTo(days - gapDays, 1);
  expectNear(found.leastKW, 611, 0.02);
  expectNear(found.mostKW, 611, 0.02);
  expect(plant.alarms()).toMatchObject([{ kind: 'instrument', tag, clearedAtMs: expect.any(Number) }]);
}

/** Values every minute, for what happens within a window. */
const everyMinute = ({ plant, store }, days, valuesAt) =>
  replay(plant, store, (push) => {
    for (let timeMs = day(0); timeMs <= day(days); timeMs += 60_000)
      for (const [tag, value] of Object.entries(valuesAt(timeMs))) push(tag, timeMs, value);
  });

describe('a meter that fails is a gap, never a loss', () => {
  it('when it reads 0 for a week while its steam is as hot as ever', async () => {
    const plant = plantWith();
    await plant.run(2);
    await plant.run(9, () => ({ F1: 0 }));
    await plant.run(10);
    expectGap(plant, 'F1', 10, 7);
    expect(plant.alarms()[0].message).toContain('F1 has shown no flow');
  });

  it("and its 0 doesn't make the model take the pipe before it for standing still", async () => {
    const pipe = {
      length: '500 m',
      pipeDiameter: '300 mm',
      insulation: [{ material: 'glass-wool', thickness: '100 mm' }],
    };
    const plant = plantWith({
      top: { weather: { airTemperature: '10 °C', windSpeed: '2 m/s' } },
      line: {
        sections: [
          { id: 'trunk', ...pipe },
          { id: 'end', ...pipe },
          { id: 'branch', after: 'trunk', ...pipe },
        ],
        consumers: [
          { ...stream('F2'), after: 'end' },
          { ...stream('F3'), after: 'branch' },
        ],
      },
    });
    await plant.run(1, undefined, shared);
    await plant.run(1.5, () => ({ F3: 0 }), shared);
    // Standing steam would be at 212 °C.
    expect(plant.store.windows.get('A', day(1.25))).toMatchObject({
      measuredW: null,
      sections: [{}, {}, { fluidC: expect.toSatisfy((atC) => atC >= 380 && atC <= 400) }],
    });
  });

  it.each([
    ['has stopped', 1],
    ['has never run', 0],
  ])('and is not put down to a consumer that %s', async (_, runsForDays) => {
    const plant = plantWith({ line: TWO_USERS });
    await plant.run(runsForDays, undefined, shared);
    await plant.run(2, () => ({ F3: 0 }));
    await plant.run(3, () => ({ F2: 0, F3: 0 }));
    await plant.run(4, () => ({ F3: 0 }));
    expectGap(plant, 'F2', 4, 1);
  });

  it('also when it dies while another is dead', async () => {
    const plant = plantWith({ line: TWO_USERS });
    await plant.run(1, undefined, shared);
    await plant.run(1.5, () => ({ F1: 0 }), shared);
    await plant.run(2, () => ({ F1: 0, F3: 0 }), shared);
    await plant.run(3, () => ({ F3: 0 }), shared);
    expect(tagAlarms(plant).sort()).toEqual([
      ['instrument', 'F1'],
      ['instrument', 'F3'],
    ]);
    expect(booked(plant, 1, 3).days).toBe(0);
  });

  it('and leaves no doubt about a consumer that stops just after it is back', async () => {
    const plant = plantWith({ line: TWO_USERS });
    await plant.run(1, undefined, shared);
    await plant.run(2, () => ({ F1: 0 }), shared);
    await plant.run(2 + 1 / 48, undefined, shared);
    await plant.run(3, () => ({ F3: 0 }));
    expect(tagAlarms(plant)).toEqual([['instrument', 'F1']]);
  });

  it.each([
    ['has died', 0.8, [['instrument', 'F3']]],
    ['has stopped', 1, []],
  ])('and is told from warming steel, where a consumer %s during a shutdown', async (_, share, expected) => {
    const plant = plantWith({ line: TWO_USERS });
    await plant.run(1, undefined, shared);
    await plant.run(2, () => ({ F1: 0, F2: 0, F3: 0, T1: 20, T2: 20, P: 0.1 }));
    await plant.run(2.1, ({ F1 }) => ({ F2: (share - 0.12) * F1, F3: 0 }));
    await plant.run(3, ({ F1 }) => ({ F2: share * F1, F3: 0 }));
    expect(tagAlarms(plant)).toEqual(expected);
  });

  it.each([
    ['the larger of two consumers', { F2: 0 }],
    ['the smaller of two', { F3: 0 }],
    ['a consumer, and it shows its zero error', { F3: 0.1 }],
  ])('when it is that of %s', async (_, fault) => {
    const plant = plantWith({ line: TWO_USERS });
    await plant.run(1, undefined, shared);
    await plant.run(2, () => fault, shared);
    await plant.run(3, undefined, shared);
    expectGap(plant, Object.keys(fault)[0], 3, 1);
  });

  it('while the load falls to a tenth', async () => {
    const plant = plantWith();
    await plant.run(0.5);
    await plant.run(0.6, () => ({ F1: 0 }));
    await plant.run(0.8, ({ F2 }) => ({ F1: 0, F2: F2 / 10 }));
    await plant.run(1);
    expectGap(plant, 'F1', 1, 0.3);
  });

  it('in both lines of a link, though it is too small a part of one to be missed there', async () => {
    const lines = [
      { id: 'A', sources: [stream('F1', 'T1')], consumers: [stream('F2')] },
      { id: 'B', consumers: [stream('F4')] },
    ];
    const links = [{ ...stream('F3'), from: 'A', to: 'B' }];
    const plant = plantWith({ tags: { F4: { unit: 't/h' } }, top: { lines, links } });
    const linked = (timeMs) => {
      const { F1, ...values } = steady(timeMs);
      return { ...values, F1, F2: 0.985 * F1, F3: 0.015 * F1, F4: 0.015 * F1 };
    };
    await plant.run(0.5, undefined, linked);
    await plant.run(0.75, () => ({ F3: 0 }), linked);
    expect(booked(plant, 0.5, 0.75).days).toBe(0);
    expect(tagAlarms(plant)).toEqual([['instrument', 'F3']]);
  });

  it("in a line that takes its steam's temperature from the dead meter's line", async () => {
    const sections = ['A-1', 'A-2'].map((id) => ({ id, length: '500 m', jacketDiameter: '0.5 m', emissivity: 0.3 }));
    const lines = [
      { id: 'A', sources: [stream('F1', 'T1')], consumers: [stream('F2')], sections },
      { id: 'B', consumers: [stream('F4')] },
    ];
    const links = [{ id: 'tie', flow: 'F3', from: 'A', after: 'A-1', to: 'B' }];
    const plant = plantWith({ tags: { F4: { unit: 't/h' } }, top: { lines, links } });
    const linked = (timeMs) => {
      const { F1, ...values } = steady(timeMs);
      return { ...values, F1, F2: 0.7 * F1, F3: 0.3 * F1, F4: 0.3 * F1 };
    };
    await plant.run(0.5, undefined, linked);
    await plant.run(0.75, () => ({ F1: 0 }), linked);
    expect(booked(plant, 0, 0.5).days).toBeCloseTo(1);
    expect(booked(plant, 0.5, 0.75).days).toBe(0);
    expect(tagAlarms(plant)).toEqual([['instrument', 'F1']]);
  });

  it('when it is one of two that a formula adds up', async () => {
    const plant = plantWith({
      tags: { SUM: { unit: 't/h', formula: '{F2} + {F3}' } },
      line: { consumers: [stream('SUM')] },
    });
    await plant.run(1, undefined, shared);
    await plant.run(2, () => ({ F3: 0 }), shared);
    await plant.run(3, undefined, shared);
    expectGap(plant, 'F3', 3, 1);
  });

  it.each([
    ['a flow', {}, (flow) => flow],
    ['4 to 20 mA', { scale: 5, offset: -20 }, (flow) => 4 + flow / 5],
  ])('when it sends %s, and dies and comes back in the middle of a window', async (_, scaling, raw) => {
    const plant = plantWith({ tags: { F2: { unit: 't/h', ...scaling } } });
    await everyMinute(plant, 1, (timeMs) => {
      const isDead = timeMs > day(0.5) + 200_000 && timeMs < day(0.75) + 400_000;
      return { ...steady(timeMs), F2: raw(isDead ? 0 : steady(timeMs).F2) };
    });
    expectGap(plant, 'F2', 1, 0.25);
  });

  it("when a heat meter's wire breaks, and 0 mA is less than nothing", async () => {
    const plant = plantWith({
      tags: { Q1: { unit: 'kW' }, Q2: { unit: 'kW', scale: 500, offset: -2000 } },
      line: { sources: [{ id: 'in', heat: 'Q1' }], consumers: [{ id: 'out', heat: 'Q2' }] },
    });
    const heat = (timeMs) => ({ Q1: 100 * steady(timeMs).F1 + 611, Q2: 4 + steady(timeMs).F1 / 5 });
    await plant.run(1, undefined, heat);
    await plant.run(2, () => ({ Q2: 0 }), heat);
    await plant.run(3, undefined, heat);
    expectGap(plant, 'Q2', 3, 1);
  });

  it.each([
    ['counts on from where it stood', false],
    ['leaps to what it has counted meanwhile', true],
  ])('when a totalizer sticks, and then %s', async (_, leaps) => {
    const plant = plantWith({ tags: { F2: { unit: 't', totalizer: true } } });
    let [total, shown] = [1000, 1000];
    await everyMinute(plant, 2, (timeMs) => {
      const values = { ...steady(timeMs), F2: shown };
      total += values.F1 / 60;
      if (timeMs < day(1) + 200_000 || timeMs > day(1.5) + 400_000) shown = leaps ? total : shown + values.F1 / 60;
      return values;
    });
    expectGap(plant, 'F2', 2, 0.5);
  });

  it('from the moment at which it froze, and not only from when that was noticed', async () => {
    const plant = plantWith();
    await plant.run(2);
    await plant.run(2.5, ({ F1 }) => ({ F1: F1 + 2, F2: steady(day(2) - 600_000).F2 }));
    await plant.run(3);
    expectGap(plant, 'F2', 3, 0.5);
  });

  it('when the pressure that compensates it has frozen', async () => {
    const meter = { type: 'orifice', designPressure: '2 MPa', designTemperature: '400 °C' };
    const plant = plantWith({ tags: { F1: { unit: 't/h', meter } } });
    await plant.run(1, (_, timeMs) => ({ P: 2 + 1e-3 * Math.sin(timeMs / 1e6) }));
    await plant.run(1.2);
    expect(booked(plant, 1.01, 1.2).days).toBe(0);
  });
});

describe('no fault', () => {
  it('is a batch consumer that really stops', async () => {
    const plant = plantWith({ line: TWO_USERS });
    const stopped = (timeMs) => Math.floor((timeMs - day(0)) / (7 * HOUR)) % 2 === 0;
    await plant.run(6, ({ F2 }, timeMs) => (stopped(timeMs) ? { F1: F2, F3: 0 } : {}), shared);
    expect(plant.alarms()).toEqual([]);
    expect(booked(plant, 0, 6).days).toBeCloseTo(6, 6);
  });

  it.each([
    ['keep itself warm', {}, 1.2],
    ['feed its tracing', { unmetered: [{ id: 'tracing', flow: '8 t/h' }] }, 9],
  ])('is the stop of the only consumer, while the line takes steam to %s', async (_, line, standing) => {
    const plant = plantWith({ line });
    await plant.run(1);
    await plant.run(1.5, ({ F1 }) => ({ F1: (standing * F1) / 50, F2: 0, T2: 213 }));
    expect(plant.alarms().filter(({ tag }) => tag)).toEqual([]);
    expect(booked(plant, 0, 1.5).days).toBeCloseTo(1.5, 6);
  });

  /** The two large meters scatter by 0.3 t/h, and the small one is logged in steps of 0.01 t/h. */
  function logged(seed) {
    const random = seeded(seed);
    let small = 0.6;
    return () => {
      if (random() < 0.7) small += small > 0.6 + 0.2 * (random() - 0.5) ? -0.01 : 0.01;
      const large = 50 + 0.6 * (random() - 0.5);
      return { ...steady(0), F1: large + small + 0.6 * (random() - 0.5), F2: large, F3: Number(small.toFixed(2)) };
    };
  }

  it("is a small flow that the historian's deadband holds for hours, while the large meters scatter", async () => {
    const plant = plantWith({ line: TWO_USERS });
    const base = logged(3);
    await plant.run(5, undefined, base);
    await plant.run(5.4, () => ({ F3: 0.6 }), base);
    expect(plant.alarms()).toEqual([]);
    await plant.run(5.6, ({ F1 }) => ({ F1: F1 + 3, F3: 0.6 }), base);
    expect(tagAlarms(plant)).toContainEqual(['instrument', 'F3']);
  });

  it('is the same flow when it has mostly been below idleFlow', async () => {
    const plant = plantWith({ line: TWO_USERS });
    const base = logged(3);
    await plant.run(2, ({ F3 }) => ({ F3: F3 - 0.3 }), base);
    await plant.run(2.2, () => ({ F3: 0.6 }), base);
    expect(plant.alarms().filter(({ tag }) => tag)).toEqual([]);
  });
});

describe('the weather', () => {
  const section = { id: 'S', length: '2000 m', pipeDiameter: '300 mm' };
  const outdoors = () =>
    plantWith({
      top: { weather: { airTemperature: 'AIR', windSpeed: 'WIND' } },
      line: { sections: [{ ...section, insulation: [{ conductivity: '0.065 W/(m·K)', thickness: '100 mm' }] }] },
    });
  const windy = (timeMs) => ({ ...steady(timeMs), AIR: 5 + Math.sin(timeMs / 1e7), WIND: 3 + Math.sin(timeMs / 3e6) });

  it('may stay at 4.2 °C through a calm night', async () => {
    const plant = outdoors();
    await plant.run(2.7, undefined, windy);
    await plant.run(3.35, () => ({ AIR: 4.2, WIND: 0 }), windy);
    await plant.run(4, undefined, windy);
    expect(plant.alarms()).toEqual([]);
  });

  it.each([0, 1])("isn't calm for days on end, after %s days of wind", async (days) => {
    const plant = outdoors();
    if (days > 0) await plant.run(days, undefined, windy);
    await plant.run(days + 3.2, () => ({ WIND: 0 }), windy);
    expect(tagAlarms(plant)).toEqual([['instrument', 'WIND']]);
    expect(plant.latest()).toMatchObject({ modelW: null, windMPerS: null, measuredW: expect.any(Number) });
  });
});

describe('whether a line is in service', () => {
  const COLD = { F1: 0.6, F2: 0, T1: 20, T2: 20, P: 0.101 };
  const saturated = (flow) => [{ id: flow, flow, pressure: 'P' }];

  it.each([
    ['thermometers', {}, COLD],
    ['thermometers, and a meter that reads below 0', {}, { ...COLD, F2: -0.7 }],
    ['a gauge alone', { sources: saturated('F1'), consumers: saturated('F2') }, COLD],
  ])('books nothing for a zero offset of a hundredth on a cold line with %s', async (_, line, values) => {
    const plant = plantWith({ line });
    await plant.run(1);
    await plant.run(3, () => values);
    expect(booked(plant, 1, 3)).toMatchObject({ days: expect.closeTo(2), leastKW: 0, mostKW: 0 });
    expect(plant.alarms()).toEqual([]);
  });

  it('takes a zero offset on a hot line for standby, where the range is known', async () => {
    const tag = { unit: 't/h', meter: { type: 'vortex', range: '80 t/h' } };
    const plant = plantWith({ tags: { F1: tag, F2: tag } });
    await plant.run(0.1, () => ({ F1: 0.8, F2: 0, T1: 220, T2: 215 }));
    expect(plant.latest()).toMatchObject({ measuredW: 0, reasons: expect.arrayContaining(['standby']) });
  });

  it('balances a line of 0.45 t/h, and notices when one of its meters dies', async () => {
    const plant = plantWith();
    const small = (timeMs) => ({ ...steady(timeMs), F1: 0.009 * steady(timeMs).F1, F2: 0.009 * steady(timeMs).F1 });
    await plant.run(1, undefined, small);
    // 0.125 kg/s × 44.0 kJ/kg.
    expectNear(plant.latest().measuredW, 5500, 0.01);
    await plant.run(1.5, () => ({ F2: 0 }), small);
    expect(tagAlarms(plant)).toEqual([['instrument', 'F2']]);
  });

  const SILENT = { F1: undefined, F2: undefined, T1: undefined, T2: undefined, P: undefined };
  const withWeather = () => {
    const section = { id: 'S', length: '100 m', pipeDiameter: '300 mm', insulation: [] };
    return plantWith({
      top: { weather: { airTemperature: 'AIR', windSpeed: '2 m/s' } },
      line: { sections: [section] },
    });
  };
  const aired = (timeMs) => ({ ...steady(timeMs), AIR: 5 + Math.sin(timeMs / 1e7) });

  it('raises no alarm when a line cools down, its PLC is switched off, and all starts again', async () => {
    const plant = withWeather();
    await plant.run(1, undefined, aired);
    const cooling = (_, timeMs) => {
      const left = Math.exp((day(1) - timeMs) / (4 * HOUR));
      return { ...COLD, T1: 20 + 380 * left, T2: 20 + 250 * left, P: 0.101 + 1.9 * left ** 4 };
    };
    await plant.run(2, cooling, aired);
    await plant.run(4, () => SILENT, aired);
    await plant.run(5, undefined, aired);
    expect(plant.alarms().filter(({ tag }) => tag)).toEqual([]);
  });

  it('raises one alarm when the PLC of a running line is switched off', async () => {
    const plant = withWeather();
    await plant.run(1, undefined, aired);
    await plant.run(2, () => SILENT, aired);
    expect(plant.alarms().filter(({ tag }) => tag)).toMatchObject([{ message: expect.stringContaining('together') }]);
  });
});

it.each([1, 10])('gives honest windows and no alarm for totalizers in whole tonnes, read every %s min', async (min) => {
  const counter = { unit: 't', totalizer: true };
  const plant = plantWith({ tags: { F1: counter, F2: counter } });
  let total = 0;
  await replay(plant.plant, plant.store, (push) => {
    for (let timeMs = day(0); timeMs <= day(4); timeMs += min * 60_000) {
      const values = { ...steady(timeMs), F1: Math.floor(total + 100.2), F2: Math.floor(total * 0.998 + 7000.7) };
      for (const [tag, value] of Object.entries(values)) push(tag, timeMs, value);
      total += (min * (20 + 3 * Math.sin(timeMs / 2e7))) / 60;
    }
  });
  const { windows, days } = booked(plant, 0, 4);
  const trueW = ({ startMs }) => ((20 + 3 * Math.sin(startMs / 2e7)) / 3.6) * (3248.2 - 0.998 * 3204.2) * 1000;
  const honest = windows.filter((window) => Math.abs(window.measuredW - trueW(window)) <= window.measuredUncertaintyW);
  expect(days).toBeCloseTo(4, 1);
  expect(honest.length / windows.length).toBeGreaterThan(0.95);
  const sumOver = (of) => windows.reduce((sum, window) => sum + of(window), 0);
  expectNear(
    sumOver(({ measuredW }) => measuredW),
    sumOver(trueW),
    0.04,
  );
  expect(plant.alarms()).toEqual([]);
});
