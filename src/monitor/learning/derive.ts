/** Works out a line's resistances and normals from its reference periods, under the correlation in use. */

import { meanOf } from '../../base/statistics.js';
import { DAY_MS } from '../../base/time.js';
import type { SurveyReading } from '../../insulation/reading.js';
import type { Correlation } from '../../physics/convection.js';
import { sectionLoss, solveSurface } from '../../physics/section.js';
import type { Line, Plant, Section } from '../../plant/plant.js';
import type { Flows } from '../hours/flows.js';
import { type Hour, surroundingsInHour } from '../hours/hour.js';
import { nightsOf } from '../hours/nights.js';
import { hasJacketReading, sensedResistance, surveyAt, surveyedResistance } from '../hours/resistances.js';
import { CHANNELS, type Channel, type Observation } from './channels.js';
import { findingOf, standingGapW } from './findings.js';
import type { Knowledge, SectionKnowledge } from './knowledge.js';
import { learnNormal } from './normal.js';
import { type HoursIn, type Reference, type ReferenceRule, sectionSubject, type Verdicts } from './references.js';

/** Older than this, a sensor's last night says no more than a survey. */
const LAST_NIGHT_MS = 30 * DAY_MS;

/** A line's past, as the daily job sees it. */
export interface Past {
  plant: Plant;
  line: Line;
  atMs: number;
  hoursIn: HoursIn;
  verdicts: Verdicts;
  rules: ReadonlyMap<string, ReferenceRule>;
  references: Record<string, Reference>;
  /** By section, oldest first. */
  surveys: ReadonlyMap<string, readonly SurveyReading[]>;
  previous: Knowledge | undefined;
}

type Derived = Pick<Knowledge, 'sections' | 'normals' | 'meterOffsetShare' | 'findings'>;

function referenceHours({ references, rules, hoursIn }: Past, key: string): Hour[] {
  const reference = references[key];
  const rule = rules.get(key);
  return reference && rule ? hoursIn(reference).filter(rule.usable) : [];
}

export function lastNightResistance(
  { plant, atMs, hoursIn }: Past,
  section: Section,
  correlation: Correlation,
): number | undefined {
  if (section.surfaceTemperature.length === 0) return undefined;
  for (const backMs of [DAY_MS, LAST_NIGHT_MS]) {
    const hours = hoursIn({ startMs: atMs - backMs, endMs: atMs }).filter((hour) => hasJacketReading(section, hour));
    const nights = nightsOf(hours.map(({ startMs }) => startMs));
    const sensed = sensedResistance(plant, section, hours.slice(nights.indexOf(nights.at(-1) ?? 0)), correlation);
    if (sensed) return sensed.resistanceMKPerW;
  }
  return undefined;
}

function deriveSection(past: Past, section: Section, correlation: Correlation): SectionKnowledge {
  const { plant, verdicts, references, atMs } = past;
  const subject = sectionSubject(section.id);
  const surveys = (past.surveys.get(section.id) ?? []).flatMap(
    (reading) => surveyedResistance(plant, section, reading, correlation) ?? [],
  );
  const commissionedMs = references.total?.acceptedMs === null ? references.total.endMs : undefined;
  // Without a balance there is no commissioning, and the first survey is the normal.
  const keptMs = past.previous?.sections[section.id]?.acceptedSurvey?.timeMs ?? 0;
  const normalMs = Math.max(verdicts.acceptedMs[subject] ?? 0, commissionedMs ?? keptMs);
  return {
    sensed: sensedResistance(plant, section, referenceHours(past, subject), correlation),
    surveys,
    acceptedSurvey: surveyAt(surveys, Math.min(normalMs, Math.max(atMs, verdicts.acceptedMs[subject] ?? 0))),
  };
}

/** The baseline of each hour, with the resistances that the sections had in those same hours. */
function observationsOf(
  past: Past,
  hours: readonly Hour[],
  sections: Derived['sections'],
  correlation: Correlation,
): Observation[] {
  const { plant, line } = past;
  const resistances = line.sections.map((section) => {
    const known = sections[section.id];
    const then =
      sensedResistance(plant, section, hours, correlation) ??
      known?.sensed ??
      surveyAt(known?.surveys ?? [], hours.at(-1)?.startMs ?? 0);
    return then?.resistanceMKPerW ?? 'design';
  });
  const baselineOf = (hour: Hour): number | null => {
    let sumW = 0;
    for (const [index, section] of line.sections.entries()) {
      const read = hour.sections[section.id];
      if (!read || read.fluidK === null) return null;
      const around = surroundingsInHour(plant, section, read);
      const surface = solveSurface(section, read.fluidK, resistances[index] ?? 'design', around, correlation);
      const loss = surface && sectionLoss(section, surface, read.fluidK, around);
      if (!loss) return null;
      sumW += loss.lossW;
    }
    return line.sections.length > 0 ? sumW : null;
  };
  return hours.map((hour) => ({ flows: hour.flows as Flows, baselineW: baselineOf(hour), driveK: hour.driveK }));
}

export function derive(past: Past, correlation: Correlation): Derived {
  const { plant, line, references, previous } = past;
  const sections = Object.fromEntries(
    line.sections.map((section) => [section.id, deriveSection(past, section, correlation)]),
  );
  const derived: Derived = { sections, normals: {}, meterOffsetShare: null, findings: [] };
  const hoursOf = {
    mass: referenceHours(past, 'mass'),
    wall: referenceHours(past, 'wall'),
    total: referenceHours(past, 'total'),
  };
  const main: readonly Channel[] = hoursOf.mass.length >= hoursOf.total.length / 2 ? ['mass', 'wall'] : ['total'];
  for (const channel of CHANNELS) {
    const hours = hoursOf[channel];
    const reference = references[channel];
    const observations =
      channel === 'mass'
        ? hours.map(({ flows }) => ({ flows: flows as Flows, baselineW: null, driveK: null }))
        : observationsOf(past, hours, sections, correlation);
    const normal = learnNormal(plant, line, channel, observations);
    const typical = hours[hours.length >> 1]?.flows;
    if (!normal || !reference || !typical) continue;
    // A few days understate the scatter, so after an acceptance the old one stays until the new period is complete.
    const relearning = reference.acceptedMs !== null && !reference.complete;
    const scatterW = Math.max(normal.scatterW, relearning ? (previous?.normals[channel]?.scatterW ?? 0) : 0);
    const standingW = reference.acceptedMs === null && reference.complete ? standingGapW(channel, normal, hours) : 0;
    derived.normals[channel] = { ...normal, scatterW, standingW };
    if (!main.includes(channel)) continue;
    if (standingW !== 0) derived.findings.push(findingOf(channel, normal, typical));
    if (channel === 'wall' || !typical.splits || (channel === 'total' && normal.driver !== 'baseline')) continue;
    // On a line that condenses, the gap is shared between the meters and the model by their uncertainties.
    const modelW =
      channel === 'total'
        ? (normal.coefficients.at(-1) ?? 0) * meanOf(observations, ({ baselineW }) => baselineW ?? 0)
        : 0;
    const accuracyW = meanOf(hours, ({ flows }) => flows?.measuredUncertaintyW ?? 0);
    const metersW = Math.min(Math.max(normal.meanGapW - modelW, -accuracyW), accuracyW);
    derived.meterOffsetShare = metersW / meanOf(hours, ({ flows }) => flows?.inflowW ?? 0) || 0;
  }
  return derived;
}
