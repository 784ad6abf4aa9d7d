/** The jacket's temperature along a line. Kostov et al. (2022), Fig. 1. */
import { iso } from '../base/time.js';
import { toCelsius } from '../physics/constants.js';
import type { Line } from '../plant/plant.js';
import type { SurveyReading } from './reading.js';
import { routeOf } from './route.js';

export interface ProfileSection {
  section: string;
  time: string;
  /** From the line's head along the pipe, like `distanceM`. Branches overlap. */
  startM: number;
  endM: number;
  /** A piece without a position has a null distance. */
  pieces: { distanceM: number | null; surfaceC: number; hot: boolean }[];
}

export interface Profile {
  line: string;
  /** The surveyed ones, in walking order. */
  sections: ProfileSection[];
}

/** Of each section's last reading in the list. */
export function profilesOf(lines: readonly Line[], readings: readonly SurveyReading[]): Profile[] {
  const bySection = new Map(readings.map((reading) => [reading.section, reading]));
  const profileOf = (line: Line): Profile => ({
    line: line.id,
    sections: routeOf(line).flatMap(({ section, startM }) => {
      const reading = bySection.get(section.id);
      if (!reading) return [];
      const pieces = (reading.pieces ?? [{ surfaceK: reading.surfaceK }])
        .map(({ positionM, surfaceK, hot = false }) => ({
          distanceM: positionM === undefined ? null : startM + positionM,
          surfaceC: toCelsius(surfaceK),
          hot,
        }))
        .sort((a, b) => (a.distanceM ?? 0) - (b.distanceM ?? 0));
      return { section: section.id, time: iso(reading.timeMs), startM, endM: startM + section.lengthM, pieces };
    }),
  });
  return lines.map(profileOf).filter(({ sections }) => sections.length > 0);
}
