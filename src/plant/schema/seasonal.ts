import { z } from 'zod';
import { quantity } from '../yaml/fields.js';
import type { Outline } from '../yaml/outline.js';
import { type Signal, signal } from './signal.js';

/** A tag, a constant, or a value for each month from January, in SI. */
export type Seasonal = Signal | { monthly: readonly number[] };

export const monthlyTemperatures = z
  .array(quantity('temperature'))
  .length(12, 'Write twelve temperatures, from January to December.');

export function seasonalTemperature(outline: Outline): z.ZodType<Seasonal> {
  return z.union([signal(outline, 'temperature'), monthlyTemperatures.transform((monthly) => ({ monthly }))], {
    error: 'Write a tag, a constant such as "8 °C", or a list of twelve monthly temperatures.',
  });
}
