import type { Plant, Tag } from '../../plant/plant.js';
import type { OpcuaConnection } from '../../plant/schema/connections.js';

/** What we ask of a subscription. */
export interface Pace {
  samplingMs: number;
  /** How often what is not subscribed to is read. */
  pollingMs: number;
  publishingMs: number;
  keepAliveCount: number;
  queueSize: number;
}

const clamp = (value: number, low: number, high: number): number => Math.round(Math.min(Math.max(value, low), high));

/** Quick enough that a steady value is vouched for again before it goes stale, and no harder on the server than that. */
export function paceOf({ samplingInterval }: OpcuaConnection, plant: Plant, tags: readonly Tag[]): Pace {
  const staleMs = tags.reduce((shortest, tag) => Math.min(shortest, tag.staleAfterMs), Number.POSITIVE_INFINITY);
  const publishingMs = clamp(Math.min(plant.windowMs, staleMs) / 10, 100, 1000);
  const samplingMs = samplingInterval ?? publishingMs;
  const keepAliveMs = Math.min(staleMs / 10, Math.max(plant.latenessMs / 4, publishingMs), 3000);
  return {
    samplingMs,
    pollingMs: clamp(samplingMs, 100, staleMs / 3),
    publishingMs,
    keepAliveCount: clamp(keepAliveMs / publishingMs, 1, 30),
    // Enough to ride out a pause of 10 s on our side.
    queueSize: clamp(10_000 / samplingMs, 2, 100),
  };
}
