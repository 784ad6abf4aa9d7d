/** The daily job: fit each line and the site, then bring each line's knowledge up to date. It does no I/O of its own. */

import { sumOf } from '../../base/statistics.js';
import { DAY_MS } from '../../base/time.js';
import type { Work } from '../../base/work.js';
import { type Correlation, KOSTOV } from '../../physics/convection.js';
import type { Line, Plant } from '../../plant/plant.js';
import { type Estimate, estimateOf } from '../fit/estimate.js';
import { type Fit, SITE_SCOPE } from '../fit/fit.js';
import { type FitPoint, fitPointOf, type JacketSource } from '../fit/fit-points.js';
import { besideSite, robustFit } from '../fit/robust-fit.js';
import type { Hour } from '../hours/hour.js';
import { surveyAt } from '../hours/resistances.js';
import { derive, lastNightResistance, type Past } from './derive.js';
import { type AcceptedFit, correlationInUse, type Knowledge } from './knowledge.js';
import { isExcluded, referenceAt } from './references.js';
import { rulesOf } from './subjects.js';

/** The fit sees the reference period and this much before today, so it costs the same however long the record is. */
const RECENT_MS = 40 * DAY_MS;
/** A survey speaks for a section's state over about this long. */
const SURVEY_VALID_MS = 60 * DAY_MS;
/** Resistances and normals are worked out again when a fit has moved Nu by this much. */
const MATERIAL_CHANGE = 0.01;

export type LinePast = Pick<Past, 'hoursIn' | 'verdicts' | 'surveys' | 'previous'>;

export interface DailyResult {
  fits: Fit[];
  knowledge: Map<string, Knowledge>;
}

const points = new WeakMap<Hour, { key: string; point: FitPoint | null }>();

function pastOf(plant: Plant, line: Line, atMs: number, given: LinePast): Past {
  const rules = rulesOf(line, given.verdicts);
  const references: Past['references'] = {};
  for (const [key, rule] of rules) {
    const reference = referenceAt(atMs, given.previous?.references[key], given.hoursIn, rule);
    if (reference) references[key] = reference;
  }
  return { ...given, plant, line, atMs, rules, references };
}

/** A sensor that has read on most nights, else a survey that still speaks for the reference period. */
function jacketSources({ line, references, surveys }: Past, hours: readonly Hour[]): JacketSource[] {
  const counts = line.sections.map(({ id }) => sumOf(hours, (hour) => +(hour.sections[id]?.surfaceK != null)));
  const reference = references.total;
  return line.sections.map(({ id }, index) => {
    if ((counts[index] ?? 0) > Math.max(...counts) / 4) return 'sensor';
    const survey = reference && surveyAt(surveys.get(id) ?? [], reference.endMs);
    if (!survey) return null;
    // What a person accepted may be the very change that the survey doesn't know of.
    const fromMs = reference.acceptedMs === null ? reference.startMs - SURVEY_VALID_MS : reference.acceptedMs - DAY_MS;
    return survey.timeMs >= fromMs && survey.timeMs <= reference.endMs + SURVEY_VALID_MS ? survey : null;
  });
}

function estimateLine(past: Past, inputsMark: string): Estimate | undefined {
  const { plant, line, atMs, hoursIn, verdicts, previous } = past;
  const reference = past.references.total;
  const recentMs = Math.max(atMs - RECENT_MS, reference?.endMs ?? 0);
  const hours = [...(reference ? hoursIn(reference) : []), ...hoursIn({ startMs: recentMs, endMs: atMs })].filter(
    (hour) => !isExcluded(verdicts, hour, () => true),
  );
  const sources = jacketSources(past, hours);
  if (line.streams.length === 0 || sources.every((source) => source === null)) return undefined;
  const fixed = previous?.derivedWith ?? plant.convection;
  const key = JSON.stringify([inputsMark, fixed, sources]);
  const found = hours.flatMap((hour) => {
    const cached = points.get(hour);
    const point = cached?.key === key ? cached.point : fitPointOf(plant, line, hour, sources, fixed);
    if (cached?.key !== key) points.set(hour, { key, point });
    return point ?? [];
  });
  const { c, m } = startingLaw(plant, previous);
  return found.length === 0
    ? undefined
    : estimateOf(plant, found, reference, { lnC: Math.log(c), m }, previous?.siteFit !== undefined);
}

function startingLaw(plant: Plant, previous: Knowledge | undefined): { c: number; m: number } {
  return previous?.siteFit?.correlation ?? ('c' in plant.convection ? plant.convection : KOSTOV);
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
  return { id: fit.id, correlation, uncertainty: fit.nuUncertainty ?? 1 };
}

function isNear(a: Correlation, b: Correlation): boolean {
  if (a.name !== 'power-law' || b.name !== 'power-law') return JSON.stringify(a) === JSON.stringify(b);
  return [3e4, 3e5].every(
    (reynolds) => Math.abs(Math.log(a.c / b.c) + (a.m - b.m) * Math.log(reynolds)) < MATERIAL_CHANGE,
  );
}

function knowledgeOf(past: Past, own: Fit | undefined, site: Fit | undefined, inputsMark: string): Knowledge {
  const { plant, line, atMs, references, previous, verdicts } = past;
  const outranked = own?.reasons[0]?.startsWith('site-fit-is-better');
  const fits = {
    ownFit: acceptedOf(own) ?? (outranked ? undefined : previous?.ownFit),
    siteFit: acceptedOf(site) ?? previous?.siteFit,
  };
  const { correlation } = correlationInUse(plant, line, fits);
  const derivedFrom = JSON.stringify([
    inputsMark,
    verdicts.acceptedMs,
    Object.values(references).map(({ endMs }) => endMs),
  ]);
  const kept =
    previous?.derivedFrom === derivedFrom && isNear(previous.derivedWith, correlation) ? previous : undefined;
  const derived = kept ?? { ...derive(past, correlation), derivedWith: correlation };
  const sections = Object.fromEntries(
    line.sections.map((section) => [
      section.id,
      { surveys: [], ...derived.sections[section.id], lastNight: lastNightResistance(past, section, correlation) },
    ]),
  );
  return { ...derived, ...fits, atMs, references, derivedFrom, sections };
}

/**
 * Yields after each line, so that a daemon can go on with other work. `inputsMark` changes whenever the plant file or
 * the surveys do.
 */
export function* learnDaily(
  plant: Plant,
  atMs: number,
  inputsMark: string,
  pastOfLine: (line: Line) => LinePast,
): Work<DailyResult> {
  const lines: { past: Past; estimate: Estimate | undefined }[] = [];
  for (const line of plant.lines) {
    const past = pastOf(plant, line, atMs, pastOfLine(line));
    lines.push({ past, estimate: estimateLine(past, inputsMark) });
    yield;
  }
  const estimates = lines.flatMap(({ estimate }) => estimate ?? []);
  const heldM = startingLaw(plant, lines.find(({ past }) => past.previous?.siteFit)?.past.previous).m;
  const site = estimates.length > 0 ? robustFit(SITE_SCOPE, atMs, estimates, heldM) : undefined;
  const result: DailyResult = { fits: [], knowledge: new Map() };
  for (const { past, estimate } of lines) {
    const { id, sections } = past.line;
    const sensedShare =
      sumOf(sections, (section) => (section.surfaceTemperature.length > 0 ? section.lengthM : 0)) /
      sumOf(sections, ({ lengthM }) => lengthM);
    const own =
      estimate &&
      site &&
      besideSite(robustFit(id, atMs, [estimate], site.accepted ? (site.m ?? heldM) : heldM), site, sensedShare);
    if (own) result.fits.push(own);
    result.knowledge.set(id, knowledgeOf(past, own, site, inputsMark));
    yield;
  }
  if (site) result.fits.push(site);
  return result;
}
