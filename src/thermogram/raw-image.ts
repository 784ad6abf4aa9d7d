/** The detector's 16-bit values, stored bare or as a PNG. */
import { PNG } from 'pngjs';
import { InputError } from '../base/errors.js';
import { damaged, truncated } from './jpeg.js';

interface Layout {
  width: number;
  height: number;
  /** Of bare values. */
  littleEndian: boolean;
}

const PNG_SIGNATURE = '89504e470d0a1a0a';

function roughness(values: Uint16Array): number {
  let sum = 0;
  for (let index = 1; index < values.length; index++)
    sum += Math.abs((values[index] as number) - (values[index - 1] as number));
  return sum;
}

/** What the camera's record says of its raw values. */
export interface Expected {
  /** 0 if it doesn't say. */
  median: number;
  /** Whether a value lies in the camera's range of temperatures. */
  isInRange(value: number): boolean;
}

/**
 * Most cameras write their PNG little-endian, against the standard, some follow it, and nothing in the file says which.
 * In the wrong order, the detector's noise lands in the high byte. An image without noise has to be told by its level.
 */
function inRightOrder(standard: Uint16Array, expected: Expected): Uint16Array {
  const swapped = standard.slice();
  Buffer.from(swapped.buffer).swap16();
  const step = Math.ceil(standard.length / 997);
  const sampleOf = (values: Uint16Array): Uint16Array =>
    Uint16Array.from({ length: Math.floor(values.length / step) }, (_, index) => values[index * step] as number).sort();
  const [asStandard, asSwapped] = [sampleOf(standard), sampleOf(swapped)];
  const smoother = roughness(swapped) / roughness(standard);
  if (new Set(asStandard).size > 8 && (smoother > 3 || smoother < 1 / 3)) return smoother > 1 ? standard : swapped;
  const score = (sample: Uint16Array): number => {
    const holdsMedian = expected.median >= (sample[0] as number) && expected.median <= (sample.at(-1) as number);
    return sample.filter(expected.isInRange).length / sample.length + Number(holdsMedian) / 2;
  };
  return score(asStandard) > score(asSwapped) + 0.05 ? standard : swapped;
}

function pngValues(name: string, payload: Buffer, { width, height }: Layout): Uint16Array {
  const end = payload.lastIndexOf('IEND');
  if (end < 33) throw truncated(name);
  const isGrey16 = payload[24] === 16 && payload[25] === 0 && payload[28] === 0;
  if (payload.readUInt32BE(16) !== width || payload.readUInt32BE(20) !== height || !isGrey16)
    throw damaged(name, `its raw image is not the ${width}×${height} values of 16 bits that it announces`);
  let rgba: ArrayLike<number>;
  try {
    // The record may be padded after the PNG's end.
    rgba = PNG.sync.read(payload.subarray(0, end + 8), { skipRescale: true }).data;
  } catch {
    throw damaged(name, "its raw image can't be unpacked");
  }
  const values = new Uint16Array(width * height);
  for (let index = 0; index < values.length; index++) values[index] = rgba[4 * index] as number;
  return values;
}

export function rawValuesOf(name: string, payload: Buffer, layout: Layout, expected: Expected): Uint16Array {
  const start = payload.toString('hex', 0, 8);
  if (start === PNG_SIGNATURE) return inRightOrder(pngValues(name, payload, layout), expected);
  const values = new Uint16Array(layout.width * layout.height);
  if (start.startsWith('ffd8ff') && payload.length !== values.byteLength) {
    throw new InputError(
      `${name} holds its raw image as JPEG-LS, which can't be read. Export the temperatures as CSV with the camera's software.`,
    );
  }
  if (payload.length < values.byteLength) throw truncated(name);
  // More than padding means wider values or longer rows, which would be read as nonsense.
  if (payload.length >= values.byteLength + Math.max(2 * layout.height, 64))
    throw damaged(name, `its raw image is larger than ${layout.width}×${layout.height} values of 16 bits`);
  const view = new DataView(payload.buffer, payload.byteOffset, payload.length);
  for (let index = 0; index < values.length; index++) values[index] = view.getUint16(2 * index, layout.littleEndian);
  return values;
}
