import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** Public data sets that are not part of the repository. Tests that read them are skipped when they are absent. */
const FOLDER = resolve(process.env.STEAMLOSS_REFERENCE_DATA ?? join(import.meta.dirname, '..', '..', '..', 'shared'));

export const hasReference = existsSync(join(FOLDER, 'plants'));

export const reference = (...path) => join(FOLDER, ...path);
