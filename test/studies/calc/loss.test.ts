import { describe, expect, it } from 'vitest';
import { calculate } from '../../../src/index.js';
import { caseText } from '../../support/cases.js';
import { expectNear } from '../../support/near.js';

// Air, fluid, bare loss calm and in wind, insulated loss calm and in wind, surface calm and in wind.
const TABLE_2 = `8 90 2434 6363 130 136 13.2 9.7; 7 91 2501 6519 133 140 12.4 8.7; 6 92 2568 6675 136 143 11.5 7.8
  5 94 2676 6917 141 148 10.8 6.8; 4 96 2786 7159 146 153 10.0 5.9; 3 98 2896 7401 151 159 9.2 5.0
  2 100 3007 7645 156 164 8.4 4.0; 1 102 3119 7889 161 169 7.7 3.1; 0 104 3233 8134 166 174 6.9 2.2
  -1 106 3347 8379 171 180 6.1 1.3; -2 108 3463 8625 176 185 5.4 0.3; -3 110 3580 8872 181 190 4.6 -0.6
  -4 112 3697 9120 186 195 3.8 -1.5; -5 114 3816 9368 191 201 3.1 -2.5; -6 116 3936 9617 196 206 2.3 -3.4
  -7 118 4057 9867 201 212 1.6 -4.3; -8 120 4179 10118 206 217 0.8 -5.2; -9 122 4303 10369 211 222 0.1 -6.2
  -10 123 4378 10531 214 226 -0.8 -7.1; -11 124 4454 10692 217 229 -1.6 -8.1; -12 125 4531 10853 221 233 -2.4 -9.0`
  .split(/[;\n]/)
  .map((row) => row.trim().split(' ').map(Number));

const loss = (section, conditions, more = {}) => calculate({ calculate: 'loss', section, conditions, ...more });
const layer = (lambda, mm) => ({ conductivity: `${lambda} W/(m·K)`, thickness: `${mm} mm` });

describe('Ciobanca et al.', () => {
  const { sweep } = calculate(caseText('loss-heating-curve'));

  it.each(TABLE_2)('Table 2 at %d °C', (airC, fluidC, bare, bareInWind, calm, inWind, surfaceCalm, surfaceInWind) => {
    const [still, windy] = sweep.filter((row) => Math.abs(row.airC - airC) < 1e-6);
    expect(still.fluidC).toBeCloseTo(fluidC, 6);
    expectNear(still.lossWPerM, calm, 0.005);
    expectNear(still.bareLossWPerM, bare, 0.005);
    expect(still.efficiency).toBeCloseTo(1 - calm / bare, 3);
    expect(Math.abs(windy.surfaceC - surfaceInWind)).toBeLessThan(0.1);
    // The table departs from the paper's own eqs. 15, 19 and 9 in these three columns.
    expectNear(inWind / windy.lossWPerM, 1.02, 0.005);
    expect(Math.abs(surfaceCalm - still.surfaceC - 1.5)).toBeLessThan(0.55);
    expectNear(windy.bareLossWPerM / bareInWind, 1.255, 0.02);
  });

  it('Table 3, as designed and as measured', () => {
    const section = {
      pipeDiameter: '800 mm',
      insulation: [{ material: 'mineral-wool-mat', thickness: '100 mm' }],
      emissivity: 0.84,
      pipeEmissivity: 0.84,
    };
    const run = (more) =>
      loss(section, { airTemperature: '-11 °C', windSpeed: '2 m/s', ...more }, { convection: 'ciobanca' });
    const designed = run({ fluidTemperature: '124 °C' });
    const measured = run({ fluidTemperature: '116 °C', surfaceTemperature: '1 °C' });
    expect(Math.abs(designed.surfaceC + 7.2)).toBeLessThan(0.1);
    expectNear(designed.lossWPerM, 228, 0.03);
    expect(measured.lossWPerM).toBeCloseTo(723, 0);
    expect(Math.abs(designed.efficiency - 0.965)).toBeLessThan(0.01);
    expect(Math.abs(measured.efficiency - 0.905)).toBeLessThan(0.01);
  });

  it('Fig. 6: DN 500 loses about 30 % less than DN 800', () => {
    const rows = calculate(caseText('loss-diameters')).sweep;
    expect(1 - rows[2].lossWPerM / rows[0].lossWPerM).toBeCloseTo(0.3, 1);
    // 372.5 kg/s at 955.9 kg/m³ through bores of 797, 594 and 492 mm.
    for (const [index, speed] of [0.7811, 1.4062, 2.0497].entries())
      expectNear(rows[index].velocityMPerS, speed, 0.001);
  });
});

describe('by hand', () => {
  const AIR = { airTemperature: '20 °C', surfaceCoefficient: '10 W/(m²·K)' };
  const PIPE = { pipeDiameter: '100 mm', insulation: [layer(0.05, 50)] };
  const RESISTANCE = Math.LN2 / (0.1 * Math.PI) + 1 / (2 * Math.PI);

  it('adds the film, the wall, the layers and the surface in series', () => {
    const section = {
      pipeDiameter: '55 mm',
      wallThickness: '2.5 mm',
      wallConductivity: '80 W/mK',
      innerCoefficient: '60 W/m2K',
      insulation: [layer(0.05, 30)],
    };
    // 0.1061 + 0.0002 + 2.3479 + 0.1538 m·K/W
    const result = loss(section, {
      fluidTemperature: '320 °C',
      airTemperature: '5 °C',
      surfaceCoefficient: '18 W/m2K',
    });
    expect(result.lossWPerM).toBeCloseTo(315 / 2.608, 1);
    expect(result.layers[0].innerC).toBeCloseTo(320 - 120.78 * 0.1063, 1);
  });

  it.each([[undefined], [[]], [[layer(0.05, 0)]]])(
    'takes the insulation %j as a bare pipe, and adds radiation to a convective coefficient',
    (insulation) => {
      const conditions = { fluidTemperature: '200 °C', airTemperature: '25 °C', convectionCoefficient: '15 W/m2K' };
      const result = loss({ pipeDiameter: '70 mm', emissivity: 0.8, insulation }, conditions);
      expect([result.convectiveWPerM, result.radiativeWPerM, result.efficiency]).toEqual(
        [577.3, 421.1, 0].map((each) => expect.closeTo(each, 0)),
      );
    },
  );

  it('gives a cold pipe a negative loss, and none at the air temperature', () => {
    const cold = loss(PIPE, { ...AIR, fluidTemperature: '-30 °C', relativeHumidity: '90 %' });
    expect(cold.lossWPerM).toBeCloseTo(-50 / RESISTANCE, 6);
    expect(cold.warnings.join()).toContain('dew point');
    expect(loss(PIPE, { airTemperature: '20 °C', fluidTemperature: '68 °F' }).lossWPerM).toBeCloseTo(0, 6);
  });

  it.each([0.05, 1e-6])('cools %d kg/s of a liquid exponentially', (flow) => {
    const result = loss(
      { ...PIPE, length: '1 km' },
      { ...AIR, fluidTemperature: '120 °C', specificHeat: '2 kJ/(kg·K)', flow: `${flow} kg/s` },
    );
    expect(result.outletC).toBeCloseTo(20 + 100 * Math.exp(-1000 / (flow * 2000 * RESISTANCE)), 4);
    expect(result.lossW).toBeCloseTo(flow * 2000 * result.temperatureDropK, 3);
  });

  it.each([undefined, '2 t/h'])('condenses saturated steam by its latent heat, at a flow of %s', (flow) => {
    const result = loss({ ...PIPE, length: '500 m' }, { ...AIR, pressure: '1 MPa', flow });
    expectNear(result.condensateKgPerS, (500 * 159.886) / RESISTANCE / 2014.44e3, 1e-4);
  });

  it('takes the superheat off before it condenses', () => {
    // From 2828.27 kJ/kg at 200 °C to 2777.12 at saturation, at a mean of about 189.7 °C.
    const dryM = (0.1 * 51.15e3 * RESISTANCE) / 169.6;
    const result = loss(
      { ...PIPE, length: '500 m' },
      { ...AIR, pressure: '1 MPa', fluidTemperature: '200 °C', flow: '0.1 kg/s' },
    );
    expectNear(result.condensateKgPerS, ((500 - dryM) * 159.886) / RESISTANCE / 2014.44e3, 0.002);
  });

  it("takes the wind's angle as given, as a factor, or from a direction and a bearing", () => {
    const windy = (more) =>
      loss(
        { pipeDiameter: '0.3 m', bearing: '100 deg' },
        { fluidTemperature: '80 °C', airTemperature: '0 °C', windSpeed: '9 m/s', ...more },
      ).convectiveWPerM;
    for (const angle of [{ windAngle: '45 deg' }, { windAngleFactor: 0.73 }, { windDirection: '145 deg' }])
      expectNear(windy(angle) / windy({}), 0.73, 1e-9);
  });

  it('gives the same in US units', () => {
    const metric = loss(
      { pipeDiameter: '254 mm', insulation: [layer(0.05769116, 76.2)] },
      { fluidTemperature: '200 °C', airTemperature: '10 °C', windSpeed: '4.4704 m/s' },
    );
    const us = loss(
      { pipeDiameter: '10 in', insulation: [{ conductivity: '0.4 Btu·in/(h·ft²·°F)', thickness: '3 in' }] },
      { fluidTemperature: '392 °F', airTemperature: '50 °F', windSpeed: '10 mph' },
    );
    expectNear(us.lossWPerM, metric.lossWPerM, 1e-4);
  });

  it("warns of the layer that is above its limit, the user's own too", () => {
    const materials = { felt: { conductivity: '0.05 W/mK', maxTemperature: '150 °C' } };
    const felt = { material: 'felt', thickness: '20 mm' };
    const warnings = (insulation) =>
      loss({ ...PIPE, insulation }, { ...AIR, fluidTemperature: '250 °C' }, { materials }).warnings;
    expect(warnings([felt, layer(0.05, 80)])).toEqual([
      'Layer 1 (felt) reaches 250 °C (482 °F), above its service limit of 150 °C (302 °F).',
    ]);
    expect(warnings([layer(0.05, 80), felt])).toEqual([]);
  });

  it('takes an unnamed fluid a few kelvin below boiling as water, and one at boiling as steam', () => {
    const run = (fluidTemperature) =>
      loss({ ...PIPE, length: '1 km' }, { ...AIR, fluidTemperature, pressure: '1 atm', flow: '1 kg/s' });
    expect(run('95 °C').outletC).toBeCloseTo(20 + 75 * Math.exp(-1000 / (4207 * RESISTANCE)), 1);
    expect(run('95 °C').warnings.join()).toContain('taken as water, just below its boiling point');
    expectNear(run('99.5 °C').condensateKgPerS, (1000 * 79.97) / RESISTANCE / 2256.5e3, 0.001);
  });

  it.each([
    [{ fluid: 'steam', fluidTemperature: '250 °C' }, { pressure: '1 MPa' }, 'taken as saturated'],
    [{ fluidTemperature: '80 °C', flow: '1 kg/s' }, { fluid: 'water' }, 'taken as water'],
  ])('warns of what it assumes for %j', (open, stated, words) => {
    const warnings = (more) => loss({ ...PIPE, length: '100 m' }, { ...AIR, ...open, ...more }).warnings.join();
    expect(warnings({})).toContain(words);
    expect(warnings(stated)).not.toContain(words);
  });

  it('carries points that bend down on as a line, and warns far beyond them', () => {
    const conductivity = [
      { at: '10 °C', value: '0.035 W/mK' },
      { at: '30 °C', value: '0.038 W/mK' },
      { at: '50 °C', value: '0.040 W/mK' },
    ];
    for (const given of [{ conductivity }, { material: 'felt' }]) {
      const at = (fluidTemperature) =>
        loss(
          { ...PIPE, insulation: [{ ...given, thickness: '50 mm' }] },
          { fluidTemperature, airTemperature: '30 °C', surfaceCoefficient: 'infinite' },
          { materials: { felt: { conductivity } } },
        );
      // The least-squares line: 0.03767 at 30 °C, and 0.000125 more for each kelvin.
      expectNear(at('250 °C').layers[0].conductivityWPerMK, 0.03767 + 110 * 0.000125, 0.005);
      expect(at('250 °C').warnings.join()).toContain('known only from 10 to 50 °C');
      expect(at('60 °C').warnings).toEqual([]);
    }
  });

  it("gives a support's loss the sign of fluid minus air, and lets it fade along a run", () => {
    const section = { ...PIPE, length: '1 km', supports: { count: 100, loss: '210 W' } };
    expect(loss(section, { ...AIR, fluidTemperature: '5 °C' }).lossWPerM).toBeCloseTo(-15 / RESISTANCE - 21, 6);
    expect(loss(section, { ...AIR, fluidTemperature: '68 °F' }).lossWPerM).toBeCloseTo(0, 6);
    const run = loss(section, { ...AIR, fluidTemperature: '70 °C', specificHeat: '4 kJ/(kg·K)', flow: '0.05 kg/s' });
    expect(run.lossWPerM).toBeCloseTo(50 / RESISTANCE + 21, 6);
    expect(run.outletC).toBeCloseTo(20 + 50 * Math.exp((-1000 * (1 / RESISTANCE + 21 / 50)) / 200), 4);
  });

  it('takes the jacket away with a layer of 0 mm, written or swept', () => {
    const conditions = { fluidTemperature: '200 °C', airTemperature: '25 °C' };
    const section = (mm) => ({ pipeDiameter: '70 mm', emissivity: 0.1, insulation: [layer(0.05, mm)] });
    const steelWPerM = 0.8 * 5.670374e-8 * Math.PI * 0.07 * (473.15 ** 4 - 298.15 ** 4);
    const [swept] = loss(section(50), conditions, { sweep: { thickness: ['0 mm'] } }).sweep;
    for (const { radiativeWPerM } of [loss(section(0), conditions), swept])
      expectNear(radiativeWPerM, steelWPerM, 1e-6);
  });

  const GROUND = { fluidTemperature: '80 °C', groundTemperature: '8 °C' };
  const HOT = { ...AIR, fluidTemperature: '200 °C' };
  const soil = '1.5 W/mK';
  it.each([
    ['conditions.fluidTemperature', PIPE, AIR],
    ['conditions.airTemperature', PIPE, { fluidTemperature: '80 °C' }],
    ['conditions.groundTemperature', { ...PIPE, buried: { depth: '1 m', soil } }, { fluidTemperature: '80 °C' }],
    ['section.buried.depth', { ...PIPE, buried: { depth: '0.09 m', soil } }, GROUND],
    [
      'section.returnPipe.spacing',
      { ...PIPE, buried: { depth: '1 m', soil }, returnPipe: { spacing: '0.1 m' } },
      GROUND,
    ],
    [
      'conditions.returnTemperature',
      { ...PIPE, buried: { depth: '1 m', soil }, returnPipe: { spacing: '0.5 m' } },
      GROUND,
    ],
    ['section.duct.height', { ...PIPE, duct: { width: '1 m', height: '0.1 m', depth: '1 m', soil } }, GROUND],
    ['section.insulation[0].thickness', { ...PIPE, insulation: [layer(0.05, -5)] }, HOT],
    [
      'section.insulation[0].conductivity',
      { ...PIPE, insulation: [{ conductivity: { a0: 0.04, a1: -0.001 }, thickness: '5 cm' }] },
      HOT,
    ],
    ['section.wallThickness', { ...PIPE, wallThickness: '50 mm' }, HOT],
    ['section.insulation', { jacketDiameter: '0.3 m' }, HOT],
    ['conditions.surfaceCoefficient', { pipeDiameter: '0.1 m' }, { ...HOT, surfaceCoefficient: 'infinite' }],
    ['conditions.surfaceTemperature', PIPE, { ...HOT, surfaceTemperature: '210 °C' }],
    ['conditions.fluidTemperature', PIPE, { ...AIR, fluid: 'water', fluidTemperature: '-5 °C', flow: '1 t/h' }],
    ['conditions.pressure', PIPE, { ...AIR, fluid: 'steam', fluidTemperature: '700 °C', flow: '1 t/h' }],
    ['conditions.pressure', PIPE, { ...AIR, pressure: '18 MPa', fluidTemperature: '540 °C', flow: '1 t/h' }],
    ['conditions.dryness', PIPE, { ...AIR, pressure: '1 MPa', fluidTemperature: '120 °C', dryness: 0.9 }],
    ['conditions.dryness', PIPE, { ...HOT, pressure: '1 MPa', dryness: 0.9 }],
    ['conditions.dryness', PIPE, { ...HOT, fluid: 'water', dryness: 0.9 }],
    [
      'conditions.surfaceCoefficient',
      {
        ...PIPE,
        length: '9 m',
        supports: { count: 1, design: { thickness: '1 cm', area: '0.2 m²', exponents: { b: 0.3, d: 0.7, e: 0 } } },
      },
      { ...HOT, surfaceCoefficient: 'infinite' },
    ],
    ['section.jacketDiameter', { ...PIPE, insulation: [], jacketDiameter: '300 mm' }, HOT],
    ['section.jacketDiameter', { ...PIPE, jacketDiameter: '2000 mm' }, HOT],
    ['conditions.flow', PIPE, { ...HOT, flow: '1 t/h' }],
  ])('names %s when it is wrong or missing', (field, section, conditions) => {
    expect(() => loss(section, conditions)).toThrow(`${field}: `);
  });
});
