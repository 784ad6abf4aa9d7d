import { existsSync, rmSync, statfsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RECORD_FILE } from './database.js';

export const RESERVE_FILE = 'steamloss.reserve';
const RESERVE_BYTES = 1e6;
const LOW_BYTES = 250e6;
/** A large record grows fast, so it needs an earlier warning. */
const LOW_SHARE_OF_RECORD = 0.05;

/** The free space around the record. It holds a little back, so that there is room to record that the disk is full. */
export class Space {
  readonly #folder: string;
  readonly #reserve: string;

  constructor(folder: string) {
    this.#folder = folder;
    this.#reserve = join(folder, RESERVE_FILE);
  }

  /** Infinity where the file system doesn't say. */
  freeBytes(): number {
    try {
      const { bavail, bsize, blocks } = statfsSync(this.#folder);
      return blocks > 0 ? bavail * bsize : Number.POSITIVE_INFINITY;
    } catch {
      return Number.POSITIVE_INFINITY;
    }
  }

  isLow(): boolean {
    const recordBytes = statSync(join(this.#folder, RECORD_FILE), { throwIfNoEntry: false })?.size ?? 0;
    return this.freeBytes() < Math.max(LOW_BYTES, LOW_SHARE_OF_RECORD * recordBytes);
  }

  /** Whether there is room for samples besides the reserve. */
  hasRoom(): boolean {
    return this.freeBytes() > 2 * RESERVE_BYTES;
  }

  holdReserve(): void {
    if (existsSync(this.#reserve) || !this.hasRoom()) return;
    try {
      writeFileSync(this.#reserve, Buffer.alloc(RESERVE_BYTES, 1));
    } catch {
      this.releaseReserve();
    }
  }

  releaseReserve(): void {
    try {
      rmSync(this.#reserve, { force: true });
    } catch {
      // A disk that has turned read-only frees nothing.
    }
  }
}
