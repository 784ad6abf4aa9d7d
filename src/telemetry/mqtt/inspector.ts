import { InputError } from '../../base/errors.js';
import type { Tag } from '../../plant/plant.js';
import { TOPIC_FILTER } from '../../plant/schema/addresses.js';
import type { MqttConnection } from '../../plant/schema/connections.js';
import {
  type BrowseRequest,
  type Inspection,
  knownOrNull,
  missing,
  type Offer,
  type TagReading,
} from '../common/inspector.js';
import { type Message, refusalOf } from './link.js';
import { OfferBook } from './offers.js';
import { Unusable } from './payload.js';
import { Router } from './router.js';
import { listen } from './sessions.js';
import type { PayloadReading } from './tag-reader.js';

function judged(tag: Tag, reading: PayloadReading | Unusable, { retained, receivedMs }: Message): TagReading {
  if (reading instanceof Unusable) return { value: null, timeMs: receivedMs, quality: 'bad', note: reading.why };
  const value = knownOrNull(reading.value);
  const ownMs = reading.timeMs ?? (retained ? null : receivedMs);
  const timeMs = ownMs && Math.max(ownMs, Math.min(reading.sentMs ?? 0, receivedMs));
  if (value === null) return { value, timeMs, quality: 'bad', note: reading.why };
  if (timeMs !== null && receivedMs - timeMs <= tag.staleAfterMs) return { value, timeMs, quality: 'good' };
  const note =
    timeMs === null
      ? 'retained and of unknown age, so it is not used; the next message will be'
      : 'older than "staleAfter"; check the publisher, its clock and "timezone"';
  return { value, timeMs, quality: 'stale', note };
}

function newestOf(readings: readonly (PayloadReading | Unusable)[]): PayloadReading | Unusable {
  const timeOf = (reading: PayloadReading | Unusable): number =>
    reading instanceof Unusable ? 0 : (reading.timeMs ?? 0);
  return readings.reduce((newest, each) => (timeOf(each) >= timeOf(newest) ? each : newest));
}

export async function read(
  connection: MqttConnection,
  inspection: Inspection,
  tags: readonly Tag[],
): Promise<Map<string, TagReading>> {
  const readings = new Map<string, TagReading>();
  const warnings = new Map<string, string>();
  const unsettled = new Set(tags);
  const heardTopics = new Set<string>();
  const router = new Router(tags, inspection.plant.site.timezone, (tag) => ({
    warn: (warning) => warnings.set(tag.name, warning),
    take: (found, message) => {
      if (!unsettled.has(tag)) return;
      const reading = judged(tag, newestOf(found), message);
      readings.set(tag.name, reading);
      // Whether a wildcard mixes two instruments only shows with time.
      const mayMix = /[+#]/.test(tag.topic ?? '') && !tag.field?.includes('[?');
      if (reading.quality === 'good' && !mayMix) unsettled.delete(tag);
    },
  }));
  const refused = await listen(connection, inspection, {
    topics: router.topics,
    message: (message) => {
      heardTopics.add(message.topic);
      const unusable = router.route(message);
      if (unusable)
        for (const tag of router.tagsOn(message.topic))
          if (!readings.has(tag.name)) readings.set(tag.name, judged(tag, unusable, message));
      return unsettled.size === 0;
    },
  });
  const heard = new Set([...heardTopics].flatMap((topic) => router.tagsOn(topic)));
  const absence = (tag: Tag): string => {
    if (refused.includes(tag.topic ?? '')) return refusalOf([tag.topic ?? '']);
    return heard.has(tag)
      ? `what came on its topic has no field "${tag.field}"; see "steamloss browse ${tag.from}", or listen longer with --wait`
      : `no message in ${inspection.waitMs / 1000} s; check the topic, or listen longer with --wait`;
  };
  return new Map(
    tags.map((tag) => {
      const reading = readings.get(tag.name) ?? missing(absence(tag));
      return [
        tag.name,
        { ...reading, note: [reading.note, warnings.get(tag.name)].filter(Boolean).join('; ') || undefined },
      ];
    }),
  );
}

export async function browse(
  connection: MqttConnection,
  inspection: Inspection,
  { under = '#', limit }: BrowseRequest,
): Promise<Offer[]> {
  if (!TOPIC_FILTER.test(under) || under === '')
    throw new InputError(`"${under}" is not a topic filter. Write one such as "plant/#".`);
  const book = new OfferBook(inspection.plant.site.timezone);
  await listen(connection, inspection, {
    topics: [/[+#]/.test(under) ? under : `${under.replace(/\/$/, '')}/#`],
    message: (message) => {
      book.take(message);
      return book.size > limit;
    },
  });
  return book.list();
}
