/**
 * Estimates a group of linked lines. Windows gather into pieces of ten minutes, and pieces into hours, which the filter
 * takes. A piece that is far out is held back: if it stays so it opens a case at once, and if not it was a spike.
 */

import { clamp } from '../../base/statistics.js';
import type { Span } from '../../base/time.js';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../base/time.js';
import type { Line } from '../../plant/plant.js';
import type { PriorOf, Showing } from './cases.js';
import { dropSuspicions, foldCase, narrowCase, OPENING, openCase, settleCase, settleEnding } from './cases.js';
import type { Case, FilterState } from './filter.js';
import { caseEffect, endingKey, Filter } from './filter.js';
import type { Belief, Form } from './gaussian.js';
import { copyOf, formValue, formVariance, logSum, observe } from './gaussian.js';
import type { Channel, Layout } from './layout.js';
import { addLinear } from './linear.js';
import type { ChannelState, Held, LineMemory } from './memory.js';
import { newChannel } from './memory.js';
import type { NoiseKind } from './noise.js';
import { learnFromHour, learnFromPiece, newNoise, PIECE_MS, whiteVariance } from './noise.js';
import { outlooksOf } from './outlook.js';
import { CREEP } from './priors.js';
import type { Row } from './rows.js';
import type { Onset, Ranked, Suspicion } from './suspicions.js';
import { followOnsets, ranked, suspicionsOf, withOnsets } from './suspicions.js';

export interface GroupState {
  filter: FilterState;
  steppedMs: number | null;
}

/** What else is known, from outside the balance. */
export interface Circumstances {
  priorOf: PriorOf;
  /** For how long a line's balance must stay far out, if the plant file says. */
  holdMsOf: (line: Line) => number | undefined;
  nextCaseId: () => number;
}

/** A piece is far out at this many deviations, and stays held while it is half as far. Until the noise is known, it takes twice as many. */
const FAR_OUT = 4.5;
/** Roughly, and well. */
const NOISE_KNOWN_AFTER = { pieces: 36, hours: 240 };

/**
 * For how long a piece must stay far out. A cooling takes the most, since steel takes hours to follow a change, and a
 * shower passes. A balance takes longer than its own spikes have lasted, unless a gross share of the flow is missing.
 */
const HOLD = { leastMs: 30 * MINUTE_MS, mostMs: 3 * HOUR_MS, perSpike: 3, grossShare: 0.1 };

/** What is there this soon after the first data was there from the start. */
const FIRST_DAY_MS = 12 * HOUR_MS;

/** The filter stays small: beyond this many cases on a line, the smallest that nobody is told of joins the normal. */
const MOST_CASES = 5;

/** The outlooks take a third of the work, and change slowly unless a case is new. */
const LOOK = { everyMs: 6 * HOUR_MS, stirredForMs: DAY_MS };

function joined<Joined extends Row>(mean: Joined | null, row: Joined): Joined {
  if (!mean) return row;
  const share = row.ms / (mean.ms + row.ms);
  addLinear(mean, mean, -share);
  addLinear(mean, row, share);
  mean.size += share * (row.size - mean.size);
  mean.whole += share * (row.whole - mean.whole);
  mean.rough = Math.max(mean.rough, row.rough);
  mean.unseen += share * (row.unseen - mean.unseen);
  mean.saturated ||= row.saturated;
  mean.ms += row.ms;
  return mean;
}

const kindOf = ({ stream }: Channel): NoiseKind => (stream === null ? 'balance' : 'cooling');

const logOddsOf = (rivals: readonly Ranked[]): number => logSum(rivals.map(({ logOdds }) => logOdds));

interface Tap {
  layout: Layout;
  channel: Channel;
  state: ChannelState;
}

export class Group {
  readonly layouts: readonly Layout[];
  readonly filter: Filter;
  readonly state: GroupState;
  readonly #memories: ReadonlyMap<string, LineMemory>;
  readonly #circumstances: Circumstances;
  readonly #taps = new Map<Layout, Tap[]>();

  /** `memories` is by the line's key, and has a line once it has been seen to flow. */
  constructor(
    layouts: readonly Layout[],
    state: GroupState,
    memories: ReadonlyMap<string, LineMemory>,
    circumstances: Circumstances,
  ) {
    this.layouts = layouts;
    this.state = state;
    this.filter = new Filter(layouts, state.filter);
    this.#memories = memories;
    this.#circumstances = circumstances;
  }

  /** Takes a line's window: a row for each channel that can be trusted in it. */
  add(layout: Layout, rows: readonly (Row | undefined)[], endMs: number): void {
    for (const [at, tap] of this.#tapsOf(layout).entries()) {
      const { state } = tap;
      const row = rows[at];
      if (row) state.piece = joined(state.piece, row);
      else state.recent = null;
      if (!row && state.held && endMs - state.held.sinceMs > 2 * state.held.ms + HOUR_MS) state.held = null;
      if (state.piece && (state.piece.ms >= 0.75 * PIECE_MS || !this.#memories.get(layout.line.key)?.outlook))
        this.#judge(tap, state.piece, endMs);
    }
  }

  /** Call it when all the lines of a window have been added. Returns whether the filter has stepped. */
  step({ startMs, endMs }: Span): boolean {
    const taps: Tap[] = [];
    for (const layout of this.layouts) taps.push(...this.#tapsOf(layout));
    const isUnseen = this.layouts.some(
      ({ line }) => this.#memories.get(line.key)?.parts && !this.#memories.get(line.key)?.outlook,
    );
    const isDue = Math.floor(endMs / HOUR_MS) > Math.floor((this.state.steppedMs ?? startMs) / HOUR_MS);
    const lasting = taps.filter(
      (tap) =>
        tap.state.held && (tap.state.held.ms >= this.#holdMsOf(tap, tap.state.held) || tap.state.noise.pieces === 0),
    );
    if (!isDue && !isUnseen && lasting.length === 0) return false;
    // The first is tried before the filter takes the neighbours' readings, and so gets used to them.
    const tried = lasting.slice(0, 1).map((tap) => this.#tryFaults(tap, taps, endMs));
    this.#takeHour(taps, this.state.steppedMs ?? startMs, endMs);
    for (const [at, tap] of lasting.entries())
      this.#takeHeld(tap, tried[at] ?? this.#tryFaults(tap, taps, endMs), taps, endMs);
    this.#explainOnsets(taps, endMs);
    const { cases } = this.filter.state;
    for (const found of cases) settleCase(this.filter, found, endMs);
    const isStirred = isUnseen || cases.some(({ openedMs, ending }) => ending || endMs - openedMs < LOOK.stirredForMs);
    const isStale = Math.floor(endMs / LOOK.everyMs) > Math.floor((this.state.steppedMs ?? 0) / LOOK.everyMs);
    this.state.steppedMs = endMs;
    if (isStirred || isStale) this.#look();
    for (const found of cases) narrowCase(this.filter, found);
    if (cases.filter((found) => this.#ends(found, endMs)).length > 0) this.#look();
    return true;
  }

  /** Ends a case that has faded. One that did so within a day was a spike, though nobody knows of what length. */
  fold(found: Case): void {
    if ((this.state.steppedMs ?? 0) - found.sinceMs < DAY_MS) this.#noteSpike(found, HOLD.mostMs / HOLD.perSpike);
    foldCase(this.filter, found);
  }

  /** After a calibration or a repair, a line's instruments may be anywhere within about twice their accuracy. */
  recalibrate(layout: Layout): void {
    for (const { key, fault, deviation } of layout.unknowns) {
      if (fault === 'meter' || fault === 'thermometer') this.filter.loosen(key, 2.5 * deviation);
    }
    this.release(layout);
  }

  /** Forgets what is held back or suspected of a line, as when a failed instrument turns out to be the reason. */
  release(layout: Layout): void {
    for (const { state } of this.#tapsOf(layout)) Object.assign(state, { piece: null, hour: null, held: null });
    dropSuspicions(this.filter, this.#keysOf(layout), true);
  }

  #tapsOf(layout: Layout): Tap[] {
    const known = this.#taps.get(layout);
    const memory = this.#memories.get(layout.line.key);
    if (known || !memory) return known ?? [];
    const taps = layout.channels.map((channel) => {
      memory.channels[channel.key] ??= newChannel(newNoise(kindOf(channel)));
      return { layout, channel, state: memory.channels[channel.key] as ChannelState };
    });
    this.#taps.set(layout, taps);
    return taps;
  }

  #noteSpike({ line, channel }: Case, ms: number): void {
    const noise = this.#memories.get(line)?.channels[channel]?.noise;
    if (noise && ms < HOLD.mostMs) noise.spikeMs = Math.max(noise.spikeMs, ms);
  }

  /** Whether a case has turned out to be the end of another. */
  #ends(found: Case, nowMs: number): boolean {
    const earlier = this.filter.state.cases.find(({ id }) => id === found.ending?.id);
    if (!earlier || !settleEnding(this.filter, found, nowMs)) return false;
    this.#noteSpike(earlier, found.sinceMs - earlier.sinceMs);
    return true;
  }

  #holdMsOf(tap: Tap, held: Held): number {
    if (tap.channel.stream !== null) return HOLD.mostMs;
    const spikeMs = HOLD.perSpike * tap.state.noise.spikeMs;
    const isGross = Math.abs(this.#deviations(tap, held).residual) > HOLD.grossShare * held.whole;
    return this.#circumstances.holdMsOf(tap.layout.line) ?? clamp(isGross ? 0 : spikeMs, HOLD.leastMs, HOLD.mostMs);
  }

  #formOf({ layout, channel, state: { noise } }: Tap, row: Row): { form: Form; given: number } {
    row.by[channel.lasting] = noise.lasting * row.size;
    row.by[channel.slow] = noise.slow * row.size;
    return channel.stream === null
      ? { form: this.filter.formOf(layout, row.by), given: 0 }
      : this.filter.coolingFormOf(layout, row.by);
  }

  #deviations(tap: Tap, row: Row): { residual: number; deviations: number } {
    const { belief } = this.filter.state;
    const { noise } = tap.state;
    const { form, given } = this.#formOf(tap, row);
    const residual = -row.base - given - formValue(form, belief.mean);
    const noisy = whiteVariance(noise, row) + (noise.lasting * row.size) ** 2 * (1 - Math.exp(-2 / noise.memoryH));
    // The filter's own doubt is slow to work out, and only makes a small residual smaller.
    const variance = residual ** 2 < 4 * noisy ? noisy : noisy + formVariance(form, belief);
    return { residual, deviations: residual / Math.sqrt(variance) };
  }

  #judge(tap: Tap, piece: Row, endMs: number): void {
    const { state, channel } = tap;
    const { residual, deviations } = this.#deviations(tap, piece);
    const isFirst = state.last === null && state.hour === null;
    const limit = isFirst ? 3 : FAR_OUT * (state.noise.pieces < NOISE_KNOWN_AFTER.pieces ? 2 : 1);
    // The filter's own values move once an hour, which is no noise of the readings.
    if (!isFirst) learnFromPiece(state.noise, kindOf(channel), piece, residual);
    state.piece = null;
    if (channel.stream === null && this.layouts.length > 1) {
      if (state.recent) state.recent.ms = PIECE_MS;
      state.recent = joined(state.recent, state.recent ? piece : { ...piece, by: piece.by.slice() });
    }
    if (state.held && deviations * state.held.sign < FAR_OUT / 2) {
      state.noise.spikeMs = Math.max(state.noise.spikeMs, state.held.ms);
      state.held = null;
    }
    if (state.held || Math.abs(deviations) > limit)
      state.held = joined(state.held, { ...piece, sinceMs: endMs - piece.ms, sign: Math.sign(deviations) });
    else state.hour = joined(state.hour, piece);
  }

  #take(tap: Tap, row: Row, belief: Belief, onsets: readonly Onset[], nowMs: number): number {
    const { form, given } = this.#formOf(tap, row);
    const effects = this.filter.effectsOn(tap.layout, row.by);
    const innovation = observe(belief, form, -row.base - given, whiteVariance(tap.state.noise, row));
    followOnsets(onsets, form, innovation, effects, nowMs);
    tap.state.last = row;
    return innovation.residual / Math.sqrt(innovation.variance);
  }

  #takeHour(taps: readonly Tap[], startMs: number, endMs: number): void {
    const { filter } = this;
    filter.age(
      (endMs - startMs) / HOUR_MS,
      endMs,
      new Map(taps.map(({ channel, state }) => [`lasting:${channel.key}`, state.noise.memoryH])),
    );
    const longestMs = Math.max(0, ...taps.map(({ state }) => state.hour?.ms ?? 0));
    const sinceMs = Math.max(startMs, endMs - Math.max(longestMs, HOUR_MS));
    const firstMs = Math.min(...this.layouts.map(({ line }) => this.#memories.get(line.key)?.firstMs ?? endMs));
    if (longestMs > 0)
      filter.state.onsets = withOnsets(filter.state.onsets, sinceMs, (sinceMs - firstMs) / HOUR_MS, (hours, creeps) =>
        filter.newOnset(sinceMs, hours, creeps),
      );
    for (const tap of taps) {
      const { state, channel } = tap;
      if (!state.hour) continue;
      const isFirst = state.last === null;
      const deviations = this.#take(tap, state.hour, filter.state.belief, filter.state.onsets, endMs);
      if (!isFirst && !state.hour.saturated && state.hour.unseen < state.noise.lasting * state.hour.size)
        learnFromHour(state.noise, kindOf(channel), deviations);
      state.hour = state.recent = null;
      state.noise.lastPiece = state.last && state.last.ms > 2 * PIECE_MS ? null : state.noise.lastPiece;
    }
  }

  /** Tries every fault on a copy, so that the filter itself never sees a gross one unexplained. */
  #tryFaults(first: Tap, taps: readonly Tap[], nowMs: number): Ranked[] {
    const { filter } = this;
    const held = first.state.held as Held;
    const onset = filter.newOnset(held.sinceMs, 1, false);
    const trial = copyOf(filter.state.belief);
    for (const tap of taps) {
      // What the neighbours show speaks for or against a meter which they share.
      const row = tap.state.held ?? tap.state.recent;
      if (row && Math.abs((tap.state.held ?? held).sinceMs - held.sinceMs) <= HOUR_MS)
        this.#take(tap, row, trial, [onset], nowMs);
    }
    const effects = filter.effectsOn(first.layout, held.by);
    const rivals = ranked([onset], this.#circumstances.priorOf).filter(({ key }) => effects.get(key));
    // A first reading has no time of onset to pay for.
    return first.state.noise.pieces === 0 || logOddsOf(rivals) > OPENING.logOdds || this.#isUrgent(rivals, [first])
      ? rivals
      : [];
  }

  #takeHeld(tap: Tap, rivals: readonly Ranked[], taps: readonly Tap[], nowMs: number): void {
    const held = tap.state.held as Held;
    // A case that has just opened or closed in another channel may explain this one too.
    if (Math.abs(this.#deviations(tap, held).deviations) > 3)
      this.#act(
        rivals,
        taps.filter(({ state }) => state.held),
        nowMs,
        true,
      );
    this.#take(tap, held, this.filter.state.belief, this.filter.state.onsets, nowMs);
    tap.state.held = null;
  }

  #explainOnsets(taps: readonly Tap[], nowMs: number): void {
    const grown = this.filter.state.onsets.filter(({ creeps, sinceMs }) => !creeps || nowMs - sinceMs > CREEP.leastMs);
    const all = ranked(grown, this.#circumstances.priorOf);
    const [best] = all;
    for (const found of this.filter.state.cases)
      found.mayHaveEnded = all.some(({ key, logOdds }) => key === endingKey(found) && logOdds > -2);
    if (!best) return;
    const related = this.layouts
      .map((layout) => this.#keysOf(layout))
      .filter((keys) => keys.includes(best.key))
      .flat();
    const rivals = all.filter(({ key }) => related.includes(key));
    const fresh = rivals.filter(({ onset }) => !onset.creeps && nowMs - onset.sinceMs < OPENING.urgent.forMs);
    if (logOddsOf(rivals) > OPENING.logOdds) this.#act(rivals, taps, nowMs, false);
    else if (this.#isUrgent(fresh, taps)) this.#act(fresh, taps, nowMs, false);
  }

  /** The end of a fault never is: told too soon, it makes two alarms of one. */
  #isUrgent(rivals: readonly Ranked[], taps: readonly Tap[]): boolean {
    const faults = rivals.filter(({ key }) => this.filter.unknowns.has(key));
    const showing = logOddsOf(faults) > OPENING.urgent.logOdds ? this.#showing(faults, taps) : undefined;
    const tap = taps.find(({ channel }) => channel.key === showing?.channel);
    if (!showing || tap?.channel.stream !== null || tap.state.noise.hours < NOISE_KNOWN_AFTER.hours) return false;
    const { key, onset } = faults[0] as Ranked;
    const { pull, information } = suspicionsOf(onset).find((each) => each.key === key) as Suspicion;
    const { share, timesNoise } = OPENING.urgent;
    const least = Math.min(share * showing.whole, timesNoise * tap.state.noise.lasting * (tap.state.last?.size ?? 0));
    return (pull / information) * (showing.effects.get(key) ?? 0) > least;
  }

  #keysOf({ unknowns, line }: Layout): string[] {
    return [
      ...unknowns.flatMap(({ key, fault }) => (fault ? key : [])),
      ...this.filter.state.cases.filter((found) => found.line === line.key).map(endingKey),
    ];
  }

  /** Opens a case for a change: a fault that has begun, or one that has ended. */
  #act(rivals: readonly Ranked[], taps: readonly Tap[], nowMs: number, fresh: boolean): void {
    const { filter } = this;
    const best = rivals.find(({ key }) => filter.unknowns.has(key));
    const showing = this.#showing(rivals, taps);
    if (!best || !showing) return;
    // The likeliest may be an ending, whose onset then holds.
    const { onset } = rivals.find((each) => each.onset.keys.includes(best.key)) as Ranked;
    const standing = onset.sinceMs < (this.#memories.get(showing.line)?.firstMs ?? 0) + FIRST_DAY_MS && !onset.creeps;
    const about = { id: this.#circumstances.nextCaseId(), openedMs: nowMs, standing };
    const found = openCase(filter, onset, about, showing, this.#circumstances.priorOf, fresh);
    const { candidates, line } = found;
    for (const layout of this.layouts) {
      if (layout.unknowns.some(({ key }) => candidates.some((each) => each.key === key)))
        dropSuspicions(filter, this.#keysOf(layout), !fresh);
    }
    const quiet = filter.state.cases.filter((each) => each.line === line && each !== found);
    const smallest = quiet.sort((a, b) => Math.abs(caseEffect(a)) - Math.abs(caseEffect(b)))[0];
    if (smallest && quiet.length >= MOST_CASES && Math.abs(caseEffect(smallest)) < 0.1) foldCase(filter, smallest);
  }

  /** Where the likeliest fault shows most. What may be the end of a case is sought where that case shows. */
  #showing(rivals: readonly Ranked[], taps: readonly Tap[]): Showing | undefined {
    const best = rivals.find((each) => this.filter.unknowns.has(each.key));
    if (!best) return undefined;
    const { key, onset } = best;
    const ended = this.filter.state.cases.find((found) => endingKey(found) === rivals[0]?.key);
    const sign = Math.sign(onset.pulls[onset.keys.indexOf(key)] ?? 1);
    const seen = taps.flatMap(({ layout, channel, state: { last, noise } }) => {
      const effects = last && this.filter.effectsOn(layout, last.by);
      const shown =
        last && effects
          ? (sign * (effects.get(key) ?? 0)) / (last.size * Math.hypot(noise.lasting, noise.slow, noise.white / 2))
          : 0;
      // A wrong meter between two lines is told of on the one that seems to lose steam, and always by its balance.
      const weight =
        channel.stream === null && this.filter.unknowns.get(key)?.fault === 'meter' ? (shown > 0 ? 30 : 10) : 1;
      return last && effects && shown
        ? { line: layout.line.key, channel: channel.key, whole: last.whole, effects, score: weight * Math.abs(shown) }
        : [];
    });
    const first = seen.find(({ channel }) => channel === ended?.channel) ?? seen.sort((a, b) => b.score - a.score)[0];
    return first && { line: first.line, channel: first.channel, whole: first.whole, effects: first.effects };
  }

  #look(): void {
    const seen = this.layouts.flatMap((layout) => {
      const memory = this.#memories.get(layout.line.key);
      return memory?.parts ? { layout, memory, parts: memory.parts, model: memory.model } : [];
    });
    for (const [at, outlook] of outlooksOf(this.filter, seen, this.#circumstances.priorOf).entries())
      (seen[at] as { memory: LineMemory }).memory.outlook = outlook;
  }
}
