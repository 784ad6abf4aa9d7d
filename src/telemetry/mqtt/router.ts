/** Hands each message to the tags that it speaks of. It is parsed and walked once, however many those are. */
import type { Tag } from '../../plant/plant.js';
import { plainKeys } from '../../plant/schema/field-path.js';
import { quoted } from '../common/wording.js';
import { child, Finder, rootSpot, type Spot } from './finder.js';
import type { Message } from './link.js';
import { parsePayload, Unusable } from './payload.js';
import { type PayloadReading, TagReader } from './tag-reader.js';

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
  reader: TagReader;
  listener: TagListener;
  spots: Spot[];
  hasWarned: boolean;
  /** With a wildcard and no id: when each of the last two topics gave a value. */
  heard: { topic: string; timeMs: number }[] | undefined;
}

interface TopicFilter {
  levels: string[];
  finder: Finder;
  routes: Route[];
}

function fits(filter: readonly string[], levels: readonly string[]): boolean {
  const isOpen = filter.at(-1) === '#';
  if (isOpen ? levels.length < filter.length - 1 : levels.length !== filter.length) return false;
  return filter.every((level, index) => level === '#' || level === '+' || level === levels[index]);
}

export class Router {
  readonly #filters = new Map<string, TopicFilter>();
  readonly #wildcards: TopicFilter[];
  readonly #byTopic = new Map<string, TopicFilter[]>();
  readonly #touched: Route[] = [];
  #document: unknown;

  constructor(tags: readonly Tag[], siteZone: string, listenerOf: (tag: Tag) => TagListener) {
    for (const tag of tags) this.#add(tag, new TagReader(tag, siteZone), listenerOf(tag));
    this.#wildcards = [...this.#filters].flatMap(([topic, filter]) => (/[+#]/.test(topic) ? [filter] : []));
  }

  /** What to subscribe to. */
  get topics(): string[] {
    return [...this.#filters.keys()];
  }

  tagsOn(topic: string): Tag[] {
    return this.#filtersOf(topic).flatMap(({ routes }) => routes.map(({ tag }) => tag));
  }

  reads(topic: string): boolean {
    return this.#filtersOf(topic).length > 0;
  }

  /** Returns why the payload as a whole is of no use, if it is. */
  route(message: Message): Unusable | undefined {
    const document = parsePayload(message.payload);
    if (document instanceof Unusable) return document;
    this.#document = document;
    for (const { finder, routes } of this.#filtersOf(message.topic)) {
      finder.walk(rootSpot(document), document);
      if (typeof document === 'object' && document !== null) continue;
      // Under a wildcard, such a payload is most likely meant for someone else.
      for (const { tag, listener } of routes)
        if (tag.field !== undefined && tag.topic === message.topic)
          listener.take(
            [
              new Unusable(
                `the payload ${quoted(document)} is not a JSON object in UTF-8, so it has no field "${tag.field}"`,
              ),
            ],
            message,
          );
    }
    const touched = this.#touched.splice(0).map((route) => ({ route, spots: route.spots.splice(0) }));
    for (const { route, spots } of touched) this.#deliver(route, route.reader.read(spots, document, message), message);
    return undefined;
  }

  #add(tag: Tag, reader: TagReader, listener: TagListener): void {
    const { topic = '', field = '' } = tag;
    const mayMix = /[+#]/.test(topic) && !reader.isFiltered;
    const route: Route = { tag, reader, listener, spots: [], hasWarned: false, heard: mayMix ? [] : undefined };
    const filter = this.#filters.get(topic) ?? { levels: topic.split('/'), finder: new Finder(), routes: [] };
    this.#filters.set(topic, filter);
    filter.routes.push(route);
    const found = (spot: Spot): void => {
      if (route.spots.push(spot) === 1) this.#touched.push(route);
    };
    filter.finder.add(reader.steps, found);
    // A path with dots may also be one key.
    const keys = plainKeys(reader.steps);
    if (keys && field !== '' && field !== keys[0])
      filter.finder.add([{ type: 'key', key: field }], (spot) => {
        if (spot.value !== undefined && keys.reduce(child, this.#document) === undefined) found(spot);
      });
  }

  #filtersOf(topic: string): TopicFilter[] {
    let filters = this.#byTopic.get(topic);
    if (filters) return filters;
    const [exact, levels] = [this.#filters.get(topic), topic.split('/')];
    filters = [
      ...new Set([...(exact ? [exact] : []), ...this.#wildcards.filter((filter) => fits(filter.levels, levels))]),
    ];
    if (this.#byTopic.size >= MOST_REMEMBERED_TOPICS) this.#byTopic.clear();
    this.#byTopic.set(topic, filters);
    return filters;
  }

  #deliver(route: Route, readings: (PayloadReading | Unusable)[], message: Message): void {
    if (readings.length === 0) return;
    const { reader, listener } = route;
    if (reader.warning && !route.hasWarned) {
      route.hasWarned = true;
      listener.warn(reader.warning);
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
