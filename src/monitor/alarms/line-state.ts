import { DAY_MS, HOUR_MS } from '../../base/time.js';
import type { Line, Plant } from '../../plant/plant.js';
import type { AlarmSettings } from '../../plant/schema/alarms.js';
import type { LineResult } from '../hours/evaluate.js';
import type { OpenHour } from '../hours/hour.js';
import type { Knowledge } from '../learning/knowledge.js';
import type { Exclusion, Subject, Verdicts } from '../learning/references.js';
import { type Change, type Detector, quietDetector } from './detector.js';
import { conditionOf, type Relief, type Sign, type Symptom, subjectsOf, type Watched } from './symptom.js';
import type { Circumstances } from './wording.js';

/** A fault begins before its filtered level shows it. */
const LEAD_MS = 3 * HOUR_MS;
/** What is there this soon after the first data was there from the start. */
const FIRST_DAYS_MS = 2 * DAY_MS;
const REMEMBERED_MS = 100 * DAY_MS;

/** What is carried from one window of a line to the next. Plain data, so that it survives a restart. */
export interface LineState extends Verdicts {
  /** The first two days with a usable balance: how much of them has passed, and their mean. */
  first: { ms: number; measuredW: number };
  /** The end of the last window whose balance has been judged. */
  judgedUntilMs: number;
  /** The line is warming up after a stop, and nothing is judged or learned. */
  restartUntilMs: number;
  /** The steel is catching up with a fast change, and the wall loss isn't judged. */
  unsteadyUntilMs: number;
  hour: OpenHour | null;
  /** By section: the mean conductance in W/(m·K) of the night that is under way or just over. */
  tonight: Record<string, { conductance: number; ms: number; endMs: number }>;
  detectors: Partial<Record<Watched, Detector>>;
  /** For how long, in the present excess, every section's sensor has shown that the insulation is not the cause. */
  vouchedMs: number;
}

/** One window of one line, as the watchers see it. */
export interface Moment {
  plant: Plant;
  result: LineResult;
  knowledge: Knowledge | undefined;
  state: LineState;
  settings: AlarmSettings;
  /** Tags that are frozen, or have stood still for suspiciously long. */
  suspects: ReadonlySet<string>;
}

export function newLineState(): LineState {
  return {
    acceptedMs: {},
    exclusions: [],
    first: { ms: 0, measuredW: 0 },
    judgedUntilMs: 0,
    restartUntilMs: 0,
    unsteadyUntilMs: 0,
    hour: null,
    tonight: {},
    detectors: {},
    vouchedMs: 0,
  };
}

export function settingsOf(plant: Plant, line: Line | undefined): AlarmSettings {
  return { ...plant.alarms, ...line?.alarms };
}

export function detectorOf(state: LineState, watched: Watched): Detector {
  state.detectors[watched] ??= quietDetector();
  return state.detectors[watched];
}

export function noteFirstDays({ first }: LineState, measuredW: number, ms: number): void {
  if (first.ms >= FIRST_DAYS_MS) return;
  first.ms += ms;
  first.measuredW += ((measuredW - first.measuredW) * ms) / first.ms;
}

/** Whether most of an excess was in the balance from the start. It may alarm only later, when a fit has narrowed the model. */
function standsFromStart({ state: { first }, result }: Moment, { excessW }: Detector): boolean {
  return Math.abs((result.window.measuredW ?? 0) - first.measuredW) < Math.abs(excessW) / 2;
}

function closeExclusions(state: LineState, subjects: readonly Subject[], endMs: number): void {
  for (const exclusion of state.exclusions) if (subjects.includes(exclusion.subject)) exclusion.endMs ??= endMs;
}

function exclude({ state, knowledge, result }: Moment, subjects: readonly Subject[], sinceMs: number): void {
  const references = Object.values(knowledge?.references ?? {});
  const matters = ({ startMs, endMs }: Exclusion): boolean =>
    endMs === null ||
    endMs > result.window.endMs - REMEMBERED_MS ||
    references.some((span) => startMs < span.endMs && endMs > span.startMs);
  state.exclusions = state.exclusions.filter(matters);
  for (const subject of subjects) state.exclusions.push({ subject, startMs: sinceMs - LEAD_MS, endMs: null });
}

export type Words = (about: Circumstances) => Pick<Symptom, 'kind' | 'cause' | 'message'> & { section?: string };

/** The sign for a detector's change. It also keeps the time in alarm out of all learning. */
export function signOf(moment: Moment, watched: Watched, change: Change, words: Words): Sign[] {
  if (!change) return [];
  const { plant, state, result } = moment;
  const { line, window } = result;
  const detector = detectorOf(state, watched);
  const { excessJ } = detector;
  const subjects = subjectsOf(watched);
  const condition = conditionOf.line(line.id, watched);
  const sinceMs = detector.sinceMs ?? window.startMs;
  const excessW = change === 'cleared' ? (1000 * excessJ) / detector.excessMs : detector.excessW;
  const said = words({ plant, line, sinceMs, nowMs: window.startMs, excessW });
  // A gap from the first day has no healthy past to learn from instead, and stays in alarm until a person accepts it.
  if (change === 'raised') detector.standing = subjects.length > 1 && standsFromStart(moment, detector);
  if (change === 'raised' && !detector.standing) exclude(moment, subjects, sinceMs);
  if (change !== 'cleared')
    return [{ condition, line: line.id, section: null, tag: null, sinceMs, excessW, excessJ, ...said }];

  const stillActive = Object.entries(state.detectors).flatMap(([other, each]) =>
    each?.active ? subjectsOf(other) : [],
  );
  closeExclusions(
    state,
    subjects.filter((subject) => !stillActive.includes(subject)),
    window.endMs,
  );
  state.detectors[watched] = { ...quietDetector(), level: detector.level };
  return [{ condition, cleared: true, excessJ, excessW, cause: said.cause, message: said.message }];
}

/** Makes the present state the new normal from a moment on. Returns the signs that clear the subject's alarms. */
export function accept(state: LineState, line: string, subject: Subject, fromMs: number): Relief[] {
  state.acceptedMs[subject] = fromMs;
  const ended = (Object.keys(state.detectors) as Watched[]).filter((watched) => subjectsOf(watched).includes(subject));
  const wereActive = ended.filter((watched) => state.detectors[watched]?.active);
  for (const watched of ended) delete state.detectors[watched];
  closeExclusions(state, [subject, ...wereActive.flatMap(subjectsOf)], fromMs);
  return wereActive.map((watched) => ({ condition: conditionOf.line(line, watched), cleared: true }));
}
