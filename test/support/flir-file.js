/** Writes simulated FLIR radiometric JPEGs in the layout that ExifTool documents. */
import { PNG } from 'pngjs';

/** The calibration of a FLIR SC660, as the R package Thermimage publishes it, and settings that correct nothing. */
export const SETTINGS = {
  ...{ emissivity: 1, distance: 0, reflected: 293.15, air: 293.15, window: 293.15, transmission: 1, humidity: 0.5 },
  ...{ r1: 21106.77, b: 1501, f: 1, o: -7340, r2: 0.012545258, rangeMax: 393.15, rangeMin: 233.15 },
  ...{ alpha1: 0.006569, alpha2: 0.01262, beta1: -0.002276, beta2: -0.00667, x: 1.9 },
};

const FLOATS = {
  ...{ emissivity: 0x20, distance: 0x24, reflected: 0x28, air: 0x2c, window: 0x30, transmission: 0x34, humidity: 0x3c },
  ...{ r1: 0x58, b: 0x5c, f: 0x60, alpha1: 0x70, alpha2: 0x74, beta1: 0x78, beta2: 0x7c, x: 0x80 },
  ...{ rangeMax: 0x90, rangeMin: 0x94, r2: 0x30c },
};

const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function cameraInfo(settings, little) {
  const bytes = Buffer.alloc(0x470);
  const view = viewOf(bytes);
  view.setUint16(0, 2, little);
  for (const [name, at] of Object.entries(FLOATS)) view.setFloat32(at, settings[name], little);
  view.setInt32(0x308, settings.o, little);
  view.setUint16(0x338, settings.median ?? 0, little);
  bytes.write('Simulated', 0xd4);
  return bytes;
}

function payloadOf(raw, width, height, payload, little) {
  if (Buffer.isBuffer(payload)) return payload;
  const bytes = Buffer.from(Uint16Array.from(raw).buffer);
  if (payload === 'bare') return little ? bytes : bytes.swap16();
  const data = payload === 'swapped-png' ? bytes.swap16() : bytes;
  return PNG.sync.write(
    { width, height, data },
    { colorType: 0, inputColorType: 0, bitDepth: 16, inputHasAlpha: false },
  );
}

/** `payload` is 'bare', 'png', 'swapped-png' or the bytes themselves. */
export function fffFile({
  raw,
  width,
  payload = 'bare',
  littleHeader = false,
  littleRecords = true,
  padding = 0,
  ...settings
}) {
  const height = raw.length / width;
  const imageHeader = Buffer.alloc(0x20);
  for (const [index, value] of [2, width, height].entries())
    viewOf(imageHeader).setUint16(2 * index, value, littleRecords);
  const records = [
    [0x20, cameraInfo({ ...SETTINGS, ...settings }, littleRecords)],
    [0, Buffer.alloc(0)],
    [0x22, Buffer.alloc(112)],
    [1, Buffer.concat([imageHeader, payloadOf(raw, width, height, payload, littleRecords), Buffer.alloc(padding)])],
  ];
  const header = Buffer.alloc(0x40 + 0x20 * records.length);
  const view = viewOf(header);
  header.write('FFF');
  for (const [index, value] of [100, 0x40, records.length].entries())
    view.setUint32(0x14 + 4 * index, value, littleHeader);
  let offset = header.length;
  for (const [index, [type, bytes]] of records.entries()) {
    view.setUint16(0x40 + 0x20 * index, type, littleHeader);
    view.setUint32(0x4c + 0x20 * index, offset, littleHeader);
    view.setUint32(0x50 + 0x20 * index, bytes.length, littleHeader);
    offset += bytes.length;
  }
  return Buffer.concat([header, ...records.map(([, bytes]) => bytes)]);
}

export function jpegOf(segments) {
  const marked = segments.flatMap((bytes) => [
    Buffer.of(0xff, 0xe1, (bytes.length + 2) >> 8, (bytes.length + 2) & 255),
    bytes,
  ]);
  return Buffer.concat([Buffer.from('ffd8', 'hex'), ...marked, Buffer.from('ffda0008010100003f0000ffd9', 'hex')]);
}

/** `arrange` may reorder, drop or alter the segments. */
export function flirJpeg({ segmentBytes = 65_524, arrange = (segments) => segments, ...options }) {
  const data = fffFile(options);
  const count = Math.ceil(data.length / segmentBytes);
  const segments = Array.from({ length: count }, (_, index) =>
    Buffer.concat([
      Buffer.from('FLIR\0\x01'),
      Buffer.of(index, count - 1),
      data.subarray(index * segmentBytes, (index + 1) * segmentBytes),
    ]),
  );
  return jpegOf(arrange(segments));
}
