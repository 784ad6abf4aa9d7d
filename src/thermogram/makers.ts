/** Cameras whose own files can't be read, and how to get a temperature matrix from each. The next maker is one entry. */
import { InputError } from '../base/errors.js';

interface Maker {
  name: string;
  /** The ending of its own files' names. */
  ending?: RegExp;
  /** Whether the bytes are in its own format. */
  owns?(bytes: Buffer): boolean;
  /** What it writes into a picture. */
  mark: RegExp;
  advice?: string;
}

const MAKERS: readonly Maker[] = [
  {
    name: 'Testo',
    ending: /\.[bv]mt$/i,
    // A BMT file is a bitmap with the measurements after its end.
    owns: (bytes) =>
      bytes.length > 54 &&
      bytes.toString('latin1', 0, 2) === 'BM' &&
      bytes.readUInt32LE(2) > 54 &&
      bytes.length > bytes.readUInt32LE(2) + 4096,
    mark: /testo|<ToFo/i,
    advice:
      "Open the camera's file, usually a .bmt, in Testo's software, IRSoft, and export the temperatures as XLSX or CSV.",
  },
  {
    name: 'InfiRay',
    ending: /\.irg$/i,
    owns: (bytes) => /^(caac|baab)8000/.test(bytes.toString('hex', 0, 4)),
    mark: /IJPEG\0|InfiRay|IRay Tech/i,
    advice: "Open it in InfiRay's software for the PC, and export the temperatures as CSV or XLSX.",
  },
  {
    name: 'Fluke',
    ending: /\.is[23]$/i,
    owns: (bytes) =>
      bytes.toString('latin1', 0, 2) === 'PK' &&
      ['IR.data', 'CameraInfo.gpbenc', 'CalTempDataRex'].some((part) => bytes.includes(part)),
    mark: /Fluke/i,
    advice:
      "Open the camera's .is2 file in Fluke's software, SmartView or Fluke Connect, and export the temperatures as text or CSV.",
  },
  { name: 'HIKMICRO', mark: /HIKMICRO/i },
  { name: 'Hikvision', mark: /Hikvision/i },
  { name: 'Optris', mark: /Optris/i },
  { name: 'Seek Thermal', mark: /Seek Thermal/i },
  { name: 'Autel', mark: /Autel/i },
  {
    name: 'DJI',
    // Three letters alone turn up in any picture by chance.
    mark: /drone-dji|(?:Exif\0|Make).{0,2000}DJI/s,
    advice:
      'Export the temperatures with DJI\'s software, the Thermal SDK ("dji_irp -a measure"), and save them as CSV with a line for each row of pixels.',
  },
];

function refusal(name: string, maker: Maker | undefined): InputError | undefined {
  if (!maker) return undefined;
  const advice = maker.advice ?? `Export the temperatures as CSV with ${maker.name}'s software.`;
  return new InputError(
    `${name} is from a camera by ${maker.name}, and only FLIR's radiometric data can be read directly. ${advice} Then give that file instead.`,
  );
}

/** For a file that could not be read. */
export function inMakersFormat(name: string, bytes: Buffer): InputError | undefined {
  return refusal(name, MAKERS.find(({ ending }) => ending?.test(name)) ?? MAKERS.find(({ owns }) => owns?.(bytes)));
}

/** For a picture without FLIR's data. Makers put their name in any segment or after the picture, some in UTF-16. */
export function pictureByMaker(name: string, bytes: Buffer): InputError | undefined {
  const texts = [bytes.toString('latin1'), bytes.toString('utf16le'), bytes.toString('utf16le', 1)];
  return refusal(
    name,
    MAKERS.find(({ mark }) => texts.some((text) => mark.test(text))),
  );
}
