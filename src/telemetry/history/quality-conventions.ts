/** What each maker's quality codes mean. The next maker is one more entry. */

export interface Convention {
  /** Whose it is and what is good, for the user. */
  name: string;
  /** The end of the column's `nameKey`. */
  column: RegExp;
  /** Where others use that name too, one of these must hold as well: another column's key, or a code that occurs. */
  beside?: RegExp;
  shownBy?(code: number): boolean;
  /** With another code in it, the column is not of this kind. */
  allows?(code: number): boolean;
  isGood(code: number): boolean;
  /** Its words say what is wrong. */
  isFlagOfBad?: boolean;
}

const oneOf =
  (...codes: number[]) =>
  (code: number): boolean =>
    codes.includes(code);

export const CONVENTIONS: readonly Convention[] = [
  {
    name: "Wonderware's, where 0 and 133 are good",
    column: /(?<!opc)quality$/,
    beside: /qualitydetail$|opcquality$|^vvalue$|^ww/,
    shownBy: oneOf(133),
    allows: oneOf(0, 1, 16, 133),
    isGood: oneOf(0, 133),
  },
  {
    // Wonderware's own Quality calls an uncertain value good.
    name: "Wonderware's details, where 0, 1, 10, 24 and 64 to 95 are not good",
    column: /qualitydetail$/,
    isGood: (code) => !oneOf(0, 1, 10, 24)(code) && !(code >= 64 && code < 96),
  },
  {
    name: "Honeywell PHD's confidence, where only 100 is good",
    column: /conf(idence)?$/,
    allows: (code) => Number.isInteger(code) && code >= -1 && code <= 100,
    isGood: oneOf(100),
  },
  { name: "Aspen IP.21's, where 0 and 4 are good", column: /qlevel$/, isGood: oneOf(0, 4) },
  { name: "Aspen IP.21's, where 0 is good", column: /(qstatus|^ipinputquality)$/, isGood: oneOf(0) },
  {
    name: "Aspen IP.21's, where 0 and 4 are good",
    column: /status$/,
    beside: /^ts$|^ip(trend|input)/,
    allows: oneOf(0, 1, 2, 4, 5, 6),
    isGood: oneOf(0, 4),
  },
  {
    name: "PI's, where 0 is good and a state's code is negative",
    column: /status$/,
    shownBy: (code) => code < -1,
    allows: (code) => code <= 0 && code > -(2 ** 30),
    isGood: oneOf(0),
  },
  { name: "PI's flag of doubt", column: /questionable$/, isGood: oneOf(0), isFlagOfBad: true },
  { name: 'a share, where only 100 is good', column: /(percent|pct|%)good$/, isGood: oneOf(100) },
  { name: 'a flag, where 1 is good', column: /(valid|validity|good)$/, isGood: oneOf(1) },
  { name: "OPC UA's, where 0 is good", column: /statuscode$/, isGood: (code) => code >>> 30 === 0 },
];
