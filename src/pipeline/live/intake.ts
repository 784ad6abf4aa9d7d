import type { Health } from '../../base/health.js';
import type { Log } from '../../base/log.js';
import type { SampleSink } from '../../telemetry/common/source.js';
import type { LiveFeed } from './live-feed.js';

const REJECT_LOG_INTERVAL_MS = 10_000;

/** One connection's way into the live feed, with its counts. */
export class Intake implements SampleSink {
  readonly name: string;
  accepted = 0;
  rejected = 0;
  readonly #feed: LiveFeed;
  readonly #health: Health;
  readonly #log: Log;
  #loggedAt = Number.NEGATIVE_INFINITY;

  constructor(name: string, feed: LiveFeed, health: Health, log: Log) {
    this.name = name;
    this.#feed = feed;
    this.#health = health;
    this.#log = log;
  }

  push(tag: string, timeMs: number, value: number): void {
    const why = this.#feed.push(tag, timeMs, Number.isFinite(value) ? value : Number.NaN);
    if (why) this.reject(tag, why);
    else this.accepted++;
  }

  flush(): void {
    this.#feed.flush();
  }

  reject(subject: string, why: string): void {
    this.rejected++;
    if (performance.now() - this.#loggedAt < REJECT_LOG_INTERVAL_MS) return;
    this.#loggedAt = performance.now();
    this.#log.warn({ connection: this.name, subject, rejected: this.rejected }, `Rejected a value: ${why}`);
  }

  status(problem: string | null): void {
    if (!this.#health.report(`source:${this.name}`, problem)) return;
    if (problem === null) this.#log.info({ connection: this.name }, 'Connected');
    else this.#log.warn({ connection: this.name }, problem);
  }

  lastTimeOf(tag: string): number | undefined {
    return this.#feed.lastSample(tag)?.timeMs;
  }

  lastValueOf(tag: string): number | undefined {
    return this.#feed.lastSample(tag)?.value;
  }
}
