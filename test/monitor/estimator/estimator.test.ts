import { describe, expect, it } from 'vitest';
import { expectNear } from '../../support/near.js';
import { watched } from '../../support/watched.js';

// IAPWS-IF97 gives 3248.2 kJ/kg at 2 MPa and 400 °C, and 3204.2 at 380 °C. So 1 t/h that leaks is 0.9 MW.
const [WALL_W, CAPACITY, LEAK_W] = [611e3, 2200, 0.9e6];
const tagsOf = (unit, names) => Object.fromEntries(names.map((name) => [name, { unit }]));
const gauged = (id, flow, temperature) => ({ id, flow, pressure: 'P', temperature });
const A = {
  id: 'A',
  sources: [gauged('in', 'F', 'T')],
  consumers: [gauged('one', 'F1', 'T1'), gauged('two', 'F2', 'T2')],
};
const ONE_LINE = {
  tags: { ...tagsOf('t/h', ['F', 'F1', 'F2']), ...tagsOf('°C', ['T', 'T1', 'T2']), P: { unit: 'MPa' } },
  lines: [A],
};
/** Of a meter that the plant file says nothing about, the error may follow the density just as a leak would. */
const VORTEX = { unit: 't/h', meter: { type: 'vortex' } };
const KNOWN_METERS = { ...ONE_LINE, tags: { ...ONE_LINE.tags, F: VORTEX, F1: VORTEX, F2: VORTEX } };
const swing = (day, days) => Math.sin((2 * Math.PI * day) / days);

/** Two consumers that swing by 40 % each in its own way, and a wall that loses the same all the time. */
const trunk =
  ({ leak = 0, swings = 0.4 } = {}) =>
  (day, noise) => {
    const [one, two] = [25 * (1 + swings * swing(day, 1.3)), 25 * (1 + swings * swing(day, 2.9))];
    const endC = 400 - (3.6 * WALL_W) / ((one + two) * CAPACITY);
    const read = (flow) => flow * (1 + noise(0.0015));
    return {
      P: 2 + 0.06 * swing(day, 0.8),
      F: read(one + two + leak),
      F1: read(one),
      F2: read(two),
      T: 400 + noise(0.1),
      T1: endC + noise(0.1),
      T2: endC + noise(0.1),
    };
  };
const leaking =
  (tPerH) =>
  ({ F }) => ({ F: F + tPerH });
const reading = (tag, gain) => (values) => ({ [tag]: values[tag] * gain });
const both =
  (...changes) =>
  (values) =>
    changes.reduce((all, change) => Object.assign(all, change(all)), { ...values });
const learned = () => watched(ONE_LINE, trunk()).run(21);

describe('the account', () => {
  it('adds up to the balance from the first window, and holds the truth in a range that narrows', () => {
    const { windows } = watched(KNOWN_METERS, trunk({ leak: 0.8 })).run(
      21,
      both(reading('F', 0.992), reading('F1', 1.005)),
    );
    for (const { account, measuredW, reconciledW, reconciledUncertaintyW } of windows) {
      expect(Object.values(account).reduce((a, b) => a + b)).toBeCloseTo(measuredW, 3);
      expect(reconciledW).toBe(account.wallW + account.leakW);
      expect(Math.abs(reconciledW - WALL_W - 0.8 * LEAK_W)).toBeLessThan(reconciledUncertaintyW);
    }
    expect(windows.at(-1).reconciledUncertaintyW).toBeLessThan(windows[0].reconciledUncertaintyW / 2);
    expectNear(windows.at(-1).account.wallW, WALL_W, 0.05);
  });

  it("makes a leak from the first day a finding, and doesn't bill meters that disagree", () => {
    const leaky = watched(ONE_LINE, trunk({ leak: 1 })).run(21);
    expect(leaky.status('A').findings).toEqual([expect.stringContaining('goes missing all the time')]);
    expectNear(leaky.latest('A').account.leakW, LEAK_W, 0.2);
    const biased = watched(KNOWN_METERS, trunk()).run(21, reading('F', 1.02));
    expect(biased.status('A').findings).toEqual([]);
    expectNear(biased.latest('A').reconciledW, WALL_W, 0.25);
    expect([...leaky.alarms, ...biased.alarms]).toEqual([]);
  });

  it("keeps the wall's loss above 0, and its range wide, where the steam cools more the more of it flows", () => {
    const line = watched(ONE_LINE, trunk()).run(21, ({ F }) => ({ T1: 397 - F / 25, T2: 397 - F / 25 }));
    const { account, reconciledUncertaintyW } = line.latest('A');
    expect(account.wallW).toBeGreaterThan(1000);
    expect(line.status('A').caveats).toContainEqual(expect.stringContaining("doesn't behave like a heat loss"));
    expect(reconciledUncertaintyW).toBeGreaterThan(account.wallW);
  });

  it('leaves out steam that follows the cold, though the plant file declares no tracing, and says so', () => {
    const airC = (day) => 5 + 8 * swing(day, 9);
    const plant = {
      ...ONE_LINE,
      tags: { ...ONE_LINE.tags, AIR: { unit: '°C' } },
      weather: { airTemperature: 'AIR', windSpeed: '2 m/s' },
    };
    const line = watched(plant, trunk()).run(28, ({ F }, day) => ({
      AIR: airC(day),
      F: F + 0.1 * (15 - airC(day - 0.8)),
    }));
    const { reconciledW, account } = line.latest('A');
    expectNear(reconciledW, WALL_W, 0.3);
    expectNear(account.unmeteredW, 0.1 * (15 - airC(27.2)) * LEAK_W, 0.25);
    expect(line.status('A').findings).toEqual([expect.stringContaining('the colder it is')]);
  });

  it('takes the first cool days for tracing, though it comes on at another temperature than is usual', () => {
    const airC = (day) => 23 - Math.max(day - 21, 0) / 3 + 2 * swing(day, 5);
    const plant = {
      tags: { ...KNOWN_METERS.tags, AIR: { unit: '°C' } },
      lines: [{ ...A, unmetered: [{ id: 'tracing', follows: 'cold' }] }],
      weather: { airTemperature: 'AIR', windSpeed: '2 m/s' },
    };
    const line = watched(plant, trunk()).run(55, ({ F }, day) => ({
      AIR: airC(day),
      F: F + 0.14 * Math.max(18 - airC(day - 0.8), 0),
    }));
    expect(line.alarms).toEqual([]);
    expectNear(line.latest('A').reconciledW, WALL_W, 0.25);
  });

  it('keeps a leak apart from a wrong compensation, where the pressure falls with the load', () => {
    const consumers = [A.consumers[0], { ...A.consumers[1], pressure: 'P2' }];
    const plant = { tags: { ...KNOWN_METERS.tags, P2: { unit: 'MPa' } }, lines: [{ ...A, consumers }] };
    const line = watched(plant, trunk({ leak: 1 })).run(21, ({ P, F2 }) => {
      const drop = 0.08 * (F2 / 25) ** 2;
      return { P2: P * (1 - drop), F2: F2 * (1 - 0.2 * (drop - 0.08)) };
    });
    expectNear(line.latest('A').account.leakW, LEAK_W, 0.25);
  });

  it('stays wide where the loads never move, and says why', () => {
    const line = watched(ONE_LINE, trunk({ leak: 0.8, swings: 0 })).run(21);
    expect(line.latest('A').reconciledUncertaintyW).toBeGreaterThan(0.5 * LEAK_W);
    expect(line.status('A').caveats).toEqual([expect.stringContaining('The load has hardly moved')]);
  });
});

describe('a fault', () => {
  it('is named as a leak, is in the loss, and keeps its name when it is mended', () => {
    const line = learned().run(28, leaking(0.75));
    expectNear(line.latest('A').reconciledW, WALL_W + 0.75 * LEAK_W, 0.15);
    const { alarms } = line.run(30);
    expect(alarms).toMatchObject([{ kind: 'excess-loss', diagnosis: { what: 'leak' } }]);
    expect(alarms[0].raised - 21).toBeLessThan(4 / 24);
    expect(alarms[0].cleared - 28).toBeLessThan(4 / 24);
    expectNear(line.latest('A').reconciledW, WALL_W, 0.2);
  });

  it("is named as a meter, which is corrected and isn't billed", () => {
    const line = learned().run(28, reading('F2', 0.96));
    expect(line.alarms).toMatchObject([
      { cleared: null, costPerHour: null, excessJ: null, diagnosis: { what: 'meter', tag: 'F2' } },
    ]);
    expect(line.alarms[0].message).toMatch(/probably F2\. It reads (3\.[89]|4\.[012]) % low since 22 Jan/);
    expectNear(line.latest('A').reconciledW, WALL_W, 0.2);
    const { error, errorUncertainty } = line.status('A').meters.find(({ tag }) => tag === 'F2');
    expect(Math.abs(error + 0.04)).toBeLessThan(errorUncertainty);
  });

  it.each([
    [{ what: 'thermometer', tag: 'T1' }, ({ T1 }) => ({ T1: T1 - 5 }), 1],
    [{ what: 'thermometer', tag: 'T' }, ({ T }) => ({ T: T + 5 }), 1],
    [{ what: 'insulation' }, ({ T1, T2 }) => ({ T1: T1 - (400 - T1) / 4, T2: T2 - (400 - T2) / 4 }), 1.25],
  ])('in the cooling is named as %o', (diagnosis, fault, times) => {
    const line = learned().run(28, fault);
    expect(line.alarms).toMatchObject([{ cleared: null, diagnosis }]);
    expectNear(line.latest('A').account.wallW, times * WALL_W, 0.06);
  });

  it('that grows for months is raised once, and is in the loss', () => {
    const line = learned().run(111, ({ F }, day) => ({ F: F + (day - 21) / 90 }));
    expect(line.alarms).toMatchObject([{ cleared: null, diagnosis: { what: 'leak' } }]);
    expectNear(line.latest('A').account.leakW, LEAK_W, 0.2);
  });

  it.each([
    ['stands', false],
    ['is accepted', true],
  ])("doesn't hide a leak while a meter's alarm %s", (_, accepted) => {
    const line = learned().run(28, reading('F2', 0.96));
    if (accepted) line.accept('A', 'balance');
    const { alarms } = line.run(30, reading('F2', 0.96)).run(37, both(reading('F2', 0.96), leaking(0.75)));
    expect(alarms).toMatchObject([
      { cleared: accepted ? 28 : null, diagnosis: { tag: 'F2' } },
      { cleared: null, diagnosis: { what: 'leak' } },
    ]);
  });

  it('stays in the loss when it is accepted, and the other alarm stands', () => {
    const faults = both(leaking(1), ({ T1 }) => ({ T1: T1 - 6 }));
    const line = learned().run(24, leaking(1)).run(28, faults);
    line.accept('A', 'balance');
    expect(line.run(31, faults).alarms).toMatchObject([{ cleared: 28 }, { cleared: null, diagnosis: { tag: 'T1' } }]);
    expectNear(line.latest('A').account.leakW, LEAK_W, 0.2);
  });

  it('is raised when it is as large as a leak from the first day that was mended', () => {
    const line = watched(ONE_LINE, trunk()).run(21, leaking(1)).run(28);
    expect([line.alarms, line.status('A').findings]).toEqual([[], []]);
    expect(line.run(33, leaking(1)).alarms).toMatchObject([{ cleared: null, diagnosis: { what: 'leak' } }]);
  });

  it('is not taken for the end of an old change the other way that nobody was told of', () => {
    // With loads this steady, the repair on day 21 may as well have been a meter's jump.
    const line = watched(ONE_LINE, trunk({ swings: 0.02 }))
      .run(21, leaking(0.5))
      .run(35);
    expect(line.alarms).toEqual([]);
    expect(line.run(38, leaking(0.5)).alarms).toMatchObject([{ kind: 'excess-loss', cleared: null }]);
  });

  it('is raised soon after a consumer has stopped, whose last flow was near its cut-off', () => {
    const tags = { ...ONE_LINE.tags, F2: { unit: 't/h', meter: { type: 'orifice', range: '60 t/h' } } };
    const stopping = ({ F, F2 }, day) => {
      const left = day === 21 ? 5 : 0;
      const endC = 400 - (3.6 * WALL_W) / ((F - F2 + left) * CAPACITY);
      return { F: F - F2 + left, F2: left, T1: endC, T2: endC };
    };
    const line = watched({ ...ONE_LINE, tags }, trunk())
      .run(21)
      .run(21.25, stopping);
    expect(line.run(21.25 + 4 / 24, both(stopping, leaking(0.5))).alarms).toMatchObject([{ kind: 'excess-loss' }]);
  });

  it.each([5, -5])('of %d K in saturated steam is named as the thermometer, and is no leak', (offsetK) => {
    const tags = { ...ONE_LINE.tags, P1: { unit: 'MPa' } };
    const consumers = [{ ...gauged('one', 'F1', 'T1'), pressure: 'P1' }];
    // At 1 MPa steam boils at 179.9 °C and gives 2015 kJ/kg; 2 K of superheat are 5.4 kJ/kg.
    const wet = (day, noise) => {
      const flow = 50 * (1 + 0.3 * swing(day, 1.3));
      const drained = (3.6 * WALL_W - 5.4e3 * flow) / 2015e3;
      return {
        P: 1,
        P1: 1,
        T: 181.9 + noise(0.1),
        T1: 179.9 + noise(0.1),
        F: (flow + drained) * (1 + noise(0.0015)),
        F1: flow,
      };
    };
    const line = watched({ tags, lines: [{ ...A, consumers }] }, wet).run(21);
    const beforeW = line.latest('A').reconciledW;
    line.run(24, ({ T1 }) => ({ T1: T1 + offsetK }));
    expect(line.alarms).toMatchObject([{ diagnosis: { what: 'thermometer', tag: 'T1' } }]);
    expectNear(line.latest('A').reconciledW, beforeW, 0.1);
  });

  it('is awaited for longer on a line whose balance has had spikes, unless it is gross', () => {
    const spike = (hours) => (values, day) => ((day % 1) * 24 < hours ? leaking(2)(values) : {});
    const restless = () => watched(ONE_LINE, trunk()).run(10).run(11, spike(1)).run(21);
    expect(learned().run(22, spike(2)).alarms).toHaveLength(1);
    expect(
      restless()
        .run(22, spike(2))
        .alarms.filter(({ raised }) => raised > 20),
    ).toEqual([]);
    expect(restless().run(22, leaking(2)).alarms.at(-1).raised - 21).toSatisfy((days) => days > 0 && days < 4 / 24);
    expect(restless().run(22, leaking(8)).alarms.at(-1).raised - 21).toSatisfy((days) => days >= 0 && days < 1 / 24);
  });

  it('comes out the same through restarts', () => {
    const [straight, restarted] = [learned().run(24, leaking(0.75)), learned()];
    for (const day of [21.02, 21.3, 24]) restarted.run(day, leaking(0.75)).restart();
    expect([restarted.windows, restarted.alarms]).toEqual([straight.windows, straight.alarms]);
  });
});

it('learns how long the noise lasts', () => {
  // Hourly means of a noise that lasts 1.5 h have a correlation of 0.66, which is that of a memory of 2.4 h.
  const kept = Math.exp(-0.5 / 1.5);
  let lasting = 0;
  const noisy = (day, noise) => {
    lasting = kept * lasting + noise(0.003 * Math.sqrt(1 - kept ** 2));
    const values = trunk()(day, noise);
    return { ...values, F: values.F * (1 + lasting) };
  };
  const [[, { channels }]] = watched(ONE_LINE, noisy).run(60).watch.state().estimator.lines;
  expectNear(channels['A/balance'].noise.memoryH, 2.4, 0.35);
});

describe('linked lines', () => {
  const LINKED = {
    tags: { ...ONE_LINE.tags, G: { unit: 't/h' }, G1: { unit: 't/h' } },
    lines: [
      { ...A, consumers: A.consumers.slice(0, 1) },
      { id: 'B', sources: [gauged('in', 'G', '380 °C')], consumers: [gauged('one', 'G1', '370 °C')] },
    ],
    links: [{ ...gauged('tie', 'F2', 'T2'), from: 'A', to: 'B' }],
  };
  const linked = (day, noise) => {
    const own = 25 * (1 + 0.4 * swing(day, 1.9));
    return {
      ...trunk()(day, noise),
      G: own * (1 + noise(0.0015)),
      G1: (own + 25 * (1 + 0.4 * swing(day, 2.9))) * (1 + noise(0.0015)),
    };
  };

  it('give one alarm for a wrong meter between them, and another for a leak that seems to undo it', () => {
    const site = watched(LINKED, linked).run(21).run(22, reading('F2', 0.95));
    expect(site.alarms).toMatchObject([{ diagnosis: { what: 'meter', tag: 'F2' } }]);
    site.run(25, reading('F2', 0.95)).run(
      32,
      both(reading('F2', 0.95), ({ G }) => ({ G: G + 1.25 })),
    );
    expect(site.alarms).toMatchObject([
      { cleared: null, diagnosis: { tag: 'F2' } },
      { line: 'B', cleared: null, diagnosis: { what: 'leak' } },
    ]);
  });

  it("raise nothing when their meter dwindles below its transmitter's cut-off", () => {
    const tags = { ...LINKED.tags, F2: { unit: 't/h', meter: { type: 'orifice', range: '40 t/h' } } };
    const dwindling = ({ F, F2, G1 }, day) => {
      const less = (F2 - 2) * Math.min(1.3 * Math.sin(Math.PI * (day - 21)), 1);
      const endC = 400 - (3.6 * WALL_W) / ((F - less) * CAPACITY);
      return { F: F - less, F2: F2 - less < 3 ? 0 : F2 - less, G1: G1 - less, T1: endC, T2: endC };
    };
    expect(
      watched({ ...LINKED, tags }, linked)
        .run(21)
        .run(22, dwindling)
        .run(23).alarms,
    ).toEqual([]);
  });
});
