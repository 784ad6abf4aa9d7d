/** The daily job: fit each line and the site, then work out each sensed section's resistance. It does no I/O of its own. */

import { DateTime } from 'luxon';
import { sumOf } from '../../base/statistics.js';
import type { Span } from '../../base/time.js';
import { DAY_MS, HOUR_MS } from '../../base/time.js';
import type { Work } from '../../base/work.js';
import type { SurveyReading } from '../../insulation/reading.js';
import type { Correlation } from '../../physics/convection.js';
import { KOSTOV } from '../../physics/convection.js';
import type { Line, Plant, Section } from '../../plant/plant.js';
import type { Hour } from '../hours/hour.js';
import { nightsOf } from '../hours/nights.js';
import type { HoursIn, Reference } from '../hours/references.js';
import { referenceAt } from '../hours/references.js';
import { hasJacketReading, sensedResistance, surveyAt } from '../hours/resistances.js';
import type { Estimate } from './estimate.js';
import { estimateOf } from './estimate.js';
import type { Fit } from './fit.js';
import { SITE_SCOPE } from './fit.js';
import type { FitPoint, JacketSource } from './fit-points.js';
import { fitPointOf } from './fit-points.js';
import type { AcceptedFit, Knowledge, SectionKnowledge } from './knowledge.js';
import { correlationInUse } from './knowledge.js';
import { besideSite, robustFit } from './robust-fit.js';

/** The fit sees the reference period and this much before today, so it costs the same however long the record is. */
const RECENT_MS = 40 * DAY_MS;

/** A survey speaks for a section's state over about this long. */
const SURVEY_VALID_MS = 60 * DAY_MS;

/** Older than this, a sensor's last night says no more than a survey. */
const LAST_NIGHT_MS = 30 * DAY_MS;

const LEAST_HOURS = { line: 120, section: 30 };

/** The small parts that a fit leaves fixed are worked out again when it has moved Nu by this factor. */
const FIXED_WITHIN = 1.05;

/** A line's past, as the daily job sees it. */
export interface Past {
  hoursIn: HoursIn;
  /** Oldest first. */
  surveysOf: (section: Section) => readonly SurveyReading[];
  /** When a person last accepted a section's state, or without one, the line's wall loss. */
  acceptedMs: (section?: Section) => number | null;
  previous: Knowledge | undefined;
}

export interface DailyResult {
  fits: Fit[];
  knowledge: Map<Line, Knowledge>;
}

/** From the site's last noon to its next, on whole hours of UTC. By noon, a night is complete. */
export function jobDayAt({ site }: Plant, timeMs: number): Span {
  const noon = DateTime.fromMillis(timeMs, { zone: site.timezone }).set({
    hour: 12,
    minute: 0,
    second: 0,
    millisecond: 0,
  });
  const at = (days: number): number => Math.floor(noon.plus({ days }).toMillis() / HOUR_MS) * HOUR_MS;
  return at(0) <= timeMs ? { startMs: at(0), endMs: at(1) } : { startMs: at(-1), endMs: at(0) };
}

const points = new WeakMap<Hour, { line: Line; key: string; point: FitPoint | null }>();

/** A sensor that has read on most nights, else a survey that still speaks for the reference period. */
function jacketSources(
  line: Line,
  { surveysOf }: Past,
  reference: Reference | undefined,
  hours: readonly Hour[],
): JacketSource[] {
  const counts = line.sections.map(({ key }) => sumOf(hours, (hour) => +(hour.sections[key]?.surfaceK != null)));
  const most = Math.max(...counts);
  return line.sections.map((section, index) => {
    if ((counts[index] ?? 0) > most / 4) return 'sensor';
    const survey = reference && surveyAt(surveysOf(section), reference.endMs);
    if (!survey) return null;
    // What a person accepted may be the very change that the survey doesn't know of.
    const fromMs = reference.acceptedMs === null ? reference.startMs - SURVEY_VALID_MS : reference.acceptedMs - DAY_MS;
    return survey.timeMs >= fromMs && survey.timeMs <= reference.endMs + SURVEY_VALID_MS ? survey : null;
  });
}

function startingLaw(plant: Plant, previous: Knowledge | undefined): { c: number; m: number } {
  return previous?.siteFit?.correlation ?? ('c' in plant.convection ? plant.convection : KOSTOV);
}

/** The law in use, in steps coarse enough that the points of most days are those of the day before. */
function fixedLaw(plant: Plant, line: Line, previous: Knowledge | undefined): Correlation {
  const { correlation } = correlationInUse(plant, line, previous);
  if (correlation.name !== 'power-law') return correlation;
  const m = Math.round(20 * correlation.m) / 20;
  const steps = Math.round(Math.log(correlation.c * 1e5 ** correlation.m) / Math.log(FIXED_WITHIN));
  return { name: 'power-law', c: FIXED_WITHIN ** steps / 1e5 ** m, m };
}

function estimateLine(
  plant: Plant,
  line: Line,
  atMs: number,
  past: Past,
  reference: Reference | undefined,
): { estimate: Estimate; separates: boolean } | undefined {
  const { hoursIn, previous } = past;
  const recentMs = Math.max(atMs - RECENT_MS, reference?.endMs ?? 0);
  const all = [...(reference ? hoursIn(reference) : []), ...hoursIn({ startMs: recentMs, endMs: atMs })].filter(
    ({ wall }) => wall,
  );
  const clear = all.filter(({ wall }) => wall?.separates === 1);
  const separates = clear.length >= all.length / 2;
  const hours = separates ? clear : all;
  const sources = jacketSources(line, past, reference, hours);
  if (sources.every((source) => source === null)) return undefined;
  const fixed = fixedLaw(plant, line, previous);
  const key = JSON.stringify([fixed, sources]);
  const found: FitPoint[] = [];
  for (const hour of hours) {
    let cached = points.get(hour);
    if (cached?.key !== key || cached.line !== line) {
      cached = { line, key, point: fitPointOf(plant, line, hour, sources, fixed) };
      points.set(hour, cached);
    }
    if (cached.point) found.push(cached.point);
  }
  if (found.length === 0) return undefined;
  const { c, m } = startingLaw(plant, previous);
  return {
    estimate: estimateOf(plant, found, reference, { lnC: Math.log(c), m }, previous?.siteFit !== undefined),
    separates,
  };
}

function acceptedOf(fit: Fit | undefined): AcceptedFit | undefined {
  if (!fit?.accepted || fit.c === null || fit.m === null) return undefined;
  const correlation = {
    name: 'power-law',
    c: fit.c,
    m: fit.m,
    reMin: fit.reMin ?? undefined,
    reMax: fit.reMax ?? undefined,
  } as const;
  return { atMs: fit.atMs, correlation, uncertainty: fit.nuUncertainty ?? 1 };
}

function sectionKnowledge(
  plant: Plant,
  section: Section,
  atMs: number,
  { hoursIn, acceptedMs, previous }: Past,
  correlation: Correlation,
): SectionKnowledge {
  const usable = (hour: Hour): boolean => hasJacketReading(section, hour) && !hour.sections[section.key]?.inAlarm;
  const rule = { acceptedMs: acceptedMs(section), usable, leastHours: LEAST_HOURS.section };
  const reference = referenceAt(atMs, previous?.sections[section.key]?.reference, hoursIn, rule);
  const sensed = reference && sensedResistance(plant, section, hoursIn(reference).filter(usable), correlation);
  for (const backMs of [DAY_MS, LAST_NIGHT_MS]) {
    const hours = hoursIn({ startMs: atMs - backMs, endMs: atMs }).filter((hour) => hasJacketReading(section, hour));
    const nights = nightsOf(hours.map(({ startMs }) => startMs));
    const last = sensedResistance(plant, section, hours.slice(nights.indexOf(nights.at(-1) ?? 0)), correlation);
    if (last) return { reference, sensed, lastNight: last.resistanceMKPerW };
  }
  return { reference, sensed };
}

/** Learns from the hours before a time. It yields after each line, so that a daemon can go on with other work. */
export function* learnDaily(plant: Plant, atMs: number, pastOf: (line: Line) => Past): Work<DailyResult> {
  const lines = [];
  for (const line of plant.lines.filter(({ sections }) => sections.length > 0)) {
    const past = pastOf(line);
    const rule = {
      acceptedMs: past.acceptedMs(),
      usable: ({ wall }: Hour) => wall !== null,
      leastHours: LEAST_HOURS.line,
    };
    const reference =
      line.streams.length > 0 ? referenceAt(atMs, past.previous?.reference, past.hoursIn, rule) : undefined;
    lines.push({
      line,
      past,
      reference,
      ...(line.streams.length > 0 && estimateLine(plant, line, atMs, past, reference)),
    });
    yield;
  }
  // Missing steam passes for convection on a line that condenses, so such lines count only where there are no others.
  const hasClear = lines.some(({ separates, estimate }) => separates && estimate?.level);
  const estimates = lines.flatMap(({ separates, estimate }) => (estimate && (separates || !hasClear) ? estimate : []));
  const heldM = startingLaw(plant, lines.find(({ past }) => past.previous?.siteFit)?.past.previous).m;
  const site = estimates.length > 0 ? robustFit(SITE_SCOPE, atMs, estimates, heldM) : undefined;
  const result: DailyResult = { fits: [], knowledge: new Map() };
  for (const { line, past, reference, estimate, separates } of lines) {
    const { id, sections } = line;
    const { previous } = past;
    const sensed = sections.filter(({ surfaceTemperature }) => surfaceTemperature.length > 0);
    const sensedShare = sumOf(sensed, ({ lengthM }) => lengthM) / sumOf(sections, ({ lengthM }) => lengthM);
    const own =
      estimate &&
      site &&
      besideSite(
        robustFit(id, atMs, [estimate], site.accepted ? (site.m ?? heldM) : heldM),
        site,
        sensedShare,
        hasClear && !separates,
      );
    if (own) result.fits.push(own);
    const outranked = own?.reasons[0]?.startsWith('site-fit-is-better');
    const fits = {
      ownFit: acceptedOf(own) ?? (outranked ? undefined : previous?.ownFit),
      siteFit: acceptedOf(site) ?? previous?.siteFit,
    };
    const { correlation } = correlationInUse(plant, line, fits);
    result.knowledge.set(line, {
      ...fits,
      reference,
      commissionedMs: previous?.commissionedMs ?? (reference?.complete ? reference.endMs : undefined),
      sections: Object.fromEntries(
        sensed.map((section) => [section.key, sectionKnowledge(plant, section, atMs, past, correlation)]),
      ),
    });
    yield;
  }
  if (site) result.fits.push(site);
  return result;
}
