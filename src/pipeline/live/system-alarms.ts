import { messageOf } from '../../base/errors.js';
import type { Trouble } from '../../base/health.js';
import type { Service } from '../../base/service.js';
import { MINUTE_MS, SECOND_MS } from '../../base/time.js';
import { conditionOf, NO_PLACE } from '../../monitor/alarms/symptom.js';
import type { Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import { queueAlarmEvent } from '../notices/queue.js';
import { announceUnshelved, saveAlarm } from '../record/alarm-actions.js';
import { newAlarm, published } from '../record/alarm-book.js';
import type { ServiceContext } from '../record/service-context.js';

const SILENCE_MS = 15 * MINUTE_MS;

type AlarmUpdate =
  { type: 'firing'; condition: string; sinceMs: number; message: string } | { type: 'resolved'; condition: string };

function troubleText({ part, problem }: Trouble): string {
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
  readonly #unwritten: (AlarmUpdate & { atMs: number })[] = [];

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
      const message = troubleText(trouble);
      this.#active.set(condition, { message, seenMs: nowMs });
      if (before?.message !== message)
        this.#queue({ type: 'firing', condition, sinceMs: trouble.sinceMs, message }, nowMs);
    }
    for (const [condition, { seenMs }] of this.#active) {
      if (seenMs === nowMs || nowMs - seenMs < delayMs / 2) continue;
      this.#active.delete(condition);
      this.#queue({ type: 'resolved', condition }, nowMs);
    }
    if (this.#unwritten.length > 0) this.#write();
  }

  #queue(update: AlarmUpdate, atMs: number): void {
    const waiting = this.#unwritten.findLast(({ condition }) => condition === update.condition);
    if (waiting?.type === 'firing' && update.type === 'firing') waiting.message = update.message;
    else this.#unwritten.push({ ...update, atMs });
  }

  #write(): void {
    const [plant, store] = [this.#plant, this.#store];
    store.transaction(() => {
      for (const { atMs, ...update } of this.#unwritten) {
        const before = store.alarms.active().find(({ condition }) => condition === update.condition);
        let alarm = before && { ...before, clearedAtMs: Math.max(atMs, before.raisedAtMs) as number | null };
        if (update.type === 'firing') {
          const { condition, sinceMs, message } = update;
          alarm = before
            ? { ...before, message }
            : published(
                store,
                newAlarm(plant, { ...NO_PLACE, kind: 'system', condition, sinceMs, message }, atMs),
                undefined,
              );
        }
        if (alarm) saveAlarm(plant, store, alarm);
        if (alarm && !alarm.heldBack && (!before || alarm.clearedAtMs !== null))
          queueAlarmEvent(plant, store, before ? 'cleared' : 'raised', alarm);
      }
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

/** What alarms need a clock for: the daemon's own troubles, and the end of a shelving. */
export function services({ plant, store, health, log }: ServiceContext): Service[] {
  let timer: NodeJS.Timeout | undefined;
  const start = (): void => {
    const alarms = new SystemAlarms(plant, store, Date.now());
    timer = setInterval(() => {
      try {
        alarms.update(health.troubles(), Date.now());
        announceUnshelved(plant, store, Date.now());
      } catch (error) {
        log.debug(`A system alarm waits for room in the record: ${messageOf(error)}`);
      }
    }, SECOND_MS);
  };
  return [{ start, stop: () => clearInterval(timer) }];
}
