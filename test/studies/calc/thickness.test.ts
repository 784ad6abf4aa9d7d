import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { calculate } from '../../../src/index.js';
import { expectNear } from '../../support/near.js';

// Outside diameter, and the thickness at 50 and at 65 °C.
const TABLE_1 = `22 32 36; 28 32 36; 35 32 36; 48 36 38; 60 39 42; 76 39 43; 89 40 46; 110 44 49; 133 45 51; 160 46 54
  219 50 57; 273 51 59; 325 52 62; 377 53 63; 426 54 64; 473 54 64; 530 54 66; 630 56 66; 720 58 68; 820 59 70
  920 60 70; 1020 61 71`
  .split(/[;\n]/)
  .map((row) => row.trim().split(' ').map(Number));

const IDEAL = { fluidTemperature: '65 °C', airTemperature: '18 °C', surfaceCoefficient: 'infinite' };
const size = (limit, conditions = {}, section = {}, more = {}) =>
  calculate({
    calculate: 'thickness',
    section: { pipeDiameter: '100 mm', insulation: [{ conductivity: '0.04 W/(m·K)' }], ...section },
    conditions: { ...IDEAL, ...conditions },
    limit,
    ...more,
  });
/** For the resistance of the insulation above, in m·K/W. */
const thicknessM = (resistance) => 0.05 * Math.expm1(2 * Math.PI * 0.04 * resistance);

describe('Krashchenko et al.', () => {
  const byNorm = (mm, fluidC) =>
    size(
      { norm: 'krashchenko' },
      { fluidTemperature: `${fluidC} °C` },
      { pipeDiameter: `${mm} mm`, localLossFactor: 1.05 },
    );

  it.each(TABLE_1)('Table 1 for %d mm, within 4 mm', (mm, at50, at65) => {
    expect(Math.abs(byNorm(mm, 50).thicknessM * 1000 - at50)).toBeLessThan(4);
    expect(Math.abs(byNorm(mm, 65).thicknessM * 1000 - at65)).toBeLessThan(4);
  });

  it('Fig. 2, which should read 23.4 mm', () => {
    const result = size({ loss: '22 W/m' }, { fluidTemperature: '50 °C' }, { localLossFactor: 1.05 });
    expect(result.thicknessM).toBeCloseTo(0.0234, 4);
    expect(result.commercialThicknessM).toBe(0.03);
  });

  it('interpolates the norms, and refuses to go beyond them', () => {
    expect(byNorm(246, 75).lossWPerM).toBeCloseTo((22 + 46 + 26 + 53) / 4, 6);
    expect(() => byNorm(219, 120)).toThrow('limit.norm: The norm covers pipes of 22 to 1020 mm at 50 to 100 °C');
  });
});

describe('each criterion, by hand', () => {
  const FILM = { surfaceCoefficient: '10 W/m2K' };
  // At 50 mm, D·ln(D/d) = 0.13863 m, so the surface keeps 1/(1 + 17.329) of the temperature difference.
  const KEPT = 1 / (1 + (10 * 0.2 * Math.LN2) / 0.08);

  it('a surface temperature', () => {
    expect(size({ surfaceTemperature: `${18 + 47 * KEPT} °C` }, FILM).thicknessM).toBeCloseTo(0.05, 7);
  });

  it('a heat flux', () => {
    expect(size({ loss: `${470 * KEPT} W/m²` }, FILM).thicknessM).toBeCloseTo(0.05, 7);
  });

  it('no condensation', () => {
    const result = size(
      { noCondensation: true },
      { ...FILM, fluidTemperature: '-22 °C', dewPoint: `${18 - 40 * KEPT} °C` },
    );
    expect(result.thicknessM).toBeCloseTo(0.05, 7);
  });

  it.each([{ temperatureDrop: '7 K' }, { outletTemperature: '58 °C' }])('%j', (limit) => {
    const result = size(limit, { specificHeat: '4000 J/(kg·K)', flow: '0.5 kg/s' }, { length: '1 km' });
    expect(result.thicknessM).toBeCloseTo(thicknessM(1000 / (2000 * Math.log(47 / 40))), 7);
  });

  it('a time to freeze, with and without a share of ice', () => {
    const conditions = {
      fluidTemperature: '10 °C',
      airTemperature: '-10 °C',
      specificHeat: '4200 J/(kg·K)',
      density: '1000 kg/m³',
    };
    const [cooling, freezing] = [7.854 * 4200 * Math.LN2, (0.25 * 7.854 * 333_400) / 10];
    expect(size({ timeToFreeze: '24 h' }, conditions).thicknessM).toBeCloseTo(thicknessM(86_400 / cooling), 5);
    expect(size({ timeToFreeze: '24 h', frozenShare: '25 %' }, conditions).thicknessM).toBeCloseTo(
      thicknessM(86_400 / (cooling + freezing)),
      5,
    );
    expect(size({ timeToFreeze: '24 h' }, { ...conditions, airTemperature: '2 °C' }).thicknessM).toBe(0);
  });

  it.each([{ outletTemperature: '0 °C' }, { temperatureDrop: '5 K' }])(
    'running water that must not freeze: %j',
    (limit) => {
      const conditions = { fluid: 'water', fluidTemperature: '5 °C', airTemperature: '-25 °C', flow: '0.5 kg/s' };
      const run = (more) => size(limit, { ...conditions, ...more }, { length: '2 km' });
      expectNear(run({}).thicknessM, thicknessM(2000 / (0.5 * 4207 * Math.log(30 / 25))), 0.002);
      expect(run({ surfaceCoefficient: '30 W/m2K' }).thicknessM).toBeGreaterThan(0.13);
    },
  );

  it.each([
    [{ pressure: '1 MPa', fluidTemperature: '200 °C' }, 'The steam condenses at 179.9 °C'],
    [{ fluid: 'water', fluidTemperature: '20 °C' }, 'The water freezes at 0 °C'],
  ])('no drop that %j cannot make', (fluid, message) => {
    expect(() => size({ temperatureDrop: '25 K' }, { ...fluid, flow: '1 t/h' }, { length: '200 m' })).toThrow(
      `limit.temperatureDrop: ${message}`,
    );
  });

  it('the least cost', () => {
    // The cost's derivative is zero where D·ln(D/d) = √(4·λ·ΔT·price·time·years/price per m³).
    const economic = {
      heatPrice: '10 EUR/GJ',
      insulationPrice: '300 EUR/m³',
      hours: '8000 h',
      life: '10 years',
      discountRate: '8 %',
    };
    const { jacketDiameterM } = size({ economic });
    expectNear(
      jacketDiameterM * Math.log(jacketDiameterM / 0.1),
      Math.sqrt((4 * 0.04 * 47 * 1e-8 * 2.88e7 * 6.71008) / 300),
      1e-5,
    );
  });

  it.each([
    [15, 20],
    [25, 30],
    [50, 50],
    [80, 80],
    [300, 100],
  ])("Ciobanca's minimum for DN %d", (dn, mm) => {
    const withLambda = (lambda) =>
      size({ minimum: 'ciobanca' }, {}, { pipeDiameter: `DN ${dn}`, insulation: [{ conductivity: `${lambda} W/mK` }] });
    expect(withLambda(0.035).thicknessM).toBeCloseTo(mm / 1000, 7);
    expect(withLambda(0.035).commercialThicknessM).toBe(mm / 1000);
    expect(withLambda(0.05).thicknessM).toBeGreaterThan((mm / 1000) * (0.05 / 0.035));
  });

  it('takes the thickest of several, and the next on offer', () => {
    const result = size(
      { loss: '100 W/m', surfaceTemperature: `${18 + 47 * KEPT} °C` },
      FILM,
      {},
      { commercialThicknesses: ['80 mm', '40 mm', '63 mm'] },
    );
    expect(result).toMatchObject({ governedBy: 'surfaceTemperature', commercialThicknessM: 0.063 });
  });

  it('goes past the critical radius, and needs nothing where the bare pipe will do', () => {
    const wire = { pipeDiameter: '4 mm' };
    const bareWPerM = 10 * Math.PI * 0.004 * 47;
    expect(size({ loss: `${bareWPerM * 1.01} W/m` }, FILM, wire).thicknessM).toBe(0);
    expect(size({ loss: `${bareWPerM * 0.99} W/m` }, FILM, wire).jacketDiameterM).toBeGreaterThan(0.008);
  });

  it.each([
    ['limit.loss', { loss: '1 W/m' }, {}, {}],
    ['limit.surfaceTemperature', { surfaceTemperature: '15 °C' }, FILM, {}],
    ['conditions.relativeHumidity', { noCondensation: true }, FILM, {}],
    ['section.length', { temperatureDrop: '1 K' }, {}, {}],
    ['section.insulation', { loss: '20 W/m' }, {}, { insulation: [] }],
    [
      'conditions.surfaceCoefficient',
      { loss: '30 W/m' },
      {},
      { length: '9 m', fittings: [{ equivalentLength: '1 m', bare: true }] },
    ],
    ['limit', {}, {}, {}],
  ])('names %s when it is out of reach or missing', (field, limit, conditions, section) => {
    expect(() => size(limit, conditions, section)).toThrow(`${field}: `);
  });
});

it('finds again the thickness whose loss it is given, in any weather and underground', () => {
  const place = fc.constantFrom({}, { indoor: true }, { buried: { depth: '1.5 m', soil: '1.2 W/mK' } });
  const convection = fc.constantFrom('kostov', 'iso-12241', 'astm-c680', 'churchill', 'ciobanca');
  const whole = (min, max) => fc.integer({ min, max });
  fc.assert(
    fc.property(
      place,
      convection,
      whole(30, 900),
      whole(20, 300),
      whole(40, 500),
      whole(0, 15),
      (laying, law, pipeMm, mm, fluidC, wind) => {
        const around = laying.buried
          ? { groundTemperature: '8 °C' }
          : { airTemperature: '8 °C', windSpeed: `${wind} m/s` };
        const common = { convection: law, conditions: { fluidTemperature: `${fluidC} °C`, ...around } };
        const section = (more) => ({
          pipeDiameter: `${pipeMm} mm`,
          insulation: [{ material: 'rock-wool', ...more }],
          ...laying,
        });
        const { lossWPerM } = calculate({ calculate: 'loss', section: section({ thickness: `${mm} mm` }), ...common });
        const found = calculate({
          calculate: 'thickness',
          section: section(),
          limit: { loss: `${lossWPerM} W/m` },
          ...common,
        });
        expect(found.thicknessM * 1000).toBeCloseTo(mm, 3);
      },
    ),
    { numRuns: 40 },
  );
});
