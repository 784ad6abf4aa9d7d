/** The time average of each stream's heat flow. Powers are averaged, never averages multiplied. */
import { createHash } from 'node:crypto';
import type { Span } from '../../base/time.js';
import { boilingPointK, type FluidState, type NoState, steamAt, waterAt } from '../../physics/steam.js';
import { type Line, type Plant, type Signal, type Stream, streamSignals } from '../../plant/plant.js';
import { tagsOf } from '../../plant/schema/signal.js';
import { reason } from './reasons.js';
import type { Steps } from './steps.js';
import { hasTotalizer } from './totalizer.js';

/** Means over the part of the window in which the whole balance is known. Pressure and temperature are flow-weighted. */
export interface StreamMeans {
  powerW: number;
  flowKgPerS: number | null;
  pressurePa: number | null;
  temperatureK: number | null;
}

export interface BalanceIntegral {
  /** Of the plant-file settings that it was computed with. */
  fingerprint: string;
  /** The share of the window in which every stream is known. */
  coverage: number;
  outOfService: boolean;
  /** In the order of the line's streams; empty when the coverage is 0. */
  streams: StreamMeans[];
  reasons: string[];
}

/** Half a bar above the atmosphere. A vented line stays below it. */
const UNDER_STEAM_PA = 150_000;

const fingerprints = new WeakMap<Line, string>();

export function fingerprintOf(plant: Plant, line: Line): string {
  let fingerprint = fingerprints.get(line);
  if (fingerprint === undefined) {
    const streams = line.streams.map((stream) => [stream.role, stream.dryness, streamSignals(stream)]);
    const units = line.balanceTags
      .map((name) => plant.tags.get(name)?.unit)
      .map((unit) => [unit?.factor, unit?.offset]);
    const settings = JSON.stringify([line.fluid, line.idleFlowKgPerS, streams, units]);
    fingerprint = createHash('sha256').update(settings).digest('base64url').slice(0, 8);
    fingerprints.set(line, fingerprint);
  }
  return fingerprint;
}

export function streamState(
  line: Line,
  stream: Stream,
  pressurePa: number,
  temperatureK?: number,
): FluidState | NoState {
  if (line.fluid === 'water') return waterAt({ pressurePa, temperatureK: temperatureK ?? Number.NaN });
  return steamAt({ pressurePa, temperatureK, dryness: stream.dryness });
}

/** Walks a signal's steps, in SI. */
class Cursor {
  value = Number.NaN;
  nextMs = Number.POSITIVE_INFINITY;
  #index = -1;
  readonly #steps: Steps | undefined;
  readonly #factor: number = 1;
  readonly #offset: number = 0;

  constructor(plant: Plant, signal: Signal, steps: ReadonlyMap<string, Steps>) {
    if ('constant' in signal) {
      this.value = signal.constant;
      return;
    }
    const unit = plant.tags.get(signal.tag)?.unit;
    this.#steps = steps.get(signal.tag);
    this.#factor = unit?.factor ?? 1;
    this.#offset = unit?.offset ?? 0;
    if (this.#steps) this.step();
  }

  step(): void {
    this.#index++;
    this.value = (this.#steps?.values[this.#index] ?? Number.NaN) * this.#factor + this.#offset;
    this.nextMs = this.#steps?.times[this.#index + 1] ?? Number.POSITIVE_INFINITY;
  }
}

/** One stream's present reading, and its running sums. */
class Meter {
  /** NaN while unknown. */
  powerW = 0;
  flowKgPerS = 0;
  cold = false;
  readonly cursors: Cursor[];
  readonly #line: Line;
  readonly #stream: Stream;
  readonly #flow?: Cursor;
  readonly #pressure?: Cursor;
  readonly #temperature?: Cursor;
  readonly #heat?: Cursor;
  #state: FluidState | NoState | undefined;
  #statePa = Number.NaN;
  #stateK: number | undefined = Number.NaN;
  readonly #sums = { energy: 0, mass: 0, weight: 0, pressure: 0, temperature: 0 };

  constructor(plant: Plant, line: Line, stream: Stream, steps: ReadonlyMap<string, Steps>) {
    const cursors = streamSignals(stream).map((signal) => signal && new Cursor(plant, signal, steps));
    [this.#flow, this.#pressure, this.#temperature, this.#heat] = cursors;
    this.cursors = cursors.filter((cursor) => cursor !== undefined);
    this.#line = line;
    this.#stream = stream;
  }

  get idle(): boolean {
    return this.#heat ? this.powerW === 0 : Math.abs(this.flowKgPerS) <= this.#line.idleFlowKgPerS;
  }

  /** Undefined where no instrument tells. */
  get underSteam(): boolean | undefined {
    const { pressure, temperature } = this.#stream;
    if (this.#line.fluid !== 'steam' || !this.#state || tagsOf([pressure, temperature]).length === 0) return undefined;
    return this.#state.ok && this.#state.pressurePa > UNDER_STEAM_PA;
  }

  read(reasons: Set<string>): void {
    if (!this.#flow) {
      this.powerW = this.#heat?.value ?? Number.NaN;
      return;
    }
    const pressurePa = this.#pressure?.value ?? Number.NaN;
    const temperatureK = this.#temperature?.value;
    if (pressurePa !== this.#statePa || temperatureK !== this.#stateK) {
      const known = !Number.isNaN(pressurePa) && !Number.isNaN(temperatureK);
      this.#state = known ? streamState(this.#line, this.#stream, pressurePa, temperatureK) : undefined;
      this.#statePa = pressurePa;
      this.#stateK = temperatureK;
    }
    const state = this.#state;
    this.flowKgPerS = this.#flow.value;
    this.cold = state?.ok === false && (temperatureK ?? 0) < (boilingPointK(pressurePa) ?? 373.15);
    if (this.flowKgPerS === 0 || (this.cold && this.idle)) {
      this.flowKgPerS = 0;
      this.powerW = 0;
    } else if (this.flowKgPerS < -this.#line.idleFlowKgPerS) {
      reasons.add(reason('reverse-flow', this.#subject(this.#stream.flow)));
      this.powerW = Number.NaN;
    } else {
      if (state?.ok === false)
        reasons.add(reason(state.problem, this.#subject(this.#stream.temperature ?? this.#stream.pressure)));
      this.powerW = state?.ok ? this.flowKgPerS * state.enthalpyJPerKg : Number.NaN;
    }
  }

  accumulate(heldMs: number): void {
    const sums = this.#sums;
    sums.energy += this.powerW * heldMs;
    sums.mass += this.flowKgPerS * heldMs;
    if (!this.#state?.ok) return;
    const weight = Math.abs(this.flowKgPerS) * heldMs;
    sums.weight += weight;
    sums.pressure += weight * this.#state.pressurePa;
    sums.temperature += weight * this.#state.temperatureK;
  }

  means(coveredMs: number): StreamMeans {
    const { energy, mass, weight, pressure, temperature } = this.#sums;
    return {
      powerW: energy / coveredMs,
      flowKgPerS: this.#flow ? mass / coveredMs : null,
      pressurePa: weight > 0 ? pressure / weight : null,
      temperatureK: weight > 0 ? temperature / weight : null,
    };
  }

  #subject(signal: Signal | undefined): string {
    return signal && 'tag' in signal ? signal.tag : this.#stream.id;
  }
}

/** Meters cut off at low flow, so a line may be kept hot without any showing a flow. */
function stateOf(meters: readonly Meter[]): 'flowing' | 'cold' | 'standby' | 'stopped' {
  if (!meters.every((meter) => meter.idle)) return 'flowing';
  if (meters.some((meter) => meter.cold)) return 'cold';
  if (meters.some((meter) => meter.powerW !== 0)) return 'flowing';
  const signs = meters.flatMap((meter) => meter.underSteam ?? []);
  return signs.length > 0 && signs.every(Boolean) ? 'standby' : 'stopped';
}

/** Counts only the time in which every stream is known: a balance of streams from different moments means nothing. */
export function integrateStreams(
  plant: Plant,
  line: Line,
  steps: ReadonlyMap<string, Steps>,
  span: Span,
): BalanceIntegral {
  const meters = line.streams.map((stream) => new Meter(plant, line, stream, steps));
  const cursors = meters.flatMap((meter) => meter.cursors);
  const reasons = new Set<string>();
  let coveredMs = 0;
  const spentMs = { flowing: 0, cold: 0, standby: 0, stopped: 0 };
  for (let timeMs = span.startMs; timeMs < span.endMs; ) {
    let nextMs = span.endMs;
    for (const cursor of cursors) {
      if (cursor.nextMs <= timeMs) cursor.step();
      nextMs = Math.min(nextMs, cursor.nextMs);
    }
    for (const meter of meters) meter.read(reasons);
    if (meters.every((meter) => !Number.isNaN(meter.powerW))) {
      const state = stateOf(meters);
      coveredMs += nextMs - timeMs;
      spentMs[state] += nextMs - timeMs;
      if (state === 'flowing') for (const meter of meters) meter.accumulate(nextMs - timeMs);
    }
    timeMs = nextMs;
  }
  // Between two counts a totalizer shows no flow, which is no stop.
  const stillMs = spentMs.cold + (hasTotalizer(plant, line) ? 0 : spentMs.standby + spentMs.stopped);
  if (spentMs.flowing > 0 && stillMs > 0) reasons.add(reason('unsteady'));
  if (spentMs.flowing === 0 && spentMs.standby > 0) reasons.add(reason('standby'));
  return {
    fingerprint: fingerprintOf(plant, line),
    coverage: coveredMs / (span.endMs - span.startMs),
    outOfService: coveredMs > 0 && spentMs.flowing + spentMs.standby === 0,
    streams: coveredMs > 0 ? meters.map((meter) => meter.means(coveredMs)) : [],
    reasons: [...reasons],
  };
}
