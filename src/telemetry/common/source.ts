import type { Log } from '../../base/log.js';
import type { Plant, Tag } from '../../plant/plant.js';

export interface Source {
  /** Returns at once, and keeps trying to connect until it is stopped. */
  start(): void;
  stop(): Promise<void>;
}

/** Where one connection's samples and troubles go. */
export interface SampleSink {
  /** A value in the tag's own unit; NaN is bad quality. It holds until the next one, or for the tag's `staleAfter`. */
  push(tag: string, timeMs: number, value: number): void;
  /** When it returns, everything pushed so far survives SIGKILL. Throws when the disk is in trouble. */
  flush(): void;
  /** Counts something unusable, and logs it at a bounded rate. */
  reject(subject: string, why: string): void;
  /** What is wrong with the connection and what to check, or null when it works. */
  status(problem: string | null): void;
  /** The time of the tag's newest sample, from this run or an earlier one. */
  lastTimeOf(tag: string): number | undefined;
  /** The value of that sample. */
  lastValueOf(tag: string): number | undefined;
}

/** What it takes to reach a connection. */
export interface Access {
  plant: Plant;
  dataFolder: string;
  log: Log;
}

export interface SourceContext extends Access {
  /** The connection's name in the plant file. */
  name: string;
  /** The tags that it feeds. */
  tags: readonly Tag[];
  sink: SampleSink;
}
