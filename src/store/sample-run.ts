/**
 * One tag's samples in time order, packed without loss. Two bytes give the widths of the gaps and of the values. Then
 * each sample has the gap since the one before, in ms, and its value. A width of 2 is uint16, 4 is float32 and 8 is
 * float64, all little-endian.
 */
import type { Series } from '../monitor/windows/series.js';

/** A run's row id is its batch's id times this, plus its tag's. */
export const TAGS_PER_BATCH = 2 ** 24;

export interface SampleRun {
  firstMs: number;
  lastMs: number;
  data: Buffer;
}

function widthOf(value: number): number {
  if (Object.is(value & 0xffff, value)) return 2;
  return Object.is(Math.fround(value), value) ? 4 : 8;
}

function write(view: DataView, at: number, width: number, value: number): void {
  if (width === 2) view.setUint16(at, value, true);
  else if (width === 4) view.setFloat32(at, value, true);
  else view.setFloat64(at, value, true);
}

function read(view: DataView, at: number, width: number): number {
  if (width === 2) return view.getUint16(at, true);
  return width === 4 ? view.getFloat32(at, true) : view.getFloat64(at, true);
}

export function packRun({ times, values }: Series): SampleRun {
  const gapAt = (index: number): number => (index === 0 ? 0 : (times[index] as number) - (times[index - 1] as number));
  let gapWidth = 2;
  let valueWidth = 2;
  for (let index = 0; index < times.length; index++) {
    gapWidth = Math.max(gapWidth, widthOf(gapAt(index)));
    valueWidth = Math.max(valueWidth, widthOf(values[index] as number));
  }
  const data = Buffer.allocUnsafe(2 + times.length * (gapWidth + valueWidth));
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  data[0] = gapWidth;
  data[1] = valueWidth;
  for (let index = 0, at = 2; index < times.length; index++, at += gapWidth + valueWidth) {
    write(view, at, gapWidth, gapAt(index));
    write(view, at + gapWidth, valueWidth, values[index] as number);
  }
  return { firstMs: times[0] as number, lastMs: times.at(-1) as number, data };
}

export function visitRun({ firstMs, data }: SampleRun, visit: (timeMs: number, value: number) => void): void {
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  const gapWidth = view.getUint8(0);
  const valueWidth = view.getUint8(1);
  let timeMs = firstMs;
  for (let at = 2; at < data.byteLength; at += gapWidth + valueWidth) {
    timeMs += read(view, at, gapWidth);
    visit(timeMs, read(view, at + gapWidth, valueWidth));
  }
}
