/** A line's streams at one instant: each one's state, its compensated flow and its heat flow. */

import { sumOf } from '../../base/statistics.js';
import { celsius } from '../../physics/constants.js';
import { boilingPointK, SATURATION_TOLERANCE_K, sprayFlow, steamTemperatureK } from '../../physics/steam.js';
import type { Line, Plant, Signal } from '../../plant/plant.js';
import type { LinkEnd } from '../../plant/streams.js';
import { borrows, closesBalance } from '../../plant/streams.js';
import { idleKgPerS } from './flow-meter.js';
import type { Joint, Profile } from './profile.js';
import { profileOf, unmeteredJoints } from './profile.js';
import type { Cell } from './stream-reading.js';
import { StreamReading } from './stream-reading.js';

const UNKNOWN: Cell = { value: Number.NaN };

/** A stream's flow counts as a trickle below this share of the line's, however small the line. */
const TRICKLE_SHARE = 0.05;

export class LineReader {
  readonly readings: StreamReading[];
  readonly #plant: Plant;
  readonly #line: Line;
  readonly #cellOf: (signal: Signal) => Cell;
  /** Of the lines from which links borrow, this one's among them. */
  readonly #readers: Map<string, LineReader>;
  #profile: Profile | undefined;
  #busy = false;

  constructor(plant: Plant, line: Line, cellOf: (signal: Signal) => Cell, readers = new Map<string, LineReader>()) {
    this.readings = line.streams.map((stream) => new StreamReading(plant, line, stream, cellOf));
    this.#plant = plant;
    this.#line = line;
    this.#cellOf = cellOf;
    this.#readers = readers.set(line.id, this);
  }

  /** Call it whenever a cell has changed. */
  read(): void {
    const { readings } = this;
    this.#profile = undefined;
    for (const reading of readings) if (!reading.heat) reading.readState(Number.NaN, Number.NaN);
    const nearby = this.#line.isTrunk
      ? undefined
      : readings.find(({ state, stream }) => state?.ok && !stream.link)?.state;
    for (const reading of readings) reading.readFlow(readings, nearby);
    if (this.#line.isTrunk) return;
    this.#busy = true;
    for (const reading of readings) if (borrows(reading.stream) && reading.enters) this.#borrow(reading);
    this.#busy = false;
    this.#passLinks();
    const lacking = readings.filter(
      (reading) => !reading.heat && !reading.hasOwnState && !(reading.stream.link && reading.enters),
    );
    for (const reading of lacking) {
      const { nodePa, nodeK } = this.profile();
      reading.readState(nodePa[reading.stream.position] as number, nodeK[reading.stream.position] as number);
    }
    for (const reading of readings) if (reading.tag && lacking.length > 0) reading.readFlow(readings);
    this.#closeBalance();
  }

  profile(): Profile {
    if (this.#profile) return this.#profile;
    const { fluid, isTrunk } = this.#line;
    const mostKgPerS = Math.max(0, ...this.readings.map(({ flowKgPerS }) => Math.abs(flowKgPerS) || 0));
    // A house on a water main draws less than `idleFlow`, and its thermometer still tells.
    const trickleKgPerS =
      fluid === 'water' && !isTrunk
        ? 0
        : mostKgPerS > this.#line.idleFlowKgPerS
          ? mostKgPerS
          : TRICKLE_SHARE * mostKgPerS;
    const joints = this.readings.map((reading): Joint => {
      const { stream, enters, heat } = reading;
      const flowKgPerS = heat ? Number.NaN : Math.abs(reading.flowKgPerS);
      const idle = flowKgPerS <= Math.min(idleKgPerS(reading.tag, this.#line), trickleKgPerS);
      const arrives = stream.link !== undefined && enters;
      const pressurePa = (arrives ? reading.outlet[0] : reading.pressure)?.value ?? Number.NaN;
      return {
        position: stream.position,
        enters,
        flowKgPerS,
        idle,
        pressurePa,
        temperatureK: arrives ? Number.NaN : this.#measuredK(reading),
      };
    });
    if (!isTrunk) {
      this.#arrive(joints);
      joints.push(...unmeteredJoints(this.#line));
    }
    this.#profile = profileOf(this.#line, joints);
    return this.#profile;
  }

  #measuredK({ stream, pressure, temperature }: StreamReading): number {
    const boilingK = this.#line.fluid === 'steam' && pressure ? boilingPointK(pressure.value) : null;
    const atK = stream.takesLineTemperature ? Number.NaN : (temperature?.value ?? boilingK ?? Number.NaN);
    const floorK = boilingK ?? (this.#line.fluid === 'steam' && !pressure ? celsius(100) : 0);
    return atK < floorK - SATURATION_TOLERANCE_K ? Number.NaN : Math.max(atK, floorK);
  }

  /** Gives each link's steam the temperature that it has at this line's pressure, with its spray mixed in. */
  #arrive(joints: Joint[]): void {
    const linePa = joints.find(({ pressurePa }) => !Number.isNaN(pressurePa))?.pressurePa;
    for (const [index, { stream, state, enters, enthalpyJPerKg, flowKgPerS }] of this.readings.entries()) {
      const [joint, next, spray] = [joints[index] as Joint, joints[index + 1], this.readings[index + 1]];
      if (!stream.link || stream.link.end === 'spray' || !enters || !state?.ok) continue;
      if (linePa === undefined) joint.pressurePa = state.pressurePa;
      let mixedJPerKg = enthalpyJPerKg;
      if (stream.link.sprayed && next && spray && !(spray.flowKgPerS <= 0)) {
        joint.flowKgPerS += spray.flowKgPerS;
        next.flowKgPerS = 0;
        mixedJPerKg = (flowKgPerS * enthalpyJPerKg + spray.flowKgPerS * spray.enthalpyJPerKg) / joint.flowKgPerS;
      }
      joint.temperatureK =
        this.#line.fluid === 'water'
          ? state.temperatureK
          : steamTemperatureK(joint.pressurePa || (linePa ?? Number.NaN), mixedJPerKg);
    }
  }

  /** Without a thermometer there, the temperature at a node rests on every flow, and on all that enters. */
  isKnownAt(node: number): boolean {
    const flows = ({ flowKgPerS, tag }: StreamReading): boolean =>
      !(Math.abs(flowKgPerS) <= idleKgPerS(tag, this.#line));
    return (
      this.readings.some(
        (each) => each.stream.position === node && !each.enters && each.hasOwnState && each.state?.ok && flows(each),
      ) ||
      this.readings.every(
        (each) => !Number.isNaN(each.flowKgPerS) && !(each.enters && flows(each) && Number.isNaN(each.enthalpyJPerKg)),
      )
    );
  }

  #borrow(reading: StreamReading): void {
    const link = reading.stream.link as LinkEnd;
    const line = this.#plant.lines.find(({ id }) => id === link.line) as Line;
    const other = this.#readers.get(link.line) ?? new LineReader(this.#plant, line, this.#cellOf, this.#readers);
    // Around a ring of ties, the line that asked first gets no answer from itself.
    const there = other.#busy ? undefined : other;
    there?.read();
    const lent = there?.isKnownAt(link.position) ? there.profile() : undefined;
    reading.readState(there?.profile().nodePa[link.position] ?? Number.NaN, lent?.nodeK[link.position] ?? Number.NaN);
    reading.readFlow(this.readings);
    if (reading.stream.rest && link.end === 'to')
      reading.flowKgPerS = there?.readings.find(({ stream }) => stream.link?.id === link.id)?.flowKgPerS ?? Number.NaN;
  }

  /** A turbine hands on its outlet's enthalpy. A spray without a meter is what brings the steam down to the outlet's. */
  #passLinks(): void {
    for (const [index, reading] of this.readings.entries()) {
      const { link } = reading.stream;
      const spray = this.readings[index + 1];
      if (link?.end !== 'to' || !link.outlet || (link.sprayed && spray?.flow)) continue;
      const outlet = reading.outletState();
      const outletJPerKg = outlet?.ok ? outlet.enthalpyJPerKg : Number.NaN;
      if (!link.sprayed || !spray) reading.enthalpyJPerKg = outletJPerKg;
      else
        spray.flowKgPerS =
          reading.flowKgPerS > idleKgPerS(reading.tag, this.#line) || Number.isNaN(reading.flowKgPerS)
            ? sprayFlow(reading.flowKgPerS, reading.enthalpyJPerKg, outletJPerKg, spray.enthalpyJPerKg)
            : 0;
    }
    this.#closeBalance();
  }

  #closeBalance(): void {
    const rest = this.readings.find(({ stream }) => closesBalance(stream));
    if (!rest) return;
    const surplus = sumOf(this.readings, (each) =>
      each === rest ? 0 : each.stream.role === 'consumers' ? -each.flowKgPerS : each.flowKgPerS,
    );
    rest.flowKgPerS = rest.stream.role === 'consumers' ? surplus : -surplus;
  }
}

/** A reader of fixed values, already read. */
export function readerOf(plant: Plant, line: Line, read: (signal: Signal) => number | null): LineReader {
  const reader = new LineReader(plant, line, (signal) => {
    const value = read(signal);
    return value === null ? UNKNOWN : { value };
  });
  reader.read();
  return reader;
}
