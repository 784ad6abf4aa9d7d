import { InputError } from '../base/errors.js';
import { allRows, type GridOptions, openGrids } from '../tables/grid.js';
import { LIMITS } from '../tables/limits.js';
import { type FileSource, nameOf, readBytes } from '../tables/source.js';
import { readFff } from './fff.js';
import { flirDataOf } from './jpeg.js';
import { inMakersFormat, pictureByMaker } from './makers.js';
import { matrixOf } from './matrix.js';
import { develop, type Overrides, type Thermogram, withConditions } from './thermogram.js';

export interface ThermogramOptions extends Overrides, GridOptions {
  /** Of a temperature matrix, in place of the one that it names. */
  unit?: string | undefined;
}

async function thermogramOf(name: string, bytes: Buffer, options: ThermogramOptions): Promise<Thermogram> {
  const start = bytes.toString('hex', 0, 4);
  if (start.startsWith('ffd8') || start === '46464600') {
    const { width, height, camera } = readFff(name, start === '46464600' ? bytes : flirDataOf(name, bytes));
    return develop({ name, width, height }, camera, options);
  }
  if (/^(89504e47|49492a00|4d4d002a|47494638|424d)/.test(start)) {
    throw (
      pictureByMaker(name, bytes) ??
      new InputError(
        `${name} is a picture without FLIR radiometric data. Use the camera's own JPEG, or export the temperatures as CSV.`,
      )
    );
  }
  const [grid] = await openGrids({ name, bytes }, options, LIMITS.wholeTableBytes);
  return withConditions(matrixOf(grid.name, await allRows(grid), grid.numbers, options.unit), options);
}

/** A FLIR radiometric JPEG, a bare FFF file or a temperature matrix, from a path or from bytes. Content tells which. */
export async function readThermogram(source: FileSource, options: ThermogramOptions = {}): Promise<Thermogram> {
  const name = nameOf(source);
  const bytes = await readBytes(source, LIMITS.wholeTableBytes);
  try {
    return await thermogramOf(name, bytes, options);
  } catch (error) {
    throw (error instanceof InputError && inMakersFormat(name, bytes)) || error;
  }
}
