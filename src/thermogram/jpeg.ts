/** Takes FLIR's data out of a JPEG, where it is cut into numbered APP1 segments. */
import { InputError } from '../base/errors.js';
import { pictureByMaker } from './makers.js';

const APP1 = 0xe1;
const START_OF_SCAN = 0xda;
const END_OF_IMAGE = 0xd9;
const FLIR_HEADER_BYTES = 8;

export function truncated(name: string): InputError {
  return new InputError(
    `${name} is truncated: part of its radiometric data is missing. Copy it from the camera again.`,
  );
}

export function damaged(name: string, what: string): InputError {
  return new InputError(`${name} is damaged: ${what}. Copy it from the camera again.`);
}

/** The APP1 segments, and whether the file goes on as far as the picture. */
function app1Segments(name: string, jpeg: Buffer): { segments: Buffer[]; whole: boolean } {
  const segments: Buffer[] = [];
  let at = 2;
  for (;;) {
    at = jpeg.indexOf(0xff, at);
    while (at >= 0 && jpeg[at + 1] === 0xff) at++;
    const marker = jpeg[at + 1];
    if (at < 0 || marker === undefined) return { segments, whole: false };
    if (marker === END_OF_IMAGE) return { segments, whole: true };
    if (marker === START_OF_SCAN) return { segments, whole: jpeg.includes(Buffer.of(0xff, END_OF_IMAGE), at) };
    const hasLength = marker > 0x01 && (marker < 0xd0 || marker > 0xd8);
    if (hasLength && at + 4 > jpeg.length) return { segments, whole: false };
    const end = at + 2 + (hasLength ? jpeg.readUInt16BE(at + 2) : 0);
    if (end > jpeg.length) return { segments, whole: false };
    if (marker === APP1) segments.push(jpeg.subarray(at + 4, end));
    if (segments.length > 4096) throw damaged(name, 'it has thousands of segments');
    at = end;
  }
}

function notRadiometric(name: string): InputError {
  return new InputError(
    `${name} is a JPEG without FLIR radiometric data. If it was edited or sent by a messenger, use the original from the camera. If it is another maker's original, export the temperatures as CSV with the camera's software.`,
  );
}

export function flirDataOf(name: string, jpeg: Buffer): Buffer {
  const { segments, whole } = app1Segments(name, jpeg);
  // After "FLIR\0" and a version come the part's number and the last part's. Some programs write 0 for both.
  const parts = segments
    .filter((segment) => segment.length >= FLIR_HEADER_BYTES && segment.toString('latin1', 0, 5) === 'FLIR\0')
    .map((segment) => ({ number: segment[6] as number, last: segment[7] as number, segment }))
    .sort((a, b) => a.number - b.number);
  const [first] = parts;
  if (!whole && (!first || parts.length <= first.last)) throw truncated(name);
  if (!first) throw pictureByMaker(name, jpeg) ?? notRadiometric(name);
  if (new Set(parts.map(({ number }) => number)).size <= first.last) throw truncated(name);
  if (first.last > 0 && parts.length > first.last + 1) throw damaged(name, 'it holds parts of several images');
  if (!whole)
    throw new InputError(`${name} is truncated: it ends before its picture does. Copy it from the camera again.`);
  return Buffer.concat(parts.map(({ segment }) => segment.subarray(FLIR_HEADER_BYTES)));
}
