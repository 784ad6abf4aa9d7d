/** Reads one node's history, from servers that keep to the standard and from those that don't quite. */
import { HistoryData, HistoryReadRequest, ReadRawModifiedDetails, TimestampsToReturn } from 'node-opcua-client';
import { messageOf } from '../../base/errors.js';
import type { TimedValue } from './gap-filler.js';
import type { Item } from './item.js';
import type { Server } from './server.js';
import { isBad, timeOf, usableValue } from './values.js';

const VALUES_PER_PAGE = 1000;
/** Where a search backwards ends. The standard's "no time" is understood by fewer servers. */
const LONG_AGO_MS = Date.UTC(2000, 0);

/** Times are by our clock. With `untilMs` before `fromMs`, the newest value comes first. */
interface Question {
  fromMs: number;
  untilMs: number;
  most: number;
  withBounds: boolean;
}

interface Page {
  values: TimedValue[];
  next: Buffer | undefined;
}

export class NodeHistory {
  readonly #server: Server;
  readonly #item: Pick<Item, 'nodeId' | 'member'>;

  constructor(server: Server, item: Pick<Item, 'nodeId' | 'member'>) {
    this.#server = server;
    this.#item = item;
  }

  /** The values of a span in the order of time, after the one that held at its start if the server has that. */
  async *pages(fromMs: number, untilMs: number): AsyncGenerator<TimedValue[]> {
    let question = { fromMs, untilMs, most: VALUES_PER_PAGE, withBounds: true };
    let page = await this.#ask(question).catch((error) => {
      if (!/Bad(Bound|HistoryOperation|NotSupported|NotImplemented|InvalidArgument)/.test(messageOf(error)))
        throw error;
      question = { ...question, withBounds: false };
      return this.#ask(question);
    });
    const lacksStart = !page.values.some(({ timeMs }) => timeMs <= fromMs);
    if (lacksStart) {
      // A server may have a single continuation point, which the search would take.
      await this.#release(question, page);
      yield await this.#lastBefore(fromMs).catch(() => []);
      if (page.next) page = await this.#ask(question);
    }
    for (let lastMs = Number.NEGATIVE_INFINITY; ; ) {
      const fresh = page.values.filter(({ timeMs }) => timeMs > lastMs);
      lastMs = fresh.at(-1)?.timeMs ?? lastMs;
      yield fresh;
      if (page.next) page = await this.#ask(question, page.next);
      else if (fresh.length === 0 || lastMs + 1 >= untilMs) return;
      else {
        // Some servers cut the answer short and don't say so.
        question = { ...question, fromMs: Math.max(lastMs + 1, fromMs), withBounds: false };
        page = await this.#ask(question);
      }
    }
  }

  async #lastBefore(timeMs: number): Promise<TimedValue[]> {
    const found = await this.#one(timeMs, LONG_AGO_MS);
    if (!found || found.timeMs > timeMs) return [];
    // A server that can't read backwards may give its oldest value instead.
    const later = found.timeMs + 1 < timeMs ? await this.#one(found.timeMs + 1, timeMs) : undefined;
    return later && later.timeMs > found.timeMs && later.timeMs < timeMs ? [] : [found];
  }

  async #one(fromMs: number, untilMs: number): Promise<TimedValue | undefined> {
    const question = { fromMs, untilMs, most: 1, withBounds: false };
    const page = await this.#ask(question);
    await this.#release(question, page);
    return page.values[0];
  }

  async #release(question: Question, { next }: Page): Promise<void> {
    if (next) await this.#ask(question, next, true).catch(() => undefined);
  }

  async #ask(
    { fromMs, untilMs, most, withBounds }: Question,
    continuationPoint?: Buffer,
    releaseContinuationPoints = false,
  ): Promise<Page> {
    const { skewMs, session } = this.#server;
    const { results } = await session.historyRead(
      new HistoryReadRequest({
        historyReadDetails: new ReadRawModifiedDetails({
          startTime: new Date(fromMs + skewMs),
          endTime: new Date(untilMs + skewMs),
          numValuesPerNode: most,
          returnBounds: withBounds,
          isReadModified: false,
        }),
        timestampsToReturn: TimestampsToReturn.Source,
        releaseContinuationPoints,
        nodesToRead: [{ nodeId: this.#item.nodeId, continuationPoint }],
      }),
    );
    const [result] = results ?? [];
    if (result?.statusCode.name === 'BadNoData') return { values: [], next: undefined };
    if (!result || isBad(result.statusCode)) throw new Error(result?.statusCode.name ?? 'no result');
    const found = result.historyData instanceof HistoryData ? (result.historyData.dataValues ?? []) : [];
    const values = found.flatMap((data) => {
      const timeMs = timeOf(data.sourceTimestamp) ?? timeOf(data.serverTimestamp);
      const isPlaceholder = data.statusCode.name.startsWith('BadBound');
      return timeMs === undefined || isPlaceholder
        ? []
        : [{ timeMs: timeMs - skewMs, value: usableValue(data, this.#item.member) }];
    });
    return { values, next: result.continuationPoint?.length ? result.continuationPoint : undefined };
  }
}
