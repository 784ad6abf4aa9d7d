/** Requests share one thread with the live loop, which must never wait long for them. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { SECOND_MS } from '../../base/time.js';

const SLICE_MS = 8;

let queue: Promise<void> = Promise.resolve();

/** Passes items on in short slices of time. However many requests do this, one slice runs per turn of the event loop. */
export async function* paced<Item>(items: Iterable<Item>): AsyncGenerator<Item> {
  let sliceEnd = 0;
  for (const item of items) {
    if (performance.now() >= sliceEnd) {
      queue = queue.then(() => nextTurn());
      await queue;
      sliceEnd = performance.now() + SLICE_MS;
    }
    yield item;
  }
}

const SHORTEST_LIFE_MS = SECOND_MS;
const LONGEST_LIFE_MS = 10 * SECOND_MS;
const LIFE_PER_COST = 20;

/** One result for all callers. The longer it took to make, the longer it is used. */
export function shared<Result>(make: () => Promise<Result>): () => Promise<Result> {
  let result: Promise<Result> | undefined;
  let usableUntil = 0;
  return () => {
    const startedAt = performance.now();
    if (result && startedAt < usableUntil) return result;
    usableUntil = Number.POSITIVE_INFINITY;
    result = make().finally(() => {
      const lifeMs = LIFE_PER_COST * (performance.now() - startedAt);
      usableUntil = performance.now() + Math.min(Math.max(lifeMs, SHORTEST_LIFE_MS), LONGEST_LIFE_MS);
    });
    return result;
  };
}
