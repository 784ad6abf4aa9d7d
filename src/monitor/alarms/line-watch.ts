/** Decides which parts of a line's window can be trusted, and hands them to the watchers and to the learning. */

import { HOUR_MS } from '../../base/time.js';
import { isInWind } from '../../physics/laying.js';
import type { Section, Signal } from '../../plant/plant.js';
import { type Flows, flowsOf } from '../hours/flows.js';
import { addToHour, closeHour, type Hour, openHour } from '../hours/hour.js';
import { learnedShare } from '../learning/subjects.js';
import type { WindowInputs } from '../windows/inputs.js';
import { hasReason, reason } from '../windows/reasons.js';
import { watchBalance } from './balance-watch.js';
import { type Departures, departuresOf } from './evidence.js';
import { type LineState, type Moment, noteFirstDays } from './line-state.js';
import { watchSection, watchSensor } from './section-watch.js';
import type { Sign } from './symptom.js';

/** Insulation warms up more slowly than steel. */
const RESTART_MS = 6 * HOUR_MS;
const UNSTEADY_MS = HOUR_MS;
const LEAST_COVERAGE = 0.5;
const BETWEEN_NIGHTS_MS = 6 * HOUR_MS;

export interface Assessment {
  flows: Flows;
  departures: Departures;
}

/** Fills in the window's `expectedW` and what it should say about the learning. It changes no state. */
export function assess(moment: Moment): Assessment | undefined {
  const { result, knowledge, state } = moment;
  const { line, window } = result;
  const stopped = hasReason(window, 'out-of-service');
  const flows = stopped || hasReason(window, 'standby') ? null : flowsOf(result);
  const departures = flows && departuresOf(moment, flows);
  window.expectedW = stopped ? 0 : (departures?.expectedW ?? null);
  if (learnedShare(line, knowledge, state) < 1) window.reasons.push(reason('learning'));
  else if (knowledge?.findings.length) window.reasons.push(reason('standing-gap'));
  return flows && departures ? { flows, departures } : undefined;
}

function anySuspect({ suspects }: Moment, signals: readonly (Signal | undefined)[]): boolean {
  return suspects.size > 0 && signals.some((signal) => signal && 'tag' in signal && suspects.has(signal.tag));
}

function isStopped({ result: { line, window, streams } }: Moment): boolean {
  const idle =
    streams.length > 0 && streams.every(({ flowKgPerS }) => flowKgPerS !== null && flowKgPerS <= line.idleFlowKgPerS);
  return idle || hasReason(window, 'out-of-service');
}

function noteTonight(
  { tonight }: LineState,
  id: string,
  resistanceMKPerW: number,
  { startMs, endMs }: WindowInputs,
): void {
  const before = tonight[id];
  const night = before && startMs - before.endMs < BETWEEN_NIGHTS_MS ? before : { conductance: 0, ms: 0, endMs };
  night.ms += endMs - startMs;
  night.conductance += ((1 / resistanceMKPerW - night.conductance) * (endMs - startMs)) / night.ms;
  night.endMs = endMs;
  tonight[id] = night;
}

/** Ends the line's open hour if it began before a time, and returns it if it is worth keeping. */
export function endHour(state: LineState, beforeMs: number): Hour | undefined {
  if (!state.hour || state.hour.startMs + HOUR_MS > beforeMs) return undefined;
  const hour = closeHour(state.hour);
  state.hour = null;
  return hour;
}

/**
 * Takes a line's next window. With `late`, it is a corrected one, which counts only if its balance is newer than any
 * that has been judged: a slow totalizer completes each window after it has first closed.
 */
export function watchLine(
  moment: Moment,
  inputs: WindowInputs,
  assessment: Assessment | undefined,
  late: boolean,
): Sign[] {
  const { plant, result, state } = moment;
  const { line, window } = result;
  if (isStopped(moment)) state.restartUntilMs = Math.max(state.restartUntilMs, window.endMs + RESTART_MS);
  if (hasReason(window, 'unsteady'))
    state.unsteadyUntilMs = Math.max(state.unsteadyUntilMs, window.endMs + UNSTEADY_MS);
  if (window.startMs < state.restartUntilMs || hasReason(window, 'unsteady')) return [];

  const metered =
    (window.coverage ?? 0) >= LEAST_COVERAGE &&
    !anySuspect(
      moment,
      line.streams.map(({ flow, heat }) => flow ?? heat),
    );
  const usable = metered && window.startMs >= state.judgedUntilMs ? assessment : undefined;
  if (late && !usable) return [];
  const { weather } = plant;
  const statesTrusted = !anySuspect(moment, [
    weather?.airTemperature,
    ...line.streams.flatMap(({ pressure, temperature }) => [pressure, temperature]),
  ]);
  const weatherTrusted = !anySuspect(moment, [
    weather?.airTemperature,
    weather?.windSpeed,
    weather?.windDirection,
    weather?.radiantTemperature,
  ]);
  const trusts = (section: Section): boolean =>
    (weatherTrusted || !isInWind(section)) && !anySuspect(moment, section.surfaceTemperature);

  const signs: Sign[] = [];
  for (const [index, section] of late ? [] : line.sections.entries()) {
    const read = window.sections[index];
    if (!read || (read.basis === 'sensor' && !trusts(section))) continue;
    if (read.basis === 'sensor' && read.resistanceMKPerW) noteTonight(state, section.id, read.resistanceMKPerW, inputs);
    signs.push(...watchSensor(moment, section, read), ...watchSection(moment, section, read));
  }
  if (usable) {
    noteFirstDays(state, usable.flows.measuredW, window.endMs - window.startMs);
    state.judgedUntilMs = window.endMs;
    signs.push(
      ...watchBalance(
        moment,
        usable.flows,
        usable.departures,
        statesTrusted && window.startMs >= state.unsteadyUntilMs,
      ),
    );
  }
  // While its balance comes late, a line's hours are made of the corrected windows.
  const awaited =
    !usable && line.balanceTags.some((tag) => plant.tags.get(tag)?.totalizer && inputs.tags.get(tag)?.bad === false);
  if (!awaited) {
    state.hour ??= openHour(window.startMs);
    addToHour(state.hour, plant, inputs, result, usable && statesTrusted ? usable.flows : null, trusts);
  }
  return signs;
}
