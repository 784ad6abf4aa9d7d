/** Mosquitto sends 20 messages ahead of the acknowledgements; other brokers send more. */
const FULL_BATCH = 16;
const LINGER_MS = 20;
const DISK_RETRY_MS = 1000;
const RELEARN_MS = 1000;
const PUBACK = 0x4002;

/** Acknowledges QoS 1 messages in batches, each after one flush has made them durable. */
export class Acknowledger {
  readonly #flush: () => void;
  readonly #send: (packets: Buffer) => void;
  readonly #recovered: () => void;
  #ids: number[] = [];
  /** What gathered during the last full wait. A broker with a small window sends no more, however long we wait. */
  #batch = FULL_BATCH;
  #learnedAtMs = 0;
  #timer: NodeJS.Timeout | undefined;
  #immediate: NodeJS.Immediate | undefined;
  #diskFailed = false;

  /** `recovered` must have the broker send again: what came while the disk was in trouble may not have been kept. */
  constructor(flush: () => void, send: (packets: Buffer) => void, recovered: () => void) {
    this.#recovered = recovered;
    this.#flush = flush;
    this.#send = send;
  }

  add(messageId: number, nowMs: number): void {
    this.#ids.push(messageId);
    if (this.#immediate || this.#diskFailed) return;
    if (Math.abs(nowMs - this.#learnedAtMs) > RELEARN_MS) this.#batch = FULL_BATCH;
    // An immediate runs after the rest of this socket read.
    if (this.#ids.length >= this.#batch) this.#immediate = setImmediate(() => this.settle());
    else this.#timer ??= setTimeout(() => this.#waited(), LINGER_MS);
  }

  /** Acknowledges what has come, if it can be made durable. If not, it tries again later. */
  settle(): void {
    this.cancel();
    if (this.#ids.length === 0) return;
    try {
      this.#flush();
    } catch {
      // The daemon's own flush reports the disk.
      this.#diskFailed = true;
      this.#timer = setTimeout(() => this.settle(), DISK_RETRY_MS);
      return;
    }
    if (this.#diskFailed) {
      this.#recovered();
      return;
    }
    const packets = Buffer.allocUnsafe(4 * this.#ids.length);
    for (const [index, id] of this.#ids.entries()) packets.writeUInt32BE(PUBACK * 0x10000 + id, 4 * index);
    this.#ids = [];
    this.#send(packets);
  }

  cancel(): void {
    clearTimeout(this.#timer);
    clearImmediate(this.#immediate);
    this.#timer = undefined;
    this.#immediate = undefined;
  }

  #waited(): void {
    this.#batch = Math.min(this.#ids.length, FULL_BATCH);
    this.#learnedAtMs = Date.now();
    this.settle();
  }
}
