/** Opening a case on the evidence, weighing its explanations as more comes, and closing it. */

import { DAY_MS } from '../../base/time.js';
import type { Candidate, Case, Filter } from './filter.js';
import type { Belief, Bell, Evidence } from './gaussian.js';
import { addOuter, evidenceOn, logSum, observe, replaceBelief, weigh } from './gaussian.js';
import type { Onset } from './suspicions.js';
import { grownShare } from './suspicions.js';

/** The odds for a fault at which a case opens. Chosen on simulated plants for about 0.1 false alarms a line-year. */
export const OPENING_LOG_ODDS = Math.log(60);

/** An explanation that is this much less likely than the best is left out, and one that is this much likelier than all others is taken. */
const OUT_OF_THE_QUESTION = Math.log(1e7);
const CERTAIN = 0.9995;

/** No plant errs just as the model has it, so evidence counts for this share when causes are weighed against each other. */
const TEMPER = 0.6;

/** The prior of a fault, by the key of its unknown. For a case, it heeds what else is known of that time. */
export type PriorOf = (key: string, found?: Case) => readonly Bell[];

/** The channel in which a fault shows most. */
export type Showing = Pick<Case, 'line' | 'channel' | 'whole'> & { effects: ReadonlyMap<string, number> };

/**
 * Drops the suspicions that a case has just explained, or that its end has. Those of a creeping fault take weeks to
 * gather, so they stay unless they have `seen` the evidence and been stirred by it.
 */
export function dropSuspicions(filter: Filter, keys: readonly string[], seen: boolean): void {
  for (const { suspicions, creeps } of filter.state.onsets)
    for (const key of keys) {
      const { pull = 0, information = 0 } = suspicions[key] ?? {};
      if (!creeps || (seen && pull ** 2 > 4 * information)) delete suspicions[key];
    }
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
  const all = Object.entries(onset.suspicions)
    .filter(([key]) => effects.get(key) && filter.unknowns.has(key))
    .map(([key, suspicion]) => ({ key, suspicion, ...weigh(priorOf(key), suspicion) }))
    .sort((a, b) => b.logOdds - a.logOdds);
  const best = all[0]?.logOdds ?? 0;
  // A gross fault is seldom as tidy as its model, so the margin grows with the evidence.
  const kept = all.filter(({ logOdds }) => logOdds > best - OUT_OF_THE_QUESTION - 0.2 * Math.abs(best));
  const found: Case = {
    ...about,
    ...showing,
    sinceMs: onset.sinceMs,
    creeps: onset.creeps,
    accepted: false,
    inModel: false,
    candidates: kept.map(({ key, suspicion, mean, variance }) => ({
      key,
      pull: fresh ? 0 : suspicion.pull / grown,
      information: fresh ? 0 : suspicion.information / grown ** 2,
      variance: 4 * grown ** 2 * (mean * mean + variance),
      effect: (effects.get(key) as number) / showing.whole,
      probability: 1 / kept.length,
      size: mean * grown,
    })),
  };
  const absorbed = kept.map(({ suspicion }) => suspicion.absorbed);
  filter.state.cases.push(found);
  filter.rearrange();
  for (const [term, place] of filter.placesOf(found).entries()) {
    const direction = Float64Array.from(filter.state.keys, (_, at) =>
      at === place ? 1 : fresh ? 0 : -(absorbed[term]?.[at] ?? 0) / grown,
    );
    addOuter(filter.state.belief, direction, direction, (found.candidates[term] as Candidate).variance);
  }
  return found;
}

/** Ends a case whose fault has gone. `absorbed` is what the filter had made of its going. */
export function closeCase(filter: Filter, found: Case, absorbed?: Float32Array): void {
  const { state } = filter;
  for (const [at, moved] of absorbed?.entries() ?? [])
    state.belief.mean[at] = (state.belief.mean[at] as number) + moved;
  state.cases = state.cases.filter((each) => each !== found);
  filter.rearrange();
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

/** Updates a case's probabilities and sizes, and tells a belief that just one of its candidates is true. */
export function weighCase(filter: Filter, belief: Belief, found: Case, priorOf: PriorOf): void {
  const { candidates } = found;
  const places = filter.placesOf(found);
  const [only] = candidates;
  if (only && candidates.length === 1) {
    Object.assign(only, { probability: 1, size: belief.mean[places[0] as number] });
    return;
  }
  const evidence = evidenceOn(
    belief,
    places,
    candidates.map(({ variance }) => variance),
  );
  const weighed = candidates.map((each, at) => {
    const { pull, information } = evidence[at] as Evidence;
    // Since a creeping fault was found it has grown, so the earlier evidence tells of its cause but not of its size.
    const joint = { pull: pull + each.pull, information: information + each.information };
    const prior = priorOf(each.key, found);
    const tempered = weigh(prior, { pull: TEMPER * joint.pull, information: TEMPER * joint.information });
    if (!found.creeps) return { ...weigh(prior, joint), logOdds: tempered.logOdds };
    const before = weigh(prior, { pull: TEMPER * each.pull, information: TEMPER * each.information });
    const sized = [{ weight: 1, mean: before.mean, deviation: Math.sqrt(before.variance + (0.3 * each.size) ** 2) }];
    return {
      ...weigh(sized, { pull, information }),
      logOdds: before.logOdds + weigh(sized, { pull: TEMPER * pull, information: TEMPER * information }).logOdds,
    };
  });
  const total = logSum(weighed.map(({ logOdds }) => logOdds));
  const count = candidates.length;
  const mixed = { mean: new Float64Array(count), covariance: new Float64Array(count * count) };
  for (const [at, { logOdds, mean, variance }] of weighed.entries()) {
    const probability = Math.exp(logOdds - total);
    Object.assign(candidates[at] as Candidate, { probability, size: mean });
    mixed.mean[at] = probability * mean;
    mixed.covariance[at * (count + 1)] = probability * (variance + mean * mean);
  }
  addOuter(mixed, mixed.mean, mixed.mean, -1);
  replaceBelief(belief, places, mixed);
  candidates.sort((a, b) => b.probability - a.probability);
}

/** Once the cause is certain, the filter forgets the other candidates. It waits a day, in which a fault may still be growing. */
export function settleCase(filter: Filter, found: Case, nowMs: number): void {
  const [best, ...others] = found.candidates;
  if (!best || others.length === 0 || best.probability < CERTAIN || nowMs - found.openedMs < 3 * DAY_MS) return;
  for (const place of filter.placesOf(found).slice(1)) observe(filter.state.belief, { at: [place], by: [1] }, 0, 1e-18);
  found.candidates = [best];
  filter.rearrange();
}
