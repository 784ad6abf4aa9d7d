/** The detector's 16-bit values, stored bare or as a PNG. */
import { PNG } from 'pngjs';
import { InputError } from '../../errors.js';
import { damaged, truncated } from './jpeg.js';
import { blackBodyTemperature, type Calibration } from './radiometry.js';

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

/** The share of some pixels that show a temperature that could be met outdoors or on a pipe. */
function plausibleShare(values: Uint16Array, calibration: Calibration): number {
  const step = Math.ceil(values.length / 997);
  let plausible = 0;
  for (let index = 0; index < values.length; index += step) {
    const temperatureK = blackBodyTemperature(calibration, values[index] as number);
    if (temperatureK > 230 && temperatureK < 430) plausible++;
  }
  return plausible / Math.ceil(values.length / step);
}

/**
 * Most cameras write their PNG little-endian, against the standard, some follow it, and nothing in the file says which.
 * In the wrong order, the detector's noise lands in the high byte. An image without noise is judged by its temperatures.
 */
function inRightOrder(standard: Uint16Array, calibration: Calibration): Uint16Array {
  const swapped = standard.slice();
  Buffer.from(swapped.buffer).swap16();
  const [asStandard, asSwapped] = [roughness(standard), roughness(swapped)];
  const varies = (values: Uint16Array): boolean => values.some((value) => value >> 8 !== (values[0] as number) >> 8);
  if (varies(standard) && varies(swapped) && Math.max(asStandard / asSwapped, asSwapped / asStandard) > 3)
    return asStandard < asSwapped ? standard : swapped;
  const lead = plausibleShare(standard, calibration) - plausibleShare(swapped, calibration);
  if (Math.abs(lead) > 0.05) return lead > 0 ? standard : swapped;
  return asStandard < asSwapped ? standard : swapped;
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

export function rawValuesOf(name: string, payload: Buffer, layout: Layout, calibration: Calibration): Uint16Array {
  const start = payload.toString('hex', 0, 8);
  if (start === PNG_SIGNATURE) return inRightOrder(pngValues(name, payload, layout), calibration);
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
