/** What a line's loss costs by the hour, at the price of its time. */

import { HOUR_MS, SECOND_MS } from '../../base/time.js';
import { inletEnthalpy, type LineWindow } from '../../monitor/windows/line-window.js';
import { lineStatus, timelineOf } from '../../pipeline/record/line-status.js';
import type { Line } from '../../plant/plant.js';
import { heatPriceAt } from '../../plant/schema/heat-price.js';
import type { ApiContext } from './context.js';
import { maybeNumber, maybeText } from './records.js';

export const costFields = {
  costPerHour: maybeNumber.describe('Of the measured loss; of the modelled one on a line without meters.'),
  reconciledCostPerHour: maybeNumber.describe('Of the loss, reconciledW.'),
  currency: maybeText,
};

export interface Costs {
  costPerHour: number | null;
  reconciledCostPerHour: number | null;
  currency: string | null;
}

type Priced = Pick<
  LineWindow,
  'startMs' | 'measuredW' | 'modelW' | 'reconciledW' | 'sourcesW' | 'boilersW' | 'inflowKgPerS'
>;

export function costOf({ plant, store }: ApiContext, line: Line, window: Priced | undefined): Costs {
  const timeline = timelineOf(plant, store);
  const atMs = window?.startMs ?? Date.now();
  const site = { timezone: plant.site.timezone, heatPrice: timeline.pricesOf(null) };
  const priceAt = (enthalpyJPerKg: number | null | undefined): ReturnType<typeof heatPriceAt> =>
    heatPriceAt(site, { heatPrice: timeline.pricesOf(line.id) }, atMs, enthalpyJPerKg);
  // In a gap of the balance, a price by the tonne takes the enthalpy that the line had on that day.
  const price =
    priceAt(window && inletEnthalpy(window)) ??
    (priceAt(1) && priceAt(lineStatus(plant, store, line, atMs).enthalpyJPerKg));
  const perHour = (lossW: number | null | undefined): number | null =>
    price && lossW != null ? (lossW * price.amount * HOUR_MS) / SECOND_MS : null;
  return {
    costPerHour: perHour(line.streams.length > 0 ? window?.measuredW : window?.modelW),
    reconciledCostPerHour: perHour(window?.reconciledW),
    currency: priceAt(1)?.currency ?? null,
  };
}
