import { LRUCache } from 'lru-cache';
import { MINUTE_MS } from '../../base/time.js';
import { accountKey } from '../../store/accounts.js';

const COUNTED_MS = 10 * MINUTE_MS;

/**
 * How many sign-ins may fail in that time. A name's own limit is above an address's, so that no single machine can
 * shut an operator out of another.
 */
const MOST = { nameAtAddress: 5, address: 20, name: 30 };

/** Limits the guessing of secrets. Its times are the steady clock's. */
export class Attempts {
  readonly #times = new LRUCache<string, number[]>({ max: 30_000 });

  /** How long this caller must wait. If not at all, the attempt counts as failed until `succeeded` says otherwise. */
  begin(name: string, address: string, nowMs: number): number {
    const counts = this.#keys(name, address).map(([key, most]) => {
      const times = (this.#times.get(key) ?? []).filter((timeMs) => nowMs - timeMs < COUNTED_MS);
      return { key, times, waitMs: times.length < most ? 0 : (times[0] ?? nowMs) + COUNTED_MS - nowMs };
    });
    const waitMs = Math.max(...counts.map((count) => count.waitMs));
    if (waitMs === 0) for (const { key, times } of counts) this.#times.set(key, [...times, nowMs]);
    return waitMs;
  }

  /** Takes back that one attempt alone, so that signing in to one's own account buys no guesses at another. */
  succeeded(name: string, address: string): void {
    for (const [key] of this.#keys(name, address)) this.#times.get(key)?.pop();
  }

  #keys(name: string, address: string): [key: string, most: number][] {
    return [
      [`${address} ${accountKey(name)}`, MOST.nameAtAddress],
      [address, MOST.address],
      [` ${accountKey(name)}`, MOST.name],
    ];
  }
}
