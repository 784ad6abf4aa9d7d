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

function rangesOf(values: Float64Array, left: Float64Array, form: Form): [high: Range, low: Range] {
  // The high and the low part, each as it is and less the left one.
  const least = new Float64Array(4).fill(Number.POSITIVE_INFINITY);
  const most = new Float64Array(4).fill(Number.NEGATIVE_INFINITY);
  const note = (at: number, whole: number): void => {
    if (whole < (least[at] as number)) least[at] = whole;
    if (whole > (most[at] as number)) most[at] = whole;
  };
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as number;
    if (Number.isNaN(value)) continue;
    const high = highOf(value, form);
    const low = lowOf(value, form);
    note(0, high);
    note(1, high - highOf(left[index] as number, form));
    note(2, low);
    note(3, low - lowOf(left[index] as number, form));
  }
  const spread = (at: number): number => (most[at] as number) - (least[at] as number);
  const shorter = (own: number): Range => {
    if (spread(own) < 0) return { fromLeft: false, least: 0, width: 0 };
    const at = spread(own + 1) < spread(own) ? own + 1 : own;
    return { fromLeft: at > own, least: least[at] as number, width: widthOf(spread(at)) };
  };
  return [shorter(0), shorter(2)];
}

/** Whether a column has NaN nowhere, in some rows, each of which then has a bit that says so, or in all. */
const [NOWHERE, IN_SOME, IN_ALL] = [0, 1, 2];

export class Column {
  readonly #unknown: number;
  readonly #form: Form;
  readonly #high: Range;
  readonly #low: Range;

  private constructor(unknown: number, form: Form, high: Range, low: Range) {
    this.#unknown = unknown;
    this.#form = form;
    this.#high = high;
    this.#low = low;
  }

  /** The shortest way to keep these values. `left` is the column before them. */
  static fitting(values: Float64Array, left: Float64Array): Column {
    let count = 0;
    for (let index = 0; index < values.length; index++) if (Number.isNaN(values[index])) count++;
    const form = FORMS.find((each) => fits(values, each)) as Form;
    const [high, low] = rangesOf(values, left, form);
    return new Column(count === 0 ? NOWHERE : count < values.length ? IN_SOME : IN_ALL, form, high, low);
  }

  static readHead(source: BitReader): Column {
    const range = (): Range => ({ fromLeft: source.read(1) === 1, least: source.readSigned(), width: source.read(6) });
    return new Column(source.read(2), FORMS[source.read(5)] as Form, range(), range());
  }

  /** Of each row. */
  get bits(): number {
    return +(this.#unknown === IN_SOME) + this.#high.width + this.#low.width;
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

  write(out: BitWriter, value: number, left: number): void {
    const isUnknown = Number.isNaN(value);
    if (this.#unknown === IN_SOME) out.write(+isUnknown, 1);
    out.write(isUnknown ? 0 : highOf(value, this.#form) - this.#highBase(left), this.#high.width);
    out.write(isUnknown ? 0 : lowOf(value, this.#form) - this.#lowBase(left), this.#low.width);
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
