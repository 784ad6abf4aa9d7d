/** The time average of each stream's heat flow. Powers are averaged, never averages multiplied. */

import { createHash } from 'node:crypto';
import type { Span } from '../../base/time.js';
import type { Tag } from '../../plant/plant.js';
import { type Line, type Plant, type Signal, type Stream, streamSignals, tagSi } from '../../plant/plant.js';
import { densityExponent, idleKgPerS, isVolume } from './flow-meter.js';
import { LineReader } from './line-reader.js';
import { designConductance, unmeteredJoints } from './profile.js';
import { reason } from './reasons.js';
import { isColdStream, isIdle, isOff, serviceOf } from './service.js';
import type { Steps } from './steps.js';
import type { Cell, StreamReading } from './stream-reading.js';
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

const fingerprints = new WeakMap<Line, string>();

/** What the streams of a line that is no trunk also rest on. */
function networkOf(plant: Plant, line: Line): unknown {
  const lenders =
    line.borrowedTags.length > 0
      ? plant.lines.filter(({ balanceTags }) => balanceTags.some((name) => line.borrowedTags.includes(name)))
      : [];
  return [line, ...lenders].map((each) => [
    each.streams.map(({ id: _id, kind: _kind, link, ...stream }) => [
      stream,
      link?.end,
      link?.position,
      link?.reversible,
      link?.outlet,
    ]),
    each.parents,
    each.sections.map(designConductance),
    ...unmeteredJoints(each),
  ]);
}

/** Stored integrals carry it, so what it gives for a trunk with plain tags must never change. */
export function fingerprintOf(plant: Plant, line: Line): string {
  let fingerprint = fingerprints.get(line);
  if (fingerprint === undefined) {
    const streams = line.streams.map((stream) => [stream.role, stream.dryness, streamSignals(stream)]);
    const units = [...line.balanceTags, ...line.borrowedTags].map((name) => {
      const tag = plant.tags.get(name) as Tag;
      const { unit, scale, offset, meter, formula } = tag;
      const isPlain = scale === 1 && offset === 0 && !meter && formula === undefined;
      return [
        unit.factor,
        unit.offset,
        ...(isPlain ? [] : [scale, offset, meter, formula]),
        ...(isVolume(tag) ? ['volume'] : []),
      ];
    });
    const settings = JSON.stringify([
      line.fluid,
      line.idleFlowKgPerS,
      streams,
      units,
      ...(line.isTrunk ? [] : [networkOf(plant, line)]),
    ]);
    fingerprint = createHash('sha256').update(settings).digest('base64url').slice(0, 8);
    fingerprints.set(line, fingerprint);
  }
  return fingerprint;
}

/** Walks a tag's steps, in SI. */
class Cursor implements Cell {
  value = Number.NaN;
  nextMs = Number.POSITIVE_INFINITY;
  #index = -1;
  readonly #tag: Tag;
  readonly #steps: Steps | undefined;

  constructor(tag: Tag, steps: Steps | undefined) {
    this.#tag = tag;
    this.#steps = steps;
    this.step();
  }

  step(): void {
    this.#index++;
    this.value = tagSi(this.#tag, this.#steps?.values[this.#index] ?? Number.NaN);
    this.nextMs = this.#steps?.times[this.#index + 1] ?? Number.POSITIVE_INFINITY;
  }
}

const subjectOf = ({ id }: Stream, signal: Signal | undefined): string => (signal && 'tag' in signal ? signal.tag : id);

/** NaN while it is unknown, with the reason if that is more than a missing tag. */
function powerOf(reading: StreamReading, line: Line, reasons: Set<string>): number {
  const { stream, state, heat } = reading;
  if (heat) return heat.value;
  const lacksSteam = !state?.ok || Number.isNaN(reading.enthalpyJPerKg);
  if (lacksSteam && (isColdStream(reading) || stream.link) && isIdle(reading, line)) reading.flowKgPerS = 0;
  if (reading.flowKgPerS === 0) return 0;
  if (reading.flowKgPerS < -idleKgPerS(reading.tag, line) && !stream.link?.reversible && !stream.rest) {
    reasons.add(reason('reverse-flow', subjectOf(stream, stream.flow)));
    return Number.NaN;
  }
  const outlet = lacksSteam ? reading.outletState() : undefined;
  if (state?.ok === false) reasons.add(reason(state.problem, subjectOf(stream, stream.temperature ?? stream.pressure)));
  else if (outlet?.ok === false)
    reasons.add(reason(outlet.problem, subjectOf(stream, stream.link?.outlet?.temperature)));
  // A turbine's outlet gives the enthalpy, but its meter still needs the density upstream.
  if (!state?.ok && densityExponent(reading.tag) > 0) return Number.NaN;
  if (state?.ok && Number.isNaN(reading.flowKgPerS) && Number.isFinite(reading.flow?.value))
    reasons.add(reason('out-of-range', subjectOf(stream, stream.flow)));
  return reading.flowKgPerS * reading.enthalpyJPerKg;
}

/** One stream's running sums. */
class Sums {
  #energy = 0;
  #mass = 0;
  #weight = 0;
  #pressure = 0;
  #temperature = 0;

  add({ flowKgPerS, state }: StreamReading, powerW: number, heldMs: number): void {
    this.#energy += powerW * heldMs;
    this.#mass += flowKgPerS * heldMs;
    if (!state?.ok) return;
    const weight = Math.abs(flowKgPerS) * heldMs;
    this.#weight += weight;
    this.#pressure += weight * state.pressurePa;
    this.#temperature += weight * state.temperatureK;
  }

  means(stream: Stream, coveredMs: number): StreamMeans {
    return {
      powerW: this.#energy / coveredMs,
      flowKgPerS: stream.heat ? null : this.#mass / coveredMs,
      pressurePa: this.#weight > 0 ? this.#pressure / this.#weight : null,
      temperatureK: this.#weight > 0 ? this.#temperature / this.#weight : null,
    };
  }
}

/** Counts only the time in which every stream is known: a balance of streams from different moments means nothing. */
export function integrateStreams(
  plant: Plant,
  line: Line,
  steps: ReadonlyMap<string, Steps>,
  span: Span,
): BalanceIntegral {
  const cursors: Cursor[] = [];
  const reader = new LineReader(plant, line, (signal) => {
    if ('constant' in signal) return { value: signal.constant };
    cursors.push(new Cursor(plant.tags.get(signal.tag) as Tag, steps.get(signal.tag)));
    return cursors.at(-1) as Cursor;
  });
  const { readings } = reader;
  const sums = readings.map(() => new Sums());
  const reasons = new Set<string>();
  let coveredMs = 0;
  const spentMs = { flowing: 0, cold: 0, standby: 0, stopped: 0 };
  for (let timeMs = span.startMs; timeMs < span.endMs; ) {
    for (const cursor of cursors) if (cursor.nextMs <= timeMs) cursor.step();
    const count = cursors.length;
    reader.read();
    // Another line's cursors are made when a link first borrows from it, and must then catch up.
    if (cursors.length > count) {
      for (const cursor of cursors) while (cursor.nextMs <= timeMs) cursor.step();
      reader.read();
    }
    let nextMs = span.endMs;
    for (const cursor of cursors) nextMs = Math.min(nextMs, cursor.nextMs);
    const powersW = isOff(plant, line, readings) ? undefined : readings.map((each) => powerOf(each, line, reasons));
    if (!powersW?.some(Number.isNaN)) {
      const state = powersW ? serviceOf(line, readings) : 'cold';
      coveredMs += nextMs - timeMs;
      spentMs[state] += nextMs - timeMs;
      if (state === 'flowing')
        for (let index = 0; index < readings.length; index++)
          sums[index]?.add(readings[index] as StreamReading, powersW?.[index] as number, nextMs - timeMs);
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
    streams: coveredMs > 0 ? sums.map((each, index) => each.means(line.streams[index] as Stream, coveredMs)) : [],
    reasons: [...reasons],
  };
}
