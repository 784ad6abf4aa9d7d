/** What people do to alarms. It goes through the record, so it works from any process, beside a daemon or without one. */

import { InputError } from '../../base/errors.js';
import { DAY_MS } from '../../base/time.js';
import type { Alarm, AlarmAction } from '../../monitor/alarms/alarm.js';
import { isInstrumentError } from '../../monitor/alarms/alarm.js';
import { placeOfCondition } from '../../monitor/alarms/symptom.js';
import type { Line, Plant, Section } from '../../plant/plant.js';
import { belongsTo } from '../../store/alarms.js';
import { influxKey } from '../../store/influx-keys.js';
import type { Acceptance } from '../../store/learning.js';
import { INFLUX } from '../../store/outbox.js';
import type { Store } from '../../store/store.js';
import { queueAlarmEvent } from '../notices/queue.js';
import { Timeline } from '../versions/timeline.js';

export const LONGEST_SHELVING_MS = 30 * DAY_MS;

export interface ActionRequest extends AlarmAction {
  /** For `shelve`. */
  forMs?: number;
}

type Who = Pick<AlarmAction, 'by' | 'atMs' | 'note'>;

export function saveAlarm(plant: Plant, store: Store, alarm: Alarm): void {
  store.alarms.save(alarm);
  if (plant.influx) store.outbox.add(INFLUX, influxKey.alarm(alarm.id));
}

/** Only a departure from a learned normal can become the new normal. */
export function canBeAccepted({ kind, tag }: Pick<Alarm, 'kind' | 'tag'>): boolean {
  return kind !== 'system' && tag === null;
}

/** An alarm with all that people have done to it. A condition that is shelved stays so, even if it clears and comes back. */
export function withActions(store: Store, alarm: Alarm): Alarm {
  const result: Alarm = {
    ...alarm,
    acknowledgedAtMs: null,
    acknowledgedBy: null,
    shelvedUntilMs: null,
    acceptedAtMs: null,
  };
  for (const done of store.alarms.actions(alarm.condition)) {
    const { action, by, atMs, dataMs, untilMs } = done;
    const isOwn = belongsTo(done, result);
    if (action === 'shelve' || action === 'unshelve') {
      const reaches = dataMs < alarm.raisedAtMs && alarm.raisedAtMs < dataMs + (untilMs ?? atMs) - atMs;
      if (isOwn || dataMs < alarm.raisedAtMs)
        result.shelvedUntilMs = action === 'shelve' && (isOwn || reaches) ? untilMs : null;
    } else if (isOwn) {
      result.acknowledgedAtMs ??= atMs;
      result.acknowledgedBy ??= by;
      if (action === 'accept' && (result.clearedAtMs ?? dataMs) >= dataMs)
        Object.assign(result, { acceptedAtMs: dataMs, clearedAtMs: dataMs });
    }
  }
  return result;
}

function checkAction(alarm: Alarm, { action, forMs = 0 }: ActionRequest): void {
  if (action !== 'acknowledge' && alarm.clearedAtMs !== null)
    throw new InputError(`Alarm ${alarm.id} has already cleared.`);
  if (action === 'shelve' && !(forMs > 0 && forMs <= LONGEST_SHELVING_MS))
    throw new InputError('An alarm is shelved for a time of up to 30 days.');
  if (action === 'accept' && !canBeAccepted(alarm))
    throw new InputError(
      `Alarm ${alarm.id} clears when its cause is mended, and can't become the normal. Shelve it instead.`,
    );
}

/** Now, on the data's clock. */
const dataNowMs = (store: Store, { atMs }: Who): number => store.inputs.freshUntilMs() ?? atMs;

function addAcceptance(store: Store, acceptance: Acceptance, who: Who): void {
  store.learning.addAcceptance(acceptance, who);
  if (acceptance.fromMs < store.progress.get().untilMs) store.progress.redoFrom(acceptance.fromMs);
}

/** Returns the alarm as it is afterwards, or undefined when there is no such alarm. */
export function actOnAlarm(plant: Plant, store: Store, request: ActionRequest): Alarm | undefined {
  return store.transaction(() => {
    const before = store.alarms.get(request.alarmId);
    if (!before) return undefined;
    checkAction(before, request);
    const { action, atMs, forMs = 0 } = request;
    const { condition, raisedAtMs, clearedAtMs } = before;
    const dataMs = Math.max(clearedAtMs ?? (before.kind === 'system' ? atMs : dataNowMs(store, request)), raisedAtMs);
    store.alarms.addAction({
      ...request,
      condition,
      sinceMs: raisedAtMs,
      dataMs,
      untilMs: action === 'shelve' ? atMs + forMs : null,
    });
    const alarm = withActions(store, before);
    saveAlarm(plant, store, alarm);
    if (action === 'accept') {
      addAcceptance(store, { ...placeOfCondition(condition), fromMs: dataMs }, request);
      if (!alarm.heldBack) queueAlarmEvent(plant, store, 'cleared', alarm);
    }
    return alarm;
  });
}

/**
 * For a repair or a calibration, whether or not it raised an alarm. For a section it takes that section's state. For a
 * line it takes its meters and thermometers, and leaves bad insulation standing unless that is all there is to accept.
 */
export function acceptPlace(plant: Plant, store: Store, line: Line, section: Section | undefined, who: Who): void {
  store.transaction(() => {
    const timeline = new Timeline(plant, store);
    const key = timeline.keyOf('line', line.id);
    const subject = section ? `section:${timeline.keyOf('section', section.id)}` : 'line';
    const standing = store.alarms
      .active()
      .filter(
        (alarm) =>
          canBeAccepted(alarm) &&
          placeOfCondition(alarm.condition).line === key &&
          alarm.section === (section?.id ?? null),
      );
    const ofInstruments = standing.filter(
      (alarm) => section || alarm.cause !== 'insulation' || isInstrumentError(alarm),
    );
    const accepted = ofInstruments.length > 0 ? ofInstruments : standing;
    for (const { id } of accepted) actOnAlarm(plant, store, { ...who, alarmId: id, action: 'accept' });
    if (accepted.length === 0) addAcceptance(store, { line: key, subject, fromMs: dataNowMs(store, who) }, who);
  });
}

/** Tells of the alarms that were raised while shelved, and have outlasted the shelving. */
export function announceUnshelved(plant: Plant, store: Store, nowMs: number): void {
  const due = (): Alarm[] =>
    store.alarms.active().filter(({ heldBack, shelvedUntilMs }) => heldBack && (shelvedUntilMs ?? 0) <= nowMs);
  if (due().length === 0) return;
  store.transaction(() => {
    for (const { heldBack: _heldBack, ...alarm } of due()) {
      store.alarms.save(alarm);
      queueAlarmEvent(plant, store, 'raised', alarm);
    }
  });
}
