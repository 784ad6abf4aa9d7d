/** Cells that hold more than a bare number: one with its unit, or a point of the compass. */
import { isNumber } from './numbers.js';
import { looksLikeUnit } from './unit-names.js';

const WITH_UNIT = /^([+\-−]?[.,]?\d(?:[\d.,'’]|\s(?=\d))*(?:e[+-]?\d+)?)(\s*)([^\d\s.,:/+-].*)$/i;

/** `41.5 t/h` and `250°C`. Not `4.5s` or `12M`, where a single letter is a logger's flag. */
export function splitUnit(cell: string): { number: string; unit: string } | undefined {
  const [, number, gap, unit] = (cell.length < 64 && WITH_UNIT.exec(cell)) || [];
  if (number === undefined || unit === undefined || (gap === '' && /^(?![CFK])[A-Za-z]$/.test(unit))) return undefined;
  return isNumber(number) && looksLikeUnit(unit) ? { number, unit } : undefined;
}

const POINTS = 'N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW'.split(' ');
const WORDS: readonly [RegExp, string][] = [
  [/NORTH|NOORD|NORD|С/g, 'N'],
  [/SOUTH|SÜD|SUD|ZUID|Z|Ю/g, 'S'],
  [/OUEST|OVEST|OESTE|WEST|З/g, 'W'],
  [/EAST|OO?ST|ESTE?|В/g, 'E'],
];

function lettersOf(cell: string): string {
  if (cell.length > 24) return '';
  return WORDS.reduce((text, [word, letter]) => text.replace(word, letter), cell.toUpperCase()).replace(/[\s-]/g, '');
}

/**
 * Reads a column's compass points as degrees, and anything else as NaN. O is east in German and west in French, so it
 * is the one of the two that the column's other `cells` lack.
 */
export function compassReader(cells: readonly string[]): (cell: string) => number {
  const letters = [...new Set(cells)]
    .map(lettersOf)
    .filter((text) => /^[NESWO]{1,3}$/.test(text))
    .join('');
  const [lacking = '?', both] = ['E', 'W'].filter((letter) => !letters.includes(letter));
  return (cell) => {
    const point = POINTS.indexOf(lettersOf(cell).replaceAll('O', both ? '?' : lacking));
    return point < 0 || cell === 'No' || cell === 'no' ? Number.NaN : 22.5 * point;
  };
}
