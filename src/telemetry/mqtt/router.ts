/** Hands each message to the tags that it speaks of. It is parsed and walked once, however many those are. */
import type { Tag } from '../../plant/plant.js';
import { quoted } from '../common/wording.js';
import { FieldSet } from './field-set.js';
import type { Spot } from './finder.js';
import type { Message } from './link.js';
import { parsePayload, Unusable } from './payload.js';
import type { PayloadReading, TagReader } from './tag-reader.js';

/** A wildcard can bring any number of topics. */
const MOST_REMEMBERED_TOPICS = 100_000;

export interface TagListener {
  /** What one message says of the tag, in the message's order. */
  take(readings: (PayloadReading | Unusable)[], message: Message): void;
  /** Called once, when the tag's path turns out to be risky. */
  warn(warning: string): void;
}

interface Route {
  tag: Tag;
  listener: TagListener;
  /** Whether the first message that its path fits has shown what is risky about it. */
  isChecked: boolean;
  hasWarned: boolean;
  /** With a wildcard and no id: when each of the last two topics gave a value. */
  heard: { topic: string; timeMs: number }[] | undefined;
}

/** What is read under one topic filter. For a topic that fits several, `next` leads to the others. */
interface Subscriber {
  fields: FieldSet;
  routes: Route[];
  next?: Subscriber;
}

function fits(filter: readonly string[], levels: readonly string[]): boolean {
  const isOpen = filter.at(-1) === '#';
  if (isOpen ? levels.length < filter.length - 1 : levels.length !== filter.length) return false;
  return filter.every((level, index) => level === '#' || level === '+' || level === levels[index]);
}

export class Router {
  readonly #byFilter = new Map<string, Subscriber>();
  readonly #wildcards: [levels: string[], subscriber: Subscriber][] = [];
  readonly #byTopic = new Map<string, Subscriber | undefined>();

  constructor(tags: readonly Tag[], siteZone: string, listenerOf: (tag: Tag) => TagListener) {
    const groups = new Map<string, Tag[]>(tags.map(({ topic = '' }) => [topic, []]));
    for (const tag of tags) groups.get(tag.topic ?? '')?.push(tag);
    const sets = new Map<string, FieldSet>();
    for (const [filter, group] of groups) {
      const fields = sets.get(FieldSet.keyOf(group)) ?? new FieldSet(group, siteZone);
      sets.set(FieldSet.keyOf(group), fields);
      const isWildcard = /[+#]/.test(filter);
      const routes = group.map((tag, index) => {
        const heard = isWildcard && !fields.readers[index]?.isFiltered ? [] : undefined;
        return { tag, listener: listenerOf(tag), isChecked: false, hasWarned: false, heard };
      });
      this.#byFilter.set(filter, { fields, routes, next: undefined });
      if (isWildcard) this.#wildcards.push([filter.split('/'), { fields, routes }]);
    }
  }

  /** What to subscribe to. */
  get topics(): string[] {
    return [...this.#byFilter.keys()];
  }

  tagsOn(topic: string): Tag[] {
    const tagsFrom = (each: Subscriber | undefined): Tag[] =>
      each ? [...each.routes.map(({ tag }) => tag), ...tagsFrom(each.next)] : [];
    return tagsFrom(this.#subscriberOf(topic));
  }

  reads(topic: string): boolean {
    return this.#subscriberOf(topic) !== undefined;
  }

  /** Returns why the payload as a whole is of no use, if it is. */
  route(message: Message): Unusable | undefined {
    const document = parsePayload(message.payload);
    if (document instanceof Unusable) return document;
    for (let each = this.#subscriberOf(message.topic); each; each = each.next) {
      const { fields, routes } = each;
      for (const { index, spots } of fields.find(document))
        this.#deliver(routes[index] as Route, fields.readers[index] as TagReader, spots, document, message);
      if (typeof document !== 'object' || document === null) this.#refuseFields(routes, document, message);
    }
    return undefined;
  }

  #subscriberOf(topic: string): Subscriber | undefined {
    const exact = this.#byFilter.get(topic);
    if (this.#wildcards.length === 0) return exact;
    if (!this.#byTopic.has(topic)) {
      const levels = topic.split('/');
      const fitting = this.#wildcards.filter(([filter]) => fits(filter, levels));
      if (this.#byTopic.size >= MOST_REMEMBERED_TOPICS) this.#byTopic.clear();
      this.#byTopic.set(
        topic,
        fitting.reduce<Subscriber | undefined>((next, [, each]) => ({ ...each, next }), exact),
      );
    }
    return this.#byTopic.get(topic);
  }

  /** Under a wildcard, a payload that is no object is most likely meant for someone else. */
  #refuseFields(routes: readonly Route[], document: unknown, message: Message): void {
    for (const { tag, listener } of routes) {
      if (tag.field === undefined || tag.topic !== message.topic) continue;
      const why = `the payload ${quoted(document)} is not a JSON object in UTF-8, so it has no field "${tag.field}"`;
      listener.take([new Unusable(why)], message);
    }
  }

  #deliver(route: Route, reader: TagReader, spots: Spot[], document: unknown, message: Message): void {
    const readings = reader.read(spots, document, message);
    if (readings.length === 0) return;
    const { listener } = route;
    if (!route.hasWarned && (!route.isChecked || readings.length > 1)) {
      const warning =
        (route.isChecked ? undefined : reader.riskAt(spots[0] as Spot, message.topic)) ?? reader.riskOf(readings);
      route.isChecked = true;
      route.hasWarned = warning !== undefined;
      if (warning) listener.warn(warning);
    }
    const rival = route.heard && !message.retained ? this.#rivalOf(route, message) : undefined;
    if (rival === undefined) listener.take(readings, message);
    else {
      const why = `both ${rival} and ${message.topic} fit its topic and field; narrow "topic", or add a filter by id to "field"`;
      listener.take([{ value: Number.NaN, why, isMistake: true }], message);
    }
  }

  /** An instrument may move to another topic. Two topics at once are two instruments, and nothing says which is meant. */
  #rivalOf(route: Route, { topic, receivedMs }: Message): string | undefined {
    const other = route.heard?.find(
      (each) => each.topic !== topic && receivedMs - each.timeMs < route.tag.staleAfterMs,
    );
    route.heard = [{ topic, timeMs: receivedMs }, ...(other ? [other] : [])];
    return other?.topic;
  }
}
