import { describe, expect, it } from 'vitest';
import { robustFits } from '../../../src/pipeline/record/fit-now.js';
import { bench, DAY, day, HOUR } from '../../support/bench-plant.js';

// Air at 300 K, from Incropera's Table A.4. The product's own air properties are within 2 % of these.
const AIR = { C: 26.85, conductivity: 0.0263, viscosity: 15.89e-6 };
const [DIAMETER, LENGTH, FLUID_C, RESISTANCE] = [0.5, 2000, 300, 0.6];
const nusselt = ({ c, m }, reynolds) => c * reynolds ** m;
const TRUTH = { c: 0.3, m: 0.62 };

function plantText({ top = {}, sections } = {}) {
  const accuracy = '0.2 %';
  return JSON.stringify({
    site: { name: 'Test' },
    window: '30 min',
    staleAfter: '10 min',
    tags: { IN: { unit: 'kW', accuracy }, OUT: { unit: 'kW', accuracy }, TS: { unit: '°C' }, WIND: { unit: 'm/s' } },
    weather: { airTemperature: `${AIR.C} °C`, windSpeed: 'WIND', windDirection: '90 deg' },
    lines: [
      {
        id: 'A',
        fluidTemperature: `${FLUID_C} °C`,
        sources: [{ id: 'in', heat: 'IN' }],
        consumers: [{ id: 'out', heat: 'OUT' }],
        sections: sections ?? [
          {
            id: 'A-1',
            length: `${LENGTH} m`,
            jacketDiameter: `${DIAMETER} m`,
            emissivity: 0,
            bearing: '0 deg',
            surfaceTemperature: 'TS',
          },
        ],
      },
    ],
    ...top,
  });
}

const windAt = (timeMs) => 3 * Math.exp(0.7 * Math.sin(timeMs / (6.3 * HOUR)));

/** Two resistances in series, with no radiation and the wind across the pipe. */
function values(windMPerS, resistance = RESISTANCE, law = (reynolds) => nusselt(TRUTH, reynolds)) {
  const outer = 1 / (Math.PI * AIR.conductivity * law((windMPerS * DIAMETER) / AIR.viscosity));
  const perMetreW = (FLUID_C - AIR.C) / (resistance + outer);
  return { IN: 20_000, OUT: 20_000 - (perMetreW * LENGTH) / 1000, TS: AIR.C + perMetreW * outer, WIND: windMPerS };
}
const healthy = (timeMs) => values(windAt(timeMs));
const none = () => ({});

function expectTruth(fit) {
  expect(fit).toMatchObject({ accepted: true, method: 'robust' });
  expect(Math.abs(fit.m - TRUTH.m)).toBeLessThan(0.005);
  for (const reynolds of [5e4, 2e5])
    expect(Math.abs(nusselt(fit, reynolds) / nusselt(TRUTH, reynolds) - 1)).toBeLessThan(0.02);
}

describe("the daemon's own fit", () => {
  it('finds C and m, and puts them to use after seven nights, each window naming its fit', async () => {
    const { store, run, latest } = bench(plantText());
    await run(5, none, healthy);
    expect(store.fits.latest('A')).toMatchObject({
      accepted: false,
      reasons: [expect.stringMatching(/^too-few-nights/)],
    });
    expect(latest().fit).toBeNull();
    await run(12, none, healthy);
    for (const scope of ['A', 'site']) expectTruth(store.fits.latest(scope));
    expect(store.fits.latest('A').adequacy.adequate).toBe(true);
    expect(latest().fit).toBe('A@2025-01-12T12:00:00.000Z');
    expect(latest().modelW / latest().measuredW).toBeCloseTo(1, 2);
    expect(store.fits.between(undefined, 'A')).toHaveLength(12);
  });

  it("uses last night's resistance by day", async () => {
    const { store, run } = bench(plantText());
    await run(12, (_, timeMs) => (timeMs % DAY > 7 * HOUR && timeMs % DAY < 18 * HOUR ? { TS: 70 } : {}), healthy);
    const noon = store.windows.get('A', day(11.6) - (day(11.6) % HOUR));
    expect(noon.sections).toMatchObject([{ basis: 'last-night', resistanceMKPerW: expect.closeTo(RESISTANCE, 2) }]);
    expect(noon.baselineW / noon.measuredW).toBeCloseTo(1, 2);
  });

  it('is not swayed by nights of unrecorded rain', async () => {
    const { store, run } = bench(plantText());
    await run(
      20,
      ({ TS }, timeMs) => (Math.floor(timeMs / DAY + 0.5) % 7 === 0 ? { TS: AIR.C + 0.4 * (TS - AIR.C) } : {}),
      healthy,
    );
    expectTruth(store.fits.latest('site'));
  });

  it('holds m when there is one wind speed, and says so', async () => {
    const { store, run } = bench(plantText());
    await run(10, none, () => values(3));
    const fit = store.fits.latest('site');
    expect(fit).toMatchObject({
      accepted: true,
      m: 0.56,
      mInterval: null,
      reasons: [expect.stringMatching(/^m-held/)],
    });
    const reynolds = (3 * DIAMETER) / AIR.viscosity;
    expect(nusselt(fit, reynolds) / nusselt(TRUTH, reynolds)).toBeCloseTo(1, 1);
  });

  it('refuses a power law that the data contradicts', async () => {
    const bent = (reynolds) => nusselt(TRUTH, reynolds) * Math.exp(0.9 * Math.log(reynolds / 1e5) ** 2);
    const { store, run, latest } = bench(plantText());
    await run(20, none, (timeMs) => values(windAt(timeMs), RESISTANCE, bent));
    expect(store.fits.latest('site')).toMatchObject({ accepted: false, adequacy: { adequate: false } });
    expect(latest().fit).toBeNull();
  });

  it('makes no fit from temperatures that the correlation itself predicts', async () => {
    const sections = [
      {
        id: 'A-1',
        length: '2000 m',
        pipeDiameter: '0.3 m',
        insulation: [{ conductivity: '0.1 W/(m·K)', thickness: '0.1 m' }],
      },
    ];
    const { plant, store, run } = bench(plantText({ sections }));
    await run(10, none, healthy);
    expect(store.fits.between()).toEqual([]);
    expect(robustFits(plant, store, day(10))).toMatchObject([
      { scope: 'A', c: null },
      { scope: 'site', c: null },
    ]);
  });

  it('leaves a pinned correlation in use, and still shows its fits', async () => {
    const { store, run, latest } = bench(plantText({ top: { convection: { c: 0.15, m: 0.62 }, pinConvection: true } }));
    await run(10, none, healthy);
    expectTruth(store.fits.latest('site'));
    expect(latest().fit).toBeNull();
    expect(latest().modelW / latest().measuredW).toBeCloseTo(0.5, 1);
  });

  it("doesn't absorb a loss that creeps up unseen by the sensor", async () => {
    const { store, run, alarms } = bench(plantText());
    await run(21, none, healthy);
    await run(90, ({ OUT }, timeMs) => ({ OUT: OUT - (2 * (timeMs - day(21))) / DAY }), healthy);
    expectTruth(store.fits.between(undefined, 'site').findLast(({ accepted }) => accepted));
    expect(alarms()).toMatchObject([{ kind: 'excess-loss', clearedAtMs: null }]);
  });
});

describe("a section's resistance", () => {
  it('raises one alarm when it falls, which holds by day and clears after the repair', async () => {
    const { run, alarms, latest } = bench(plantText());
    await run(21.9, none, healthy);
    await run(25.6, none, (timeMs) => values(windAt(timeMs), 0.7 * RESISTANCE));
    expect(alarms()).toMatchObject([
      { kind: 'insulation', section: 'A-1', clearedAtMs: null, message: expect.stringContaining('lost 30 %') },
    ]);
    expect(latest().modelW / latest().baselineW).toBeCloseTo(1.4, 1);
    await run(28, none, healthy);
    expect(alarms()).toMatchObject([{ clearedAtMs: expect.any(Number) }]);
  });

  it('comes from the latest survey where there is no sensor, and alarms when a new one shows a fall', async () => {
    const sections = [
      { id: 'A-1', length: `${LENGTH} m`, jacketDiameter: `${DIAMETER} m`, emissivity: 0, bearing: '0 deg' },
    ];
    const { store, run, alarms, latest } = bench(
      plantText({ sections, top: { convection: TRUTH, pinConvection: true } }),
    );
    const survey = (timeMs, resistance) => {
      const kelvin = {
        surfaceK: values(3, resistance).TS + 273.15,
        fluidK: FLUID_C + 273.15,
        airK: 300,
        radiantK: 300,
      };
      store.surveys.addReadings([
        {
          surveyId: `s${timeMs}`,
          section: 'A-1',
          timeMs,
          ...kelvin,
          surfaceUncertaintyK: 0.3,
          windMPerS: 3,
          windDirectionRad: Math.PI / 2,
        },
      ]);
    };
    survey(day(0), RESISTANCE);
    await run(22, none, healthy);
    expect(latest().sections).toMatchObject([{ basis: 'survey', resistanceMKPerW: expect.closeTo(RESISTANCE, 1) }]);
    const worse = (timeMs) => values(windAt(timeMs), 0.6 * RESISTANCE);
    await run(23, none, worse);
    expect(alarms()).toMatchObject([{ kind: 'excess-loss', cause: 'unknown' }]);
    survey(day(23), 0.6 * RESISTANCE);
    await run(24, none, worse);
    expect(alarms()).toMatchObject([
      { clearedAtMs: expect.any(Number) },
      { kind: 'insulation', section: 'A-1', clearedAtMs: null },
    ]);
  });
});
