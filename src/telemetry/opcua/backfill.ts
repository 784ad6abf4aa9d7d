/** Fills outages by HistoryRead, and says which it could not fill. */
import { AttributeIds, type NodeId } from 'node-opcua-client';
import { messageOf } from '../../base/errors.js';
import { iso, MINUTE_MS, type Span } from '../../base/time.js';
import { repeatStepMs } from '../common/held-value.js';
import type { SourceContext } from '../common/source.js';
import { someOf } from '../common/wording.js';
import { GapFiller, type TimedValue } from './gap-filler.js';
import { NodeHistory } from './history.js';
import type { Item } from './item.js';
import type { Outages } from './outages.js';
import type { Server } from './server.js';
import { isGood } from './values.js';

const HISTORY_READ_BIT = 4;

interface Backfilling {
  server: Server;
  outages: Outages;
  context: SourceContext;
  signal: AbortSignal;
  /** When the server said that it had no data. */
  unfit: Span | undefined;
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

/** Returns why some of the gap stays unknown, if it does. */
async function fillGap(
  item: Item,
  end: TimedValue,
  serverStartedMs: number | undefined,
  { server, outages, context, signal, unfit }: Backfilling,
): Promise<string | undefined> {
  const { plant, sink } = context;
  const { tag } = item.held;
  const startsMs = outages.of(tag.name);
  const [startMs = 0] = startsMs;
  const fromMs = Math.max(startMs, Date.now() - plant.keepSamplesMs + MINUTE_MS);
  const tooOld = fromMs > startMs ? 'it began more than "keepSamples" ago' : undefined;
  if (fromMs >= end.timeMs) return tooOld;
  const spoilt = unfit && unfit.endMs > fromMs && unfit.startMs < end.timeMs ? unfit : undefined;
  const gap = { ...tag, startsMs, fromMs, end, serverStartedMs, stepMs: repeatStepMs(tag, plant) };
  const filler = new GapFiller(gap, (timeMs, value) => {
    if (!spoilt || timeMs < spoilt.startMs || timeMs >= spoilt.endMs) sink.push(tag.name, timeMs, value);
  });
  let failure: string | undefined;
  try {
    for await (const page of new NodeHistory(server, item).pages(fromMs - MINUTE_MS, end.timeMs)) {
      signal.throwIfAborted();
      for (const point of page) filler.add(point);
    }
    filler.finish();
  } catch (error) {
    signal.throwIfAborted();
    filler.breakOff();
    failure = `the history can't be read: ${messageOf(error)}`;
  }
  if (spoilt && !tag.totalizer) sink.push(tag.name, Math.max(spoilt.startMs, fromMs), Number.NaN);
  if (spoilt) return 'the server had no data itself';
  return failure ?? (filler.hasHole ? 'the history has a hole there' : tooOld);
}

/** Fills the gaps of the items that deliver again. A gap stays on the list if the link breaks meanwhile. */
export async function backfill(items: readonly Item[], backfilling: Backfilling): Promise<void> {
  const { server, outages, context, signal } = backfilling;
  const startOf = (item: Item): number | undefined => outages.of(item.held.tag.name)[0];
  const ends = new Map(
    items.flatMap((item) => (item.first && startOf(item) !== undefined ? [[item, item.first] as const] : [])),
  );
  if (ends.size === 0) return;
  const serverStartedMs = await server.startedMs();
  const historized = new Set(await withHistory(server, [...ends.keys()]));
  /** The tags of each reason, and the time that their gaps span. */
  const unfilled = new Map<string, Span & { names: string[] }>();
  let filled = 0;
  // One node at a time, because a server may have a single continuation point.
  for (const [item, end] of ends) {
    const { name, totalizer, staleAfterMs } = item.held.tag;
    const startMs = startOf(item) ?? 0;
    const why = historized.has(item)
      ? await fillGap(item, end, serverStartedMs, backfilling)
      : 'the server keeps no history';
    if (why === undefined) filled++;
    // A totalizer's next count bridges a short gap by itself.
    else if (end.timeMs - startMs > (totalizer ? staleAfterMs : 0)) {
      const gaps = unfilled.get(why) ?? { startMs, endMs: end.timeMs, names: [] };
      gaps.names.push(name);
      unfilled.set(why, { ...gaps, startMs: Math.min(gaps.startMs, startMs), endMs: Math.max(gaps.endMs, end.timeMs) });
    }
  }
  signal.throwIfAborted();
  context.sink.flush();
  for (const [item, end] of ends) outages.close(item.held.tag.name, end.timeMs);
  outages.save();
  if (filled > 0) context.log.info({ tags: filled }, "Filled an outage from the server's history");
  for (const [why, { names, startMs, endMs }] of unfilled)
    context.log.warn(
      `The outage from ${iso(startMs)} to ${iso(endMs)} could not be filled, and a gap stays in ${someOf(names)}: ${why}.`,
    );
}
