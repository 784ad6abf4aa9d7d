/** What a line's loss costs by the hour. */

import { HOUR_MS, SECOND_MS } from '../../base/time.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import type { Line, Plant } from '../../plant/plant.js';
import { heatPriceAt } from '../../plant/schema/heat-price.js';
import { maybeNumber, maybeText } from './records.js';

export const costFields = {
  costPerHour: maybeNumber.describe('Of the measured loss; of the modelled one on a line without meters.'),
  currency: maybeText,
};

export function costOf(
  { site }: Plant,
  line: Line,
  window: LineWindow | undefined,
): { costPerHour: number | null; currency: string | null } {
  const price = heatPriceAt(site, line, window?.startMs ?? Date.now());
  const lossW = (line.streams.length > 0 ? window?.measuredW : window?.modelW) ?? null;
  return {
    costPerHour: price && lossW !== null ? (lossW * price.amount * HOUR_MS) / SECOND_MS : null,
    currency: price?.currency ?? null,
  };
}
