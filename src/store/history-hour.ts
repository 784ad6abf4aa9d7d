/**
 * An hour of samples, packed without loss. Files hold short decimals at steady intervals, so differences are small and
 * a sample takes about two bytes. For each tag come, as varints: its id, the count, a form, the times, the values.
 * The form is 2 × decimals + 1 if the times are evenly spaced. Values that are no short decimals are float64.
 */
import type { SampleVisitor } from './sample-block.js';

/** The samples of one tag, in time order. NaN is bad quality. */
export interface TagRun {
  tagId: number;
  times: readonly number[];
  values: readonly number[];
}

const SCALES = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];
const AS_FLOAT = SCALES.length;
const MAX_SAMPLE_BYTES = 16;

const zigzag = (signed: number): number => (signed < 0 ? -2 * signed - 1 : 2 * signed);
const unzigzag = (coded: number): number => (coded % 2 ? -(coded + 1) / 2 : coded / 2);

function decimalsOf(values: readonly number[]): number {
  let decimals = 0;
  for (let index = 0; index < values.length && decimals < AS_FLOAT; index++) {
    const value = values[index] as number;
    const scale = SCALES[decimals] as number;
    const scaled = Math.round(value * scale);
    if (Number.isNaN(value) || (scaled / scale === value && Math.abs(scaled) < 1e14)) continue;
    decimals++;
    index = -1;
  }
  return decimals;
}

class Cursor {
  readonly bytes: Buffer;
  at = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  write(whole: number): void {
    let rest = whole;
    for (; rest >= 128; rest = Math.floor(rest / 128)) this.bytes[this.at++] = (rest & 127) | 128;
    this.bytes[this.at++] = rest;
  }

  read(): number {
    let whole = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = this.bytes.readUInt8(this.at++);
      whole += (byte & 127) * weight;
      if (byte < 128) return whole;
    }
  }
}

function writeValues(out: Cursor, values: readonly number[], scale: number | undefined): void {
  let previous = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as number;
    if (scale === undefined) {
      out.at = out.bytes.writeDoubleLE(value, out.at);
    } else if (Number.isNaN(value)) {
      out.write(0);
    } else {
      const scaled = Math.round(value * scale);
      out.write(1 + zigzag(scaled - previous));
      previous = scaled;
    }
  }
}

/** Times are whole milliseconds from `startMs` on. */
export function packHour(startMs: number, runs: readonly TagRun[]): Buffer {
  const size = runs.reduce((sum, { times }) => sum + (2 + times.length) * MAX_SAMPLE_BYTES, 0);
  const out = new Cursor(Buffer.allocUnsafe(size));
  for (const { tagId, times, values } of runs) {
    const gapAt = (index: number): number => (times[index] as number) - (times[index - 1] ?? startMs);
    const stepMs = gapAt(1);
    let even = true;
    for (let index = 2; index < times.length && even; index++) even = gapAt(index) === stepMs;
    const decimals = decimalsOf(values);
    out.write(tagId);
    out.write(times.length);
    out.write(2 * decimals + Number(even));
    for (let index = 0; index < Math.min(times.length, even ? 2 : times.length); index++) out.write(gapAt(index));
    writeValues(out, values, SCALES[decimals]);
  }
  return out.bytes.subarray(0, out.at);
}

export function visitHour(startMs: number, bytes: Buffer, visit: SampleVisitor): void {
  const source = new Cursor(bytes);
  while (source.at < bytes.length) {
    const [tagId, count, form] = [source.read(), source.read(), source.read()];
    const times: number[] = [];
    for (let index = 0, timeMs = startMs, gapMs = 0; index < count; index++) {
      if (index < 2 || form % 2 === 0) gapMs = source.read();
      timeMs += gapMs;
      times.push(timeMs);
    }
    const scale = SCALES[form >> 1];
    let scaled = 0;
    for (const timeMs of times) {
      if (scale === undefined) {
        visit(tagId, timeMs, bytes.readDoubleLE(source.at));
        source.at += 8;
        continue;
      }
      const coded = source.read();
      if (coded > 0) scaled += unzigzag(coded - 1);
      visit(tagId, timeMs, coded > 0 ? scaled / scale : Number.NaN);
    }
  }
}
