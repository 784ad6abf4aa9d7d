import { InputError } from '../base/errors.js';
import { toSi, unitProblem } from '../base/units.js';
import type { GridOptions } from '../tables/grid.js';
import { nameKey } from '../tables/names.js';
import type { FileSource } from '../tables/source.js';
import { cellOf, findColumn, isShifted, readTable } from '../tables/table.js';
import { unitInFile } from '../tables/unit-names.js';
import type { AngleTable } from './emissivity.js';

const ANGLE = ['angle', 'viewingAngle'];
const FACTOR = ['factor', 'relativeEmissivity'];
const KNOWN = new Set([...ANGLE, ...FACTOR, 'emissivity'].map(nameKey));

/** A table with the columns `angle`, in degrees unless it says otherwise, and `emissivity` or `factor`. */
export async function readAngleTable(source: FileSource, options: GridOptions = {}): Promise<AngleTable> {
  const table = await readTable(source, { ...options, knows: (name) => KNOWN.has(nameKey(name)) });
  const { name, numbers } = table;
  const angle = findColumn(table, ...ANGLE);
  const emissivity = findColumn(table, 'emissivity');
  const values = emissivity ?? findColumn(table, ...FACTOR);
  if (!angle || !values || table.rows.length < 2)
    throw new InputError(
      `${name} needs the columns "angle" and either "emissivity" or "factor", and two rows or more.`,
    );
  const unit = unitInFile(angle.unit ?? 'deg', ['angle']);
  if (!unit) throw new InputError(`${name}: ${unitProblem(angle.unit ?? '', ['angle'])}`);
  const seen = new Set<number>();
  const points = table.rows.map((row) => {
    const angleRad = toSi(numbers.read(cellOf(row, angle).replace(/\s*°$/, ''), row.line), unit);
    const value = numbers.read(cellOf(row, values), row.line) * (values.unit === '%' ? 0.01 : 1);
    const isPossible = angleRad >= 0 && angleRad <= 1.571 && value >= 0 && value <= (emissivity ? 1 : 20);
    if (!isPossible || seen.has(angleRad) || isShifted(table, row)) {
      throw new InputError(
        `${name}:${row.line}  Write an angle from 0° to 90° that no other row has, and ${emissivity ? 'an emissivity from 0 to 1' : 'a factor such as 0.95'}.`,
      );
    }
    seen.add(angleRad);
    return { angleRad, value };
  });
  return { name, kind: emissivity ? 'emissivity' : 'factor', points: points.sort((a, b) => a.angleRad - b.angleRad) };
}
