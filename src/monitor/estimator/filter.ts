/** The filter of a group of linked lines: its unknowns, which grow and shrink as cases open and close. */

import { sumOf } from '../../base/statistics.js';
import { DAY_MS, HOUR_MS } from '../../base/time.js';
import type { Belief, Form } from './gaussian.js';
import { age, observe, selected } from './gaussian.js';
import type { Layout, Unknown } from './layout.js';
import { YEAR_H } from './priors.js';
import type { Onset } from './suspicions.js';
import { ageOnsets, assumeInOnsets, newOnset, rearrangeOnset } from './suspicions.js';

/** One explanation of a case: that the unknown with this key has jumped. */
export interface Candidate {
  key: string;
  /** The bell that stands in for the jump's prior in the filter. */
  centre: number;
  variance: number;
  /** The variance that it had at first. */
  widest: number;
  /** What a jump of 1 did to the case's channel when it opened, as a share of the flow or of the cooling. */
  effect: number;
  probability: number;
  /** The jump, if this is the explanation. */
  size: number;
}

/** The explanation that a case is no new fault, but the end of an earlier one. */
export interface Ending {
  id: number;
  probability: number;
}

/** A change that has been found. Until its cause is certain, the filter has an unknown for each candidate. */
export interface Case {
  id: number;
  /** The keys of the line and of the channel in which it shows most. */
  line: string;
  channel: string;
  sinceMs: number;
  openedMs: number;
  creeps: boolean;
  /** Some evidence says that it is over, and that would pass for evidence of another cause. */
  mayHaveEnded?: boolean;
  /** It was there from the first day. */
  standing: boolean;
  /** An alarm has stood for it. */
  told: boolean;
  accepted: boolean;
  /** A jacket sensor or a survey shows it too, so the model has it and the section's alarm tells of it. */
  inModel: boolean;
  /** The flow or the cooling that `effect` is a share of. */
  whole: number;
  /** Likeliest first. Their probabilities hold if it is no ending. */
  candidates: Candidate[];
  ending: Ending | null;
}

/** Plain data, so that it survives a restart. */
export interface FilterState {
  keys: string[];
  belief: Belief;
  onsets: Onset[];
  cases: Case[];
}

/** The large part of a state, emptied. Only a step needs it. */
export function noBelief(): Pick<FilterState, 'belief' | 'onsets'> {
  return { belief: { mean: new Float64Array(0), covariance: new Float64Array(0) }, onsets: [] };
}

export const candidateKey = ({ id }: Pick<Case, 'id'>, { key }: Candidate): string => `case ${id}/${key}`;
export const endingKey = ({ id }: Pick<Case, 'id'>): string => `end of case ${id}`;

/** How far a case has moved its channel, as a share of the flow or of the cooling. */
export function caseEffect({ candidates }: Case): number {
  return sumOf(candidates, ({ probability, size, effect }) => probability * size * effect);
}

/** A fault that stands wanders by this share of its size in a day. While its cause is being sought, it is taken as steady. */
const WANDER_PER_DAY = { sudden: 0.02, creeping: 0.05 };
/** Few faults have their whole size at once. */
const SETTLING = { perHour: 0.3, overMs: 2 * HOUR_MS };
export const SOUGHT_FOR_MS = 14 * DAY_MS;

export class Filter {
  readonly state: FilterState;
  /** The lines' own, by key. */
  readonly unknowns: ReadonlyMap<string, Unknown>;
  readonly #layouts: readonly Layout[];
  #places = new Map<string, number>();
  readonly #faults: string[];
  #ofFlow: boolean[] = [];
  /** For each of a line's unknowns: its place, and those of the cases that add to it. */
  #slots = new Map<Layout, number[][]>();

  constructor(layouts: readonly Layout[], state: FilterState) {
    this.state = state;
    this.#layouts = layouts;
    this.unknowns = unknownsOf(layouts);
    this.#faults = [...this.unknowns.values()].flatMap(({ key, fault }) => (fault ? key : []));
    this.#index();
  }

  placeOf(key: string): number {
    return this.#places.get(key) ?? -1;
  }

  placesOf(found: Case): number[] {
    return found.candidates.map((candidate) => this.placeOf(candidateKey(found, candidate)));
  }

  /** A line's factors as a form of the filter's unknowns. */
  formOf(layout: Layout, by: readonly number[]): Form {
    const form: Form = { at: [], by: [] };
    const slots = this.#slots.get(layout) as number[][];
    for (let local = 0; local < by.length; local++) {
      const factor = by[local] as number;
      if (factor === 0) continue;
      for (const place of slots[local] as number[]) {
        form.at.push(place);
        form.by.push(factor);
      }
    }
    return form;
  }

  /**
   * The same for a cooling, with what the flows' own unknowns add to it as a given. The cooling is read far more finely
   * than it is modelled, and would bend the meters' errors, and so the leak, to mend its own. A case's jump is large
   * enough to be told by it.
   */
  coolingFormOf(layout: Layout, by: readonly number[]): { form: Form; given: number } {
    const whole = this.formOf(layout, by);
    const form: Form = { at: [], by: [] };
    let given = 0;
    for (let term = 0; term < whole.at.length; term++) {
      const at = whole.at[term] as number;
      if (this.#ofFlow[at]) given += (whole.by[term] as number) * (this.state.belief.mean[at] as number);
      else {
        form.at.push(at);
        form.by.push(whole.by[term] as number);
      }
    }
    return { form, given };
  }

  /** What each fault, and the end of each case, would add to a row. */
  effectsOn(layout: Layout, by: readonly number[]): Map<string, number> {
    const effects = new Map<string, number>();
    for (const [local, { key, fault }] of layout.unknowns.entries()) if (fault) effects.set(key, by[local] as number);
    for (const found of this.state.cases)
      effects.set(
        endingKey(found),
        sumOf(found.candidates, ({ key, probability, size }) => (effects.get(key) ?? 0) * probability * size),
      );
    return effects;
  }

  newOnset(sinceMs: number, hours: number, creeps: boolean): Onset {
    const faults = this.#faults;
    return newOnset(
      sinceMs,
      hours,
      creeps,
      creeps ? faults : [...faults, ...this.state.cases.map(endingKey)],
      this.state.keys.length,
    );
  }

  /** `memories` gives the learned memory of some unknowns. */
  age(hours: number, nowMs: number, memories: ReadonlyMap<string, number>): void {
    const { keys, belief, cases, onsets } = this.state;
    const [kept, added] = [new Float64Array(keys.length).fill(1), new Float64Array(keys.length)];
    for (const { key, deviation, memoryH, driftPerYear = 0 } of this.unknowns.values()) {
      const place = this.placeOf(key);
      const share = memoryH === undefined ? 1 : Math.exp(-hours / (memories.get(key) ?? memoryH));
      kept[place] = share;
      added[place] = deviation ** 2 * (1 - share * share) + (driftPerYear ** 2 * hours) / YEAR_H;
    }
    for (const found of cases) {
      const isSought = found.candidates.length > 1 && !found.creeps && nowMs - found.openedMs < SOUGHT_FOR_MS;
      const wander = isSought ? 0 : WANDER_PER_DAY[found.creeps ? 'creeping' : 'sudden'] ** 2 / 24;
      const settling = SETTLING.perHour ** 2 * Math.exp((found.sinceMs - nowMs) / SETTLING.overMs);
      for (const each of found.candidates) {
        const variance = (wander + settling) * hours * each.size ** 2 * each.probability;
        added[this.placeOf(candidateKey(found, each))] = variance;
        each.variance += variance;
      }
    }
    age(belief, kept, added);
    ageOnsets(onsets, kept);
  }

  /** Call it after `cases` has changed. A new unknown starts as exactly 0. */
  rearrange(): void {
    const { state } = this;
    const keys = [
      ...this.unknowns.keys(),
      ...state.cases.flatMap((found) => found.candidates.map((each) => candidateKey(found, each))),
    ];
    const places = keys.map((key) => this.placeOf(key));
    const endings = new Set(state.cases.map(endingKey));
    state.belief = selected(state.belief, places);
    state.keys = keys;
    for (const onset of state.onsets)
      rearrangeOnset(onset, places, (key) => this.unknowns.has(key) || endings.has(key));
    this.#index();
  }

  /** Takes in what is known without a reading. It is no evidence of a fault, but moves what the filter would have made of one. */
  assume(form: Form, value: number, variance: number): void {
    const { gain } = observe(this.state.belief, form, value, variance);
    assumeInOnsets(this.state.onsets, form, gain);
  }

  /** Makes an unknown less certain. */
  loosen(key: string, deviation: number): void {
    const { belief, keys } = this.state;
    const at = this.placeOf(key) * (keys.length + 1);
    belief.covariance[at] = (belief.covariance[at] as number) + deviation ** 2;
  }

  #index(): void {
    const { keys, cases } = this.state;
    this.#places = new Map(keys.map((key, at) => [key, at]));
    this.#ofFlow = keys.map((key) => this.unknowns.get(key)?.ofFlow === true);
    const slotsOf = ({ key }: Unknown): number[] =>
      [key, ...cases.map(({ id }) => `case ${id}/${key}`)].map((each) => this.placeOf(each)).filter((at) => at >= 0);
    this.#slots = new Map(this.#layouts.map((layout) => [layout, layout.unknowns.map(slotsOf)]));
  }
}

function unknownsOf(layouts: readonly Layout[]): Map<string, Unknown> {
  const unknowns = new Map<string, Unknown>();
  for (const unknown of layouts.flatMap((layout) => layout.unknowns))
    if (!unknowns.get(unknown.key)?.fault) unknowns.set(unknown.key, unknown);
  return unknowns;
}

/** The state of a group after an edit of the plant file: whatever the groups before it knew of its unknowns, and the prior for the rest. */
export function carriedOver(layouts: readonly Layout[], before: readonly FilterState[]): FilterState {
  const unknowns = unknownsOf(layouts);
  const same = before.find(
    ({ keys, cases }) =>
      keys.length === unknowns.size + sumOf(cases, ({ candidates }) => candidates.length) &&
      [...unknowns.keys()].every((key, at) => keys[at] === key),
  );
  if (same) return same;
  const cases = before
    .flatMap((state) => state.cases)
    .filter((found) => layouts.some(({ line }) => line.key === found.line))
    .map((found) => ({ ...found, candidates: found.candidates.filter(({ key }) => unknowns.has(key)) }))
    .filter(({ candidates }) => candidates.length > 0);
  for (const found of cases) if (!cases.some(({ id }) => id === found.ending?.id)) found.ending = null;
  const keys = [
    ...unknowns.keys(),
    ...cases.flatMap((found) => found.candidates.map((each) => candidateKey(found, each))),
  ];
  const belief = selected(
    noBelief().belief,
    keys.map(() => -1),
  );
  const left = new Set(keys);
  for (const state of before) {
    const places = keys.map((key) => (left.has(key) ? state.keys.indexOf(key) : -1));
    if (places.every((at) => at < 0)) continue;
    const part = selected(state.belief, places);
    for (const [at, value] of part.mean.entries()) belief.mean[at] = (belief.mean[at] as number) + value;
    for (const [at, value] of part.covariance.entries())
      belief.covariance[at] = (belief.covariance[at] as number) + value;
    for (const key of state.keys) left.delete(key);
  }
  for (const key of left)
    belief.covariance[keys.indexOf(key) * (keys.length + 1)] = (unknowns.get(key) as Unknown).deviation ** 2;
  return { keys, belief, onsets: [], cases };
}
