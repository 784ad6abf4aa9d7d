/** What a host knows of one edge node and its devices. It does no I/O and reads no clock. */
import { NodeClock } from './node-clock.js';
import { type Metric, numberIn, type Payload, propertyOf } from './payload.js';
import { REORDER_MS, Sequence } from './sequence.js';

/** The node's own metrics have the device "". */
export interface NodeMessage {
  type: string;
  device: string;
  payload: Payload;
  receivedMs: number;
}

export interface MetricValue {
  device: string;
  /** A member of a template is `Template/Member`. */
  name: string;
  timeMs: number;
  /** NaN is bad quality; undefined is not a number at all. */
  value: number | undefined;
  /** `unborn` is a value that could be read without a birth. Nothing says that its changes will be reported. */
  kind: 'live' | 'historical' | 'transient' | 'unborn';
  unit: string | undefined;
  /** When the node says that it was measured, and that its message was sent. */
  measuredMs: number | undefined;
  sentMs: number | undefined;
  isBirth: boolean;
}

export interface NodeListener {
  value(value: MetricValue): void;
  /** The metrics of a device, or with undefined of the whole node, are unknown from this time on, except the kept ones. */
  lost(device: string | undefined, timeMs: number, cause: 'death' | 'doubt', kept?: ReadonlyMap<string, unknown>): void;
  needsBirth(why: string): void;
}

interface Birth {
  datatypes: Map<string, number | undefined>;
  names: Map<string, string>;
}

/** Members of templates take their parents' flags and times, and definitions of templates hold no values. */
function* flatten(
  metrics: readonly Metric[],
  names: ReadonlyMap<string, string> | undefined,
  parent?: Metric,
): Generator<Metric> {
  for (const metric of metrics) {
    const known = metric.alias === undefined ? undefined : names?.get(metric.alias);
    const name = metric.name ? (parent ? `${parent.name}/${metric.name}` : metric.name) : known;
    const { isHistorical, isTransient, timestamp } = parent ?? {};
    const whole = { isHistorical, isTransient, timestamp, ...metric, name };
    if (metric.templateValue?.isDefinition) continue;
    yield whole;
    if (name !== undefined && metric.templateValue) yield* flatten(metric.templateValue.metrics ?? [], names, whole);
  }
}

export class EdgeNode {
  /** Whether its death has been seen, and no birth since. */
  isDead = false;
  readonly #listener: NodeListener;
  readonly #births = new Map<string, Birth>();
  readonly #sequence = new Sequence<NodeMessage>();
  /** Devices that were alive before the node's last birth, and when that was. Theirs follow within moments. */
  readonly #awaited = new Map<string, number>();
  readonly #clock = new NodeClock();
  #bdSeq: string | undefined;

  constructor(listener: NodeListener) {
    this.#listener = listener;
  }

  /** The names in a device's birth, or undefined when it is not alive. */
  metricsOf(device: string): ReadonlyMap<string, unknown> | undefined {
    return this.#births.get(device)?.datatypes;
  }

  take(message: NodeMessage): void {
    const { type, payload, receivedMs } = message;
    if (type === 'NBIRTH') this.#nodeBirth(message);
    else if (type === 'NDEATH') this.#nodeDeath(message);
    else for (const each of this.#sequence.accept(payload.seq, message, receivedMs)) this.#apply(each);
    this.tick(receivedMs);
  }

  tick(nowMs: number): void {
    for (const [device, sinceMs] of this.#awaited) {
      if (nowMs - sinceMs < REORDER_MS) continue;
      this.#awaited.delete(device);
      this.#listener.lost(device, sinceMs, 'doubt');
    }
    const gap = this.#sequence.overdue(nowMs);
    if (!gap) return;
    this.#listener.lost(undefined, gap.sinceMs, 'doubt');
    if (gap.mayHideBirth) this.#forget();
    for (const message of gap.after) this.#apply(message);
    this.#listener.needsBirth('a message was lost');
  }

  #forget(): void {
    this.#births.clear();
    this.#awaited.clear();
    this.#sequence.restart(undefined);
    this.#bdSeq = undefined;
  }

  #bdSeqOf({ metrics }: Payload): string | undefined {
    const metric = [...flatten(metrics, this.#births.get('')?.names)].find(({ name }) => name === 'bdSeq');
    return metric?.longValue ?? metric?.intValue?.toString();
  }

  #nodeBirth(message: NodeMessage): void {
    for (const device of this.#births.keys()) this.#awaited.set(device, message.receivedMs);
    this.#births.clear();
    this.#sequence.restart(message.payload.seq);
    this.#bdSeq = this.#bdSeqOf(message.payload);
    this.isDead = false;
    this.#birth(message);
  }

  /** The will of an earlier connection can arrive after the birth of the next. */
  #nodeDeath({ payload, receivedMs }: NodeMessage): void {
    const bdSeq = this.#bdSeqOf(payload);
    if (bdSeq !== undefined && this.#bdSeq !== undefined && bdSeq !== this.#bdSeq) return;
    this.#forget();
    this.isDead = true;
    this.#listener.lost(undefined, receivedMs, 'death');
  }

  #apply(message: NodeMessage): void {
    const { type, device } = message;
    if (type === 'DDEATH') {
      this.#births.delete(device);
      this.#listener.lost(device, this.#liveTime(message, undefined), 'doubt');
    } else if (type === 'DBIRTH') this.#birth(message);
    else this.#values(message, false);
    if (!this.#births.has('')) this.#listener.needsBirth('its birth was not seen');
  }

  #birth(message: NodeMessage): void {
    const birth: Birth = { datatypes: new Map(), names: new Map() };
    for (const { name, alias, datatype } of flatten(message.payload.metrics, undefined)) {
      if (name === undefined) continue;
      birth.datatypes.set(name, datatype);
      if (alias !== undefined) birth.names.set(alias, name);
    }
    this.#births.set(message.device, birth);
    this.#awaited.delete(message.device);
    this.#listener.lost(message.device, message.receivedMs, 'doubt', birth.datatypes);
    this.#values(message, true);
  }

  #values(message: NodeMessage, isBirth: boolean): void {
    const { device, payload, receivedMs } = message;
    const birth = this.#births.get(device);
    if (payload.timeMs !== undefined && !payload.metrics.some(({ isHistorical }) => isHistorical))
      this.#clock.see(payload.timeMs, receivedMs, message.type === 'NBIRTH');
    for (const metric of flatten(payload.metrics, birth?.names)) {
      const { name } = metric;
      const isKnown = name !== undefined && birth?.datatypes.has(name) === true;
      if (!isKnown)
        this.#listener.needsBirth(birth ? 'it sent a metric that was not in its birth' : 'its birth was not seen');
      if (name === undefined || metric.templateValue) continue;
      const ownMs = Number(metric.timestamp) || undefined;
      const pastMs = ownMs ?? payload.timeMs;
      if (metric.isHistorical && pastMs === undefined) continue;
      const liveKind = isKnown && this.#births.has('') ? 'live' : 'unborn';
      this.#listener.value({
        device,
        name,
        // A birth's value may have stood for weeks, but nothing vouches for it before the birth.
        timeMs: metric.isHistorical
          ? this.#clock.ours(pastMs ?? 0)
          : this.#liveTime(message, isBirth ? undefined : ownMs),
        value: numberIn(metric, birth?.datatypes.get(name) ?? metric.datatype),
        kind: metric.isTransient ? 'transient' : metric.isHistorical ? 'historical' : liveKind,
        measuredMs: pastMs && this.#clock.ours(pastMs),
        sentMs: payload.timeMs && this.#clock.ours(payload.timeMs),
        isBirth,
        unit: isBirth ? propertyOf(metric, 'engUnit')?.toString() : undefined,
      });
    }
  }

  #liveTime({ payload, receivedMs }: NodeMessage, ownMs: number | undefined): number {
    return this.#clock.liveTime(ownMs, payload.timeMs, receivedMs);
  }
}
