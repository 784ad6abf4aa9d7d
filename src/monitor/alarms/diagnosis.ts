/** From a case's candidates to a conclusion that people can be told. */

import { clamp, sumOf } from '../../base/statistics.js';
import { DAY_MS } from '../../base/time.js';
import type { Line } from '../../plant/plant.js';
import type { Estimator } from '../estimator/estimator.js';
import type { Case } from '../estimator/filter.js';
import type { Diagnosis, Explanation } from './alarm.js';
import type { Worded } from './wording.js';

/** A conclusion is drawn at the first of these probabilities, which falls to the second between these days. It then stands until another is sure, or it is unlikely. */
const SURE = { atFirst: 0.87, atLast: 0.45, fromMs: 3 * DAY_MS, toMs: 6.5 * DAY_MS, toOverturn: 0.9, toKeep: 0.1 };

/** Explanations that are less likely aren't worth a walk. */
const WORTH_NAMING = 0.02;

/** Likeliest first. Where the stretch is in doubt, the insulation is one explanation that names all that it may be. */
export function rankingOf(estimator: Estimator, line: Line, found: Case): Worded[] {
  const all = found.candidates.map((candidate): Worded => {
    const unknown = estimator.unknownOf(line, candidate);
    const open = (unknown.sections ?? []).filter((section) => !estimator.isVouchedFor(section, found.sinceMs));
    const sections = (open.length > 0 ? open : (unknown.sections ?? [])).map(({ id }) => id);
    const { probability, size } = candidate;
    return {
      what: unknown.fault ?? 'meter',
      tag: unknown.tag ?? null,
      section: sections.length === 1 ? (sections[0] as string) : null,
      probability,
      size,
      sections,
    };
  });
  const walls = all.filter(({ what, probability }) => what === 'insulation' && probability >= WORTH_NAMING);
  const probability = sumOf(walls, (each) => each.probability);
  const [first] = walls;
  const asOne =
    first && first.probability < 0.9 * probability
      ? [{ ...first, section: null, probability, sections: walls.flatMap(({ sections }) => sections) }]
      : walls;
  const leaks = all.filter(({ what }) => what === 'leak');
  const leak = leaks.slice(0, 1).map((each) => ({ ...each, probability: sumOf(leaks, (one) => one.probability) }));
  return [...all.filter((each) => !walls.includes(each) && !leaks.includes(each)), ...asOne, ...leak]
    .sort((a, b) => b.probability - a.probability)
    .filter((each, at) => at === 0 || each.probability >= WORTH_NAMING);
}

export const isSame = (a: Pick<Diagnosis, 'what' | 'tag'>, b: Pick<Diagnosis, 'what' | 'tag'>): boolean =>
  a.what === b.what && a.tag === b.tag;

/** The diagnosis after another window. A tag may have been renamed since the one before. */
export function diagnosed(
  before: Diagnosis | null,
  ranking: readonly Worded[],
  sinceMs: number,
  nowMs: number,
): Diagnosis {
  const explanations = ranking.map(({ what, tag, section, probability }) => ({
    what,
    tag,
    section,
    probability: Math.min(probability, 1),
  }));
  const best = explanations[0] as Explanation;
  const held = before && explanations.find((each) => isSame(each, before));
  const waited = clamp((nowMs - sinceMs - SURE.fromMs) / (SURE.toMs - SURE.fromMs), 0, 1);
  const needed = held ? SURE.toOverturn : SURE.atFirst + waited * (SURE.atLast - SURE.atFirst);
  const chosen = best.probability >= needed ? best : held && held.probability > SURE.toKeep ? held : undefined;
  const conclusion = chosen ?? { what: 'undecided' as const, tag: null, section: null, probability: best.probability };
  return {
    ...conclusion,
    atMs: before && isSame(before, conclusion) ? before.atMs : nowMs,
    others: explanations.filter((each) => each !== chosen).slice(0, 3),
  };
}
