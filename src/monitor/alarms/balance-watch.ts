/** Judges a line's balance: the `excess-loss` alarms, and the `instrument` alarm for a balance far below the model. */
import { HOUR_MS, MINUTE_MS } from '../../base/time.js';
import { type Flows, separates } from '../hours/flows.js';
import { learnedShare } from '../learning/subjects.js';
import type { AlarmCause } from './alarm.js';
import { type Evidence, stepGathered, type Timing, withDelays } from './detector.js';
import { type Departure, type Departures, grossEvidence } from './evidence.js';
import { detectorOf, type Moment, signOf, type Words } from './line-state.js';
import type { Sign, Watched } from './symptom.js';
import { excessMessage, lowMessage } from './wording.js';

const FAST: Timing = { filterMs: 30 * MINUTE_MS, onDelayMs: 30 * MINUTE_MS, offDelayMs: HOUR_MS, graded: true };
const SLOW: Timing = { filterMs: 2 * HOUR_MS, onDelayMs: 3 * HOUR_MS, offDelayMs: 3 * HOUR_MS };
const LOW: Timing = { filterMs: HOUR_MS, onDelayMs: 2 * HOUR_MS, offDelayMs: 2 * HOUR_MS, graded: true };
/** Nobody loses money by a low balance, so it may stray further than a high one. */
const LOW_THRESHOLDS = { balance: 1.5, wall: 2, leastWallShare: 0.25 };
const VOUCHING_MS = 30 * MINUTE_MS;

/** The `gross` and `low` alarms make do with what is known. With less than raised them, a fault can look mended. */
function sightOf({ result: { window } }: Moment): number {
  return window.modelW !== null ? 2 : window.airC !== null ? 1 : 0;
}

function judge(
  moment: Moment,
  watched: Watched,
  evidence: Evidence | undefined,
  timing: Timing,
  mayRaise: boolean,
  words: Words,
): Sign[] {
  const { result, state, settings } = moment;
  if (!evidence) return [];
  const detector = detectorOf(state, watched);
  if (sightOf(moment) < (detector.sight ?? 0)) return [];
  const change = stepGathered(detector, evidence, result.window, withDelays(timing, settings), mayRaise);
  if (change === 'raised' && (watched === 'gross' || watched === 'low')) detector.sight = sightOf(moment);
  return signOf(moment, watched, change, words);
}

/** What the jacket sensors and surveys already account for, which is a section's alarm and not the line's. */
function explainedW({ result: { window }, state }: Moment): number {
  let alarmedW = 0;
  for (const { id } of window.sections) {
    const detector = state.detectors[`section:${id}`];
    if (detector?.active) alarmedW += detector.excessW;
  }
  return Math.max(0, alarmedW, (window.modelW ?? 0) - (window.baselineW ?? window.modelW ?? 0));
}

function highEvidence(moment: Moment, departure: Departure | undefined, flows: Flows): Evidence | undefined {
  if (!departure) return undefined;
  const { wall } = moment.state.detectors;
  const elsewhereW = explainedW(moment) + (departure.channel === 'total' && wall?.active ? wall.excessW : 0);
  const excessW = departure.excessW - (departure.channel === 'mass' ? 0 : elsewhereW * (1 + flows.drainShare));
  return { excessW, ratio: excessW / departure.thresholdW };
}

/** The worst of the ways in which the balance is low. A section that has been repaired explains a lower wall loss. */
function lowEvidence(
  { result: { window } }: Moment,
  { balance, wall }: Departures,
  gross: Evidence | undefined,
): (Evidence & { byWall: boolean }) | undefined {
  const repairedW = Math.max((window.baselineW ?? 0) - (window.modelW ?? window.baselineW ?? 0), 0);
  const all = gross ? [{ excessW: gross.excessW, ratio: -gross.ratio, byWall: false }] : [];
  for (const departure of [balance, wall]) {
    if (!departure) continue;
    const byWall = departure === wall;
    const excessW = departure.excessW + (departure.channel === 'mass' ? 0 : repairedW);
    const thresholdW = Math.max(
      LOW_THRESHOLDS[byWall ? 'wall' : 'balance'] * departure.thresholdW,
      LOW_THRESHOLDS.leastWallShare * departure.normalWallW,
    );
    all.push({ excessW, ratio: -excessW / thresholdW, byWall });
  }
  return all.sort((a, b) => b.ratio - a.ratio)[0];
}

/** Where the balance doesn't separate, only the jacket sensors at night, or the sheer size, can rule out the insulation. */
function mixedCause({ result: { window }, state }: Moment, excessW: number): AlarmCause {
  return state.vouchedMs >= VOUCHING_MS || excessW > (window.modelW ?? Number.POSITIVE_INFINITY)
    ? 'leak-or-meter'
    : 'unknown';
}

function noteVouching({ result: { window }, state }: Moment, ratio: number): void {
  const { balance, gross } = state.detectors;
  if (!balance?.sinceMs && !gross?.sinceMs && ratio < 0.8) state.vouchedMs = 0;
  const allRead = window.sections.length > 0 && window.sections.every(({ basis }) => basis === 'sensor');
  if (allRead && ratio >= 0.8) state.vouchedMs += window.endMs - window.startMs;
}

/** `wallTrusted` is false while the steel lags or a thermometer is in doubt. */
export function watchBalance(moment: Moment, flows: Flows, departures: Departures, wallTrusted: boolean): Sign[] {
  const { result, knowledge, state } = moment;
  const { detectors, acceptedMs } = state;
  const accepted = acceptedMs.balance !== undefined || acceptedMs.wall !== undefined;
  const gross = accepted || !wallTrusted ? undefined : grossEvidence(result, flows);
  const wall = wallTrusted ? departures.wall : undefined;
  const balanceEvidence = highEvidence(moment, departures.balance, flows);
  noteVouching(moment, (balanceEvidence ?? gross)?.ratio ?? 0);

  const excess =
    (causeOf: (excessW: number) => AlarmCause, wallNormal = false): Words =>
    (about) => {
      const cause = causeOf(about.excessW);
      return { kind: 'excess-loss', cause, message: excessMessage(about, cause, flows, wallNormal) };
    };
  const grossCause = (excessW: number): AlarmCause => {
    if (!separates(flows)) return mixedCause(moment, excessW);
    return flows.measuredW - flows.coolingW >= excessW / 2 ? 'leak-or-meter' : 'insulation';
  };
  const balanceCause = (excessW: number): AlarmCause =>
    departures.balance?.channel === 'mass' ? 'leak-or-meter' : mixedCause(moment, excessW);

  const learning = learnedShare(result.line, knowledge, state) < 1;
  const lowFromStart = detectors.low?.active && detectors.low.standing;
  const low = wallTrusted ? lowEvidence(moment, departures, learning || lowFromStart ? gross : undefined) : undefined;
  const lowWords: Words = (about) => ({
    kind: 'instrument',
    cause: null,
    message: lowMessage(about, low?.byWall ?? false),
  });
  const signs = judge(moment, 'low', low, LOW, true, lowWords);
  const trusted = !detectors.low?.active;
  signs.push(...judge(moment, 'gross', gross, FAST, trusted && learning, excess(grossCause)));
  // One fault gives one alarm. But on top of a gap that has always been there, a new one is news.
  const mayRaise = !(detectors.gross?.active && !detectors.gross.standing);
  const wallNormal = wall !== undefined && (detectors.wall?.level ?? 0) < 0.5;
  signs.push(...judge(moment, 'balance', balanceEvidence, FAST, mayRaise, excess(balanceCause, wallNormal)));
  signs.push(
    ...judge(
      moment,
      'wall',
      highEvidence(moment, wall, flows),
      SLOW,
      mayRaise && trusted,
      excess(() => 'insulation'),
    ),
  );
  return signs;
}
