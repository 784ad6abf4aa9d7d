/** Decides which of the estimator's cases people are told of. One fault gives one alarm, however many cases it takes. */

import { showsStoredHeat } from '../../base/conventions.js';
import { sumOf } from '../../base/statistics.js';
import { DAY_MS, HOUR_MS, SECOND_MS } from '../../base/time.js';
import type { Line, Plant } from '../../plant/plant.js';
import { balanceW, valuesOf } from '../estimator/account.js';
import { isUnheeded } from '../estimator/cases.js';
import type { Estimator, Explained } from '../estimator/estimator.js';
import type { Candidate, Case } from '../estimator/filter.js';
import { caseEffect } from '../estimator/filter.js';
import type { Unknown } from '../estimator/layout.js';
import { balanceChannel } from '../estimator/layout.js';
import type { LineMemory } from '../estimator/memory.js';
import { inletEnthalpy } from '../windows/line-window.js';
import type { AlarmCause, Diagnosis } from './alarm.js';
import { isInstrumentError } from './alarm.js';
import { diagnosed, isSame, rankingOf } from './diagnosis.js';
import type { Symptom } from './symptom.js';
import { conditionOf, NO_PLACE, settingsOf } from './symptom.js';
import type { Worded } from './wording.js';
import { caseMessage, costOf } from './wording.js';

/** Plain data, so that it survives a restart. */
export interface CaseAlarm {
  subject: string;
  /** The case that it was raised for comes first. */
  caseIds: number[];
  inBalance: boolean;
  sinceMs: number;
  /** Its cases' effect when it was raised. */
  effect: number;
  /** The key of the candidate that the diagnosis names. */
  named: string | null;
  diagnosis: Diagnosis | null;
  excessW: number;
  excessJ: number;
  /** When its fault was last plainly there. */
  seenMs: number;
  /** Since when its fault has been gone, while an `offDelay` keeps it. */
  goneMs: number | null;
  symptom: Symptom | null;
}

/** A smaller share of the flow isn't worth a crew. Two meters of 1.5 % drift by as much in a few months. */
const LEAST_MISSING_SHARE = 0.0035;
/** A meter's error is plainly beyond the usual accuracy of 1.5 % from this on. */
const LEAST_METER_SHARE = 0.025;

/** Of the cooling. Rain and sun move it by less than the first, and never for as long as the second needs. */
const LEAST_COOLING = { share: 0.12, lastingShare: 0.06, lastingMs: 20 * HOUR_MS, kelvin: 1.5 };
/** As the load moves to where it has not yet been, the model of the cooling errs by up to the first share, and over months by the second. */
const MODEL_SHARE = { sudden: 0.04, creeping: 0.08 };
const NEVER = Number.POSITIVE_INFINITY;
/** A thermometer that is off by less isn't worth a visit. To be told at once, it must move the cooling by the second. */
const LEAST_THERMOMETER_K = { lasting: 3, atOnce: 7 };

/** The noise that opens a case makes it look larger than it is. So one under twice that share must last this long. */
const SLIGHT_AWAITED_MS = 8 * HOUR_MS;
/** Within this time the jacket sensors have had their say, even if it rained in the first night. */
const NIGHT_AWAITED_MS = 42 * HOUR_MS;
/** They get this long even where the insulation is an unlikely cause. */
const DUSK_AWAITED_MS = 1.5 * HOUR_MS;

/** A meter that has stood still for this share of a fault's age may have frozen. It will soon move, or get an alarm of its own. */
const FROZEN_SHARE = 0.6;

/** A fault that stops at once ends its case. An alarm also ends when only this share of what raised it is left for this long. */
const FADED = { share: 0.3, forMs: 2 * HOUR_MS, creepingForMs: 72 * HOUR_MS };

/** A fault that creeps takes longer than this to make any change that can be seen. */
const STEP_FOUND_MS = 6 * HOUR_MS;

/** A change that is this likely to be the end of a fault is not told of as a new one. */
const MAY_BE_ENDING = 0.1;

export interface Watched {
  plant: Plant;
  line: Line;
  estimator: Estimator;
  /** The line's alarms, which are updated. */
  alarms: CaseAlarm[];
}

const effectOf = (cases: readonly Case[]): number => sumOf(cases, (found) => caseEffect(found));

const isInstrument = ({ tag }: Unknown): boolean => tag !== undefined;
const isThermometer = ({ fault }: Unknown): boolean => fault === 'thermometer';

function chanceOf({ line, estimator }: Watched, found: Case, test: (unknown: Unknown) => boolean): number {
  return sumOf(found.candidates, (each) => (test(estimator.unknownOf(line, each)) ? each.probability : 0));
}

/** That some thermometer is off by enough to be worth a visit. */
function chanceOfThermometer({ line, estimator }: Watched, { candidates }: Case): number {
  const isOff = (each: Candidate): boolean =>
    estimator.unknownOf(line, each).fault === 'thermometer' && Math.abs(each.size) >= LEAST_THERMOMETER_K.lasting;
  return sumOf(candidates.filter(isOff), ({ probability }) => probability);
}

/** Whether a later case is more, or less, of the same fault. */
function continues(watched: Watched, earlier: readonly Case[], found: Case): boolean {
  const [first] = earlier;
  const lead = first?.candidates[0];
  if (!first || !lead || first.channel !== found.channel) return false;
  const [before, change] = [effectOf(earlier), caseEffect(found)];
  if (before < 0 && change > 0 && isUnheeded(first, found.openedMs)) return false;
  if (before * change < 0 && Math.abs(before + change) < Math.abs(before) / 2) return true;
  // A plain step is news, even on top of a fault that creeps.
  if (first.creeps && !found.creeps && found.openedMs - found.sinceMs < STEP_FOUND_MS) return false;
  const cause = watched.estimator.unknownOf(watched.line, lead);
  const chance = chanceOf(
    watched,
    found,
    (each) => each === cause || (each.fault === 'leak' && cause.fault === 'leak'),
  );
  // A loss must never hide behind an instrument that is known to be wrong.
  const isNamed = lead.probability > 0.8 && isInstrument(cause);
  // Until its cause is known, a fault that goes on growing is one fault.
  if (found.creeps && change / before > 0 && lead.probability <= 0.8) return true;
  return (
    (change / before > 0 ? found.creeps || change / before < 3 : change / before > -1) && chance > (isNamed ? 0.8 : 0.1)
  );
}

/** Whether a section's own sensor may be about to tell of the same change, and better. */
function awaitsSensor(watched: Watched, found: Case, effect: number, inBalance: boolean, ageMs: number): boolean {
  const { line, estimator } = watched;
  const isTelling = (unknown: Unknown): boolean =>
    estimator.sensedExcessW(line, unknown, found) > 0 ||
    (unknown.sections ?? []).some((section) => estimator.isAboutToAlarm(section));
  if (chanceOf(watched, found, isTelling) > 0.05) return true;
  if (effect <= 0 || ageMs >= NIGHT_AWAITED_MS) return false;
  const awaitsNight = ({ sections = [] }: Unknown): boolean =>
    sections.some(
      (section) => section.surfaceTemperature.length > 0 && !estimator.isVouchedFor(section, found.sinceMs),
    );
  const { model, yardsticks } = estimator.memoryOf(line) as LineMemory;
  const isSensed = inBalance && (model?.riseW ?? 0) > (effect * found.whole * yardsticks.enthalpyJPerKg) / 3;
  return chanceOf(watched, found, awaitsNight) > (isSensed || ageMs < DUSK_AWAITED_MS ? 0.005 : 0.12);
}

/** The share of the flow from which a change of the balance is told. */
function leastMissing(watched: Watched, found: Case, effect: number, nowMs: number): number {
  const { missingSteam } = settingsOf(watched.plant, watched.line);
  // Where the steam condenses, the balance is all that shows a wrong thermometer.
  if (
    nowMs - found.sinceMs >= LEAST_COOLING.lastingMs &&
    chanceOfThermometer(watched, found) > 0.5 &&
    chanceOf(watched, found, isThermometer) > 0.9
  )
    return missingSteam ?? 0;
  // An instrument that hides a little loss can wait until it has a name, and is plainly beyond its accuracy.
  const { probability = 0, size = 0 } = found.candidates[0] ?? {};
  if (effect < 0 && (probability <= 0.8 || Math.abs(size) < LEAST_METER_SHARE))
    return (probability <= 0.8 ? 4 : 2) * (missingSteam ?? LEAST_MISSING_SHARE);
  return missingSteam ?? (nowMs - found.openedMs < SLIGHT_AWAITED_MS ? 2 : 1) * LEAST_MISSING_SHARE;
}

/** The share of the cooling from which its change is told, by its likeliest kind of cause. */
function leastCooling(watched: Watched, found: Case, ageMs: number): number {
  const { wallExcess } = settingsOf(watched.plant, watched.line);
  const hasLasted = ageMs >= LEAST_COOLING.lastingMs;
  const floor = Math.max(LEAST_COOLING.kelvin / found.whole, MODEL_SHARE[found.creeps ? 'creeping' : 'sudden']);
  if (chanceOf(watched, found, isThermometer) > 0.5)
    return chanceOfThermometer(watched, found) > 0.5
      ? Math.max(wallExcess ?? 0, hasLasted ? floor : LEAST_THERMOMETER_K.atOnce / found.whole)
      : NEVER;
  if (chanceOf(watched, found, isInstrument) > 0.5)
    return hasLasted ? Math.max(LEAST_COOLING.share, wallExcess ?? 0, floor) : NEVER;
  return Math.max(wallExcess ?? (hasLasted ? LEAST_COOLING.lastingShare : LEAST_COOLING.share), floor);
}

function isWorthTelling(watched: Watched, cases: readonly Case[], inBalance: boolean, nowMs: number): boolean {
  const found = cases[0] as Case;
  const [effect, ageMs] = [effectOf(cases), nowMs - found.sinceMs];
  // Less loss is good news, as after a repair, unless it is an instrument that shows it.
  const isRelief = effect < 0 && chanceOf(watched, found, isInstrument) < (inBalance && ageMs < 3 * DAY_MS ? 0.9 : 0.6);
  return (
    !isRelief &&
    ageMs >= (settingsOf(watched.plant, watched.line).onDelay ?? 0) &&
    Math.abs(effect) >=
      (inBalance ? leastMissing(watched, found, effect, nowMs) : leastCooling(watched, found, ageMs)) &&
    !awaitsSensor(watched, found, effect, inBalance, ageMs)
  );
}

/** Of two changes that undo each other, only the sum is known. Kept apart, each would drift to any size. */
function cancelOut(cases: readonly Case[], nowMs: number): boolean {
  const largest = Math.max(...cases.map((found) => Math.abs(caseEffect(found))));
  return Math.abs(effectOf(cases)) < FADED.share * largest && nowMs - (cases.at(-1) as Case).openedMs > FADED.forMs;
}

function freeSubject(alarms: readonly CaseAlarm[], name: string): string {
  let subject = name;
  for (let count = 2; alarms.some((each) => each.subject === subject); count++) subject = `${name}-${count}`;
  return subject;
}

/** Sorts the line's cases into alarms, raising and ending those as the evidence says. `stillMs` is the longest standstill of its meters. */
export function reviewCases(watched: Watched, nowMs: number, stillMs: number): void {
  const { plant, line, estimator, alarms } = watched;
  for (const found of estimator.casesOf(line)) {
    const [lead] = found.candidates;
    if (lead && lead.probability > 0.5 && estimator.sensedExcessW(line, estimator.unknownOf(line, lead), found) > 0)
      found.inModel = true;
  }
  const isNews = ({ id, ending }: Case): boolean =>
    (ending?.probability ?? 0) < MAY_BE_ENDING || alarms.some(({ caseIds }) => caseIds.includes(id));
  const open = estimator
    .casesOf(line)
    .filter((each) => !each.accepted && !each.standing && !each.inModel && isNews(each));
  const owned = new Map(alarms.map((alarm) => [open.find(({ id }) => alarm.caseIds.includes(id)), alarm]));
  const faults: Case[][] = [];
  for (const found of open) {
    const fault = owned.has(found) ? undefined : faults.find((each) => continues(watched, each, found));
    if (fault) fault.push(found);
    else faults.push([found]);
  }
  for (const alarm of alarms) alarm.caseIds = [];
  for (const cases of faults) {
    const found = cases[0] as Case;
    const [effect, caseIds] = [effectOf(cases), cases.map(({ id }) => id)];
    const alarm = owned.get(found);
    const inBalance = found.channel === balanceChannel(line);
    if (alarm && effect / alarm.effect >= FADED.share) alarm.seenMs = nowMs;
    const fadedForMs = cases.some(({ creeps }) => creeps) ? FADED.creepingForMs : FADED.forMs;
    if (alarm ? nowMs - alarm.seenMs > fadedForMs : cancelOut(cases, nowMs))
      for (const each of cases) estimator.fold(each);
    else if (alarm) alarm.caseIds = effect < 0 && chanceOf(watched, found, isInstrument) < 0.1 ? [] : caseIds;
    else if (stillMs < FROZEN_SHARE * (nowMs - found.sinceMs) && isWorthTelling(watched, cases, inBalance, nowMs)) {
      const name = effect < 0 ? 'low' : inBalance ? 'balance' : 'wall';
      const lingering = alarms.find((each) => each.goneMs !== null && each.subject === name);
      if (lingering) Object.assign(lingering, { caseIds, effect, seenMs: nowMs, goneMs: null });
      else
        alarms.push({
          subject: freeSubject(alarms, name),
          caseIds,
          inBalance,
          sinceMs: found.sinceMs,
          effect,
          named: null,
          diagnosis: null,
          excessW: 0,
          excessJ: 0,
          seenMs: nowMs,
          goneMs: null,
          symptom: null,
        });
    }
  }
  for (const found of open) found.told ||= alarms.some(({ caseIds }) => caseIds.includes(found.id));
  const { offDelay = 0 } = settingsOf(plant, line);
  for (const alarm of alarms) if (alarm.caseIds.length === 0) alarm.goneMs ??= nowMs;
  alarms.splice(0, alarms.length, ...alarms.filter(({ goneMs }) => goneMs === null || nowMs - goneMs < offDelay));
}

function causeOf({ inBalance, effect }: CaseAlarm, ranking: readonly Worded[]): AlarmCause | null {
  const wall = sumOf(ranking, ({ what, probability }) => (what === 'insulation' ? probability : 0));
  return effect < 0 ? null : !inBalance || wall > 0.7 ? 'insulation' : wall === 0 ? 'leak-or-meter' : 'unknown';
}

/** Brings the line's alarms up to date with a window in which it was judged. */
export function describeAlarms(
  { plant, line, estimator, alarms }: Watched,
  { result, parts, outlook }: Explained,
): void {
  const { window } = result;
  for (const alarm of alarms) {
    const cases = estimator.casesOf(line).filter(({ id }) => alarm.caseIds.includes(id));
    const [found] = cases.toSorted((a, b) => caseEffect(b) / alarm.effect - caseEffect(a) / alarm.effect);
    // While a fault fades, its figures and its name stay as they were.
    if (!found || alarm.seenMs < window.endMs) continue;
    alarm.excessW =
      balanceW(result, parts, valuesOf(outlook)) -
      balanceW(
        result,
        parts,
        valuesOf(outlook, (id) => !alarm.caseIds.includes(id)),
      );
    alarm.excessJ +=
      (alarm.excessW * (window.endMs - (alarm.symptom ? window.startMs : alarm.sinceMs))) /
      SECOND_MS /
      (!alarm.symptom && found.creeps ? 2 : 1);

    if (found.mayHaveEnded && alarm.symptom) continue;
    const ranking = rankingOf(estimator, line, found);
    const named = found.candidates.find(({ key }) => key === alarm.named);
    const before =
      alarm.diagnosis && named
        ? { ...alarm.diagnosis, tag: estimator.unknownOf(line, named).tag ?? null }
        : alarm.diagnosis;
    const diagnosis = diagnosed(before, ranking, alarm.sinceMs, window.endMs);
    alarm.diagnosis = diagnosis;
    alarm.named =
      found.candidates.find((each) => diagnosis.tag !== null && estimator.unknownOf(line, each).tag === diagnosis.tag)
        ?.key ?? null;
    const first = ranking.filter((each) => isSame(each, diagnosis) && each.probability >= 0.5);
    const about = {
      plant,
      line,
      sinceMs: alarm.sinceMs,
      nowMs: window.startMs,
      excessW: alarm.excessW,
      enthalpyJPerKg: inletEnthalpy(window),
    };
    const isLoss = alarm.effect > 0 && !isInstrumentError(alarm);
    alarm.symptom = {
      ...NO_PLACE,
      ...(isLoss && costOf(about)),
      condition: conditionOf.line(line, alarm.subject),
      kind: alarm.effect > 0 ? 'excess-loss' : 'instrument',
      line: line.id,
      cause: causeOf(alarm, ranking),
      sinceMs: alarm.sinceMs,
      excessW: alarm.excessW,
      excessJ: isInstrumentError(alarm) ? null : alarm.excessJ,
      diagnosis,
      message: caseMessage(about, alarm.inBalance, first.length > 0 ? first : ranking, first.length > 0),
    };
  }
}

/** What the balance would show on a healthy line with these instruments: without the losses that stand against it. */
export function expectedW(
  { line, estimator, alarms }: Watched,
  { result, layout, parts, outlook }: Explained,
  tight: boolean,
): number {
  const faults = new Set([
    ...alarms.flatMap((alarm) => (isInstrumentError(alarm) ? [] : alarm.caseIds)),
    ...estimator
      .casesOf(line)
      .flatMap(({ id, standing, inModel, accepted }) => ((standing || inModel) && !accepted ? id : [])),
  ]);
  const storedW = showsStoredHeat(result.window) ? (result.window.storedW ?? 0) : 0;
  return balanceW(
    result,
    parts,
    valuesOf(tight ? { ...outlook, values: outlook.values.with(layout.leak, 0) } : outlook, (id) => !faults.has(id)),
    storedW,
  );
}
