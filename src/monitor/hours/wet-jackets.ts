/** Rain that no gauge records still shows: it cools all of a site's jackets at once, which no insulation does. */
import { median } from 'simple-statistics';
import { HOUR_MS } from '../../base/time.js';
import { isInWind } from '../../physics/laying.js';
import { COLD_JACKET_SHARE } from '../model/surface-model.js';
import { reason } from '../windows/reasons.js';
import type { LineResult } from './evaluate.js';

const LEAST_SENSORS = 2;
/** Of the baseline: the median section's loss, and the highest but for one in four. */
const WET_BELOW = { median: 0.75, most: 0.9 };
/** No rain lasts this many hours of night. After them, the readings are believed again. */
export const LONGEST_RAIN_MS = 36 * HOUR_MS;

/** Undefined when too few jackets are being read to tell. */
export function jacketsLookWet(results: readonly LineResult[]): boolean | undefined {
  const shares: number[] = [];
  for (const { line, window } of results) {
    for (const [index, { id, basis, lossW, baselineW }] of window.sections.entries()) {
      if (!isInWind(line.sections[index] ?? {})) continue;
      if (basis === 'sensor' && lossW !== null && baselineW) shares.push(lossW / baselineW);
      else if (window.reasons.includes(reason('cold-jacket', id))) shares.push(COLD_JACKET_SHARE);
    }
  }
  if (shares.length < LEAST_SENSORS) return undefined;
  return (
    shares.filter((share) => share >= WET_BELOW.most).length <= shares.length / 4 && median(shares) < WET_BELOW.median
  );
}
