/**
 * The watch's state at some moments. On a large site it is mostly the estimator's typed arrays, of a hundred megabytes
 * and more. Those go as their bytes, a part at a time, so that saving can pause and needs little memory.
 */

import { deflateSync, inflateSync } from 'node:zlib';
import { clamp } from '../base/statistics.js';
import { DAY_MS, HOUR_MS } from '../base/time.js';
import type { Work } from '../base/work.js';
import type { Db } from './database.js';

const PART_BYTES = 1 << 20;

type Numbers = Float64Array | Float32Array;

/** What stands for a typed array in the JSON. */
interface Placeholder {
  floatBytes: number;
  length: number;
}

const bytesOf = ({ buffer, byteOffset, byteLength }: Numbers): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** Each part is valid until the next. No array is split. */
function* partsOf(arrays: readonly Numbers[]): Generator<Uint8Array> {
  const part = Buffer.allocUnsafe(PART_BYTES);
  let size = 0;
  for (const array of arrays) {
    if (size > 0 && size + array.byteLength > PART_BYTES) {
      yield part.subarray(0, size);
      size = 0;
    }
    if (array.byteLength > PART_BYTES) yield bytesOf(array);
    else {
      part.set(bytesOf(array), size);
      size += array.byteLength;
    }
  }
  if (size > 0) yield part.subarray(0, size);
}

/** Replaces each placeholder, in the order of the text. A reviver in `JSON.parse` would be called for every value. */
function revive(owner: object, arrayFor: (placeholder: Placeholder) => Numbers): void {
  for (const key of Array.isArray(owner) ? owner.keys() : Object.keys(owner)) {
    const value = Reflect.get(owner, key) as Placeholder | null;
    if (typeof value !== 'object' || value === null) continue;
    if (typeof value.floatBytes === 'number') Reflect.set(owner, key, arrayFor(value));
    else revive(value, arrayFor);
  }
}

/** The further back, the rarer a correction, so checkpoints lie further apart. */
export function checkpointSpacingMs(ageMs: number): number {
  return clamp(ageMs / 2, HOUR_MS, 56 * DAY_MS);
}

export class CheckpointStore {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  /** Keeps the state before the window that starts at a time, and thins the older ones. The state must not change meanwhile. */
  *saving(atMs: number, version: number, state: unknown, headMs: number): Work {
    this.#db.sql('DELETE FROM checkpoints WHERE version <> ? OR atMs = ?').run(version, atMs);
    yield* this.#tidying();
    const arrays: Numbers[] = [];
    const text = JSON.stringify(state, (_key, value: unknown) => {
      if (!(value instanceof Float64Array || value instanceof Float32Array)) return value;
      arrays.push(value);
      return { floatBytes: value.BYTES_PER_ELEMENT, length: value.length } satisfies Placeholder;
    });
    for (const part of partsOf(arrays)) {
      this.#db.sql('INSERT INTO checkpoint_parts VALUES (NULL, ?, ?)').run(atMs, part);
      yield;
    }
    this.#db.sql('INSERT INTO checkpoints VALUES (?, ?, ?)').run(atMs, version, deflateSync(text, { level: 1 }));
    let keptMs = Number.NEGATIVE_INFINITY;
    for (const each of this.#db.sql<number>('SELECT atMs FROM checkpoints ORDER BY atMs').pluck().all().slice(0, -3)) {
      if (each - keptMs >= checkpointSpacingMs(headMs - each) / 2) keptMs = each;
      else this.#db.sql('DELETE FROM checkpoints WHERE atMs = ?').run(each);
    }
    yield* this.#tidying();
  }

  /** The latest of a version at or before a time. Without `withArrays`, its typed arrays are empty. */
  latest<State>(timeMs: number, version: number, withArrays = true): { atMs: number; state: State } | undefined {
    return this.#db.snapshot(() => {
      const row = this.#db
        .sql<{ atMs: number; state: Buffer }>(
          'SELECT atMs, state FROM checkpoints WHERE atMs <= ? AND version = ? ORDER BY atMs DESC LIMIT 1',
        )
        .get(timeMs, version);
      if (!row) return undefined;
      const arrays: Numbers[] = [];
      const state = JSON.parse(inflateSync(row.state).toString()) as State & object;
      revive(state, ({ floatBytes, length }) => {
        arrays.push(new (floatBytes === 4 ? Float32Array : Float64Array)(withArrays ? length : 0));
        return arrays.at(-1) as Numbers;
      });
      if (withArrays) this.#fill(arrays, row.atMs);
      return { atMs: row.atMs, state };
    });
  }

  #fill(arrays: readonly Numbers[], atMs: number): void {
    const parts = this.#db.sql<Buffer>('SELECT data FROM checkpoint_parts WHERE atMs = ? ORDER BY id').pluck();
    let next = 0;
    for (const part of parts.iterate(atMs))
      for (let at = 0; at < part.length; next++) at += part.copy(bytesOf(arrays[next] as Numbers), 0, at);
    if (arrays.slice(next).some(({ length }) => length > 0))
      throw Object.assign(new Error('a checkpoint lacks some of its parts'), { code: 'SQLITE_CORRUPT' });
  }

  /** Deleting large parts takes time, so whoever deletes a checkpoint leaves them to this. */
  *#tidying(): Work {
    const left = this.#db.sql<number>(
      'SELECT id FROM checkpoint_parts WHERE atMs NOT IN (SELECT atMs FROM checkpoints)',
    );
    for (const id of left.pluck().all()) {
      this.#db.sql('DELETE FROM checkpoint_parts WHERE id = ?').run(id);
      yield;
    }
  }
}
