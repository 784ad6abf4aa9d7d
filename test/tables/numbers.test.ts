import fc from 'fast-check';
import { expect, it } from 'vitest';
import { NumberReader } from '../../src/tables/numbers.js';

const readerFor = (cells = [], clues = {}) => new NumberReader('file', [{ line: 1, cells }], clues);

it.each([
  ['12.5', 12.5],
  ['12,5', 12.5],
  ['-,5', -0.5],
  ['+1.5E-3', 0.0015],
  ['1,234.5', 1234.5],
  ['1.234,5', 1234.5],
  ['1\u00a0234,5', 1234.5],
  ["1'234.5", 1234.5],
  ['1,234,567', 1_234_567],
  ['−8', -8],
  ['(8.5)', -8.5],
  ['8.5-', -8.5],
  ['１２', 12],
])('reads %s', (text, value) => {
  expect(readerFor().read(text, 1)).toBe(value);
});

it.each(['', '-', '.', 'NaN', 'Infinity', '1e999', '0x10', 'Bad Input', '12 kg', '1.2.3', '1 2', '#DIV/0!'])(
  'finds no number in "%s"',
  (text) => {
    expect(readerFor().read(text, 1)).toBeNaN();
  },
);

it("settles 1,234 and 1.234 by the file's other numbers, or asks", () => {
  const both = (reader) => ['1,234', '1.234'].map((text) => reader.read(text, 7));
  expect(both(readerFor(['0,5']))).toEqual([1.234, 1234]);
  expect(both(readerFor(['0.5']))).toEqual([1234, 1.234]);
  expect(both(readerFor([], { decimal: 'comma' }))).toEqual([1.234, 1234]);
  expect(both(readerFor(['0,5'], { workbook: true }))).toEqual([1.234, 1.234]);
  expect(readerFor([], { semicolons: true }).read('1,234', 1)).toBe(1.234);
  expect(() => both(readerFor())).toThrow(/file:7 .*--decimal/);
  expect(() => readerFor(['0,5', '0.5']).read('1.234', 1)).toThrow('--decimal');
});

it('gives exactly what JavaScript gives', () => {
  const decimals = fc
    .tuple(fc.double({ min: -1e12, max: 1e12, noNaN: true }), fc.nat(12))
    .map(([value, digits]) => value.toFixed(digits));
  const texts = fc.oneof(decimals, fc.double({ noNaN: true, noDefaultInfinity: true }).map(String));
  fc.assert(
    fc.property(texts, (text) => {
      expect(readerFor().read(text, 1)).toBe(Number(text));
      expect(readerFor(['0,5']).read(text.replace('.', ','), 1)).toBe(Number(text));
    }),
    { numRuns: 1000 },
  );
});

it('reads what Intl writes for other countries', () => {
  fc.assert(
    fc.property(
      fc.integer(),
      fc.constantFrom('en-US', 'en-IN', 'de-DE', 'de-CH', 'fr-FR', 'sv-SE', 'bg-BG'),
      (cents, locale) => {
        const text = (cents / 100).toLocaleString(locale, { minimumFractionDigits: 2 });
        expect(readerFor().read(text, 1)).toBe(cents / 100);
      },
    ),
  );
});

it('follows a decimal comma that first comes after the head', () => {
  const reader = readerFor(['900']);
  expect(['900', '999,5', '1.001'].map((text) => reader.read(text, 1))).toEqual([900, 999.5, 1001]);
});

it.each([
  [['1.001', '999,5'], 'file:1  "1.001" could be'],
  [['12.5', '999,5', '1.001'], 'file:3  "1.001" could be'],
])('stops where later numbers such as %j cast doubt on a point', (texts, message) => {
  const reader = readerFor(['900']);
  expect(() => texts.map((text, index) => reader.read(text, index + 1))).toThrow(message);
});
