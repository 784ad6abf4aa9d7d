import { HOUR_MS } from '../../base/time.js';
import type { SurveyReading } from '../../insulation/reading.js';
import type { Fault, PlantDesign } from './design.js';
import { type Instrument, instrumentsOf } from './instruments.js';
import { SimulatedLine } from './line.js';
import { Random } from './random.js';
import { simulatedWeather, type Weather } from './weather.js';

const WARM_UP_STEPS = 12;

/** A simulated refinery that moves on in steps of any length. */
export class Simulator {
  readonly design: PlantDesign;
  readonly lines: SimulatedLine[];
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
    this.lines = design.lines.map((line) => new SimulatedLine(design, line, random));
    this.instruments = instrumentsOf(design, this.lines, random);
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
    for (const line of this.lines)
      line.step(
        timeMs,
        stepMs,
        this.#weather,
        faults.filter((fault) => fault.line === line.design.id),
      );
    for (const { tag, read } of this.instruments) {
      const value = read(this.#weather, stepMs);
      const fault = faults.find((each) => 'tag' in each && each.tag === tag);
      if (fault?.kind !== 'frozen')
        this.readings.set(tag, fault?.kind === 'recalibration' ? value * (1 + fault.share) : value);
    }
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
      line.pipes.map((pipe, index) => ({
        surveyId,
        section: pipe.design.id,
        timeMs: this.timeMs,
        surfaceK: pipe.jacketK + random.normal(0.4),
        surfaceUncertaintyK: 0.5,
        fluidK: (line.fluidK[index] as number) + random.normal(1),
        airK,
        radiantK: airK,
        windMPerS: windMPerS * (1 + random.normal(0.03)),
        windDirectionRad,
      })),
    );
  }
}
