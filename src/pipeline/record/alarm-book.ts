/**
 * Turns the conditions that hold after each window into alarms. While the past is being gone over they stay in a draft,
 * so that nobody sees an old alarm come back. Publishing then tells people only what is news.
 */

import { createHash } from 'node:crypto';
import { ALL_TIME, SECOND_MS } from '../../base/time.js';
import type { Alarm } from '../../monitor/alarms/alarm.js';
import { isSame } from '../../monitor/alarms/diagnosis.js';
import type { Symptom } from '../../monitor/alarms/symptom.js';
import type { Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import type { AlarmEvent } from '../notices/notice.js';
import { queueAlarmEvent } from '../notices/queue.js';
import type { Timeline } from '../versions/timeline.js';
import { saveAlarm, withActions } from './alarm-actions.js';

/** The alarms that stand at a time or begin after it, as far as the work has come. */
interface Draft {
  fromMs: number;
  alarms: Alarm[];
  /** The times of fits that the work has found to be gone. */
  erasedFromMs: number | null;
}

const DRAFT = 'alarm-draft';

/** From when the stored alarms are about to be replaced. */
export const draftFromMs = (store: Store): number => store.state.get<Draft | null>(DRAFT)?.fromMs ?? ALL_TIME.endMs;

export function newAlarm(plant: Plant, symptom: Symptom, atMs: number): Alarm {
  const hash = createHash('sha256').update(JSON.stringify([plant.site.name, symptom.condition, atMs]));
  const untouched = {
    clearedAtMs: null,
    acknowledgedAtMs: null,
    acknowledgedBy: null,
    shelvedUntilMs: null,
    acceptedAtMs: null,
  };
  return { id: `a${hash.digest('hex').slice(0, 11)}`, ...symptom, raisedAtMs: atMs, ...untouched };
}

/** An alarm as people get to see it. One that comes while its condition is shelved is held back. */
export function published(store: Store, alarm: Alarm, before: Alarm | undefined): Alarm {
  const { heldBack: _heldBack, ...shown } = withActions(store, alarm);
  return (before ? before.heldBack : shown.shelvedUntilMs !== null) ? { ...shown, heldBack: true } : shown;
}

const endOf = ({ clearedAtMs }: Alarm): number => clearedAtMs ?? Number.POSITIVE_INFINITY;

const isDecided = ({ diagnosis }: Alarm): boolean => (diagnosis?.what ?? 'undecided') !== 'undecided';

export class AlarmBook {
  readonly #plant: Plant;
  readonly #store: Store;
  readonly #timeline: Timeline;
  readonly #draft: Draft;
  #open: Alarm[];

  /** It begins with the alarms as they stood at a time. Call its methods inside a transaction. */
  constructor(timeline: Timeline, store: Store, atMs: number) {
    this.#plant = timeline.today;
    this.#store = store;
    this.#timeline = timeline;
    const saved = store.state.get<Draft | null>(DRAFT);
    const from = saved && saved.fromMs <= atMs ? saved : { fromMs: atMs, alarms: this.#stored(atMs) };
    const alarms = from.alarms
      .filter(({ raisedAtMs, line }) => raisedAtMs <= atMs || timeline.sealOn(line, raisedAtMs - 1))
      .map((alarm) => (endOf(alarm) > atMs ? { ...alarm, clearedAtMs: null } : alarm));
    this.#draft = { fromMs: from.fromMs, alarms, erasedFromMs: saved?.erasedFromMs ?? null };
    this.#open = alarms.filter(({ clearedAtMs }) => clearedAtMs === null);
  }

  /** Brings the figures of the standing alarms to what they were at the book's beginning. */
  refresh(symptoms: readonly Symptom[]): void {
    for (const symptom of symptoms) {
      const alarm = this.#open.find(({ condition }) => condition === symptom.condition);
      if (!alarm) continue;
      Object.assign(alarm, symptom, { sinceMs: alarm.sinceMs, kind: alarm.kind });
      alarm.inheritedUntilMs = undefined;
    }
  }

  /** Takes the conditions that hold at the end of a window. */
  enter(all: readonly Symptom[], atMs: number): void {
    if (all.length === 0 && this.#open.length === 0) return;
    const isSealed = ({ line }: Symptom): boolean => this.#timeline.sealOn(line, atMs - 1) !== undefined;
    const symptoms = all.filter((symptom) => !isSealed(symptom));
    this.refresh(symptoms);
    const stands = new Set(symptoms.map(({ condition }) => this.#open.find((alarm) => alarm.condition === condition)));
    for (const alarm of this.#open) {
      if (stands.has(alarm) || atMs < (alarm.inheritedUntilMs ?? atMs) || isSealed(alarm)) continue;
      alarm.clearedAtMs = atMs;
      if (alarm.excessJ !== null) alarm.excessW = (SECOND_MS * alarm.excessJ) / (atMs - alarm.sinceMs);
    }
    const fresh = symptoms
      .filter(({ condition }) => !this.#open.some((alarm) => alarm.condition === condition))
      .map((symptom) => newAlarm(this.#plant, symptom, atMs));
    this.#draft.alarms.push(...fresh);
    this.#open = [...this.#open.filter(({ clearedAtMs }) => clearedAtMs === null), ...fresh];
  }

  /** Ends the alarm that a person has accepted, so that a fault which follows at once gets its own. */
  accept(condition: string, atMs: number): void {
    for (const alarm of this.#open)
      if (alarm.condition === condition) alarm.clearedAtMs = Math.max(atMs, alarm.raisedAtMs);
    this.#open = this.#open.filter(({ clearedAtMs }) => clearedAtMs === null);
  }

  /** Notes that a fit or an alarm of that time is gone, which InfluxDB must learn. */
  erased(timeMs: number): void {
    this.#draft.erasedFromMs = Math.min(this.#draft.erasedFromMs ?? timeMs, timeMs);
  }

  /** Keeps the draft, so that the work can go on after a kill. */
  save(): void {
    this.#store.state.set(DRAFT, this.#draft);
  }

  /** Puts the draft in place of the stored alarms. `news` is the time whose live samples haven't been told of yet. */
  publish(news: { fromMs: number; toldUntilMs: number } | null): void {
    const [plant, store] = [this.#plant, this.#store];
    const left = this.#stored(this.#draft.fromMs);
    const tell = (event: AlarmEvent, alarm: Alarm): void => {
      if (news && !alarm.heldBack) queueAlarmEvent(plant, store, event, alarm);
    };
    const forget = (alarm: Alarm): void => {
      store.alarms.remove(alarm.id);
      this.erased(alarm.raisedAtMs);
    };
    const twins = new Map<Alarm, Alarm>();
    const matches = [
      (old: Alarm, alarm: Alarm): boolean => old.raisedAtMs === alarm.raisedAtMs,
      (old: Alarm, alarm: Alarm): boolean => old.sinceMs <= endOf(alarm) && alarm.sinceMs < endOf(old),
    ];
    for (const match of matches) {
      for (const alarm of this.#draft.alarms.toReversed().filter((each) => !twins.has(each))) {
        const at = left.findLastIndex((old) => old.condition === alarm.condition && match(old, alarm));
        if (at >= 0) twins.set(alarm, left.splice(at, 1)[0] as Alarm);
      }
    }
    for (const old of left) {
      forget(old);
      if (old.clearedAtMs === null && news)
        tell('cleared', { ...old, clearedAtMs: Math.max(news.toldUntilMs, old.raisedAtMs) });
    }
    for (const drafted of this.#draft.alarms) {
      const old = twins.get(drafted);
      const alarm = published(
        store,
        old?.raisedAtMs === drafted.raisedAtMs ? { ...drafted, id: old.id } : drafted,
        old,
      );
      if (old && old.id !== alarm.id) forget(old);
      else if (old && (old.line !== alarm.line || old.kind !== alarm.kind)) this.erased(old.raisedAtMs);
      if (JSON.stringify(old) !== JSON.stringify(alarm) || alarm.clearedAtMs === null) saveAlarm(plant, store, alarm);
      const stands = alarm.clearedAtMs === null;
      const isNew = old
        ? stands && old.clearedAtMs !== null
        : alarm.raisedAtMs > Math.max(news?.fromMs ?? 0, stands ? 0 : (news?.toldUntilMs ?? 0));
      if (isNew) tell('raised', { ...alarm, clearedAtMs: null });
      if (!stands && (isNew || old?.clearedAtMs === null)) tell('cleared', alarm);
      if (
        stands &&
        !isNew &&
        old?.diagnosis &&
        alarm.diagnosis &&
        isDecided(alarm) &&
        !isSame(old.diagnosis, alarm.diagnosis)
      )
        tell('diagnosed', alarm);
    }
    const { erasedFromMs } = this.#draft;
    if (erasedFromMs !== null)
      store.rewrites.add('events', null, { startMs: erasedFromMs, endMs: ALL_TIME.endMs }, true);
    store.state.set(DRAFT, null);
  }

  /** A sealed line's past alarms are not the book's to change. */
  #stored(afterMs: number): Alarm[] {
    return this.#store.alarms
      .between({ startMs: afterMs + 1, endMs: ALL_TIME.endMs })
      .filter(
        ({ kind, line, clearedAtMs }) =>
          kind !== 'system' && !(clearedAtMs !== null && this.#timeline.sealOn(line, clearedAtMs - 1)),
      );
  }
}
