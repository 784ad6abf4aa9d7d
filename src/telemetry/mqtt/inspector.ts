import { InputError } from '../../base/errors.js';
import type { Tag } from '../../plant/plant.js';
import type { MqttConnection } from '../../plant/schema/connections.js';
import {
  type BrowseRequest,
  type Inspection,
  knownOrNull,
  missing,
  type Offer,
  type TagReading,
} from '../common/inspector.js';
import { numberFrom } from '../common/numbers.js';
import { type Message, refusalOf } from './link.js';
import { joinPath, type PayloadReading, parsePayload, readersByTopic, Unusable } from './payload.js';
import { listen } from './sessions.js';
import { timeFrom } from './timestamps.js';

const TIME_KEY = /^(t|ts|_?time(stamp)?|date_?(time|utc)?|time_?(ms|utc)|source_?timestamp)$/i;
const QUALITY_KEY = /^(q|quality)$/i;
const TOPIC_FILTER = /^(([^+#/]*|\+)\/)*([^+#/]*|\+|#)$/;

function judged(tag: Tag, reading: PayloadReading | Unusable, { retained, receivedMs }: Message): TagReading {
  if (reading instanceof Unusable) return { value: null, timeMs: receivedMs, quality: 'bad', note: reading.why };
  const value = knownOrNull(reading.value);
  const timeMs = reading.timeMs ?? (retained ? null : receivedMs);
  if (value === null) {
    const why =
      reading.badQuality === undefined
        ? 'the value is null'
        : `its quality is ${reading.badQuality}; if that means good, set "goodQuality"`;
    return { value, timeMs, quality: 'bad', note: why };
  }
  if (timeMs === null)
    return {
      value,
      timeMs,
      quality: 'stale',
      note: 'retained and of unknown age, so it is not used; the next message will be',
    };
  if (receivedMs - timeMs <= tag.staleAfterMs) return { value, timeMs, quality: 'good' };
  return {
    value,
    timeMs,
    quality: 'stale',
    note: 'older than "staleAfter"; check the publisher, its clock and "timezone"',
  };
}

/** Every number in a payload, with the nearest time and quality that could belong to it. */
export function* offersIn(
  topic: string,
  value: unknown,
  path: string[] = [],
  timeField?: string,
  qualityField?: string,
): Generator<Offer> {
  const number = typeof value === 'boolean' ? undefined : numberFrom(value);
  if (number !== undefined) {
    const address = { topic, field: joinPath(path) || undefined, timeField, qualityField };
    yield { path: [...topic.split('/'), ...path], address, value: number };
  }
  if (typeof value !== 'object' || value === null || value instanceof Unusable) return;
  const entries = Object.entries(value);
  const time = entries.find(([key, each]) => TIME_KEY.test(key) && timeFrom(each, 'utc', 0) !== undefined)?.[0];
  const quality = entries.find(([key, each]) => QUALITY_KEY.test(key) && typeof each !== 'object')?.[0];
  const fieldOf = (key: string | undefined): string | undefined => key && joinPath([...path, key]);
  for (const [key, each] of entries)
    if (key !== time && key !== quality && key !== '')
      yield* offersIn(topic, each, [...path, key], fieldOf(time) ?? timeField, fieldOf(quality));
}

export async function read(
  connection: MqttConnection,
  inspection: Inspection,
  tags: readonly Tag[],
): Promise<Map<string, TagReading>> {
  const readers = readersByTopic(tags, inspection.plant.site.timezone);
  const silence = `no message in ${inspection.waitMs / 1000} s; check the topic, or listen longer with --wait`;
  const readings = new Map(tags.map(({ name }) => [name, missing(silence)]));
  const unsettled = new Set(readings.keys());
  const refused = await listen(connection, inspection, {
    topics: [...readers.keys()],
    message: (message) => {
      const document = parsePayload(message.payload);
      for (const { tag, read } of readers.get(message.topic) ?? []) {
        if (!unsettled.has(tag.name)) continue;
        const reading = judged(tag, read(document, message.receivedMs), message);
        readings.set(tag.name, reading);
        if (reading.quality === 'good') unsettled.delete(tag.name);
      }
      return unsettled.size === 0;
    },
  });
  for (const topic of refused)
    for (const { tag } of readers.get(topic) ?? []) readings.set(tag.name, missing(refusalOf([topic])));
  return readings;
}

export async function browse(
  connection: MqttConnection,
  inspection: Inspection,
  { under = '#', limit }: BrowseRequest,
): Promise<Offer[]> {
  if (!TOPIC_FILTER.test(under) || under === '')
    throw new InputError(`"${under}" is not a topic filter. Write one such as "plant/#".`);
  const offers = new Map<string, Offer>();
  await listen(connection, inspection, {
    topics: [/[+#]/.test(under) ? under : `${under.replace(/\/$/, '')}/#`],
    message: ({ topic, payload }) => {
      for (const offer of offersIn(topic, parsePayload(payload))) {
        offers.set(`${topic}\0${offer.address.field}`, offer);
        if (offers.size > limit) return true;
      }
      return false;
    },
  });
  return [...offers.values()].sort((a, b) => String(a.address.topic).localeCompare(String(b.address.topic)));
}
