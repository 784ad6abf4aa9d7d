/** Finds the numbers in payloads, each with an address that stays right when the next message is laid out differently. */
import { HOUR_MS, MINUTE_MS } from '../../base/time.js';
import { type PathStep, writePath } from '../../plant/schema/field-path.js';
import { knownOrNull, type Offer } from '../common/inspector.js';
import { numberFrom } from '../common/numbers.js';
import { child, Finder, isObject, keysIn, rootSpot, type Spot, spotIn } from './finder.js';
import { DESCRIPTION_KEY, idsOf, lastingSteps, UNIT_KEY, VALUE_KEY } from './identity.js';
import type { Message } from './link.js';
import { parsePayload, Unusable } from './payload.js';
import { isQualityKey } from './quality.js';
import { TagReader } from './tag-reader.js';
import { NAMES_UTC, TIME_KEY, timeFrom, timeKeyOf } from './timestamps.js';

/** What OPC UA PubSub, Siemens and weewx say about the message itself. */
const HOUSEKEEPING =
  /^(seq|SequenceNumber|Message(Id|Type)|MetaData(Version)?|M(aj|in)orVersion|DisplayName|ExtensionFields|UaType|Dimensions|\w+Pico[sS]econds|qx|hashVersion|usUnits)$/;
/** weewx ends a name with its unit. Its `rain_mm` is the rain since the last packet, which no tag can take. */
const UNIT_ENDINGS: [RegExp, string][] = [
  [/_C$/, '°C'],
  [/_F$/, '°F'],
  [/_(mps|meter_per_second)$/, 'm/s'],
  [/_(kph|km_per_hour)$/, 'km/h'],
  [/_(mph|mile_per_hour)$/, 'mph'],
  [/_knot$/, 'kn'],
  [/_mm_per_hour$/, 'mm/h'],
  [/_inch_per_hour$/, 'in/h'],
  [/^wind(Gust)?Dir$/, 'deg'],
];

/** What a value takes over from the objects around it. */
interface Surroundings {
  steps: PathStep[];
  names: string[];
  timeField?: string;
  timezone?: string;
  qualityField?: string;
}

function unitOf({ key, parent }: Spot, name: string, root: unknown): string | undefined {
  const holder = parent?.value;
  const unitKey = VALUE_KEY.test(String(key)) ? keysIn(holder).find((each) => UNIT_KEY.test(String(each))) : undefined;
  // Tasmota has one unit for all its thermometers.
  const stated =
    unitKey === undefined ? /Temperature$|^DewPoint$/.test(name) && child(root, 'TempUnit') : child(holder, unitKey);
  return typeof stated === 'string' ? stated : UNIT_ENDINGS.find(([ending]) => ending.test(name))?.[1];
}

/** A `q` or `quality` that holds a number is a quality only beside a plain `value`: it could be a flow or a dryness. */
function qualityKeyOf(object: Record<string, unknown>, isInPayload: boolean): string | undefined {
  const keys = Object.keys(object);
  const hasValue = keys.some((key) => VALUE_KEY.test(key));
  const stated = keys.find((key) => {
    const quality = object[key];
    if (!isQualityKey(key) || (typeof quality === 'object' && !/^status/i.test(key))) return false;
    if (/^status$/i.test(key)) return key === 'Status' && 'Value' in object;
    const code = typeof quality === 'boolean' ? undefined : numberFrom(quality);
    return code === undefined || (Number.isInteger(code) && (hasValue || key !== 'q' || code === 192));
  });
  // OPC UA leaves out a status that is Good.
  return stated ?? ('Value' in object && (isInPayload || 'SourceTimestamp' in object) ? 'StatusCode' : undefined);
}

export class OfferBook {
  readonly #siteZone: string;
  readonly #offers = new Map<string, Offer>();
  /** Siemens sends its tags' names on a topic of their own. By the topic of the values and the id. */
  readonly #names = new Map<string, string>();

  constructor(siteZone: string) {
    this.#siteZone = siteZone;
  }

  get size(): number {
    return this.#offers.size;
  }

  list(): Offer[] {
    return [...this.#offers.values()]
      .map((offer) => {
        const name = this.#names.get(`${offer.address.topic}\0${offer.path.at(-1)}`);
        return name === undefined ? offer : { ...offer, path: [...offer.path.slice(0, -1), name] };
      })
      .sort((a, b) => String(a.address.topic).localeCompare(String(b.address.topic)));
  }

  take(message: Message): void {
    const root = parsePayload(message.payload);
    if (root instanceof Unusable || this.#takeNames(root)) return;
    const found = new Map<string, Offer>();
    this.#collect(rootSpot(root), { steps: [], names: message.topic.split('/') }, message, root, found);
    // Each value is read as the daemon would read it, so what is shown is what pasting gives.
    const finder = new Finder();
    for (const [key, offer] of found) {
      const reader = new TagReader(offer.address, this.#siteZone);
      this.#offers.set(key, offer);
      finder.add(reader.steps, (spot) => {
        for (const reading of reader.read([spot], root, message))
          if (!(reading instanceof Unusable)) offer.value = knownOrNull(reading.value);
      });
    }
    finder.walk(rootSpot(root), root);
  }

  #takeNames(root: unknown): boolean {
    const listOf = (parent: unknown, key: string): unknown[] => [child(parent, key) ?? []].flat();
    const groups = listOf(root, 'connections').flatMap((connection) => listOf(connection, 'dataPoints'));
    for (const group of groups)
      for (const point of listOf(group, 'dataPointDefinitions'))
        this.#names.set(`${child(group, 'topic')}\0${child(point, 'id')}`, String(child(point, 'name')));
    return groups.length > 0;
  }

  #collect(spot: Spot, outer: Surroundings, message: Message, root: unknown, found: Map<string, Offer>): void {
    const { value } = spot;
    const here = this.#enter(spot, outer, message);
    if (typeof value === 'object' && value !== null) {
      const qualityKey = isObject(value) ? qualityKeyOf(value, spot.parent?.key === 'Payload') : undefined;
      if (qualityKey) here.qualityField = writePath([...here.steps, { type: 'key', key: qualityKey }]);
      for (const key of this.#keysToOffer(value, qualityKey, here))
        this.#collect(spotIn(spot, key), here, message, root, found);
      return;
    }
    const isFailed = value === null || value === undefined || value === 'NaN';
    if (typeof value === 'boolean' || (numberFrom(value) === undefined && !(isFailed && spot.parent))) return;
    const { steps, names, timeField, timezone, qualityField } = here;
    const address = { topic: message.topic, field: writePath(steps) || undefined, timeField, timezone, qualityField };
    const unit = unitOf(spot, String(spot.key ?? names.at(-1)), root);
    found.set(`${message.topic}\0${address.field}`, { path: names, address, value: null, ...(unit && { unit }) });
  }

  #enter(spot: Spot, outer: Surroundings, message: Message): Surroundings {
    const { value, key } = spot;
    const added = lastingSteps(spot, message.topic);
    const steps = [...outer.steps, ...added];
    const label = child(value, 'DisplayName');
    const isBare = outer.qualityField !== undefined || outer.steps.at(-1)?.type === 'ids';
    const names = added.flatMap((step) => {
      if (step.type === 'ids') return typeof label === 'string' ? [label] : step.ids.map(({ id }) => String(id));
      return step.type === 'key' && !(isBare && (VALUE_KEY.test(step.key) || step.key === 'Body')) ? [step.key] : [];
    });
    // A quality is about the values beside it, and about what lies inside a `Value`.
    const keepsQuality = typeof value !== 'object' || value === null || VALUE_KEY.test(String(key));
    const here = {
      ...outer,
      steps,
      names: [...outer.names, ...names],
      qualityField: keepsQuality ? outer.qualityField : undefined,
    };
    const timeKey = isObject(value) ? timeKeyOf(value) : undefined;
    if (timeKey === undefined) return here;
    const timezone = NAMES_UTC.test(timeKey) ? undefined : this.#zoneOf(child(value, timeKey), message);
    return { ...here, timeField: writePath([...steps, { type: 'key', key: timeKey }]), timezone };
  }

  #keysToOffer(value: object, qualityKey: string | undefined, { steps }: Surroundings): (string | number)[] {
    if (!isObject(value)) return keysIn(value);
    // ChirpStack has what the device measured under `object`. The rest is about the radio.
    if ('deviceInfo' in value) return 'object' in value ? ['object'] : [];
    const last = steps.at(-1);
    const ids = [...idsOf(value), ...(last?.type === 'ids' ? last.ids : [])].flatMap(({ keys }) =>
      keys.length === 1 ? keys : [],
    );
    const keys = Object.keys(value).filter(
      (key) =>
        key !== '' &&
        key !== qualityKey &&
        !ids.includes(key) &&
        !HOUSEKEEPING.test(key) &&
        !(DESCRIPTION_KEY.test(key) && idsOf({ [key]: value[key] }).length > 0) &&
        !(TIME_KEY.test(key) && (key.length > 1 || timeFrom(value[key], 'utc', 0) !== undefined)) &&
        !(/^Status(Code)?$/.test(key) && (isObject(value[key]) || 'Payload' in value)) &&
        !(key === 'Type' && 'Body' in value),
    );
    // A bad OPC UA value may come without its `Value`.
    return 'SourceTimestamp' in value && !('Value' in value) ? ['Value'] : keys;
  }

  /** A device that writes its local time may not be set to the site's zone. Then it is off by whole hours. */
  #zoneOf(written: unknown, { retained, receivedMs }: Message): string | undefined {
    const offMs = (zone: string): number => (timeFrom(written, zone, receivedMs) ?? Number.NaN) - receivedMs;
    const isNow = (zone: string): boolean => Math.abs(offMs(zone)) < 2 * MINUTE_MS;
    if (retained || typeof written !== 'string' || isNow(this.#siteZone)) return undefined;
    const hours = Math.round(offMs('UTC') / HOUR_MS);
    // The signs of these names are the reverse of the usual ones.
    const zone = hours === 0 ? 'UTC' : `Etc/GMT${hours > 0 ? '-' : '+'}${Math.abs(hours)}`;
    return isNow(zone) ? zone : undefined;
  }
}
