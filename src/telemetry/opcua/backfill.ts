/** Fills outages by HistoryRead. */
import {
  AttributeIds,
  HistoryData,
  HistoryReadRequest,
  type NodeId,
  ReadRawModifiedDetails,
  StatusCodes,
  TimestampsToReturn,
} from 'node-opcua-client';
import { messageOf } from '../../base/errors.js';
import { MINUTE_MS } from '../../base/time.js';
import { repeatStepMs } from '../common/held-value.js';
import type { SourceContext } from '../common/source.js';
import { someOf } from '../common/wording.js';
import { GapFiller, type TimedValue } from './gap-filler.js';
import type { Outages } from './outages.js';
import type { Server } from './server.js';
import type { Item } from './subscription.js';
import { isBad, isGood, timeOf, usableValue } from './values.js';

const VALUES_PER_PAGE = 1000;
const HISTORY_READ_BIT = 4;

/** One node at a time, because a server may have a single continuation point. Times are by our clock. */
async function* readHistory(
  server: Server,
  nodeId: NodeId,
  fromMs: number,
  untilMs: number,
): AsyncGenerator<TimedValue[]> {
  const { skewMs } = server;
  const historyReadDetails = new ReadRawModifiedDetails({
    startTime: new Date(fromMs + skewMs),
    endTime: new Date(untilMs + skewMs),
    numValuesPerNode: VALUES_PER_PAGE,
    returnBounds: true,
    isReadModified: false,
  });
  let continuationPoint: Buffer | undefined;
  do {
    const { results } = await server.session.historyRead(
      new HistoryReadRequest({
        historyReadDetails,
        timestampsToReturn: TimestampsToReturn.Source,
        releaseContinuationPoints: false,
        nodesToRead: [{ nodeId, continuationPoint }],
      }),
    );
    const [result] = results ?? [];
    if (!result || isBad(result.statusCode)) throw new Error(result?.statusCode.name ?? 'no result');
    const values = result.historyData instanceof HistoryData ? (result.historyData.dataValues ?? []) : [];
    yield values.flatMap((data) => {
      const timeMs = timeOf(data.sourceTimestamp) ?? timeOf(data.serverTimestamp);
      const isPlaceholder = data.statusCode.name === StatusCodes.BadBoundNotFound.name;
      return timeMs === undefined || isPlaceholder ? [] : [{ timeMs: timeMs - skewMs, value: usableValue(data) }];
    });
    continuationPoint = result.continuationPoint;
  } while (continuationPoint?.length);
}

async function withHistory(server: Server, items: readonly Item[]): Promise<Item[]> {
  const nodeIds = items.map(({ nodeId }) => nodeId as NodeId);
  const access = await server.read(nodeIds, AttributeIds.AccessLevel);
  const historizing = await server.read(nodeIds, AttributeIds.Historizing);
  return items.filter((_, index) => {
    const level = access[index];
    return (
      (level && isGood(level.statusCode) && level.value.value & HISTORY_READ_BIT) ||
      historizing[index]?.value.value === true
    );
  });
}

/** Fills the gaps of the items that deliver again. A gap stays on the list if the link breaks meanwhile. */
export async function backfill(
  server: Server,
  items: readonly Item[],
  outages: Outages,
  context: SourceContext,
  signal: AbortSignal,
): Promise<void> {
  const { plant, sink, log } = context;
  const ends = new Map(
    items.flatMap((item) => {
      const [startMs] = outages.of(item.held.tag.name);
      return item.first && startMs !== undefined ? [[item, item.first] as const] : [];
    }),
  );
  if (ends.size === 0) return;
  const serverStartedMs = await server.startedMs();
  const failures: string[] = [];
  let samples = 0;
  for (const item of await withHistory(server, [...ends.keys()])) {
    const { tag } = item.held;
    const end = ends.get(item) as TimedValue;
    const startsMs = outages.of(tag.name);
    const fromMs = Math.max(startsMs[0] ?? 0, Date.now() - plant.keepSamplesMs + MINUTE_MS);
    if (fromMs >= end.timeMs) continue;
    const gap = { ...tag, startsMs, fromMs, end, serverStartedMs, stepMs: repeatStepMs(tag, plant) };
    const filler = new GapFiller(gap, (timeMs, value) => {
      samples++;
      sink.push(tag.name, timeMs, value);
    });
    try {
      // Not every server returns the value before the range, so the range starts early enough to hold a recent one.
      for await (const page of readHistory(server, item.nodeId as NodeId, fromMs - MINUTE_MS, end.timeMs)) {
        signal.throwIfAborted();
        for (const point of page) filler.add(point);
      }
      filler.finish();
    } catch (error) {
      signal.throwIfAborted();
      filler.breakOff();
      failures.push(`${tag.name} (${messageOf(error)})`);
    }
  }
  signal.throwIfAborted();
  sink.flush();
  for (const [item, end] of ends) outages.close(item.held.tag.name, end.timeMs);
  outages.save();
  if (samples > 0) log.info({ samples }, "Filled an outage from the server's history");
  if (failures.length > 0) log.warn(`The history of ${someOf(failures)} can't be read, so the outage stays a gap.`);
}
