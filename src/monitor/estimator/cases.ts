/** Opening a case on the evidence, weighing its explanations as more comes, and closing it. */

import { sumOf } from '../../base/statistics.js';
import { DAY_MS } from '../../base/time.js';
import type { Candidate, Case, Ending, Filter } from './filter.js';
import { candidateKey, caseEffect, endingKey } from './filter.js';
import type { Belief, Bell, Evidence } from './gaussian.js';
import { addOuter, evidenceOn, formVariance, inverseOf, logSum, replaceBelief, weigh } from './gaussian.js';
import { MENDING, SEEN_MENDING } from './priors.js';
import type { Onset } from './suspicions.js';
import { grownShare, sharedInformation, suspicionsOf } from './suspicions.js';

/**
 * The odds for a fault at which a case opens, chosen on simulated plants for about 0.1 false alarms a line-year. Less
 * will do where waiting is costly, and a flaw of the model can't mislead: for a fresh step in a balance that is this
 * share of the flow, or so many times its lasting noise.
 */
export const OPENING = {
  logOdds: Math.log(60),
  urgent: { logOdds: Math.log(8), forMs: 1.5 * DAY_MS, share: 0.008, timesNoise: 5 },
};

/** An explanation that is this much less likely than the best is left out, and one that is this much likelier than all others is taken. */
const OUT_OF_THE_QUESTION = Math.log(1e7);
const CERTAIN = 0.9995;
/** A candidate's bell keeps this share of its first variance, so that it can still be divided out. A round judgement. */
const LEAST_WIDTH = 0.0005;

/** No plant errs just as the model has it, so evidence counts for this share when causes are weighed against each other. */
const TEMPER = 0.6;

const tempered = ({ pull, information }: Evidence): Evidence => ({
  pull: TEMPER * pull,
  information: TEMPER * information,
});
/** A fault is taken to have ended at once if that is this sure. The bar falls, until the likelier explanation is taken. */
const ENDED = { atFirst: 0.99, evenAfterMs: 2 * DAY_MS };

/** The prior of a fault, by the key of its unknown. For a case, it heeds what else is known of that time. */
export type PriorOf = (key: string, found?: Case) => readonly Bell[];

/** The channel in which a fault shows most. */
export type Showing = Pick<Case, 'line' | 'channel' | 'whole'> & { effects: ReadonlyMap<string, number> };

/**
 * Drops the suspicions that a case has just explained, or that its end has. Those of a creeping fault take weeks to
 * gather, so they stay unless they have `seen` the evidence and been stirred by it.
 */
export function dropSuspicions(filter: Filter, keys: readonly string[], seen: boolean): void {
  for (const onset of filter.state.onsets)
    for (const { key, at } of onset.creeps && !seen ? [] : suspicionsOf(onset, onset.creeps ? 2 : 0))
      if (keys.includes(key)) onset.keys[at] = null;
}

/**
 * Gives the filter an unknown for each fault that could explain an onset's evidence, and takes out of the other
 * unknowns what they have absorbed of it. With `fresh`, the filter has yet to see that evidence.
 */
export function openCase(
  filter: Filter,
  onset: Onset,
  about: Pick<Case, 'id' | 'openedMs' | 'standing'>,
  { effects, ...showing }: Showing,
  priorOf: PriorOf,
  fresh: boolean,
): Case {
  const grown = grownShare(onset, about.openedMs);
  const all = suspicionsOf(onset)
    .map((suspicion) => ({ key: suspicion.key, suspicion, ...weigh(priorOf(suspicion.key), suspicion) }))
    .sort((a, b) => b.logOdds - a.logOdds);
  const shown = all.filter(({ key }) => effects.get(key));
  const best = shown.find(({ key }) => filter.unknowns.has(key))?.logOdds ?? 0;
  // A gross fault is seldom as tidy as its model, so the margin grows with the evidence.
  const likely = shown.filter(({ logOdds }) => logOdds > best - OUT_OF_THE_QUESTION - 0.2 * Math.abs(best));
  const ending = likely.find(({ key }) => !filter.unknowns.has(key));
  const earlier = filter.state.cases.find((each) => endingKey(each) === ending?.key);
  const earlierOf = (key: string): Candidate | undefined => earlier?.candidates.find((each) => each.key === key);
  const kept = all.filter((each) => filter.unknowns.has(each.key) && (likely.includes(each) || earlierOf(each.key)));
  const found: Case = {
    ...about,
    ...showing,
    sinceMs: onset.sinceMs,
    creeps: onset.creeps,
    told: false,
    accepted: false,
    inModel: false,
    ending: ending && earlier ? { id: earlier.id, probability: 0.5 } : null,
    candidates: kept.map(({ key, mean, variance }) => {
      const widest = 4 * Math.max(grown ** 2 * (mean * mean + variance), (earlierOf(key)?.size ?? 0) ** 2);
      const effect = (effects.get(key) ?? 0) / showing.whole;
      return {
        key,
        centre: 0,
        variance: widest,
        widest,
        effect,
        probability: 1 / kept.length,
        size: mean * grown,
      };
    }),
  };
  filter.state.cases.push(found);
  filter.rearrange();
  for (const [term, place] of filter.placesOf(found).entries()) {
    const start = (kept[term]?.suspicion.at ?? 0) * filter.state.keys.length;
    const direction = Float64Array.from(filter.state.keys, (_, at) =>
      at === place ? 1 : fresh ? 0 : -(onset.absorbed[start + at] as number) / grown,
    );
    addOuter(filter.state.belief, direction, direction, (found.candidates[term] as Candidate).variance);
  }
  if (fresh) return found;
  const suspicions = kept.map(({ suspicion }) => suspicion);
  const information = suspicions.flatMap((one, at) =>
    suspicions.map(
      (other) =>
        sharedInformation(onset, one.at, other.at) / grown ** 2 +
        (one === other ? 1 / (found.candidates[at] as Candidate).variance : 0),
    ),
  );
  const covariance = inverseOf(Float64Array.from(information));
  const mean = covariance.map((row) =>
    sumOf([...suspicions.entries()], ([at, { pull }]) => ((row[at] as number) * pull) / grown),
  );
  replaceBelief(filter.state.belief, filter.placesOf(found), {
    mean: Float64Array.from(mean),
    covariance: Float64Array.from(covariance.flat()),
  });
  return found;
}

/** Forgets a case. */
export function closeCase(filter: Filter, found: Case): void {
  const { state } = filter;
  state.cases = state.cases.filter((each) => each !== found);
  for (const each of state.cases) if (each.ending?.id === found.id) each.ending = null;
  filter.rearrange();
}

export function isUnheeded({ told, inModel, openedMs }: Case, nowMs: number): boolean {
  return !told && !inModel && nowMs - openedMs > MENDING.unheeded.afterMs;
}

/** The prior of a case's ending, by `endingKey`. A leak that has stopped, or a wall that has improved, is no fault to mend. */
export function mendingOf(filter: Filter, key: string, nowMs: number, isSeenToEnd: (found: Case) => boolean): Bell[] {
  const found = filter.state.cases.find((each) => endingKey(each) === key);
  if (!found) return [];
  if (isSeenToEnd(found)) return [SEEN_MENDING];
  const { mean, unheeded } = MENDING;
  const perYear =
    found.accepted || found.standing
      ? MENDING.livedWithPerYear
      : isUnheeded(found, nowMs)
        ? unheeded.perYear
        : MENDING.perYear;
  const effects = { at: filter.placesOf(found), by: found.candidates.map(({ effect }) => effect) };
  const doubt = Math.sqrt(formVariance(effects, filter.state.belief)) / Math.abs(caseEffect(found)) || 0;
  const deviation = Math.hypot(MENDING.deviation, Math.min(doubt, MENDING.mostDoubt));
  const isFault = sumOf(found.candidates, ({ key, size, probability }) =>
    size > 0 || filter.unknowns.get(key)?.tag !== undefined ? probability : 0,
  );
  const chance = Math.max(isFault * (1 - (found.ending?.probability ?? 0)), 1e-6);
  return [{ weight: chance * perYear, mean, deviation }];
}

/** Ends a case that is too small to matter, by adding what is left of it to the line's own unknowns. */
export function foldCase(filter: Filter, found: Case): void {
  const { mean, covariance } = filter.state.belief;
  const size = mean.length;
  for (const [term, from] of filter.placesOf(found).entries()) {
    const to = filter.placeOf((found.candidates[term] as Candidate).key);
    mean[to] = (mean[to] as number) + (mean[from] as number);
    for (let at = 0; at < size; at++)
      covariance[to * size + at] = (covariance[to * size + at] as number) + (covariance[from * size + at] as number);
    for (let at = 0; at < size; at++)
      covariance[at * size + to] = (covariance[at * size + to] as number) + (covariance[at * size + from] as number);
  }
  closeCase(filter, found);
}

/** Updates a case's probabilities and sizes from the filter, and tells a copy of its belief that just one explanation is true. */
export function weighCase(filter: Filter, belief: Belief, found: Case, priorOf: PriorOf): void {
  const { candidates, ending } = found;
  const places = filter.placesOf(found);
  const [only] = candidates;
  if (only && candidates.length === 1 && !ending) {
    Object.assign(only, { probability: 1, size: filter.state.belief.mean[places[0] as number] });
    return;
  }
  const directions = candidates.map((one) => candidates.map((each) => Number(each === one)));
  const earlier = filter.state.cases.find(({ id }) => id === ending?.id)?.candidates;
  if (earlier)
    directions.push(
      candidates.map(({ key }) => sumOf(earlier, (each) => (each.key === key ? each.probability * each.size : 0))),
    );
  const weighed = evidenceOn(filter.state.belief, places, candidates, directions).map((evidence, at) => {
    const prior = priorOf(candidates[at]?.key ?? endingKey(ending as Ending), found);
    // Such a candidate is there only to be a part of the ending.
    const logOdds = candidates[at]?.effect === 0 ? Number.NEGATIVE_INFINITY : weigh(prior, tempered(evidence)).logOdds;
    return { ...weigh(prior, evidence), logOdds };
  });
  const logOdds = weighed.map((each) => each.logOdds);
  const [total, ofFaults] = [logSum(logOdds), logSum(logOdds.slice(0, candidates.length))];
  const mixed = { mean: new Float64Array(places.length), covariance: new Float64Array(places.length ** 2) };
  for (const [at, { logOdds, mean, variance }] of weighed.entries()) {
    const [probability, direction] = [Math.exp(logOdds - total), Float64Array.from(directions[at] as number[])];
    const each = candidates[at];
    if (each) Object.assign(each, { probability: Math.exp(logOdds - ofFaults), size: mean });
    else Object.assign(ending as Ending, { probability });
    for (const [term, by] of direction.entries())
      mixed.mean[term] = (mixed.mean[term] as number) + probability * mean * by;
    addOuter(mixed, direction, direction, probability * (variance + mean * mean));
  }
  addOuter(mixed, mixed.mean, mixed.mean, -1);
  replaceBelief(belief, places, mixed);
  candidates.sort((a, b) => b.probability - a.probability);
}

/**
 * Narrows the filter's bells for a case to what its explanations leave open. Wide ones would take in the next change as
 * well, and hide it. The weighing divides the bells out again, so no evidence counts twice.
 */
export function narrowCase(filter: Filter, found: Case): void {
  if (found.candidates.length === 1 || found.ending) return;
  for (const each of found.candidates) {
    const { probability, size } = each;
    const centre = probability * size;
    const wanted = (found.creeps ? 4 : 1) * (probability * size ** 2 + LEAST_WIDTH * each.widest);
    const isWider = wanted > each.variance;
    if (Math.abs(Math.log(wanted / each.variance)) < 0.7 && (centre - each.centre) ** 2 < wanted / 4) continue;
    const variance = isWider ? Math.max(wanted, 1.1 * each.variance) : Math.min(wanted, each.variance / 1.1);
    const [pull, information] = [centre / variance - each.centre / each.variance, 1 / variance - 1 / each.variance];
    const form = { at: [filter.placeOf(candidateKey(found, each))], by: [1] };
    // A reading with a negative variance takes back what an earlier one has added.
    filter.assume(form, pull / information, 1 / information);
    Object.assign(each, { centre, variance });
  }
}

/** Closes a case together with the one that it ends, once that is sure enough. Returns whether it did. */
export function settleEnding(filter: Filter, found: Case, nowMs: number): boolean {
  const earlier = filter.state.cases.find(({ id }) => id === found.ending?.id);
  if (!earlier || !found.ending) return false;
  const { probability } = found.ending;
  const doubt = (1 - ENDED.atFirst) ** Math.max(1 - Math.sqrt((nowMs - found.openedMs) / ENDED.evenAfterMs), 0);
  if (probability < doubt * doubt * (1 - probability)) found.ending = null;
  if (!found.ending || 1 - probability > doubt * probability) return false;
  for (const each of found.candidates) {
    const at = [found, earlier].map((one) => filter.placeOf(candidateKey(one, each))).filter((place) => place >= 0);
    filter.assume({ at, by: at.map(() => 1) }, 0, 1e-6 * each.widest);
  }
  closeCase(filter, found);
  closeCase(filter, earlier);
  return true;
}

/**
 * Once the cause is certain, the filter forgets the other candidates. It waits some days, in which a fault may still be
 * growing. A cause that a sensor bears out is kept too, or it would be doubted again when the sensor's alarm has cleared.
 */
export function settleCase(filter: Filter, found: Case, nowMs: number): void {
  const [best, ...others] = found.candidates;
  if (!best || others.length === 0 || found.ending || nowMs - found.openedMs < 3 * DAY_MS) return;
  const isBorneOut = found.inModel && filter.unknowns.get(best.key)?.fault === 'insulation';
  if (best.probability < (isBorneOut ? 0.9 : CERTAIN)) return;
  for (const place of filter.placesOf(found).slice(1)) filter.assume({ at: [place], by: [1] }, 0, 1e-18);
  found.candidates = [best];
  filter.rearrange();
}
