import { describe, expect, it } from 'vitest';
import { inletEnthalpy } from '../../../src/monitor/windows/line-window.js';
import { sprayFlow, steamAt } from '../../../src/physics/steam.js';
import { parsePlant } from '../../../src/plant/load.js';
import { heatPriceAt } from '../../../src/plant/schema/heat-price.js';
import { expectNear } from '../../support/near.js';
import { windowsAt } from '../../support/one-window.js';

// By python3-iapws, in kJ/kg at 2 MPa: 3248.23 at 400 °C, 3226.21 at 390 °C and 3204.16 at 380 °C. It boils at 212.38 °C.
const TAGS = 'F1: { unit: kg/s }, F2: { unit: kg/s }, F3: { unit: kg/s }, T1: { unit: °C }, T2: { unit: °C }';
const pipe = (id, more = '') =>
  `{ id: ${id}, length: 500 m, pipeDiameter: 300 mm, insulation: [{ conductivity: 0.05 W/(m·K), thickness: 100 mm }], ${more} }`;
const END = '{ id: end, flow: F2, pressure: 2 MPa, temperature: T2, after: B }';
const line = (consumers, sections = [pipe('A'), pipe('B')], more = '') => `
tags: { ${TAGS}, VALVE: { unit: on/off } }
weather: { airTemperature: 0 °C, windSpeed: 5 m/s }
lines:
  - { id: L, sources: [{ id: in, flow: F1, pressure: 2 MPa, temperature: T1 }],
      consumers: [${consumers}], sections: [${sections}], ${more} }`;
const VALUES = { F1: 10, F2: 9, F3: 1, T1: 400, T2: 380, VALVE: 1 };
const fluidC = ({ sections }) => Object.fromEntries(sections.map(({ id, fluidC }) => [id, fluidC]));

describe('a line', () => {
  it("gives a consumer with a flow and nothing else the line's state where it leaves", () => {
    const { L } = windowsAt(line([END, '{ id: small, flow: F3, after: A }']), VALUES);
    // The 20 K divide as 1/10 to 1/9 between the two sections, so the steam is at 390.5 °C between them.
    expect(L.streams[2].temperatureK - 273.15).toBeCloseTo(390.5, 0);
    expectNear(L.measuredW / 1000, 9 * (3248.23 - 3204.16) + (3248.23 - 3227.3), 0.002);
  });

  it('cools a branch by its own small flow, and says how uncertain that is without a thermometer', () => {
    const { L } = windowsAt(line(['{ id: small, flow: F3, after: A }'], [pipe('A')]), { ...VALUES, F1: 1 });
    // 2π · 0.05 / ln(5/3) = 0.615 W/(m·K), less 3 % for the film. The steam is about 365 K above the air.
    expectNear(L.wallW, 0.597 * 500 * 365, 0.04);
    expectNear(L.wallUncertaintyW, 0.4 * L.wallW, 0.03);
  });

  it("takes a shut consumer's thermometer for a cold leg by the line's pressure", () => {
    const { L } = windowsAt(line([END, '{ id: shut, flow: F3, temperature: 130 °C }']), {
      ...VALUES,
      F2: 10,
      F3: 0.03,
    });
    expectNear(L.measuredW / 1000, 10 * (3248.23 - 3204.16), 0.001);
  });

  it("doesn't claim a wall loss of 0 for a source that has only a flow", () => {
    const text = line([END]).replace('flow: F1, pressure: 2 MPa, temperature: T1', 'flow: F1');
    const { L } = windowsAt(text, { ...VALUES, F2: 10 });
    expectNear(L.wallUncertaintyW, L.modelW, 0.1);
  });

  it('closes its mass balance with the rest', () => {
    const { L } = windowsAt(line([END.replace('F2', 'rest'), '{ id: small, flow: F3, after: head }']), VALUES);
    expect(L.imbalanceKgPerS).toBeCloseTo(0, 9);
    expectNear(L.measuredW / 1000, 9 * (3248.23 - 3204.16), 0.001);
    // An error of the source's meter passes to the rest, so the two thermometers' 1 K are nearly all that is left.
    expectNear(L.measuredUncertaintyW / 1000, Math.hypot(9 * 2.2, 9 * 2.2, 0.15 * 44), 0.02);
  });

  it('shows what it vents, and counts that as a consumer', () => {
    const { L } = windowsAt(line([END, '{ id: relief, flow: F3, kind: vent, after: head }']), VALUES);
    expectNear(L.ventedW / 1000, 3248.23, 1e-5);
    expectNear(L.measuredW / 1000, 9 * (3248.23 - 3204.16), 0.001);
  });

  it('keeps unmetered steam in its balance, and lets it warm the branch that it takes', () => {
    const sections = [pipe('A'), pipe('B'), pipe('C', 'after: head')];
    const { L } = windowsAt(line([END], sections, 'unmetered: [{ id: ejectors, flow: 1 kg/s, after: C }]'), VALUES);
    expectNear(L.measuredW / 1000, 10 * 3248.23 - 9 * 3204.16, 1e-4);
    // 110 kW cool 1 kg/s by 50 K.
    expect(Math.abs(fluidC(L).C - 375)).toBeLessThan(3);
  });

  it.each([
    ['hot', 1, true],
    ['cold', 1, false],
    ['VALVE', 1, true],
    ['VALVE', 0, false],
  ])('models a twin on standby: %s, with the valve at %s', (standby, VALVE, isHot) => {
    const sections = [pipe('A'), pipe('B'), pipe('twin', `after: head, standby: ${standby}`)];
    const { L } = windowsAt(line([END.replace(', after: B', '')], sections), { ...VALUES, VALVE, F2: 10 });
    expect(fluidC(L)).toEqual({
      A: expect.closeTo(395, 0),
      B: expect.closeTo(385, 0),
      twin: isHot ? expect.closeTo(212.38, 1) : null,
    });
    if (isHot) expectNear(L.sections[2].lossW, 0.597 * 500 * 212.38, 0.02);
    else expect(L.sections[2].lossW).toBe(0);
  });

  it('prices its heat by the tonne at its own enthalpy', () => {
    const plant = parsePlant(`site: { name: Works }${line([END], undefined, 'heatPrice: 28 EUR/t')}`);
    const price = heatPriceAt(plant.site, plant.lines[0], 0, inletEnthalpy(windowsAt(plant, VALUES).L));
    expectNear(price.amount * 1e9, 28 / 3.24823, 1e-5);
  });
});

/** HP gives all its steam to the link, and LP hands it to a user that has a gauge and no thermometer. */
const linked = (inlet, link, outletPressure, values, tags = '') =>
  windowsAt(
    `tags: { F: { unit: kg/h }, W: { unit: kg/h }, ${tags} }
lines:
  - { id: HP, sources: [{ id: boiler, flow: rest, ${inlet} }] }
  - { id: LP, consumers: [{ id: user, flow: rest, pressure: ${outletPressure}, temperature: line }] }
links: [{ id: link, from: HP, to: LP, flow: F, ${link} }]`,
    values,
  );
const state = (MPa, K) => `pressure: ${MPa} MPa, temperature: ${K} K`;
const KG_PER_H = 1 / 3600;

// The figures are those of the tests of ORNL's MEASUR, unless they are said to be from python3-iapws.
describe('a link', () => {
  it('keeps the enthalpy through a letdown valve', () => {
    const { HP, LP } = linked(state(4.8794, 691.5), '', '4.0823 MPa', { F: 37_970 });
    expectNear(inletEnthalpy(LP), 3_243_295.62633, 1e-9);
    // MEASUR's temperature is from the backward equation of IF97, which is good to 0.01 K.
    expect(Math.abs(LP.streams[0].temperatureK - 686.0087848902)).toBeLessThan(0.01);
    expect([HP.linkOutW, LP.measuredW]).toEqual([expect.closeTo(LP.linkInW, 3), expect.closeTo(0, 1)]);
  });

  it('finds the spray that gives the outlet', () => {
    const enthalpy = (pressurePa, temperatureK) => steamAt({ pressurePa, temperatureK }).enthalpyJPerKg;
    // MEASUR's "water" is wet steam, which a plant file doesn't allow for.
    const spray = sprayFlow(17_599, enthalpy(2.8937e6, 936.3), enthalpy(0.8188e6, 708.3), 1_912_555.83);
    expectNear(spray, 5984.4693675945, 1e-7);
    // By python3-iapws.
    const link =
      'spray: { pressure: 55 barg, temperature: 105 °C }, outlet: { pressure: 12 barg, temperature: 280 °C }';
    const { LP } = linked('pressure: 40 barg, temperature: 400 °C', link, '12 barg', { F: 50_000 });
    expectNear(LP.inflowKgPerS, 54_168.55 * KG_PER_H, 1e-6);
    expectNear(inletEnthalpy(LP), 2_999_562, 1e-6);
  });

  it("conserves the enthalpy where the spray has a meter, whatever the outlet shows, and reads that meter as water's", () => {
    const link =
      'spray: { flow: S, pressure: 55 barg, temperature: 105 °C }, outlet: { pressure: 12 barg, temperature: 250 °C }';
    const meter = 'S: { unit: kg/h, meter: { type: orifice, designPressure: 55 barg, designTemperature: 105 °C } }';
    const { LP } = linked('pressure: 40 barg, temperature: 400 °C', link, '12 barg', { F: 50_000, S: 4168.55 }, meter);
    expectNear(inletEnthalpy(LP), 2_999_562, 1e-6);
  });

  it('mixes steam and water in a header', () => {
    const header = (second) =>
      windowsAt(
        `tags: { F: { unit: kg/s }, G: { unit: kg/s }, W: { unit: kg/s } }
lines:
  - { id: A, sources: [{ id: a, flow: rest, ${state(1.9332, 579.8)} }] }
  - { id: B, sources: [{ id: b, flow: rest, ${state(1.0348, 458)} }] }
  - { id: H, consumers: [{ id: user, flow: rest, pressure: 0.173 MPa, temperature: line }] }
links:
  - { id: a, from: A, to: H, flow: F, spray: { flow: 0.5019 kg/s, ${state(2.8682, 308.5)} } }
  - { id: b, from: B, to: H, flow: G, spray: { flow: W, ${state(1.8438, 475.8)} } }`,
        { F: 0.686, ...second },
      ).H;
    expectNear(inletEnthalpy(header({ G: 0, W: 0 })), 1_820_064.143168, 1e-9);
    const all = header({ G: 0.5633, W: 0.3082 });
    expectNear(inletEnthalpy(all), 1_941_736.83349, 1e-9);
    expect(all.streams[0].temperatureK).toBeCloseTo(388.8366691795, 5);
  });

  it.each([
    [15_844, state(4.2112, 888), 3.4781, 872.338861, 479_149.9032],
    [28_581, state(5.3511, 824.7), 0.5846, 623.8, 10_954_122.5059],
  ])("takes a turbine's work for no loss: %s kg/h", (F, inlet, MPa, K, shaftKJPerH) => {
    const { HP, LP } = linked(inlet, `outlet: { ${state(MPa, K)} }`, `${MPa} MPa`, { F });
    // The first outlet temperature is from the backward equation.
    expectNear(HP.linkOutW - LP.linkInW, shaftKJPerH / 3.6, 5e-4);
    expect([HP.measuredW, LP.measuredW]).toEqual([expect.closeTo(0, 1), expect.closeTo(0, 1)]);
  });
});

describe('a line between two letdown stations', () => {
  const CASCADE = `
tags: { ${TAGS} }
weather: { airTemperature: 0 °C, windSpeed: 5 m/s }
lines:
  - { id: HP, sources: [{ id: in, flow: F1, pressure: 4 MPa, temperature: T1 }] }
  - { id: MP, sections: [${pipe('A')}] }
  - { id: LP, consumers: [{ id: out, flow: F2, pressure: 0.4 MPa, temperature: 250 °C }] }
links:
  - { id: a, from: HP, to: MP, flow: F1, spray: { pressure: 5 MPa, temperature: 105 °C }, outlet: { pressure: 2 MPa, temperature: T2 } }
  - { id: b, from: MP, to: LP, flow: F2 }`;

  it("leaves the next one without a balance when its own state isn't known", () => {
    const { MP, LP } = windowsAt(CASCADE, { F1: 10, F2: 11, T1: 400 });
    expect([MP.modelW, LP.measuredW, LP.reasons]).toEqual([null, null, ['missing-tag: T2']]);
  });

  it('is saturated while nothing flows, however hot the steam before the valve is', () => {
    const { MP } = windowsAt(CASCADE, { F1: 0, F2: 0, T1: 400, T2: 215 });
    expect(fluidC(MP).A).toBeCloseTo(212.38, 1);
  });

  it('is as uncertain as its design, without a thermometer at its end', () => {
    const { MP } = windowsAt(CASCADE, { F1: 10, F2: 11, T1: 400, T2: 280 });
    expect(MP.wallUncertaintyW / MP.wallW).toBeGreaterThanOrEqual(0.39);
  });
});

describe('a reversible tie', () => {
  const TIED = `
tags: { ${TAGS}, F4: { unit: kg/s }, TIE: { unit: kg/s } }
lines:
  - { id: W, sources: [{ id: in, flow: F1, pressure: 2 MPa, temperature: T1 }], consumers: [{ id: out, flow: F2, pressure: 2 MPa, temperature: T1 }] }
  - { id: E, sources: [{ id: in, flow: F3, pressure: 2 MPa, temperature: T2 }], consumers: [{ id: out, flow: F4, pressure: 2 MPa, temperature: T2 }] }
links: [{ id: tie, from: W, to: E, flow: TIE, reversible: true }]`;
  const tied = (TIE, more) => {
    const flows = [TIE].flat();
    const [F1, F3] = [1, -1].map((sign) => flows.map((flow) => 10 + sign * flow));
    return windowsAt(TIED, { T1: 400, T2: 380, F1, F2: 10, F3, F4: 10, TIE, ...more });
  };

  it('carries the state of the side that it comes from', () => {
    const [east, west] = [tied(2), tied(-2)];
    expectNear(east.W.linkOutW / 1000, 2 * 3248.23, 1e-5);
    expectNear(east.E.linkInW / 1000, 2 * 3248.23, 1e-5);
    expectNear(west.E.linkOutW / 1000, 2 * 3204.16, 1e-5);
    expectNear(west.W.linkInW / 1000, 2 * 3204.16, 1e-5);
  });

  it('is fully covered when it turns within a window', () => {
    const { W, E } = tied([2, -2]);
    expect([W.coverage, E.coverage]).toEqual([1, 1]);
    expectNear(E.measuredW / 1000, 3248.23 - 3204.16, 1e-3);
    expectNear(W.measuredW / 1000, 3204.16 - 3248.23, 1e-3);
  });

  it("leaves its meter out of the uncertainty that a site's total has", () => {
    const { W } = tied(2);
    expectNear(Math.sqrt(W.measuredUncertaintyW ** 2 - W.unlinkedUncertaintyW ** 2) / 1000, 0.015 * 2 * 3248.23, 1e-3);
  });

  it("needs the other side's instruments only while steam comes from there, and then names them", () => {
    expect(tied(0.02, { T1: undefined }).E.coverage).toBe(1);
    expect(tied(2, { T1: undefined }).E).toMatchObject({ measuredW: null, reasons: ['missing-tag: T1'] });
  });
});

it.each([
  [line([END], [pipe('A', 'after: B'), pipe('B')]), /form a loop: A after B after A\. Start one at the head/],
  [line([END.replace(', after: B', '')], [pipe('A'), pipe('B', 'after: head')]), /Add "after".*the ends are A, B/],
  [line([END], [pipe('A'), pipe('twin', 'after: head, standby: hot'), pipe('B')]), /follows twin, which is on standby/],
  [`${line([END])}\nlinks: [{ id: x, from: L, to: M, flow: F3 }]`, /There is no line "M"\..* is a consumer/],
  [line([END.replace('F2', 'rest'), '{ id: x, flow: rest }']), /Only one stream of a line can be the rest/],
  [
    line([END]).replace('tags: {', 'tags: { X: { unit: t/h, formula: "{Y}" }, Y: { unit: t/h, formula: "2 * {X}" },'),
    /circular: X needs Y needs X\. Take one of them from an instrument/,
  ],
  [line([END]).replace('tags: {', 'tags: { X: { unit: t/h, formula: "F1 - F2" },'), /Write tags in braces/],
])('refuses a network that can not be, with a remedy (%#)', (text, message) => {
  expect(() => parsePlant(`site: { name: Works }${text}`)).toThrow(message);
});
