/** Judges a section's insulation by its own sensor or surveys, and whether that sensor has come loose. */

import { clamp } from '../../base/statistics.js';
import type { Span } from '../../base/time.js';
import { HOUR_MS, SECOND_MS } from '../../base/time.js';
import { isInWind } from '../../physics/laying.js';
import type { Section } from '../../plant/plant.js';
import type { AlarmSettings } from '../../plant/schema/alarms.js';
import { tagsOf } from '../../plant/schema/signal.js';
import type { SectionKnowledge } from '../fit/knowledge.js';
import type { SurveyedResistance } from '../hours/resistances.js';
import { MIN_FIT_WIND_M_PER_S } from '../model/surroundings.js';
import type { LineWindow, SectionWindow } from '../windows/line-window.js';
import { reason } from '../windows/reasons.js';
import type { Symptom } from './symptom.js';
import { conditionOf, NO_PLACE } from './symptom.js';
import type { About } from './wording.js';
import { costOf, looseSensorMessage, sectionMessage } from './wording.js';

/** An alarm's life as in ISA-18.2. It moves only on readings, so the days between the nights don't count. */
interface Life {
  state: 'inactive' | 'pending' | 'firing' | 'clearing';
  sinceMs: number;
  waitedMs: number;
}

/** Plain data, so that it survives a restart. */
export interface SectionState {
  acceptedMs: number | null;
  /** The mean conductance in W/(m·K) of the night that is under way or just over. */
  tonight: { conductance: number; ms: number; endMs: number } | null;
  /** Filtered: the rise in conductance over the normal, and that over its threshold. */
  rise: number;
  level: number;
  insulation: Life;
  loose: Life;
  excessW: number;
  excessJ: number;
  /** The share of its resistance that it has lost. */
  fall: number;
  quietMs: number | null;
  /** When its alarm last stood. */
  alarmedMs: number | null;
  diagnosedMs: number | null;
}

/** A fall of resistance by less is within what spots, sensors and surveys differ by. */
const LEAST_FALL = 0.15;

/** Nights of the normal before a sensor is judged: at first, and after a person has accepted its state. */
const LEAST_NIGHTS = { first: 9, again: 3, wider: 1.8 };
const SCATTERS = { night: 4, hour: 2.5 };

/** Sky and thermometers move a jacket by this much; and in calm air or an unusual wind, the correlation is in doubt. */
const DOUBT = { jacketK: 0.8, calm: 0.25, perLnWind: 0.08 };

const FILTER_MS = 2 * HOUR_MS;

/** A shower looks like a repair, so clearing takes most of a night. A loose sensor takes longer than any night of rain. */
const DELAYS_MS = { on: 2 * HOUR_MS, off: 7 * HOUR_MS, loose: 16 * HOUR_MS, fixed: 2 * HOUR_MS };
const CLEARING_SHARE = 0.4;
const BETWEEN_NIGHTS_MS = 6 * HOUR_MS;

const quietLife = (): Life => ({ state: 'inactive', sinceMs: 0, waitedMs: 0 });
export const stands = ({ state }: Life): boolean => state === 'firing' || state === 'clearing';

export function newSectionState(acceptedMs: number | null = null): SectionState {
  return {
    acceptedMs,
    tonight: null,
    rise: 0,
    level: 0,
    insulation: quietLife(),
    loose: quietLife(),
    excessW: 0,
    excessJ: 0,
    fall: 0,
    quietMs: null,
    alarmedMs: null,
    diagnosedMs: null,
  };
}

function live(
  life: Life,
  now: 'abnormal' | 'between' | 'normal',
  { startMs, endMs }: Span,
  delays: { on: number; off: number },
): void {
  if (life.state === 'inactive' && now !== 'normal') Object.assign(life, { state: 'pending', sinceMs: startMs });
  if (life.state === 'firing' && now === 'normal') life.state = 'clearing';
  const goesOn = now === (life.state === 'pending' ? 'abnormal' : 'normal') && life.state !== 'inactive';
  life.waitedMs = goesOn ? life.waitedMs + endMs - startMs : 0;
  if (life.state === 'pending' && now === 'normal') life.state = 'inactive';
  else if (life.state === 'clearing' && !goesOn) life.state = 'firing';
  else if (goesOn && life.waitedMs >= (life.state === 'pending' ? delays.on : delays.off))
    Object.assign(life, { state: life.state === 'pending' ? 'firing' : 'inactive', waitedMs: 0 });
}

/** Thresholds are on the rise in conductance, which averages without bias. */
const riseOf = (fall: number): number => fall / (1 - fall);

/** A section's normal, by its sensor or else by its surveys. */
export interface Normal {
  known: SectionKnowledge | undefined;
  accepted: SurveyedResistance | undefined;
  latest: SurveyedResistance | undefined;
}

/** The normal resistance and the threshold, or undefined when the window says nothing of the section's state. */
function yardstick(
  section: Section,
  read: SectionWindow,
  window: LineWindow,
  { known, accepted, latest }: Normal,
  fall?: number,
): [resistance: number, threshold: number] | undefined {
  const { sensed, reference } = known ?? {};
  if (read.basis === 'survey' && accepted && latest && !sensed)
    return [
      accepted.resistanceMKPerW,
      fall ? riseOf(fall) : Math.max(riseOf(LEAST_FALL), 2 * Math.hypot(accepted.deviation, latest.deviation)),
    ];
  if (!sensed || !reference || read.basis === 'design' || read.basis === 'survey') return undefined;
  if (!reference.complete && sensed.nights < LEAST_NIGHTS[reference.acceptedMs === null ? 'first' : 'again'])
    return undefined;
  if (fall) return [sensed.resistanceMKPerW, riseOf(fall)];
  const learned = Math.max(
    riseOf(LEAST_FALL),
    SCATTERS.night * sensed.nightScatter,
    SCATTERS.hour * sensed.hourScatter,
  );
  const windMPerS = Math.max(window.windMPerS ?? 0, MIN_FIT_WIND_M_PER_S);
  const doubt = Math.hypot(
    DOUBT.jacketK / Math.max((read.surfaceC ?? 0) - (window.airC ?? 0), 1),
    windMPerS > MIN_FIT_WIND_M_PER_S ? 0 : DOUBT.calm,
    DOUBT.perLnWind * Math.log(windMPerS / Math.max(sensed.windMPerS, MIN_FIT_WIND_M_PER_S)),
  );
  return [
    sensed.resistanceMKPerW,
    Math.hypot(learned, isInWind(section) ? doubt : 0) * (reference.complete ? 1 : LEAST_NIGHTS.wider),
  ];
}

function noteTonight(state: SectionState, resistanceMKPerW: number, { startMs, endMs }: Span): void {
  const night =
    state.tonight && startMs - state.tonight.endMs < BETWEEN_NIGHTS_MS
      ? state.tonight
      : { conductance: 0, ms: 0, endMs };
  night.ms += endMs - startMs;
  night.conductance += ((1 / resistanceMKPerW - night.conductance) * (endMs - startMs)) / night.ms;
  state.tonight = { ...night, endMs };
}

/** Takes a steady window in which the section's readings can be trusted. */
export function watchSection(
  state: SectionState,
  section: Section,
  read: SectionWindow,
  window: LineWindow,
  normal: Normal,
  settings: AlarmSettings,
): void {
  const { resistanceMKPerW, lossW, baselineW, basis } = read;
  const isLoose = window.reasons.includes(reason('cold-jacket', section.id));
  if (isLoose || basis === 'sensor')
    live(state.loose, isLoose ? 'abnormal' : 'normal', window, { on: DELAYS_MS.loose, off: DELAYS_MS.fixed });
  if (basis === 'sensor' && resistanceMKPerW) noteTonight(state, resistanceMKPerW, window);
  const [accepted = 0, threshold = 1] = yardstick(section, read, window, normal, settings.resistanceFall) ?? [];
  if (resistanceMKPerW === null || lossW === null || baselineW === null || !(accepted > 0)) return;
  const ms = window.endMs - window.startMs;
  const life = state.insulation;
  if (basis !== 'last-night') {
    // A survey is one finished measurement, with nothing to wait for. A sensor's spike counts as 3 thresholds at most.
    const share = basis === 'survey' ? 1 : 1 - Math.exp(-ms / FILTER_MS);
    const rise = accepted / Math.max(resistanceMKPerW, accepted / 100) - 1;
    state.level += share * (clamp(rise / threshold, -1, 3) - state.level);
    state.rise += share * (Math.max(rise, -threshold) - state.rise);
    const isNormal = stands(life)
      ? state.rise < CLEARING_SHARE * riseOf(settings.resistanceFall ?? LEAST_FALL)
      : state.level <= 0.5;
    const delays =
      basis === 'survey'
        ? { on: 0, off: 0 }
        : { on: Math.max(settings.onDelay ?? DELAYS_MS.on, 2 * ms), off: settings.offDelay ?? DELAYS_MS.off };
    live(life, isNormal ? 'normal' : state.level > 1 && rise > threshold / 2 ? 'abnormal' : 'between', window, delays);
    if (
      basis === 'sensor' &&
      life.state === 'inactive' &&
      (state.tonight?.ms ?? 0) >= 3 * HOUR_MS &&
      state.rise > -threshold / 2
    )
      state.quietMs = window.endMs;
  }
  if (stands(life)) state.alarmedMs = window.endMs;
  if (life.state === 'inactive') Object.assign(state, { excessW: 0, excessJ: 0, diagnosedMs: null });
  else if (life.state !== 'clearing') {
    const share = state.excessJ === 0 || basis === 'survey' ? 1 : 1 - Math.exp(-ms / FILTER_MS);
    state.excessW += share * (lossW - baselineW - state.excessW);
    state.fall += share * (1 - resistanceMKPerW / accepted - state.fall);
    state.excessJ += ((lossW - baselineW) * ms) / SECOND_MS;
    if (stands(life)) state.diagnosedMs ??= window.endMs;
  }
}

/** A sensor alone may have drifted or been moved. The steam's own cooling, or a survey, leaves little doubt. */
const SURE = { alone: 0.88, borneOut: 0.98 };

export function sectionSymptoms(
  state: SectionState,
  section: Section,
  about: Omit<About, 'sinceMs' | 'excessW'>,
  borneOut: boolean,
): Symptom[] {
  const { line } = about;
  const { insulation, loose, excessW, excessJ } = state;
  const sensors = tagsOf(section.surfaceTemperature);
  const place = { ...NO_PLACE, line: line.id, section: section.id };
  const symptoms: Symptom[] = [];
  if (stands(loose)) {
    const message = looseSensorMessage({ ...about, sinceMs: loose.sinceMs, excessW: 0 }, section.id, sensors);
    symptoms.push({
      ...place,
      condition: conditionOf.line(line, `sensor:${section.key}`),
      kind: 'instrument',
      sinceMs: loose.sinceMs,
      message,
    });
  }
  if (stands(insulation)) {
    const sized = { ...about, sinceMs: insulation.sinceMs, excessW };
    const probability = borneOut || sensors.length === 0 ? SURE.borneOut : SURE.alone;
    const others = sensors
      .slice(0, 1)
      .map((tag) => ({ what: 'thermometer' as const, tag, section: section.id, probability: 1 - probability }));
    symptoms.push({
      ...place,
      ...costOf(sized),
      condition: conditionOf.line(line, `section:${section.key}`),
      kind: 'insulation',
      cause: 'insulation',
      sinceMs: insulation.sinceMs,
      excessW,
      excessJ,
      diagnosis: {
        what: 'insulation',
        tag: null,
        section: section.id,
        probability,
        atMs: state.diagnosedMs ?? insulation.sinceMs,
        others,
      },
      message: sectionMessage(sized, section.id, state.fall, sensors),
    });
  }
  return symptoms;
}
