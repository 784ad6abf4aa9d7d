/** All that is carried from window to window for one line, apart from its estimator. */

import { sum } from '../base/statistics.js';
import { HOUR_MS } from '../base/time.js';
import { isInWind } from '../physics/laying.js';
import type { Line, Plant, Section, Signal } from '../plant/plant.js';
import type { Stream } from '../plant/streams.js';
import { isInstrumentError } from './alarms/alarm.js';
import type { CaseAlarm, Watched } from './alarms/case-alarms.js';
import { describeAlarms, expectedW, reviewCases } from './alarms/case-alarms.js';
import type { Dead, MeterState } from './alarms/dead-meters.js';
import { findDeadMeters, newMeterState } from './alarms/dead-meters.js';
import type { Assessment } from './alarms/findings.js';
import { assess, leaksGrossly, standingGaps } from './alarms/findings.js';
import type { Normal, SectionState } from './alarms/section-watch.js';
import { newSectionState, sectionSymptoms, stands, watchSection } from './alarms/section-watch.js';
import type { Symptom } from './alarms/symptom.js';
import { settingsOf } from './alarms/symptom.js';
import type { LineNews } from './alarms/tag-watch.js';
import { hasKnownWalls } from './balance/stored-heat.js';
import type { WaterColumn } from './balance/water-column.js';
import { movedColumn } from './balance/water-column.js';
import { bookedValues, shownWall, valuesOf } from './estimator/account.js';
import type { Estimator, Explained, Trust } from './estimator/estimator.js';
import type { Candidate, Case } from './estimator/filter.js';
import type { BookedDay } from './estimator/hindsight.js';
import { linearValue } from './estimator/linear.js';
import type { Past } from './fit/daily.js';
import type { InUse, Knowledge } from './fit/knowledge.js';
import { correlationInUse } from './fit/knowledge.js';
import type { LineResult } from './hours/evaluate.js';
import type { OpenHour } from './hours/hour.js';
import { addToHour, openHour } from './hours/hour.js';
import type { HoursIn } from './hours/references.js';
import type { SurveyedResistance } from './hours/resistances.js';
import { surveyAt, surveyedResistance } from './hours/resistances.js';
import type { LineBasis, SectionResistances } from './model/line-basis.js';
import type { WindowInputs } from './windows/inputs.js';
import type { LineWindow, SectionWindow } from './windows/line-window.js';
import { inletEnthalpy } from './windows/line-window.js';
import { hasReason, reason } from './windows/reasons.js';

/** Plain data, so that it survives a restart. Sections and meters are by key. */
export interface LineState {
  knowledge?: Knowledge;
  /** When a person last accepted its wall loss as normal. */
  acceptedMs: number | null;
  /** A person has accepted what it lost from the first day. */
  gapAccepted: boolean;
  /** It was shut down when it was last seen. */
  off: boolean;
  /** It is warming up after a stop, and nothing is judged or learned. */
  restartUntilMs: number;
  /** The steel is catching up with a fast change, and the cooling isn't judged. */
  unsteadyUntilMs: number;
  last: Omit<LineNews, 'resting'>;
  enthalpyJPerKg: number | null;
  hour: OpenHour | null;
  water: { endMs: number; column: WaterColumn } | null;
  sections: Record<string, SectionState>;
  meters: Record<string, MeterState>;
  alarms: CaseAlarm[];
}

/** How a line stood at the end of one of the site's days, or stands now. */
export interface LineDay extends Assessment, BookedDay, Pick<Knowledge, 'ownFit' | 'siteFit'> {
  /** From 0 to 1. */
  learnedShare: number;
  /** The missing mass that is no condensate, as a share of the inflow. */
  meterOffsetShare: number | null;
  enthalpyJPerKg: number | null;
}

/** Insulation warms up more slowly than steel. */
const RESTART_MS = 6 * HOUR_MS;
const UNSTEADY_MS = HOUR_MS;
const LEAST_COVERAGE = 0.5;

function newLineState(): LineState {
  const last = { imbalanceKgPerS: null, measuredW: null, condensing: false };
  return {
    acceptedMs: null,
    gapAccepted: false,
    off: false,
    restartUntilMs: 0,
    unsteadyUntilMs: 0,
    last,
    enthalpyJPerKg: null,
    hour: null,
    water: null,
    sections: {},
    meters: {},
    alarms: [],
  };
}

const anyOf = (suspects: ReadonlySet<string>, signals: readonly (Signal | undefined)[]): boolean =>
  signals.some((signal) => signal && 'tag' in signal && suspects.has(signal.tag));

export class LineWatch implements Watched {
  readonly plant: Plant;
  readonly line: Line;
  readonly estimator: Estimator;
  readonly state: LineState;
  readonly #surveysOf: Past['surveysOf'];
  /** Under the correlation in use, by section key. */
  #surveyed = new Map<string, SurveyedResistance[]>();
  #inUse: InUse;

  constructor(
    plant: Plant,
    line: Line,
    estimator: Estimator,
    surveysOf: Past['surveysOf'],
    state: LineState = newLineState(),
  ) {
    this.plant = plant;
    this.line = line;
    this.estimator = estimator;
    this.state = state;
    this.#surveysOf = surveysOf;
    this.#inUse = correlationInUse(plant, line, state.knowledge);
    state.sections = Object.fromEntries(
      line.sections.map(({ key }) => [key, state.sections[key] ?? newSectionState()]),
    );
  }

  get alarms(): CaseAlarm[] {
    return this.state.alarms;
  }

  news(timeMs: number): LineNews {
    const { imbalanceKgPerS, measuredW, condensing } = this.state.last;
    return { imbalanceKgPerS, measuredW, condensing, resting: this.state.off || timeMs < this.state.restartUntilMs };
  }

  past(hoursIn: HoursIn): Past {
    const acceptedMs = (section?: Section): number | null => (section ? this.#of(section) : this.state).acceptedMs;
    return { hoursIn, surveysOf: this.#surveysOf, acceptedMs, previous: this.state.knowledge };
  }

  /** New knowledge has last night's resistances under its own correlation. */
  learn(knowledge: Knowledge): void {
    this.state.knowledge = knowledge;
    this.#inUse = correlationInUse(this.plant, this.line, knowledge);
    this.#surveyed = new Map();
    for (const each of Object.values(this.state.sections)) each.tonight = null;
  }

  /** What the surface model needs for a window. */
  basis(timeMs: number, frozen: readonly string[]): LineBasis {
    const sections = new Map<string, SectionResistances>();
    for (const section of this.line.sections) {
      const { tonight, acceptedMs } = this.#of(section);
      const { known, accepted, latest } = this.#normalOf(section, timeMs);
      const awaitsSensor =
        section.surfaceTemperature.length > 0 &&
        (acceptedMs !== null || this.state.knowledge?.commissionedMs === undefined);
      const resistances: SectionResistances = {
        lastNight: tonight ? 1 / tonight.conductance : this.state.knowledge?.sections[section.key]?.lastNight,
        survey: latest?.resistanceMKPerW,
        accepted:
          known?.sensed?.resistanceMKPerW ?? (awaitsSensor ? undefined : (accepted?.resistanceMKPerW ?? 'design')),
      };
      if (resistances.lastNight !== undefined || resistances.survey !== undefined || resistances.accepted !== undefined)
        sections.set(section.id, resistances);
    }
    return {
      correlation: this.#inUse.correlation,
      fitId: this.#inUse.fitId,
      convectionUncertainty: this.#inUse.convectionUncertainty,
      sections,
      // Until the reference period is over, the offset would only repeat a model that isn't fitted yet.
      meterOffsetShare:
        this.state.knowledge?.commissionedMs === undefined
          ? 0
          : (this.estimator.memoryOf(this.line)?.missingShare ?? 0),
      frozen,
    };
  }

  /** On a water line, puts the heat that the water carries along in place of what the thermometers alone say is stored. */
  followWater(result: LineResult, keep: boolean): void {
    const { window, profile, streams, ambientK, balance } = result;
    if (this.line.fluid !== 'water' || !balance) return;
    const before = this.state.water?.endMs === window.startMs ? this.state.water.column : null;
    const moved = movedColumn(this.line, before, profile, streams, ambientK, window.endMs - window.startMs);
    if (keep) this.state.water = moved ? { endMs: window.endMs, column: moved.column } : null;
    if (!moved || !before) return;
    result.storedW = moved.sectionsW;
    window.storedW = hasKnownWalls(this.line) ? sum(moved.sectionsW) : null;
  }

  /** The meters that this window's balance shows to be dead. */
  findDead(result: LineResult, inputs: WindowInputs, keep: boolean): Dead[] {
    if (!result.balance || hasReason(result.window, 'out-of-service')) return [];
    const meters = keep ? this.state.meters : structuredClone(this.state.meters);
    return findDeadMeters(result, inputs, inputs.startMs < this.state.restartUntilMs, ({ key }) => {
      meters[key] ??= newMeterState();
      return meters[key];
    });
  }

  /** Takes back what was concluded since a time, from which an instrument has turned out to have failed. */
  distrust(sinceMs: number): void {
    const { estimator, line, state } = this;
    estimator.distrust(line, sinceMs);
    const left = estimator.casesOf(line);
    state.alarms = state.alarms.filter(
      ({ caseIds }) => caseIds.length === 0 || left.some(({ id }) => caseIds.includes(id)),
    );
  }

  /** Notes how steady the next window is, judges its sections, and says what the estimator may learn from it. */
  observe({ window, balance }: LineResult, suspects: ReadonlySet<string>): Trust {
    const { plant, line, state } = this;
    const isOff = hasReason(window, 'out-of-service');
    if (balance) state.off = isOff;
    if (isOff || hasReason(window, 'standby')) state.restartUntilMs = window.endMs + RESTART_MS;
    if (hasReason(window, 'unsteady')) state.unsteadyUntilMs = window.endMs + UNSTEADY_MS;
    if (balance)
      state.last = {
        imbalanceKgPerS: window.imbalanceKgPerS,
        measuredW: window.measuredW,
        condensing: hasReason(window, 'condensing'),
      };
    state.enthalpyJPerKg = inletEnthalpy(window) ?? state.enthalpyJPerKg;
    const rests = this.news(window.startMs).resting;
    if (!this.#isSteady(window)) return { balance: false, cooling: false, rests };
    const settings = settingsOf(plant, line);
    for (const [index, section] of line.sections.entries()) {
      const read = window.sections[index] as SectionWindow;
      if (read.basis !== 'sensor' || this.#trusts(section, suspects))
        watchSection(this.#of(section), section, read, window, this.#normalOf(section, window.startMs), settings);
    }
    const doubts = (of: (stream: Stream) => (Signal | undefined)[]): boolean =>
      suspects.size > 0 && anyOf(suspects, line.streams.flatMap(of));
    const metered = (window.coverage ?? 0) >= LEAST_COVERAGE && !doubts(({ flow, heat }) => [flow ?? heat]);
    const statesTrusted = !doubts(({ pressure, temperature }) => [pressure, temperature]);
    return { balance: metered, cooling: metered && statesTrusted && window.startMs >= state.unsteadyUntilMs, rests };
  }

  /** Takes the estimator's view of the window that `observe` has seen. */
  conclude(
    result: LineResult,
    explained: Explained | undefined,
    trust: Trust,
    suspects: ReadonlySet<string>,
    stillMsOf: (name: string) => number,
  ): void {
    const { line, state } = this;
    const { window } = result;
    if (explained && result.balance && trust.balance) {
      const meters = [...explained.layout.meters.keys()];
      reviewCases(this, window.endMs, Math.max(0, ...meters.map(stillMsOf)));
      describeAlarms(this, explained);
    }
    this.annotate(result, explained);
    if (!this.#isSteady(window) || line.sections.length === 0) return;
    const inAlarm = (section: Section): boolean => stands(this.#of(section).insulation);
    const isSound =
      state.alarms.every(isInstrumentError) &&
      state.alarms.every(({ inBalance }) => inBalance) &&
      !line.sections.some(inAlarm);
    const wall =
      explained && trust.cooling && isSound
        ? shownWall(result, explained.layout, explained.parts, explained.outlook)
        : null;
    state.hour ??= openHour(window.startMs);
    addToHour(state.hour, result, wall, (section) =>
      !this.#trusts(section, suspects) ? 'in-doubt' : inAlarm(section) ? 'in-alarm' : 'sound',
    );
  }

  /** Fills in a window's `expectedW`, and what it should say about the learning. */
  annotate({ window, balance }: LineResult, explained: Explained | undefined): void {
    if (this.#learnedShare(window.endMs) < 1) window.reasons.push(reason('learning'));
    else {
      const leaks = !this.state.gapAccepted && leaksGrossly(this.estimator, this.line);
      if (explained && balance) window.expectedW = expectedW(this, explained, leaks);
      if (leaks || standingGaps(this.estimator, this.line).length > 0) window.reasons.push(reason('standing-gap'));
    }
  }

  symptoms(nowMs: number): Symptom[] {
    const { plant, line, estimator, state } = this;
    const symptoms: Symptom[] = state.alarms.flatMap(({ symptom }) => (symptom ? { ...symptom, line: line.id } : []));
    for (const section of line.sections) {
      const own = this.#of(section);
      if (!stands(own.insulation) && !stands(own.loose)) continue;
      const borneOut = estimator
        .casesOf(line)
        .some(
          (found) =>
            found.inModel && estimator.unknownOf(line, found.candidates[0] as Candidate).sections?.includes(section),
        );
      symptoms.push(
        ...sectionSymptoms(own, section, { plant, line, nowMs, enthalpyJPerKg: state.enthalpyJPerKg }, borneOut),
      );
    }
    return symptoms;
  }

  /** Makes one thing the new normal, and nothing else. `subject` is as in `conditionOf`. */
  accept(subject: string, fromMs: number): void {
    const { line, estimator, state } = this;
    const section = line.sections.find(({ key }) => subject === `section:${key}` || subject === `sensor:${key}`);
    const alarm = state.alarms.find((each) => each.subject === subject);
    const isAccepted = (found: Case): boolean => {
      if (section)
        return (
          found.inModel &&
          estimator.unknownOf(line, found.candidates[0] as Candidate).sections?.includes(section) === true
        );
      return alarm ? alarm.caseIds.includes(found.id) : found.standing;
    };
    if (!section && /^(section|sensor):/.test(subject)) return;
    for (const found of estimator.casesOf(line)) found.accepted ||= isAccepted(found);
    if (section) state.sections[section.key] = { ...newSectionState(fromMs), tonight: this.#of(section).tonight };
    else if (!alarm) estimator.recalibrate(line);
    else state.alarms = state.alarms.filter((each) => each !== alarm);
    if (alarm && !alarm.inBalance) state.acceptedMs = fromMs;
    state.gapAccepted ||= !section && !alarm;
  }

  day(startMs: number, nowMs: number): LineDay {
    const { plant, line, estimator, state } = this;
    const [memory, layout] = [estimator.memoryOf(line), estimator.layoutOf(line)];
    const wallW = memory?.parts && memory.outlook ? linearValue(memory.parts.wall, valuesOf(memory.outlook)) : 0;
    return {
      ...assess(plant, line, estimator, this.news(nowMs).resting, nowMs),
      startMs,
      book: memory?.day ?? {},
      values: layout && memory?.outlook ? bookedValues(layout, memory.outlook, wallW) : {},
      ownFit: state.knowledge?.ownFit,
      siteFit: state.knowledge?.siteFit,
      learnedShare: this.#learnedShare(nowMs),
      meterOffsetShare:
        memory && layout && layout.leak >= 0 && state.last.imbalanceKgPerS !== null ? memory.missingShare : null,
      enthalpyJPerKg: state.enthalpyJPerKg,
    };
  }

  /** A line without a balance learns only its sensors. */
  #learnedShare(nowMs: number): number {
    const { line, state } = this;
    if (line.streams.length > 0) return this.estimator.learnedShare(line, nowMs);
    const sensed = line.sections.filter(({ surfaceTemperature }) => surfaceTemperature.length > 0);
    return sensed.length === 0
      ? 1
      : Math.max(...sensed.map(({ key }) => state.knowledge?.sections[key]?.reference?.share ?? 0));
  }

  #of({ key }: Section): SectionState {
    return this.state.sections[key] as SectionState;
  }

  #isSteady(window: LineWindow): boolean {
    return window.startMs >= this.state.restartUntilMs && !hasReason(window, 'unsteady');
  }

  #trusts(section: Section, suspects: ReadonlySet<string>): boolean {
    if (suspects.size === 0) return true;
    const { weather } = this.plant;
    const around = isInWind(section)
      ? [weather?.airTemperature, weather?.windSpeed, weather?.windDirection, weather?.radiantTemperature]
      : [];
    return !anyOf(suspects, [...around, ...section.surfaceTemperature]);
  }

  #normalOf(section: Section, timeMs: number): Normal {
    const { plant, line, state } = this;
    let surveys = this.#surveyed.get(section.key);
    if (!surveys) {
      const { correlation } = this.#inUse;
      surveys = this.#surveysOf(section).flatMap((each) => surveyedResistance(plant, section, each, correlation) ?? []);
      this.#surveyed.set(section.key, surveys);
    }
    const { acceptedMs } = this.#of(section);
    const known = state.knowledge?.sections[section.key];
    // While a line is being commissioned, its latest survey is its normal. Without a balance, its first is.
    const commissionedMs = line.streams.length > 0 ? (state.knowledge?.commissionedMs ?? timeMs) : 0;
    return {
      known: known?.reference?.acceptedMs === acceptedMs ? known : undefined,
      accepted: surveyAt(surveys, Math.max(acceptedMs ?? 0, commissionedMs)),
      latest: surveyAt(surveys, timeMs),
    };
  }
}
