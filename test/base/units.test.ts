import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DIMENSIONS, findUnit, fromSi, splitQuantity, toSi, unitProblem, unitSymbols } from '../../src/base/units.js';
import { nominalDiameterM } from '../../src/plant/catalogue/nominal-sizes.js';
import { readQuantity } from '../../src/plant/yaml/fields.js';
import { expectNear } from '../support/near.js';

const unit = fc.constantFrom(
  ...DIMENSIONS.flatMap((dimension) => unitSymbols(dimension).map((symbol) => [symbol, dimension])),
);
const amount = fc.double({ min: -1e9, max: 1e9, noNaN: true });

// The factors are those of NIST Special Publication 811, appendix B.
it.each([
  ['1 ft', 'length', 0.3048],
  ['1 mi', 'length', 1609.344],
  ['1 ft²', 'area', 0.09290304],
  ['1 ft³', 'volume', 0.02831685],
  ['212 °F', 'temperature', 373.15],
  ['491.67 °R', 'temperature', 273.15],
  ['250 degC', 'temperature', 523.15],
  ['9 °F', 'temperature difference', 5],
  ['1 psia', 'pressure', 6894.757],
  ['0 psig', 'pressure', 101_325],
  ['10 barg', 'pressure', 1_101_325],
  ['1 kgf/cm²(a)', 'pressure', 98_066.5],
  ['1 lb/h', 'mass flow', 1.259979e-4],
  ['3.6 t/h', 'mass flow', 1],
  ['1 Btu/h', 'heat flow', 0.2930711],
  ['1 kcal/(m·h·°C)', 'conductivity', 1.163],
  ['1 kcal/(h·m·°C)', 'conductivity', 1.163],
  ['1 Btu/(h·ft·°R)', 'conductivity', 1.730735],
  ['1 W/(K·m)', 'conductivity', 1],
  ['1 W·m⁻¹·K⁻¹', 'conductivity', 1],
  ['1 kcal/(m²·h·°C)', 'heat transfer coefficient', 1.163],
  ['1 Gcal/h', 'heat flow', 1.163e6],
  ['1 MMBtu', 'energy', 1.055056e9],
  ['72 MWh', 'energy', 259.2e9],
  ['1 mph', 'speed', 0.44704],
  ['1 kn', 'speed', 0.5144444],
  ['1 Btu/(h·ft·°F)', 'conductivity', 1.730735],
  ['1 Btu-in/hr-ft2-F', 'conductivity', 0.1442279],
  ['1 W/mK', 'conductivity', 1],
  ['1 W/m/K', 'conductivity', 1],
  ['1 Btu/(h·ft²·°F)', 'heat transfer coefficient', 5.678263],
  ['1 W/m2K', 'heat transfer coefficient', 1],
  ['1 Btu/(h·ft²)', 'heat flux', 3.154591],
  ['1 Btu/hr/ft', 'loss per length', 3.154591 * 0.3048],
  ['1 h·ft·°F/Btu', 'resistance per length', 0.5777893],
  ['1 lb/ft³', 'density', 16.01846],
  ['1 Btu/lb', 'specific energy', 2326],
  ['1 Btu/(lb·°F)', 'specific heat', 4186.8],
])('reads %s', (written, dimension, si) => {
  expectNear(readQuantity(written, dimension), si, 5e-7);
});

it('converts to SI and back in every unit', () => {
  fc.assert(
    fc.property(unit, amount, ([symbol, dimension], value) => {
      const found = findUnit(symbol, [dimension]);
      expect(found.symbol).toBe(symbol);
      expect(Math.abs(fromSi(toSi(value, found), found) - value)).toBeLessThan(1e-9 * (1 + Math.abs(value)));
    }),
    { numRuns: 1000 },
  );
});

it('reads a unit the same however its powers, degrees, products and brackets are typed', () => {
  const retyping = fc.record({
    power: fc.constantFrom('', '^'),
    degree: fc.constantFrom('°', 'deg', 'deg ', 'º'),
    times: fc.constantFrom('·', '*', ' ', '.', '-', ''),
    brackets: fc.boolean(),
  });
  fc.assert(
    fc.property(unit, retyping, ([symbol, dimension], { power, degree, times, brackets }) => {
      const typed = symbol
        .replace('²', `${power}2`)
        .replace('³', `${power}3`)
        .replace('°', degree)
        .replaceAll('·', times)
        .replace(/[()]/g, brackets ? '$&' : '');
      expect(findUnit(typed, [dimension])?.symbol).toBe(symbol);
    }),
    { numRuns: 1000 },
  );
});

it('reads a unit in another case as itself or not at all, and never takes milli for mega', () => {
  fc.assert(
    fc.property(unit, fc.boolean(), ([symbol, dimension], upper) => {
      expect([symbol, undefined]).toContain(
        findUnit(upper ? symbol.toUpperCase() : symbol.toLowerCase(), [dimension])?.symbol,
      );
    }),
    { numRuns: 1000 },
  );
  for (const [symbol, dimension] of [
    ['mW', 'heat flow'],
    ['mPa', 'pressure'],
    ['Mm', 'length'],
    ['MW/(m·K)', 'conductivity'],
  ])
    expect(findUnit(symbol, [dimension])).toBeUndefined();
});

it("adds the site's atmosphere to gauge pressures only", () => {
  fc.assert(
    fc.property(
      fc.constantFrom(...unitSymbols('pressure')),
      fc.integer({ min: 50_000, max: 120_000 }),
      (symbol, atmospherePa) => {
        expect(toSi(0, findUnit(symbol, ['pressure'], atmospherePa))).toBe(/g\)?$/.test(symbol) ? atmospherePa : 0);
      },
    ),
  );
});

it('splits any number from any unit', () => {
  fc.assert(
    fc.property(amount, unit, fc.constantFrom('', ' ', '  ', '\u00a0'), (value, [symbol], gap) => {
      expect(splitQuantity(`${value}${gap}${symbol}`)).toEqual({ value: value + 0, symbol });
    }),
  );
});

it('gives a finite number or a sentence for any text', () => {
  fc.assert(
    fc.property(fc.oneof(fc.string(), fc.stringMatching(/^[-+\d.,e ]{1,8}(m|km|ft)$/)), (written) => {
      const read = readQuantity(written, 'length');
      expect(typeof read === 'string' || Number.isFinite(read)).toBe(true);
    }),
    { numRuns: 1000 },
  );
});

it.each(['1,5 m', '1 500 m', '1.500,0 m', '1.2.3 m', '1e999 m', '1e308 km', 'm'])("doesn't guess at %s", (written) => {
  expect(readQuantity(written, 'length')).toBeTypeOf('string');
});

it('refuses plain bar and psi, and names the dimension of a misplaced unit', () => {
  expect(unitProblem('bar', ['pressure'])).toBe('"bar" could be gauge or absolute. Write "barg" or "bara".');
  expect(readQuantity('150 psi', 'pressure')).toContain('"psig" or "psia"');
  expect(readQuantity('3 t/h', 'length')).toContain('is a unit of mass flow');
});

it.each([
  ['DN 350', 355.6],
  ['dn100', 114.3],
  ['NPS 14', 355.6],
  ['NPS 2 1/2', 73],
  ['NPS 1-1/4', 42.2],
  ['NPS 1½', 48.3],
  ['NPS ¾', 26.7],
  ['NPS 6"', 168.3],
  ['DN 65', 76.1],
])('knows that %s is %d mm', (size, mm) => expect(nominalDiameterM(size) * 1000).toBeCloseTo(mm, 6));
