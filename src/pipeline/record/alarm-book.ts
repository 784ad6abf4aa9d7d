/** Turns signs into stored alarms and notifications. Deciding is the watch's job; delivering is the outbox's. */
import { createHash } from 'node:crypto';
import { DAY_MS } from '../../base/time.js';
import type { Alarm } from '../../monitor/alarms/alarm.js';
import type { Relief, Sign, Symptom } from '../../monitor/alarms/symptom.js';
import type { Plant } from '../../plant/plant.js';
import { heatPriceAt } from '../../plant/schema/heat-price.js';
import { LONGEST_SHELVING_MS, saveAlarm } from '../../store/alarm-actions.js';
import type { Store } from '../../store/store.js';
import { type AlarmEvent, queueAlarmEvent } from '../notices/queue.js';

export class AlarmBook {
  /** The id of the alarm that each condition holds now. */
  readonly held: Map<string, string>;
  /** Up to here the past is being gone over again, and alarms that it has already had are not raised twice. */
  rerunUntilMs = Number.NEGATIVE_INFINITY;
  readonly #plant: Plant;
  readonly #store: Store;
  readonly #notifies: boolean;

  constructor(plant: Plant, store: Store, notifies: boolean, held: Iterable<readonly [string, string]> = []) {
    this.#plant = plant;
    this.#store = store;
    this.#notifies = notifies;
    this.held = new Map(held);
  }

  enter(sign: Sign, atMs: number): void {
    if ('cleared' in sign) this.#clear(sign, atMs);
    else this.#hold(sign, atMs);
  }

  /** Clears active alarms that no condition holds any more, as after a change of the plant file. */
  clearOrphans(isOrphan: (alarm: Alarm) => boolean, atMs: number): void {
    for (const alarm of this.#store.alarms.active().filter(isOrphan)) {
      this.held.set(alarm.condition, alarm.id);
      this.#clear({ condition: alarm.condition, cleared: true }, atMs);
    }
  }

  /** Tells of the alarms that were raised while shelved, and have outlasted the shelving. */
  announceUnshelved(nowMs: number): void {
    const due = (): Alarm[] =>
      this.#store.alarms.active().filter(({ heldBack, shelvedUntilMs }) => heldBack && (shelvedUntilMs ?? 0) <= nowMs);
    if (due().length === 0) return;
    this.#store.transaction(() => {
      for (const { heldBack: _heldBack, ...alarm } of due()) {
        this.#store.alarms.save(alarm);
        this.#notify('raised', alarm);
      }
    });
  }

  #hold(symptom: Symptom, atMs: number): void {
    const { condition } = symptom;
    const rerun = atMs <= this.rerunUntilMs;
    const id = this.held.get(condition);
    const known = (id === undefined ? undefined : this.#store.alarms.get(id)) ?? this.#earlier(condition, atMs, rerun);
    if (known && known.clearedAtMs === null) {
      this.held.set(condition, known.id);
      saveAlarm(this.#plant, this.#store, {
        ...known,
        ...symptom,
        sinceMs: known.sinceMs,
        ...this.#cost(symptom, atMs),
      });
    } else if (known && (rerun || known.acceptedAtMs !== null)) {
      this.held.set(condition, known.id);
    } else {
      this.#raise(symptom, atMs);
    }
  }

  /** The condition's active alarm, or in a rerun the one that it had at about this time. */
  #earlier(condition: string, atMs: number, rerun: boolean): Alarm | undefined {
    const alarms = this.#store.alarms
      .ofCondition(condition, atMs)
      .filter((alarm) => (rerun ? alarm.raisedAtMs <= atMs + DAY_MS : alarm.clearedAtMs === null));
    return alarms.sort((a, b) => Math.abs(a.raisedAtMs - atMs) - Math.abs(b.raisedAtMs - atMs))[0];
  }

  #raise(symptom: Symptom, atMs: number): void {
    // A condition that is shelved stays so, even if it clears and comes back.
    const shelvedUntilMs =
      this.#store.alarms.ofCondition(symptom.condition, atMs - LONGEST_SHELVING_MS).at(-1)?.shelvedUntilMs ?? 0;
    const hash = createHash('sha256').update(JSON.stringify([this.#plant.site.name, symptom.condition, atMs]));
    const alarm: Alarm = {
      id: `a${hash.digest('hex').slice(0, 11)}`,
      ...symptom,
      ...this.#cost(symptom, atMs),
      raisedAtMs: atMs,
      clearedAtMs: null,
      acknowledgedAtMs: null,
      acknowledgedBy: null,
      shelvedUntilMs: shelvedUntilMs > atMs ? shelvedUntilMs : null,
      acceptedAtMs: null,
      ...(shelvedUntilMs > atMs && { heldBack: true }),
    };
    this.held.set(alarm.condition, alarm.id);
    saveAlarm(this.#plant, this.#store, alarm);
    this.#notify('raised', alarm);
  }

  #clear({ condition, cleared: _cleared, ...figures }: Relief, atMs: number): void {
    const id = this.held.get(condition);
    this.held.delete(condition);
    const before = id === undefined ? undefined : this.#store.alarms.get(id);
    if (before?.clearedAtMs === null) {
      const alarm = { ...before, ...figures, clearedAtMs: Math.max(atMs, before.raisedAtMs) };
      Object.assign(alarm, this.#cost(alarm, atMs));
      saveAlarm(this.#plant, this.#store, alarm);
      this.#notify('cleared', alarm);
    } else if (before?.acceptedAtMs) {
      this.#notify('cleared', before);
    }
  }

  #cost(
    { kind, line, excessW }: Pick<Alarm, 'kind' | 'line' | 'excessW'>,
    atMs: number,
  ): Pick<Alarm, 'costPerHour' | 'currency'> {
    const price = heatPriceAt(this.#plant.site, this.#plant.lines.find(({ id }) => id === line) ?? {}, atMs);
    // A balance that is too low is a fault of measurement, not a saving.
    if (!price || excessW === null || kind === 'instrument') return { costPerHour: null, currency: null };
    return { costPerHour: excessW * 3600 * price.amount, currency: price.currency };
  }

  #notify(event: AlarmEvent, alarm: Alarm): void {
    if (this.#notifies && !alarm.heldBack) queueAlarmEvent(this.#plant, this.#store, event, alarm);
  }
}
