/** One stream at one instant: its state and its compensated flow. */
import type { FluidState, NoState } from '../../physics/steam.js';
import { boilingPointK, steamAt, waterAt } from '../../physics/steam.js';
import type { Line, Plant, Signal, Tag } from '../../plant/plant.js';
import type { Stream } from '../../plant/streams.js';
import { densityExponent, isIndicatedMass, massFlowKgPerS, tagsBehind, valueFrom } from './flow-meter.js';

/** Where a signal's present value stands, in SI. NaN is unknown. */
export interface Cell {
  value: number;
}

export const streamFluid = (line: Line, { link }: Stream): Line['fluid'] =>
  link?.end === 'spray' ? 'water' : line.fluid;

export function streamState(
  line: Line,
  stream: Stream,
  pressurePa: number,
  temperatureK?: number,
): FluidState | NoState {
  if (streamFluid(line, stream) === 'water') return waterAt({ pressurePa, temperatureK: temperatureK ?? Number.NaN });
  return steamAt({ pressurePa, temperatureK, dryness: stream.dryness });
}

/** One stream's present reading. NaN is unknown. */
export class StreamReading {
  flowKgPerS = 0;
  /** As it enters or leaves this line, which after a turbine is not as it was metered. */
  enthalpyJPerKg = Number.NaN;
  /** Where it is metered. */
  state: FluidState | NoState | undefined;
  readonly stream: Stream;
  readonly tag: Tag | undefined;
  readonly flow: Cell | undefined;
  readonly pressure: Cell | undefined;
  readonly temperature: Cell | undefined;
  readonly heat: Cell | undefined;
  readonly outlet: readonly (Cell | undefined)[];
  readonly #plant: Plant;
  readonly #line: Line;
  /** Of a formula whose meters are compensated one by one. */
  readonly #inputs: Map<Tag, Cell> | undefined;
  /** Its own, or the line's. */
  pressurePa = Number.NaN;
  #stateK: number | undefined = Number.NaN;

  constructor(plant: Plant, line: Line, stream: Stream, cellOf: (signal: Signal) => Cell) {
    this.flow = stream.flow && cellOf(stream.flow);
    this.pressure = stream.pressure && cellOf(stream.pressure);
    this.temperature = stream.temperature && cellOf(stream.temperature);
    this.heat = stream.heat && cellOf(stream.heat);
    const outlet = stream.link?.outlet;
    this.outlet = outlet ? [outlet.pressure, outlet.temperature].map((signal) => signal && cellOf(signal)) : [];
    this.tag = stream.flow && 'tag' in stream.flow ? plant.tags.get(stream.flow.tag) : undefined;
    const { tag } = this;
    const inputs = tag?.formula !== undefined && densityExponent(tag) === 0 ? tagsBehind(plant, tag) : [];
    if (inputs.some(isIndicatedMass)) this.#inputs = new Map(inputs.map((each) => [each, cellOf({ tag: each.name })]));
    this.stream = stream;
    this.#plant = plant;
    this.#line = line;
  }

  get enters(): boolean {
    return (this.stream.role === 'consumers') === (this.stream.link?.reversible === true && this.flowKgPerS < 0);
  }

  get hasOwnState(): boolean {
    return this.pressure !== undefined && !this.stream.takesLineTemperature;
  }

  /** Takes from the line whatever the stream doesn't measure itself. */
  readState(linePa: number, lineK: number): void {
    const pressurePa = this.pressure?.value ?? linePa;
    const least =
      this.#line.fluid === 'steam' && this.stream.takesLineTemperature ? (boilingPointK(pressurePa) ?? 0) : 0;
    const temperatureK = this.stream.takesLineTemperature ? Math.max(lineK, least) : this.temperature?.value;
    if (pressurePa !== this.pressurePa || temperatureK !== this.#stateK) {
      const known = !Number.isNaN(pressurePa) && !Number.isNaN(temperatureK);
      this.state = known ? streamState(this.#line, this.stream, pressurePa, temperatureK) : undefined;
      this.pressurePa = pressurePa;
      this.#stateK = temperatureK;
    }
    this.enthalpyJPerKg = this.state?.ok ? this.state.enthalpyJPerKg : Number.NaN;
  }

  /** `nearby` gives the density until the stream's own state is known. A formula's meter has that of the stream in `all` that it measures. */
  readFlow(all: readonly StreamReading[], nearby?: FluidState | NoState): void {
    if (!this.flow) return;
    const massOf = (tag: Tag | undefined, reading: number, { state = nearby, stream }: StreamReading): number =>
      massFlowKgPerS(tag, streamFluid(this.#line, stream), reading, state?.ok ? 1 / state.volumeM3PerKg : Number.NaN);
    const inputs = this.#inputs;
    this.flowKgPerS =
      !inputs || Number.isNaN(this.flow.value)
        ? massOf(this.tag, this.flow.value, this)
        : valueFrom(this.#plant, this.tag as Tag, (input) => {
            const { value } = inputs.get(input) as Cell;
            return isIndicatedMass(input) ? massOf(input, value, all.find(({ tag }) => tag === input) ?? this) : value;
          });
  }

  outletState(): FluidState | NoState | undefined {
    const [pressure, temperature] = this.outlet;
    if (!pressure || Number.isNaN(pressure.value) || Number.isNaN(temperature?.value)) return undefined;
    return streamState(this.#line, this.stream, pressure.value, temperature?.value);
  }
}
