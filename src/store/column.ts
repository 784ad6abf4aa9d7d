/**
 * A column of numbers, packed without loss, in which each takes the same number of bits, so that any row can be read
 * alone. A number becomes two whole numbers. Each is kept as its distance above the column's least, either as it is or
 * less that of the number to its left, whichever is shorter: a tag's minimum lies near its mean.
 */

import { type BitReader, type BitWriter, widthOf } from './bits.js';

/** How a column's numbers become whole ones. Without a scale, they are taken by their bits. */
interface Form {
  scale: number;
  /** They are the 32-bit floats nearest to short decimals, as a tag's extremes are. */
  isFloat32: boolean;
  mostScaled: number;
}

/** In the order in which they are tried. A block names a form by its place here. */
const FORMS: readonly Form[] = [
  ...[1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8].flatMap((scale) => [
    { scale, isFloat32: false, mostScaled: 1e14 },
    { scale, isFloat32: true, mostScaled: 2 ** 23 },
  ]),
  { scale: 0, isFloat32: false, mostScaled: 0 },
];

const FLOAT = new DataView(new ArrayBuffer(8));
/** The low part is the 29 bits that a 32-bit float lacks, so for those it is 0. */
const LOW_BITS = 29;

/** It is also asked of the number to the left, which may not fit the form. */
function highOf(value: number, { scale, mostScaled }: Form): number {
  if (scale > 0) {
    const scaled = Math.round(value * scale);
    return Math.abs(scaled) < mostScaled ? scaled : 0;
  }
  if (Number.isNaN(value)) return 0;
  FLOAT.setFloat64(0, value);
  return 8 * FLOAT.getUint32(0) + (FLOAT.getUint32(4) >>> LOW_BITS);
}

function lowOf(value: number, { scale }: Form): number {
  if (scale > 0 || Number.isNaN(value)) return 0;
  FLOAT.setFloat64(0, value);
  return FLOAT.getUint32(4) & ((1 << LOW_BITS) - 1);
}

function joined(high: number, low: number, { scale, isFloat32 }: Form): number {
  // A stored whole number has no −0, and adding 0 shows that already when a form is tried.
  if (scale > 0) return (isFloat32 ? Math.fround(high / scale) : high / scale) + 0;
  const top = Math.floor(high / 8);
  FLOAT.setUint32(0, top);
  FLOAT.setInt32(4, ((high - 8 * top) << LOW_BITS) | low);
  return FLOAT.getFloat64(0);
}

function fits(values: Float64Array, form: Form): boolean {
  for (let index = 0; index < values.length && form.scale > 0; index++) {
    const value = values[index] as number;
    if (!Number.isNaN(value) && !Object.is(joined(highOf(value, form), 0, form), value)) return false;
  }
  return true;
}

/** How one of a column's two whole numbers is kept. */
interface Range {
  fromLeft: boolean;
  least: number;
  width: number;
}

/** The shorter way to keep some whole numbers, and what is then kept of each. NaN is unknown. */
function narrowed(wholes: Float64Array, lefts: Float64Array): Range {
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  let [leastLess, mostLess] = [least, most];
  for (let index = 0; index < wholes.length; index++) {
    const whole = wholes[index] as number;
    const less = whole - (lefts[index] as number);
    if (whole < least) least = whole;
    if (whole > most) most = whole;
    if (less < leastLess) leastLess = less;
    if (less > mostLess) mostLess = less;
  }
  if (most < least) return { fromLeft: false, least: 0, width: 0 };
  const fromLeft = mostLess - leastLess < most - least;
  const range = fromLeft
    ? { fromLeft, least: leastLess, width: widthOf(mostLess - leastLess) }
    : { fromLeft, least, width: widthOf(most - least) };
  for (let index = 0; index < wholes.length; index++)
    wholes[index] = (wholes[index] as number) - range.least - (fromLeft ? (lefts[index] as number) : 0);
  return range;
}

/** Whether a column has NaN nowhere, in some rows, each of which then has a bit that says so, or in all. */
const [NOWHERE, IN_SOME, IN_ALL] = [0, 1, 2];

export interface Fitted {
  column: Column;
  highs: Float64Array;
  lows: Float64Array;
}

export class Column {
  readonly #unknown: number;
  readonly #form: Form;
  readonly #high: Range;
  readonly #low: Range;
  /** Of each row. */
  readonly bits: number;

  private constructor(unknown: number, form: Form, high: Range, low: Range) {
    this.#unknown = unknown;
    this.#form = form;
    this.#high = high;
    this.#low = low;
    this.bits = +(unknown === IN_SOME) + high.width + low.width;
  }

  /** The shortest way to keep these values, with the high and the low parts to write. `left` is the column before them. */
  static fitting(values: Float64Array, left: Float64Array): Fitted {
    const { length } = values;
    const form = FORMS.find((each) => fits(values, each)) as Form;
    const all = new Float64Array(4 * length);
    let count = 0;
    for (let index = 0; index < length; index++) {
      const value = values[index] as number;
      if (Number.isNaN(value)) {
        all[index] = all[length + index] = value;
        count++;
        continue;
      }
      all[index] = highOf(value, form);
      all[2 * length + index] = highOf(left[index] as number, form);
      if (form.scale > 0) continue;
      all[length + index] = lowOf(value, form);
      all[3 * length + index] = lowOf(left[index] as number, form);
    }
    const part = (at: number): Float64Array => all.subarray(at * length, (at + 1) * length);
    const [highs, lows] = [part(0), part(1)];
    const unknown = count === 0 ? NOWHERE : count < length ? IN_SOME : IN_ALL;
    return { column: new Column(unknown, form, narrowed(highs, part(2)), narrowed(lows, part(3))), highs, lows };
  }

  static readHead(source: BitReader): Column {
    const range = (): Range => ({ fromLeft: source.read(1) === 1, least: source.readSigned(), width: source.read(6) });
    return new Column(source.read(2), FORMS[source.read(5)] as Form, range(), range());
  }

  writeHead(out: BitWriter): void {
    out.write(this.#unknown, 2);
    out.write(FORMS.indexOf(this.#form), 5);
    for (const { fromLeft, least, width } of [this.#high, this.#low]) {
      out.write(+fromLeft, 1);
      out.writeSigned(least);
      out.write(width, 6);
    }
  }

  /** Writes each row's bits, from where `out` stands and `stride` bits apart. */
  write(out: BitWriter, { highs, lows }: Fitted, stride: number): void {
    const start = out.at;
    for (let index = 0; index < highs.length && this.bits > 0; index++) {
      const isUnknown = Number.isNaN(highs[index]);
      out.at = start + index * stride;
      if (this.#unknown === IN_SOME) out.write(+isUnknown, 1);
      if (isUnknown) continue;
      out.write(highs[index] as number, this.#high.width);
      out.write(lows[index] as number, this.#low.width);
    }
    out.at = start + this.bits;
  }

  read(source: BitReader, left: number): number {
    // Such a column takes no bits.
    if (this.#unknown === IN_ALL) return Number.NaN;
    const isUnknown = this.#unknown === IN_SOME && source.read(1) === 1;
    const high = source.read(this.#high.width) + this.#highBase(left);
    const low = source.read(this.#low.width) + this.#lowBase(left);
    return isUnknown ? Number.NaN : joined(high, low, this.#form);
  }

  #highBase(left: number): number {
    return this.#high.least + (this.#high.fromLeft ? highOf(left, this.#form) : 0);
  }

  #lowBase(left: number): number {
    return this.#low.least + (this.#low.fromLeft ? lowOf(left, this.#form) : 0);
  }
}
