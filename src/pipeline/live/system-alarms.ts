import type { Trouble } from '../../base/health.js';
import { MINUTE_MS } from '../../base/time.js';
import { conditionOf, NO_PLACE, type Sign } from '../../monitor/alarms/symptom.js';
import type { Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import { AlarmBook } from '../record/alarm-book.js';

const SILENCE_MS = 15 * MINUTE_MS;

function messageOf({ part, problem }: Trouble): string {
  const [kind, name] = part.split(':');
  return kind === 'source' ? `Connection ${name}: ${problem}` : problem;
}

/** Turns the daemon's own troubles into `system` alarms, with an on-delay and an off-delay. It is given the time. */
export class SystemAlarms {
  readonly #plant: Plant;
  readonly #store: Store;
  readonly #startedMs: number;
  /** By condition: the alarm's text, and when its trouble was last seen. */
  readonly #active = new Map<string, { message: string; seenMs: number }>();
  /** What the record could not take yet. A full disk's alarm is stored as soon as there is room. */
  readonly #unwritten: { sign: Sign; atMs: number }[] = [];

  constructor(plant: Plant, store: Store, nowMs: number) {
    this.#plant = plant;
    this.#store = store;
    this.#startedMs = nowMs;
    for (const { kind, condition, message } of store.alarms.active()) {
      if (kind === 'system') this.#active.set(condition, { message, seenMs: nowMs });
    }
  }

  /** Throws when the record can't be written, and tries again at the next call. */
  update(troubles: readonly Trouble[], nowMs: number): void {
    const delayMs = this.#plant.alarms.systemDelay;
    for (const trouble of [...troubles, ...this.#silence(troubles, nowMs)]) {
      const condition = conditionOf.system(trouble.part);
      const before = this.#active.get(condition);
      if (!before && !trouble.part.startsWith('disk') && nowMs - trouble.sinceMs < delayMs) continue;
      const message = messageOf(trouble);
      this.#active.set(condition, { message, seenMs: nowMs });
      if (before?.message !== message)
        this.#queue({ ...NO_PLACE, condition, kind: 'system' as const, sinceMs: trouble.sinceMs, message }, nowMs);
    }
    for (const [condition, { seenMs }] of this.#active) {
      if (seenMs === nowMs || nowMs - seenMs < delayMs / 2) continue;
      this.#active.delete(condition);
      this.#queue({ condition, cleared: true }, nowMs);
    }
    if (this.#unwritten.length > 0) this.#write();
  }

  #queue(sign: Sign, atMs: number): void {
    const waiting = this.#unwritten.findLast((each) => each.sign.condition === sign.condition);
    if (waiting && !('cleared' in waiting.sign) && !('cleared' in sign)) waiting.sign = sign;
    else this.#unwritten.push({ sign, atMs });
  }

  #write(): void {
    this.#store.transaction(() => {
      const held = this.#store.alarms.active().map(({ condition, id }) => [condition, id] as const);
      const book = new AlarmBook(this.#plant, this.#store, true, held);
      for (const { sign, atMs } of this.#unwritten) book.enter(sign, atMs);
    });
    this.#unwritten.length = 0;
  }

  /** With no sample at all there is no window, and so no `instrument` alarm to say that the data has stopped. */
  #silence(troubles: readonly Trouble[], nowMs: number): Trouble[] {
    const { windowMs, latenessMs, connections } = this.#plant;
    if (Object.keys(connections).length === 0 || troubles.some(({ part }) => /^(source|disk)/.test(part))) return [];
    const headMs = this.#store.inputs.extent()?.endMs ?? 0;
    const condition = conditionOf.system('data');
    const sinceMs = this.#active.has(condition) ? headMs : Math.max(headMs, this.#startedMs);
    if (nowMs - sinceMs < 2 * windowMs + latenessMs + SILENCE_MS) return [];
    return [
      {
        part: 'data',
        sinceMs,
        problem: 'The sources are connected, but no value arrives. Check the tags with "steamloss check --live".',
      },
    ];
  }
}
