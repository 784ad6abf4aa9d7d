import { describe, expect, it } from 'vitest';
import { replay } from '../../../src/pipeline/history/replay.js';
import { bench, plantText, START } from '../../support/bench-plant.js';

/** The second window of constant values, or with `next`, of values that change between the two. */
async function windowOf(values, { top, line, next = {} } = {}) {
  const { run, latest } = bench(plantText({ top, line }));
  const base = () => ({ F1: 36, F2: 36, T1: 400, T2: 380, P: 2, ...values });
  await run(1 / 144, undefined, base);
  await run(2 / 144, () => next, base);
  return latest();
}

// 36 t/h is 10 kg/s. At 2 MPa: 3248.2 kJ/kg at 400 °C and 3204.2 at 380 °C. At 1 MPa, saturated: 2777.1 and 762.7.
describe('the balance', () => {
  it('splits into the cooling of the outflow and the missing steam', async () => {
    const window = await windowOf({ F2: 35.64 });
    expect(window.sourcesW / 1000).toBeCloseTo(32_482, 0);
    expect(window.wallW / 1000).toBeCloseTo(9.9 * 44.0, -0.5);
    expect(window.imbalanceW / 1000).toBeCloseTo(324.8, 0);
    expect(window.imbalanceKgPerS).toBeCloseTo(0.1, 6);
    expect(window.measuredW).toBeCloseTo(window.wallW + window.imbalanceW, 3);
  });

  it('is as uncertain as the flow meters, while the wall loss is only as uncertain as the thermometers', async () => {
    const window = await windowOf({});
    expect(window.measuredUncertaintyW / 1000).toBeCloseTo(Math.hypot(0.015 * 32_482, 0.015 * 32_042, 22, 22), -0.5);
    expect(window.wallUncertaintyW / 1000).toBeCloseTo(Math.hypot(22, 22, 0.015 * 440), -0.5);
  });

  it('counts missing mass as condensate where the steam arrives saturated, and says how uncertain that is', async () => {
    const window = await windowOf({ P: 1, T1: 179.5, T2: 179.5, F2: 34.2 });
    expect(window.reasons).toContain('condensing');
    expect(window.measuredW / 1000).toBeCloseTo(0.5 * 2777.1, 0);
    expect(window.wallW / 1000).toBeCloseTo(0.5 * (2777.1 - 762.7), 0);
    expect(window.wallUncertaintyW / 1000).toBeGreaterThan(0.015 * 10 * 2014);
  });

  it('reports a negative loss as it is, and flags it beyond its uncertainty', async () => {
    const window = await windowOf({ F2: 39.6 });
    expect(window.measuredW / 1000).toBeCloseTo(32_482 - 11 * 3204.2, -0.5);
    expect(window.reasons).toContain('negative-loss');
  });

  it.each([
    [{ T2: undefined }, 'missing-tag: T2'],
    [{ T2: Number.NaN }, 'bad-quality: T2'],
    [{ T2: 120 }, 'wrong-phase: T2'],
    [{ P: 25 }, 'out-of-range: T1'],
  ])('is null, with the reason, for %o', async (values, reason) => {
    expect(await windowOf(values)).toMatchObject({
      quality: 'missing',
      measuredW: null,
      wallW: null,
      reasons: expect.arrayContaining([reason]),
    });
  });

  it('is 0 on a cold line without flow', async () => {
    expect(await windowOf({ F1: 0.1, F2: 0, T1: 20, T2: 20 })).toMatchObject({
      quality: 'good',
      measuredW: 0,
      reasons: expect.arrayContaining(['out-of-service']),
    });
  });

  it('takes a line that is under steam without a flow for standby, and models its loss', async () => {
    const section = {
      id: 'S',
      length: '100 m',
      pipeDiameter: '300 mm',
      insulation: [{ conductivity: '0.05 W/(m·K)', thickness: '100 mm' }],
    };
    const top = { weather: { airTemperature: '0 °C', windSpeed: '5 m/s' } };
    const window = await windowOf({ F1: 0, F2: 0, T1: 220, T2: 220 }, { top, line: { sections: [section] } });
    expect(window).toMatchObject({ measuredW: 0, reasons: ['standby', 'learning'] });
    // 2π · 0.05 · 220 / ln(5/3) = 135 W/m through the insulation alone; the outer film takes a few per cent off.
    expect(window.modelW).toBeGreaterThan(12_500);
    expect(window.modelW).toBeLessThan(13_530);
    expect((await windowOf({ F1: 0, F2: 0, T1: 100, T2: 100, P: 0.1 })).reasons).toContain('out-of-service');
  });

  it("doesn't take the dead leg of a shut consumer for condensation", async () => {
    const consumers = [
      { id: 'out', flow: 'F2', pressure: 'P', temperature: 'T2' },
      { id: 'shut', flow: '0.01 t/h', pressure: 'P', temperature: '213 °C' },
    ];
    const window = await windowOf({ F2: 35 }, { line: { consumers } });
    expect(window.reasons).toEqual(['learning']);
    // 0.99 t/h at 3248.2 kJ/kg.
    expect(window.imbalanceW / 1000).toBeCloseTo(893.3, 0);
  });

  it("doesn't take the pauses of coarse totalizers for stops", async () => {
    const tags = { F1: { unit: 't', totalizer: true }, F2: { unit: 't', totalizer: true } };
    const stream = (flow) => [{ id: flow, flow, pressure: '2 MPa', temperature: '400 °C' }];
    const { plant, store } = bench(
      plantText({ top: { tags }, line: { sources: stream('F1'), consumers: stream('F2') } }),
    );
    await replay(plant, store, (push) => {
      for (let step = 0; step <= 180; step++)
        for (const tag of ['F1', 'F2']) push(tag, START + 10_000 * step, 1000 + Math.floor(step / 6));
    });
    expect(store.windows.get('A', START + 600_000)).toMatchObject({
      reasons: ['learning'],
      inflowKgPerS: expect.closeTo(1000 / 60),
    });
  });

  it('tells the heat that goes into the steel, and marks a fast ramp as unsteady', async () => {
    const line = {
      sections: [
        { id: 'A-1', length: '1000 m', pipeDiameter: '308 mm', wallThickness: '8 mm', jacketDiameter: '600 mm' },
      ],
    };
    const slow = await windowOf({}, { line, next: { T1: 401, T2: 381 } });
    // 59.2 t of steel at 601 J/(kg·K) (EN 1993-1-2 at 390 °C), by 1 K in 600 s.
    expect(slow.storedW / 1000).toBeCloseTo(59.3, 0);
    expect(slow.reasons).not.toContain('unsteady');
    expect((await windowOf({}, { line, next: { T1: 410 } })).reasons).toContain('unsteady');
  });
});
