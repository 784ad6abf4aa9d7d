/** What a section's state is known from: its newest survey, or its jacket sensor. */

import { DateTime } from 'luxon';
import { DAY_MS, type Span } from '../base/time.js';
import { type Observation, observationOf, type Placed } from '../insulation/observation.js';
import { splitJacket } from '../insulation/parts.js';
import type { SurveyReading } from '../insulation/reading.js';
import type { InUse } from '../insulation/section-state.js';
import { jacketReadingK } from '../monitor/model/surface-model.js';
import { siteWeather, surroundingsOf } from '../monitor/model/surroundings.js';
import { fluidProfileK } from '../monitor/windows/fluid-profile.js';
import type { WindowInputs } from '../monitor/windows/inputs.js';
import { isInWind } from '../physics/laying.js';
import { impliedResistance, type Surroundings, surfaceLoss } from '../physics/section.js';
import type { Line, Plant, Section } from '../plant/plant.js';
import type { Store } from '../store/store.js';
import { correlationsInUse, readingsBySection } from '../surveys/results.js';
import { hourly, withinRecord } from './recorded.js';

export interface Evidence {
  basis: 'survey' | 'sensor';
  timeMs: number;
  seen: Observation;
  /** Without a survey's hot spots. */
  sound: Observation;
  resistanceMKPerW: number;
}

/** A section in one window of the record. */
export interface SectionSnapshot {
  timeMs: number;
  fluidK: number;
  around: Surroundings;
  /** Null without a sensor, and when sunshine or rain makes it misleading. */
  sensorK: number | null;
}

const SENSOR_DAYS_MS = 3 * DAY_MS;
const FEWEST_READINGS = 3;
/** A sensor is one spot and a survey the whole length, so it takes this much change for the sensor to overrule it. */
const CHANGED = Math.log(1.15);
const FRESH_SURVEY_MS = 30 * DAY_MS;

/** Null when the line is cold, or the section's surroundings are unknown. */
export function snapshotOf(
  plant: Plant,
  { line, section, index }: Placed,
  inputs: WindowInputs,
): SectionSnapshot | null {
  const weather = siteWeather(plant, inputs);
  const around = surroundingsOf(plant, section, weather, inputs);
  const fluidK = fluidProfileK(plant, line, inputs)[index] ?? null;
  if (!around || fluidK === null) return null;
  const readable = !isInWind(section) || (weather?.night && !weather.raining);
  return {
    timeMs: inputs.startMs,
    fluidK,
    around,
    sensorK: readable ? jacketReadingK(plant, section, inputs, fluidK) : null,
  };
}

/** The repair list gives positions in whole metres. */
const SAME_PLACE_M = 0.5;

/** Whether the plant file says that a hot spot was mended after it was seen. */
export function isMended(plant: Plant, { retrofit }: Section, seenMs: number, positionM: number | null): boolean {
  const seenOn = DateTime.fromMillis(seenMs, { zone: plant.site.timezone }).toFormat('yyyy-MM-dd');
  return (retrofit?.hotSpots ?? []).some(
    ({ position, repairedOn }) =>
      repairedOn >= seenOn &&
      (position === undefined || (positionM !== null && Math.abs(position - positionM) <= SAME_PLACE_M)),
  );
}

export class EvidenceFinder {
  readonly inUse: (line: Line) => InUse;
  readonly readings: ReadonlyMap<string, SurveyReading[]>;
  readonly #plant: Plant;
  readonly #store: Store;
  readonly #windows = new Map<string, WindowInputs[]>();

  constructor(plant: Plant, store: Store) {
    this.inUse = correlationsInUse(plant, store);
    this.readings = readingsBySection(store);
    this.#plant = plant;
    this.#store = store;
  }

  /** The newest survey in a span, unless the sensor has shown a clear change since. */
  within(placed: Placed, span: Span): Evidence | undefined {
    const survey = this.survey(placed, span);
    const recorded = withinRecord(this.#store, span);
    const sensor = this.#sensor(placed, {
      ...recorded,
      startMs: Math.max(recorded.startMs, recorded.endMs - SENSOR_DAYS_MS),
    });
    if (!survey || !sensor || sensor.timeMs < survey.timeMs) return survey ?? sensor;
    const dayMs = Math.floor(survey.timeMs / DAY_MS) * DAY_MS;
    const then = this.#sensor(placed, {
      startMs: Math.max(span.startMs, dayMs - DAY_MS),
      endMs: Math.min(span.endMs, dayMs + 2 * DAY_MS),
    });
    if (!then && sensor.timeMs - survey.timeMs < FRESH_SURVEY_MS) return survey;
    const before = then ?? this.#evidence(placed, 'survey', survey.timeMs, survey.sound);
    return Math.abs(Math.log(sensor.resistanceMKPerW / before.resistanceMKPerW)) > CHANGED ? sensor : survey;
  }

  survey(placed: Placed, { startMs, endMs }: Span): Evidence | undefined {
    const reading = this.readings.get(placed.section.id)?.findLast(({ timeMs }) => timeMs >= startMs && timeMs < endMs);
    if (!reading) return undefined;
    const { correlation } = this.inUse(placed.line);
    const seen = observationOf(this.#plant, placed.section, reading, correlation);
    const { sound } = splitJacket(placed.section, reading, seen, correlation);
    return { ...this.#evidence(placed, 'survey', reading.timeMs, seen), sound };
  }

  /** The reading with the median resistance. */
  #sensor(placed: Placed, span: Span): Evidence | undefined {
    if (placed.section.surfaceTemperature.length === 0) return undefined;
    const key = `${span.startMs} ${span.endMs}`;
    const windows = this.#windows.get(key) ?? [...hourly(this.#store, span)];
    this.#windows.set(key, windows);
    const surfaceUncertaintyK = this.#plant.surveys.uncertainty.surfaceTemperature;
    const found = windows
      .flatMap((inputs) => {
        const moment = snapshotOf(this.#plant, placed, inputs);
        if (!moment || moment.sensorK === null || moment.sensorK <= moment.around.airK) return [];
        const { timeMs, sensorK: surfaceK, fluidK, around } = moment;
        return this.#evidence(placed, 'sensor', timeMs, { surfaceK, surfaceUncertaintyK, fluidK, around });
      })
      .filter(({ resistanceMKPerW }) => resistanceMKPerW >= 0 && Number.isFinite(resistanceMKPerW))
      .sort((a, b) => a.resistanceMKPerW - b.resistanceMKPerW);
    return found.length < FEWEST_READINGS ? undefined : found[Math.floor(found.length / 2)];
  }

  #evidence({ line, section }: Placed, basis: Evidence['basis'], timeMs: number, seen: Observation): Evidence {
    const surface = surfaceLoss(section, seen.surfaceK, seen.around, this.inUse(line).correlation);
    return { basis, timeMs, seen, sound: seen, resistanceMKPerW: impliedResistance(seen.fluidK, surface) };
  }
}
