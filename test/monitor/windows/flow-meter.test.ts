import { describe, expect, it } from 'vitest';
import { expectNear } from '../../support/near.js';
import { windowsAt } from '../../support/one-window.js';

/** The source's meter is F, and the consumer takes nothing, so the balance's uncertainty is the source's. */
const metered = (tags, state, values, fluid = 'steam') =>
  windowsAt(
    `tags: { ${tags} }
lines: [{ id: L, fluid: ${fluid}, sources: [{ id: a, flow: F, ${state} }], consumers: [{ id: b, flow: 0 t/h, ${state} }] }]`,
    values,
  ).L;

const DESIGN = 'designPressure: 40 barg, designTemperature: 400 °C';
const AT_DESIGN = 'pressure: 40 barg, temperature: 400 °C';
const OFF_DESIGN = 'pressure: 37 barg, temperature: 380 °C';

describe('an uncompensated meter', () => {
  // The full equations of ISO 5167-2, for a bore of 150 mm in 250 mm with flange taps, at 25 kPa.
  const [AT_DESIGN_KG_PER_S, OFF_DESIGN_KG_PER_S] = [9.553826, 9.348624];

  it('gives the flow of ISO 5167 within 0.02 %, from the indicated flow or the raw pressure drop', () => {
    const indicated = `F: { unit: kg/s, meter: { type: orifice, ${DESIGN} } }`;
    expectNear(metered(indicated, OFF_DESIGN, { F: AT_DESIGN_KG_PER_S }).inflowKgPerS, OFF_DESIGN_KG_PER_S, 2e-4);
    const raw = `F: { unit: mbar, meter: { type: orifice, range: ${2 * AT_DESIGN_KG_PER_S} kg/s, differential: 1000 mbar, ${DESIGN} } }`;
    expectNear(metered(raw, OFF_DESIGN, { F: 250 }).inflowKgPerS, OFF_DESIGN_KG_PER_S, 2e-4);
  });

  // Saturated steam weighs 3.17543 kg/m³ at 5 barg and 2.77518 at 4.2 barg.
  it.each([
    ['vortex', 1.14422],
    ['orifice', 1.06968],
  ])('of type %s, ranged for 5 barg and run at 4.2 barg, reads %s times the flow', (type, high) => {
    const tags = `F: { unit: kg/s, meter: { type: ${type}, designPressure: 5 barg } }`;
    expectNear(metered(tags, 'pressure: 4.2 barg', { F: high }).inflowKgPerS, 1, 2e-5);
  });

  it('reads a volume that is true for a vortex meter, and for an orifice only at its design state', () => {
    const flowOf = (type) =>
      metered(`F: { unit: m³/s, meter: { type: ${type}, designPressure: 5 barg } }`, 'pressure: 4.2 barg', { F: 1 });
    expectNear(flowOf('vortex').inflowKgPerS, 2.77518, 2e-5);
    expectNear(flowOf('orifice').inflowKgPerS, 3.17543 / 1.06968, 2e-5);
  });

  it('is compensated at each step, and not on the means of the window', () => {
    const tags = 'P: { unit: barg }, F: { unit: kg/s, meter: { type: vortex, designPressure: 5 barg } }';
    const { inflowKgPerS } = metered(tags, 'pressure: P', { F: [10, 2], P: [5, 4.2] });
    expectNear(inflowKgPerS, (10 + 2 / 1.14422) / 2, 2e-5);
  });

  it('gives a gap that names it, when its design state is water on a steam line', () => {
    const tags = 'F: { unit: kg/s, meter: { type: orifice, designPressure: 40 barg, designTemperature: 40 °C } }';
    expect(metered(tags, AT_DESIGN, { F: 10 })).toMatchObject({ measuredW: null, reasons: ['out-of-range: F'] });
  });
});

it.each([
  ['m³/h', 3600, AT_DESIGN, 'steam', 13.98461],
  ['acfm', 2118.88, AT_DESIGN, 'steam', 13.98461],
  ['L/s', 10, 'pressure: 1 MPa, temperature: 90 °C', 'water', 9.6573],
  ['gpm', 158.503, 'pressure: 1 MPa, temperature: 90 °C', 'water', 9.6573],
])("takes a volume in %s at the stream's own density", (unit, F, state, fluid, kgPerS) => {
  expectNear(metered(`F: { unit: ${unit} }`, state, { F }, fluid).inflowKgPerS, kgPerS, 2e-5);
});

it('scales a signal of 4 to 20 mA, and holds its limits against the scaled value', () => {
  const tags = 'F: { unit: t/h, scale: 4.5, offset: -18, max: 72 }';
  expect(metered(tags, AT_DESIGN, { F: 12 }).inflowKgPerS).toBeCloseTo(10, 9);
  expect(metered(tags, AT_DESIGN, { F: 21 }).reasons).toEqual(['impossible-value: F']);
});

it("adds an orifice's zero error, which is 25 times the share at a fifth of the range", () => {
  const tags = 'F: { unit: kg/s, accuracy: 0 %, meter: { type: orifice, range: 10 kg/s } }';
  const share = (F) => {
    const { measuredW, measuredUncertaintyW } = metered(tags, AT_DESIGN, { F });
    return measuredUncertaintyW / measuredW;
  };
  // 0.2 % of the pressure drop is 0.1 % of the flow.
  expect([share(10), share(2)]).toEqual([expect.closeTo(0.001, 6), expect.closeTo(0.025, 6)]);
});

describe('a formula', () => {
  const INPUTS = 'A: { unit: t/h }, B: { unit: kg/h }';

  it('takes each input in its own unit, and its uncertainty from theirs', () => {
    const window = metered(`${INPUTS}, F: { unit: t/h, formula: "{A} - {B} / 1000" }`, AT_DESIGN, {
      A: 108,
      B: 72_000,
    });
    expect(window.inflowKgPerS).toBeCloseTo(10, 9);
    expectNear(window.measuredUncertaintyW / window.measuredW, Math.hypot(0.015 * 30, 0.015 * 20) / 10, 1e-4);
  });

  it('compensates a meter among its inputs, at the state of the stream that the meter is on', () => {
    const { L } = windowsAt(
      `tags: { A: { unit: kg/s, meter: { type: vortex, designPressure: 5 barg } }, B: { unit: kg/s }, F: { unit: kg/s, formula: "{A} - {B}" } }
lines:
  - id: L
    sources: [{ id: a, flow: A, pressure: 4.2 barg }]
    consumers: [{ id: b, flow: B, pressure: 4 barg }, { id: c, flow: F, pressure: 3 barg }]`,
      { A: 11.4422, B: 3 },
    );
    expect(L.streams.map(({ flowKgPerS }) => flowKgPerS)).toEqual([10, 3, 7].map((flow) => expect.closeTo(flow, 3)));
  });

  it.each([
    ['2 ^ 3 ^ 2 / {A}', 128],
    ['-{A} ^ 2 + 20', 4],
    ['{A} - 2 - 1', 1],
    ['max(0, {A} - 9, 1) + min({A}, 9) * sqrt(abs(-{A}))', 9],
  ])('works out %s as arithmetic does', (formula, result) => {
    const tags = `${INPUTS}, F: { unit: kg/s, formula: "${formula}" }`;
    expect(metered(tags, AT_DESIGN, { A: 4 }).inflowKgPerS).toBeCloseTo(result, 9);
  });

  it.each([[{ A: 4 }], [{ A: 4, B: 0 }]])('is unknown for %o, and never 0', (values) => {
    const tags = `${INPUTS}, F: { unit: t/h, formula: "max(0, {A} / {B})" }`;
    expect(metered(tags, AT_DESIGN, values)).toMatchObject({ measuredW: null, quality: 'missing' });
  });
});
