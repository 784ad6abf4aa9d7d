import { HOUR_MS } from '../../base/time.js';
import type { SurveyReading } from '../../insulation/reading.js';
import type { Fault, PlantDesign } from './design.js';
import { type Instrument, instrumentsOf } from './instruments.js';
import { SimulatedLine, type Step } from './line.js';
import { SimulatedLink } from './link.js';
import { Random } from './random.js';
import { simulatedWeather, type Weather } from './weather.js';

const WARM_UP_STEPS = 12;

/** A simulated refinery that moves on in steps of any length. */
export class Simulator {
  readonly design: PlantDesign;
  readonly lines: SimulatedLine[];
  readonly links: SimulatedLink[];
  readonly instruments: Instrument[];
  /** What each instrument shows, in its own unit. */
  readonly readings = new Map<string, number>();
  timeMs: number;
  readonly #faults: readonly Fault[];
  readonly #nextWeather: (timeMs: number, stepMs: number) => Weather;
  #weather: Weather;

  constructor(design: PlantDesign, startMs: number, faults: readonly Fault[] = []) {
    const random = new Random(design.seed + 1_000_003);
    this.design = design;
    this.#faults = faults;
    this.#nextWeather = simulatedWeather(design, random);
    this.links = design.links.map((link) => new SimulatedLink(link, design.traits, random));
    this.lines = design.lines.map((line) => new SimulatedLine(design, line, this.links, random));
    this.instruments = instrumentsOf(design, this.lines, this.links, random);
    this.timeMs = startMs - (WARM_UP_STEPS * HOUR_MS) / 2;
    this.#weather = this.#nextWeather(this.timeMs, HOUR_MS);
    while (this.timeMs < startMs) this.stepTo(this.timeMs + HOUR_MS / 2);
  }

  stepTo(timeMs: number): void {
    const stepMs = timeMs - this.timeMs;
    this.timeMs = timeMs;
    this.#weather = this.#nextWeather(timeMs, stepMs);
    const faults = this.#faults.filter(
      ({ startMs, endMs = Number.POSITIVE_INFINITY }) => timeMs >= startMs && timeMs < endMs,
    );
    const weather = this.#weather;
    const stepOf = ({ design }: SimulatedLine): Step => ({
      timeMs,
      stepMs,
      weather,
      faults: faults.filter(({ line }) => line === design.id),
    });
    for (const line of this.lines) line.open(stepOf(line));
    for (const link of this.links) {
      const ends = this.lines.filter(({ design }) => design.id === link.design.from || design.id === link.design.to);
      link.plan(timeMs, stepMs, weather, Math.min(...ends.map(({ opening }) => opening)));
    }
    // Steam passes from each line to later ones, except through a tie that runs backwards between the last two.
    const backwards = this.links.some(({ wantedKgPerS }) => wantedKgPerS < 0);
    const order = backwards ? [...this.lines.slice(0, -2), ...this.lines.slice(-2).reverse()] : this.lines;
    for (const line of order) line.step(stepOf(line));
    for (const instrument of this.instruments) this.#read(instrument, stepMs, faults);
  }

  #read({ tag, read, decimals, deadband }: Instrument, stepMs: number, faults: readonly Fault[]): void {
    const fault = faults.find((each) => 'tag' in each && each.tag === tag);
    const sensed = read(this.#weather, stepMs, fault?.kind === 'meter' ? fault.share : 0);
    const value = fault?.kind === 'zero' ? 0 : sensed + (fault?.kind === 'thermometer' ? fault.offsetK : 0);
    const kept = this.readings.get(tag);
    if (kept !== undefined && (fault?.kind === 'frozen' || (value !== 0 && Math.abs(value - kept) < deadband))) return;
    this.readings.set(tag, Math.round(value * 10 ** decimals) / 10 ** decimals);
  }

  /** Whether a thermographer would go out now: a dry night with some wind, but not a gale. */
  get suitsSurvey(): boolean {
    const { sunWPerM2, rainMmPerH, windMPerS } = this.#weather;
    return sunWPerM2 === 0 && rainMmPerH === 0 && windMPerS > 1 && windMPerS < 4.5;
  }

  /** An infrared survey of every section, now. */
  survey(surveyId: string): SurveyReading[] {
    const random = new Random(this.design.seed + 2_000_003);
    const { airK, windMPerS, windDirectionRad } = this.#weather;
    return this.lines.flatMap((line) =>
      line.sections.map(({ pipe, fluidK }) => ({
        surveyId,
        section: pipe.design.id,
        timeMs: this.timeMs,
        surfaceK: pipe.jacketK + random.normal(0.4),
        surfaceUncertaintyK: 0.5,
        fluidK: fluidK + random.normal(1),
        airK,
        radiantK: airK,
        windMPerS: windMPerS * (1 + random.normal(0.03)),
        windDirectionRad,
      })),
    );
  }
}
