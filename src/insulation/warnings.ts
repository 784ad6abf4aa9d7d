/** Conditions in which a jacket's temperature says less than it seems to. Kruczek (2013), section 5. */

import { sumOf } from '../base/statistics.js';
import { isInWind } from '../physics/laying.js';
import { isNight } from '../plant/night.js';
import type { Plant, Section } from '../plant/plant.js';
import { type Observation, observationOf, placedSections } from './observation.js';
import type { SurveyReading } from './reading.js';

export const WARNINGS = {
  daylight:
    'Taken in daylight, or within an hour of it. Sunshine warms a jacket and overstates the loss. Survey at night.',
  rain: 'Taken in rain. A wet jacket is cooled, which understates the loss. Survey when it is dry.',
  'clear-sky':
    'Taken under a clear, cold sky, which chills the top of a jacket and is mirrored in it. Survey under cloud, or from below.',
  'shiny-jacket':
    'The jacket is shiny (emissivity below 0.6), so a camera sees mostly reflections. Read a matt patch, or check with a contact probe.',
  'small-difference':
    'The jacket is too little above the air for the loss to mean much. Survey in colder, calmer weather.',
  'other-emissivity':
    "The camera's emissivity differs from the section's by more than 0.1. That is right for a matt patch; otherwise correct one of them.",
  'assumed-weather':
    "The air temperature or the wind is the plant file's constant, not a reading. Give them in the survey table.",
  'changing-wind':
    'The wind more than doubled between the pieces, so their mean fits neither. Keep the rows of one wind, or survey again.',
  'hot-spot-length':
    'A hot spot has no length, so it stands for a whole share of the section, which may overstate its loss many times. Give its row a pieceLength.',
  'short-pieces':
    'The pieces cover under a tenth of the section, yet stand for all of it. If they are hot spots, add a row of the sound jacket without a pieceLength.',
} as const;

export type WarningCode = keyof typeof WARNINGS;

/** One warning and the sections that it is about. */
export interface Warning {
  code: WarningCode;
  message: string;
  sections: string[];
}

type Seen = Omit<Observation, 'fluidK'>;

const SHINY_BELOW = 0.6;
/** The radiant temperature is the mean of sky and ground, so this is a sky 20 K below the air. */
const CLEAR_SKY_K = 10;
const SMALLEST_DIFFERENCE_K = 3;

/** Whether the difference is below 3 K, or below its own expanded uncertainty. */
function isSmallDifference({ surfaceK, surfaceUncertaintyK, around }: Seen): boolean {
  return surfaceK - around.airK < Math.max(SMALLEST_DIFFERENCE_K, 2 * surfaceUncertaintyK);
}

/** The warnings that follow from the temperatures and the emissivity alone. */
export function surfaceWarnings(seen: Seen, cameraEmissivity: number): WarningCode[] {
  const found: [WarningCode, boolean][] = [
    ['clear-sky', seen.around.airK - seen.around.radiantK >= CLEAR_SKY_K],
    ['shiny-jacket', cameraEmissivity < SHINY_BELOW],
    ['small-difference', isSmallDifference(seen)],
  ];
  return found.filter(([, applies]) => applies).map(([code]) => code);
}

export function readingWarnings(plant: Plant, section: Section, reading: SurveyReading): WarningCode[] {
  const { emissivity } = section;
  const outdoors = isInWind(section);
  const seen = observationOf(plant, section, reading);
  const used = (reading.pieces ?? [{ emissivity }]).map((piece) => piece.emissivity ?? emissivity);
  const { pieces = [] } = reading;
  const { airTemperature, windSpeed } = reading.filledIn ?? {};
  const found: [WarningCode, boolean | undefined][] = [
    ['daylight', outdoors && !isNight(plant.site, { startMs: reading.timeMs, endMs: reading.timeMs })],
    ['rain', outdoors && reading.raining],
    ['clear-sky', outdoors && reading.clearSky],
    ['changing-wind', outdoors && reading.windChanged],
    ['hot-spot-length', pieces.some(({ hot, lengthM }) => hot && lengthM === undefined)],
    [
      'short-pieces',
      pieces.length > 0 &&
        !pieces.some(({ hot }) => hot) &&
        sumOf(pieces, ({ lengthM }) => lengthM ?? section.lengthM) < section.lengthM / 10,
    ],
    ['other-emissivity', used.some((value) => Math.abs(value - emissivity) > 0.1 + 1e-9)],
    ['assumed-weather', outdoors && (airTemperature === 'plant-file' || windSpeed === 'plant-file')],
  ];
  const codes = found.filter(([, applies]) => applies).map(([code]) => code);
  return [...new Set([...codes, ...surfaceWarnings(seen, Math.min(...used))])];
}

export function gatherWarnings(plant: Plant, readings: readonly SurveyReading[]): Warning[] {
  const placed = placedSections(plant);
  const found = new Map<WarningCode, Set<string>>();
  for (const reading of readings) {
    const section = placed.get(reading.section)?.section;
    for (const code of section ? readingWarnings(plant, section, reading) : [])
      found.set(code, (found.get(code) ?? new Set<string>()).add(reading.section));
  }
  return [...found].map(([code, sections]) => ({ code, message: WARNINGS[code], sections: [...sections].sort() }));
}
