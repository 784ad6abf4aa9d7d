/** The demo's simulated surveys, as a thermographer and a trap contractor would deliver them. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DateTime } from 'luxon';
import { DAY_MS } from '../base/time.js';
import { placedSections } from '../insulation/observation.js';
import { joinPieces } from '../insulation/pieces.js';
import type { SurveyReading } from '../insulation/reading.js';
import { celsius, STANDARD_ATMOSPHERE_PA } from '../physics/constants.js';
import { type Failure, orificeKgPerS } from '../physics/leak.js';
import { type FluidState, steamAt } from '../physics/steam.js';
import type { Plant } from '../plant/plant.js';
import type { Store } from '../store/store.js';
import { markRepaired } from '../surveys/traps/history.js';
import { importTraps } from '../surveys/traps/import.js';
import type { PlantDesign } from './simulator/design.js';
import { absolutePa, type Fault, type LineDesign } from './simulator/design.js';

export const DEMO_ZONE = 'Europe/Sofia';
const SURVEYED_DAYS_AGO = 15;
const REPAIRED_DAYS_AGO = 12;

const CODES = { blowing: 'BT', leaking: 'LK', cycling: 'RC' };
const TRAP_SPACING_M = 110;

/** By their number along the line. The others are sound, apart from one that is plugged. */
const FAILED: Record<number, { failure: Failure; orificeMm: number; repaired?: true }> = {
  2: { failure: 'blowing', orificeMm: 6, repaired: true },
  5: { failure: 'blowing', orificeMm: 5 },
  7: { failure: 'leaking', orificeMm: 6 },
  9: { failure: 'blowing', orificeMm: 6, repaired: true },
  12: { failure: 'cycling', orificeMm: 5 },
  14: { failure: 'blowing', orificeMm: 5, repaired: true },
  17: { failure: 'blowing', orificeMm: 5 },
};
const PLUGGED = 11;
/** Of the line's flow: a leak that the contractor doesn't find. */
const UNFOUND_SHARE = 0.016;

const surveyedLine = ({ lines }: PlantDesign): LineDesign => lines[0] as LineDesign;

function trapsOf({ sections }: LineDesign) {
  return sections
    .flatMap(({ id, lengthM }) =>
      Array.from({ length: Math.floor(lengthM / TRAP_SPACING_M) }, (_, at) => ({
        section: id,
        positionM: (at + 0.5) * TRAP_SPACING_M,
      })),
    )
    .map((place, index) => ({ ...place, id: `T-${101 + index}`, failed: FAILED[index], isPlugged: index === PLUGGED }));
}

function daysAgo(firstRunMs: number, days: number, hour: number): DateTime {
  return DateTime.fromMillis(firstRunMs - days * DAY_MS, { zone: DEMO_ZONE })
    .startOf('day')
    .set({ hour });
}

/** They have leaked since before the record began, and by another formula than the one that sizes a survey. */
export function trapFaults(design: PlantDesign, firstRunMs: number): Fault[] {
  const line = surveyedLine(design);
  const steam = steamAt({
    pressurePa: absolutePa(line.pressureBarg),
    temperatureK: celsius(line.inletC),
  }) as FluidState;
  const standing = { kind: 'leak', line: line.id, startMs: 0 } as const;
  const traps = trapsOf(line).flatMap(({ section, failed }) => {
    if (!failed) return [];
    const opening = { diameterM: failed.orificeMm / 1000, steam, backPressurePa: STANDARD_ATMOSPHERE_PA };
    const kgPerS = orificeKgPerS('doe', { ...opening, failure: failed.failure, service: 'drip' });
    const endMs = failed.repaired && daysAgo(firstRunMs, REPAIRED_DAYS_AGO, 11).toMillis();
    return { ...standing, section, share: (3.6 * kgPerS) / line.flowTPerH, endMs };
  });
  return [...traps, { ...standing, share: UNFOUND_SHARE }];
}

/** Imports the contractor's table and marks the repair that followed it, once. The table stays in the data folder. */
export async function addTrapSurvey(
  plant: Plant,
  store: Store,
  design: PlantDesign,
  firstRunMs: number,
): Promise<void> {
  if (store.traps.list().length > 0 || store.traps.repairs().length > 0) return;
  const day = (days: number): string => daysAgo(firstRunMs, days, 0).toFormat('yyyy-MM-dd');
  const traps = trapsOf(surveyedLine(design));
  const rows = traps.map(({ id, section, positionM, failed, isPlugged }) =>
    [
      day(SURVEYED_DAYS_AGO),
      id,
      section,
      positionM,
      'Drip',
      failed?.orificeMm ?? 5,
      failed ? CODES[failed.failure] : isPlugged ? 'PL' : 'OK',
    ].join(),
  );
  const header = 'Date,Tag No.,Section,Position (m),Application,Orifice (mm),Condition';
  const path = join(store.folder, 'simulated-traps.csv');
  writeFileSync(path, ['Simulated steam trap survey', '', header, ...rows, ''].join('\n'));
  await importTraps(plant, store, path);
  const items = traps.filter(({ failed }) => failed?.repaired).map(({ id }) => id);
  markRepaired(plant, store, { items, on: day(REPAIRED_DAYS_AGO) }, firstRunMs);
}

/** Of the jacket's rise above the air, at even steps along a section. Their mean is 1. */
const UNEVEN = [1.04, 0.97, 1.06, 1, 0.95, 1.03, 0.99, 0.96];
const HOT_SPOT = { section: 'HP-2', surfaceK: celsius(118), positionM: 240, lengthM: 1.5 };

/** Spreads each section's reading over pieces with positions, and adds a hot spot too short to matter to the line. */
export function inPieces(plant: Plant, readings: readonly SurveyReading[]): SurveyReading[] {
  const sections = placedSections(plant);
  return readings.flatMap(({ surveyId, surfaceK, ...seen }) => {
    const stepM = (sections.get(seen.section)?.section.lengthM ?? 0) / UNEVEN.length;
    const pieces = UNEVEN.map((share, at) => ({
      surfaceK: seen.airK + share * (surfaceK - seen.airK),
      positionM: Math.round((at + 0.5) * stepM),
    }));
    const { section, ...spot } = HOT_SPOT;
    const rows = [...pieces, ...(section === seen.section ? [spot] : [])].map((piece) => ({ ...seen, piece }));
    return joinPieces(plant, rows).map((reading) => ({ surveyId, ...reading }));
  });
}
