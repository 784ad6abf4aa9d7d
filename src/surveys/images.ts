/** The rows of a survey table that give a camera file and its region instead of a temperature. */
import { dirname, posix, resolve } from 'node:path';
import { InputError } from '../base/errors.js';
import type { Piece } from '../insulation/reading.js';
import type { Plant } from '../plant/plant.js';
import { quoted, type Row } from '../tables/row.js';
import type { FileSource } from '../tables/source.js';
import { readAngleTable } from '../thermogram/angle-table.js';
import { type AngleTable, emissivityAtAngle } from '../thermogram/emissivity.js';
import { measure } from '../thermogram/measure.js';
import { readThermogram } from '../thermogram/read.js';
import { regionText } from '../thermogram/region.js';
import { cameraOf, type Thermogram, withConditions } from '../thermogram/thermogram.js';
import { RowProblem } from './cells.js';
import type { SurveyColumns } from './columns.js';

export type ImageReader = (name: string, row: Row, columns: SurveyColumns) => Promise<Piece>;

/** A table on disk names files beside it. An uploaded one can name only what was uploaded with it. */
function sourceOf(
  table: FileSource,
  uploads: ReadonlyMap<string, Uint8Array> | undefined,
  written: string,
): FileSource {
  const path = written.replaceAll('\\', '/');
  if (typeof table === 'string') return resolve(dirname(table), path);
  const bytes = uploads?.get(written) ?? uploads?.get(posix.basename(path));
  if (!bytes) throw new RowProblem(`The image ${quoted(written)} did not come with the table. Upload them together.`);
  return { name: written, bytes };
}

export function imageReader(plant: Plant, table: FileSource, uploads?: ReadonlyMap<string, Uint8Array>): ImageReader {
  let angles: Promise<AngleTable> | undefined;
  const atAngle = async (image: Thermogram, angleRad: number, isKnown: boolean): Promise<Thermogram> => {
    const path = plant.surveys.angleTable;
    if (path === undefined)
      throw new RowProblem('A viewingAngle needs a table. Add "angleTable" under "surveys" in the plant file.');
    angles ??= readAngleTable(resolve(plant.folder, path));
    const headOn = cameraOf(image, "it can't be corrected for the angle").conditions.emissivity;
    return withConditions(image, { emissivity: emissivityAtAngle(await angles, angleRad, headOn, isKnown) });
  };

  return async (name, row, columns) => {
    const emissivity = columns.value(row, 'emissivity');
    const reflectedK = columns.value(row, 'reflectedTemperature');
    const angleRad = columns.value(row, 'viewingAngle');
    const wanted = columns.text(row, 'region');
    try {
      const headOn = await readThermogram(sourceOf(table, uploads, name), { emissivity, reflectedK });
      const image = angleRad ? await atAngle(headOn, angleRad, emissivity !== undefined) : headOn;
      const { meanK, maxK, region, warnings } = measure(image, wanted);
      const whole = 'There is no region, so the mean is of the whole image, background included.';
      return {
        surfaceK: meanK,
        emissivity: headOn.camera?.conditions.emissivity,
        image: {
          name,
          region: wanted ? regionText(region) : null,
          maxK,
          warnings: wanted ? warnings : [whole, ...warnings],
        },
      };
    } catch (error) {
      throw error instanceof InputError ? new RowProblem(error.message) : error;
    }
  };
}
