/** FLIR's file format, FFF: a directory of records, of which we need two. The layout is as ExifTool documents it. */
import { InputError } from '../base/errors.js';
import { damaged, truncated } from './jpeg.js';
import { blackBodyTemperature, type Calibration, type CameraSettings } from './radiometry.js';
import { type Expected, rawValuesOf } from './raw-image.js';
import { type CameraData, MAX_PIXELS } from './thermogram.js';

const RAW_DATA = 0x01;
const CAMERA_INFO = 0x20;
const HEADER_BYTES = 0x40;
const ENTRY_BYTES = 0x20;
const RAW_HEADER_BYTES = 0x20;
/** As far as Planck R2, the last field that the temperatures need. */
const CAMERA_INFO_BYTES = 0x310;
const RAW_MEDIAN = 0x338;
const TAKEN_AT = 0x384;
const USUAL_RANGE_K = [233, 393] as const;

/** Bytes with the order of their numbers, which the header and each record choose for themselves. */
class Fields {
  readonly bytes: Buffer;
  readonly littleEndian: boolean;
  readonly #view: DataView;

  constructor(bytes: Buffer, littleEndian: boolean) {
    this.bytes = bytes;
    this.littleEndian = littleEndian;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  uint16(at: number): number {
    return this.#view.getUint16(at, this.littleEndian);
  }

  uint32(at: number): number {
    return this.#view.getUint32(at, this.littleEndian);
  }

  int32(at: number): number {
    return this.#view.getInt32(at, this.littleEndian);
  }

  float(at: number): number {
    return this.#view.getFloat32(at, this.littleEndian);
  }
}

function headerOf(name: string, data: Buffer): Fields {
  if (data.length < HEADER_BYTES) throw truncated(name);
  const header = [false, true]
    .map((littleEndian) => new Fields(data, littleEndian))
    .find((fields) => fields.uint32(0x14) >= 100 && fields.uint32(0x14) < 200);
  if (header && data.toString('latin1', 0, 4) === 'FFF\0') return header;
  throw new InputError(
    `${name} holds radiometric data of an unknown version. Export the temperatures as CSV with the camera's software.`,
  );
}

function recordOf(name: string, file: Fields, type: number, minBytes: number): Fields {
  const directory = file.uint32(0x18);
  const end = directory + file.uint32(0x1c) * ENTRY_BYTES;
  if (end > file.bytes.length) throw truncated(name);
  for (let entry = directory; entry < end; entry += ENTRY_BYTES) {
    if (file.uint16(entry) !== type) continue;
    const [start, length] = [file.uint32(entry + 0x0c), file.uint32(entry + 0x10)];
    if (length < minBytes || start + length > file.bytes.length) throw truncated(name);
    const bytes = file.bytes.subarray(start, start + length);
    // A record starts with a small number, which is large when it is read in the wrong order.
    const isOtherOrder = file.uint16(start) >= 0x100;
    return new Fields(bytes, file.littleEndian !== isOtherOrder);
  }
  throw new InputError(
    `${name} is from a FLIR camera but has no radiometric data: its ${type === RAW_DATA ? 'raw image' : 'calibration'} is missing. Set the camera to save radiometric JPEGs.`,
  );
}

function calibrationOf(name: string, info: Fields): Calibration {
  const calibration = {
    r1: info.float(0x58),
    b: info.float(0x5c),
    f: info.float(0x60),
    alpha1: info.float(0x70),
    alpha2: info.float(0x74),
    beta1: info.float(0x78),
    beta2: info.float(0x7c),
    x: info.float(0x80),
    o: info.int32(0x308),
    r2: info.float(0x30c),
  };
  if (Object.values(calibration).every(Number.isFinite) && Math.min(calibration.r1, calibration.r2, calibration.b) > 0)
    return calibration;
  throw new InputError(`${name} has no usable radiometric calibration. Only a measuring camera gives temperatures.`);
}

function conditionsOf(info: Fields): CameraSettings {
  const humidity = info.float(0x3c);
  return {
    emissivity: info.float(0x20),
    distanceM: info.float(0x24),
    reflectedK: info.float(0x28),
    airK: info.float(0x2c),
    windowK: info.float(0x30),
    windowTransmission: info.float(0x34),
    // Some cameras write it in per cent.
    humidity: humidity > 2 ? humidity / 100 : humidity,
  };
}

function takenAt(info: Fields): number | null {
  const seconds = info.bytes.length >= TAKEN_AT + 8 ? info.uint32(TAKEN_AT) : 0;
  return seconds > 0 ? 1000 * seconds + ((info.uint32(TAKEN_AT + 4) & 0xffff) % 1000) : null;
}

function expectedOf(info: Fields, calibration: Calibration, rangeK: CameraData['rangeK']): Expected {
  const [lowK, highK] = rangeK ?? USUAL_RANGE_K;
  return {
    median: info.bytes.length >= RAW_MEDIAN + 2 ? info.uint16(RAW_MEDIAN) : 0,
    isInRange: (value) => {
      const temperatureK = blackBodyTemperature(calibration, value);
      return temperatureK >= lowK && temperatureK <= highK;
    },
  };
}

export function readFff(name: string, data: Buffer): { width: number; height: number; camera: CameraData } {
  const file = headerOf(name, data);
  const image = recordOf(name, file, RAW_DATA, RAW_HEADER_BYTES);
  const info = recordOf(name, file, CAMERA_INFO, CAMERA_INFO_BYTES);
  const [width, height] = [image.uint16(2), image.uint16(4)];
  if (width * height === 0 || width * height > MAX_PIXELS) throw damaged(name, `it claims ${width}×${height} pixels`);
  const calibration = calibrationOf(name, info);
  const layout = { width, height, littleEndian: image.littleEndian };
  const [lowK, highK] = [info.float(0x94), info.float(0x90)];
  const rangeK = lowK > 0 && highK > lowK ? ([lowK, highK] as const) : null;
  const camera: CameraData = {
    model: /^[ -~]+/.exec(info.bytes.toString('latin1', 0xd4, 0xf4))?.[0].trim() || null,
    takenAtMs: takenAt(info),
    rangeK,
    raw: rawValuesOf(name, image.bytes.subarray(RAW_HEADER_BYTES), layout, expectedOf(info, calibration, rangeK)),
    calibration,
    conditions: conditionsOf(info),
  };
  return { width, height, camera };
}
