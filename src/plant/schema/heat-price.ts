import type { z } from 'zod';
import { type Price, price } from '../fields.js';

export const heatPriceSchema = price('energy').describe('What heat costs, such as `9.5 EUR/GJ`.');

export type HeatPrice = z.output<typeof heatPriceSchema>;

/** The price per joule on a line at a time: the line's own, else the site's. */
export function heatPriceAt(
  site: { timezone: string; heatPrice?: HeatPrice },
  line: { heatPrice?: HeatPrice },
  _timeMs: number,
): Price | undefined {
  return line.heatPrice ?? site.heatPrice;
}
