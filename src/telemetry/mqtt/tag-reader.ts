/** Turns the places in a payload that a tag's `field` leads to into readings. */
import type { Tag } from '../../plant/plant.js';
import { type PathStep, parsePath, writePath } from '../../plant/schema/field-path.js';
import { numberFrom } from '../common/numbers.js';
import { quoted } from '../common/wording.js';
import { child, companion, isObject, oncePerObject, type Spot } from './finder.js';
import { idsOf, lastingPath, lastingSteps } from './identity.js';
import type { Message } from './link.js';
import { Unusable } from './payload.js';
import { qualityJudge, statedBadQuality } from './quality.js';
import { NAMES_UTC, SOURCE_TIME_KEY, timeFrom, timeKeyOf } from './timestamps.js';

/** With these, a sensor says that it has no value. Other text is a mistake, and counts as one. */
const NO_VALUE = /^\s*([+-]?(nan|inf(inity)?)|none|null|unknown|unavailable)\s*$/i;

export interface PayloadReading {
  /** NaN when the payload has no good number. */
  value: number;
  /** Its own time, if the tag has a `timeField` and the payload a time. */
  timeMs?: number;
  /** The time of the message around it. The publisher says that the value still stood then. */
  sentMs?: number;
  /** Why it is NaN. */
  why?: string;
  /** Whether that is a fault of the payload or the plant file, as opposed to the sensor's own word. */
  isMistake?: boolean;
}

export type Address = Pick<Tag, 'field' | 'timeField' | 'timezone' | 'qualityField' | 'goodQuality'>;

const outerTimeKey = oncePerObject(timeKeyOf);
const mistake = (why: string): PayloadReading => ({ value: Number.NaN, why, isMistake: true });
const keyNames = (steps: readonly PathStep[]): string[] =>
  steps.flatMap((step) => (step.type === 'key' ? [step.key] : []));

function numberAt({ value: written }: Spot): PayloadReading {
  const value = numberFrom(written);
  if (value !== undefined) return { value, timeMs: undefined, sentMs: undefined };
  if (written === null || written === undefined || NO_VALUE.test(typeof written === 'object' ? '' : String(written)))
    return {
      value: Number.NaN,
      why: `the value is ${typeof written === 'string' ? quoted(written) : (written ?? 'null')}`,
    };
  const advice = typeof written === 'object' ? '; name the number inside it with "field"' : '';
  return mistake(`${quoted(written)} is not a number${advice}`);
}

export class TagReader {
  readonly steps: PathStep[];
  /** Whether the path asks for an id. */
  readonly isFiltered: boolean;
  readonly #address: Address;
  readonly #zone: string;
  readonly #findTime: ReturnType<typeof companion> | undefined;
  readonly #isChangeTime: boolean;
  readonly #badQuality: (value: Spot, root: unknown) => string | undefined;

  constructor(address: Address, siteZone: string) {
    const { field = '', timeField, timezone, qualityField, goodQuality } = address;
    const timeKey = keyNames(parsePath(timeField ?? '')).at(-1) ?? '';
    this.#address = address;
    this.steps = parsePath(field);
    this.isFiltered = this.steps.some(({ type }) => type === 'ids' || type === 'filter');
    this.#zone = timezone ?? (NAMES_UTC.test(timeKey) ? 'utc' : siteZone);
    this.#findTime = timeField === undefined ? undefined : this.#companion(timeField);
    this.#isChangeTime = SOURCE_TIME_KEY.test(timeKey);
    if (qualityField === undefined) this.#badQuality = statedBadQuality;
    else {
      const find = this.#companion(qualityField);
      const judge = qualityJudge(keyNames(parsePath(qualityField)), goodQuality);
      this.#badQuality = (value, root) => judge(find(value, root)?.value, value);
    }
  }

  /** None when the message doesn't speak of this tag. */
  read(spots: readonly Spot[], root: unknown, message: Message): (PayloadReading | Unusable)[] {
    if (spots.length === 1) {
      const reading = this.#readingAt(spots[0] as Spot, root, message);
      return reading ? [reading] : [];
    }
    const readings = spots.flatMap((spot) => this.#readingAt(spot, root, message) ?? []);
    const mixture = readings.length > 1 && this.#mixture(spots, readings, message.topic);
    return mixture ? [mistake(mixture)] : readings;
  }

  /** A warning when the readings of one message can't be told apart. */
  riskOf(readings: readonly unknown[]): string | undefined {
    if (this.#findTime || readings.length < 2) return undefined;
    return 'a message holds several readings, and only its last one counts; set "timeField"';
  }

  /** A path with dots may also be one key. */
  #companion(path: string): ReturnType<typeof companion> {
    const find = companion(parsePath(path), this.steps);
    const findWhole = companion([{ type: 'key', key: path }], []);
    return (value, root) => find(value, root) ?? findWhole(value, root);
  }

  #readingAt(spot: Spot, root: unknown, { receivedMs, retained }: Message): PayloadReading | Unusable | undefined {
    const badQuality = this.#badQuality(spot, root);
    // A field that is left out has not been measured this time. Only OPC UA leaves out a value to say that it is null.
    if (spot.value === undefined && (badQuality === undefined || badQuality === 'nothing'))
      if (spot.key !== 'Value' || child(spot.parent?.value, 'SourceTimestamp') === undefined) return undefined;
    const reading =
      badQuality === undefined
        ? numberAt(spot)
        : { value: Number.NaN, why: `its quality is ${badQuality}; if that means good, set "goodQuality"` };
    if (!this.#findTime) return reading;
    const time = this.#findTime(spot, root);
    const sentMs = this.#sentMs(time ?? spot, receivedMs);
    reading.timeMs = time ? timeFrom(time.value, this.#zone, receivedMs) : sentMs;
    reading.sentMs = sentMs ?? (this.#isChangeTime && !retained ? receivedMs : undefined);
    if (reading.timeMs !== undefined || Number.isNaN(reading.value)) return reading;
    return new Unusable(
      `"${this.#address.timeField}" holds ${quoted(time?.value)}; send ISO 8601, or seconds or milliseconds since 1970`,
    );
  }

  /** The nearest time further out than the object that holds this one. */
  #sentMs({ parent: holder }: Spot, receivedMs: number): number | undefined {
    for (let outer = holder?.parent; outer; outer = outer.parent) {
      if (!isObject(outer.value) || outer.value === holder?.value) continue;
      const key = outerTimeKey(outer.value);
      if (key !== undefined) return timeFrom(outer.value[key], NAMES_UTC.test(key) ? 'utc' : this.#zone, receivedMs);
    }
    return undefined;
  }

  /** A path without a filter suits a batch of one instrument. Numbered readings at different times are such a batch. */
  #mixture(
    spots: readonly Spot[],
    readings: readonly (PayloadReading | Unusable)[],
    topic: string,
  ): string | undefined {
    if (this.isFiltered) return undefined;
    const idsAbove = (spot: Spot | undefined): unknown[] =>
      spot ? [...idsAbove(spot.parent), ...idsOf(spot.value).map(({ id }) => id)] : [];
    const found = spots.filter(({ value }) => value !== undefined);
    const ids = found.map(idsAbove);
    const times = new Set(readings.map((reading) => (reading instanceof Unusable ? reading : reading.timeMs)));
    const names = ids.map((each) =>
      String(times.size < readings.length ? each : each.filter((id) => typeof id === 'string')),
    );
    if (new Set(names).size < 2) return undefined;
    return `"${this.#address.field}" fits several instruments; name one, as in "${writePath(lastingPath(found[0] as Spot, topic))}"`;
  }

  /** A warning when the path has reached this place in a way that the next message may not bear out. */
  riskAt(spot: Spot, topic: string): string | undefined {
    let warning: string | undefined;
    for (let entry: Spot | undefined = spot; entry?.parent; entry = entry.parent) {
      const step = this.steps[entry.steps - 1];
      if (!Array.isArray(entry.parent.value) || entry.key === undefined) continue;
      const isTaken = entry.steps > entry.parent.steps;
      if (isTaken && (step?.type === 'ids' || step?.type === 'filter')) continue;
      const isByPosition = isTaken && (step?.type === 'key' || step?.type === 'slice');
      const needed = lastingSteps(entry, topic)[0]?.type;
      const better = (): string =>
        `write the path as in "${writePath(lastingPath(spot, topic))}", and its time and quality likewise`;
      if (needed === 'ids' && (isByPosition || !this.isFiltered))
        warning = `"${this.#address.field}" ${isByPosition ? 'goes by position through' : 'takes every entry of'} a list that has ids, so it can read another instrument's value; ${better()}`;
      else if (needed === 'every' && isByPosition)
        warning ??= `"${this.#address.field}" goes by position, so it reads only one reading of a batch; ${better()}`;
    }
    return warning;
  }
}
