import { DateTime } from 'luxon';
import type { Span } from '../base/time.js';
import type { Plant, Section } from './plant.js';

/** From the start of the repair's first day to the end of its last. */
export function repairOf(plant: Plant, { retrofit }: Section): Span | undefined {
  if (!retrofit?.repairedOn) return undefined;
  const day = (date: string): DateTime => DateTime.fromISO(date, { zone: plant.site.timezone });
  return {
    startMs: day(retrofit.repairStartedOn ?? retrofit.repairedOn).toMillis(),
    endMs: day(retrofit.repairedOn).plus({ days: 1 }).toMillis(),
  };
}
