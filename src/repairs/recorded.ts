/** What the record says about a plant's year: its weather, and how hot its lines run. */

import { IANAZone } from 'luxon';
import { mean } from '../base/statistics.js';
import { DAY_MS, HOUR_MS, MINUTE_MS, type Span } from '../base/time.js';
import { siteWeather } from '../monitor/model/surroundings.js';
import { fluidProfileK } from '../monitor/windows/fluid-profile.js';
import { signalValue, type WindowInputs } from '../monitor/windows/inputs.js';
import { isInWind } from '../physics/laying.js';
import type { Plant } from '../plant/plant.js';
import { tagsOf } from '../plant/schema/signal.js';
import { sectionSignals } from '../plant/signals.js';
import type { Store } from '../store/store.js';
import type { RecordedHour } from '../studies/retrofit/years.js';

export interface Recorded {
  /** Oldest first. */
  weather: RecordedHour[];
  /** By section: the mean while the line was hot. */
  fluidK: Map<string, number>;
  tagMeanK: (tag: string, month: number) => number | undefined;
}

export const YEAR_MS = 365 * DAY_MS;
/** Means need far fewer hours than the weather does. */
const MEAN_SAMPLES = 500;
/** Fewer hours than this say nothing about a year. */
export const FEWEST_HOURS = 24;

/** The smallest step that keeps a count within a limit and still visits every hour of the day. */
export function strideFor(count: number, most: number): number {
  let stride = Math.max(1, Math.ceil(count / most));
  while (stride > 1 && (stride % 2 === 0 || stride % 3 === 0)) stride++;
  return stride;
}

/** One stored window for each hour of a span, or for every so many hours. */
export function* hourly(store: Store, { startMs, endMs }: Span, stride = 1): Generator<WindowInputs> {
  for (let hourMs = startMs; hourMs < endMs; hourMs += stride * HOUR_MS) {
    const [first] = store.inputs.between({ startMs: hourMs, endMs: Math.min(hourMs + HOUR_MS, endMs) });
    if (first) yield first;
  }
}

/** The part of a span for which there is a record. */
export function withinRecord(store: Store, { startMs, endMs }: Span): Span {
  const extent = store.inputs.extent() ?? { startMs: 0, endMs: 0 };
  return { startMs: Math.max(startMs, extent.startMs), endMs: Math.min(endMs, extent.endMs) };
}

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

function lastYear(store: Store): Span {
  const endMs = store.inputs.extent()?.endMs ?? 0;
  return withinRecord(store, { startMs: endMs - YEAR_MS, endMs });
}

/** The record's last year. Its hourly weather is read only when it is wanted. */
export function readRecorded(plant: Plant, store: Store, withWeather: boolean): Recorded {
  const span = lastYear(store);
  const offsetMs = IANAZone.create(plant.site.timezone).offset(span.endMs) * MINUTE_MS;
  const weather: RecordedHour[] = [];
  const isMeasured = tagsOf([plant.weather?.airTemperature]).length > 0;
  for (const inputs of withWeather && isMeasured ? hourly(store, span) : []) {
    const found = siteWeather(plant, inputs);
    if (found) weather.push({ ...found, localMs: inputs.startMs + offsetMs });
  }

  const sheltered = plant.lines.flatMap((line) => line.sections).filter((section) => !isInWind(section));
  const tags = tagsOf(sheltered.flatMap((section) => sectionSignals(section, plant.weather)));
  const fluids = new Map<string, number[]>();
  const tagValues = new Map<string, number[]>();
  for (const inputs of hourly(store, span, strideFor((span.endMs - span.startMs) / HOUR_MS, MEAN_SAMPLES))) {
    for (const line of plant.lines.filter((each) => each.tags.some((tag) => inputs.tags.has(tag)))) {
      for (const [index, fluidK] of fluidProfileK(plant, line, inputs).entries())
        if (fluidK !== null) append(fluids, line.sections[index]?.id ?? '', fluidK);
    }
    const month = new Date(inputs.startMs + offsetMs).getUTCMonth() + 1;
    for (const tag of tags) {
      const value = signalValue(plant, inputs, { tag });
      if (value !== null) for (const key of [`${month} ${tag}`, `all ${tag}`]) append(tagValues, key, value);
    }
  }
  return {
    weather,
    fluidK: new Map([...fluids].map(([id, values]) => [id, mean(values)])),
    tagMeanK: (tag, month) => {
      const values = tagValues.get(`${month} ${tag}`) ?? tagValues.get(`all ${tag}`);
      return values && mean(values);
    },
  };
}
