// Half a year of one simulated plant through the real pipeline, and its public results beside the truth.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { groupsOf, meanOf, sumOf } from '../../dist/base/statistics.js';
import { replaySimulated } from '../../dist/demo/history.js';
import { designOf } from '../../dist/demo/simulator/design.js';
import { plantFileOf } from '../../dist/demo/simulator/plant-file.js';
import { Random } from '../../dist/demo/simulator/random.js';
import { Simulator } from '../../dist/demo/simulator/simulator.js';
import { randomTraits } from '../../dist/demo/simulator/traits.js';
import { alarmRecord } from '../../dist/monitor/alarms/alarm.js';
import { parsePlant } from '../../dist/plant/load.js';
import { Store } from '../../dist/store/store.js';
import { idealWatcher, noiseKgPerS } from './ideal.js';
import { DAY, DAYS, HOUR, scheduleOf } from './schedule.js';

const STEP = 600_000;
const LEARNING_DAYS = 21;
const MONTH_DAYS = 30;
/** An alarm that comes this long after a fault's end still belongs to it. */
const GRACE = DAY;
const DIAGNOSES = { leak: 'leak', meter: 'meter', thermometer: 'thermometer', wet: 'insulation' };

/** The hours within which a fault must be found, or null if nothing is promised. */
function hoursAllowed(name, condensing) {
  return { 'leak 1.5': condensing ? 6 : 4, 'leak 1': 24, 'leak 0.5': 24, wet: 36, thermometer: 48 }[name] ?? null;
}

function truthOf(line, noiseKgPerS) {
  const flowing = line.sections.filter(({ pipe }) => pipe.design.role !== 'standby');
  return {
    noiseKgPerS,
    leakKgPerS: line.total('leakKgPerS'),
    wallW: line.total('wallW'),
    lossW: line.total('wallW') + line.total('leakW'),
    branchW: flowing.find(({ pipe }) => pipe.design.role === 'branch')?.truth.wallW,
    condensing: flowing.some(({ truth }) => truth.condensateKgPerS > 0),
  };
}

/** Over the windows in which the product gave a figure. The uncertainties of windows add up as if they were one error. */
function compared(pairs, figureOf, truthKey, uncertaintyKey) {
  const known = pairs.filter(({ window }) => Number.isFinite(figureOf(window)));
  if (known.length === 0) return null;
  const trueW = meanOf(known, ({ truth }) => truth[truthKey]);
  return {
    trueW,
    error: meanOf(known, ({ window }) => figureOf(window)) / trueW - 1,
    uncertainty: meanOf(known, ({ window }) => window[uncertaintyKey] ?? 0) / trueW,
    covered: known.length / pairs.length,
  };
}

const reconciled = (pairs) => compared(pairs, (window) => window.reconciledW, 'lossW', 'reconciledUncertaintyW');

/** The model is judged from the second month on, while no insulation is wet: it can't follow that by day. */
function monthsOf(line, pairs, faults, startMs) {
  const monthOf = ({ window }) => Math.floor((window.startMs - startMs) / (MONTH_DAYS * DAY));
  const wet = faults.filter((fault) => fault.kind === 'wet' && fault.line === line.id);
  const isDry = ({ window }) => !wet.some((each) => window.endMs > each.startMs && window.startMs < each.endMs + GRACE);
  const branchId = line.sections.find(({ role }) => role === 'branch')?.id;
  const branchOf = ({ sections }) => sections.find(({ id }) => id === branchId)?.lossW;
  const whole = groupsOf(pairs, monthOf).filter((month) => month.length > (0.9 * MONTH_DAYS * DAY) / STEP);
  return whole.map((month, index) => {
    const dry = index > 0 ? month.filter(isDry) : [];
    return {
      line: line.id,
      month: index + 1,
      reconciled: reconciled(month),
      model: compared(dry, (window) => window.modelW, 'wallW', 'modelUncertaintyW'),
      branch: compared(dry, branchOf, 'branchW'),
    };
  });
}

function fitErrors(fit, { c, m }) {
  if (!fit) return null;
  const nuError = (reynolds) => Math.abs((fit.c / c) * reynolds ** (fit.m - m) - 1);
  return { m: fit.m - m, nu: Math.max(nuError(5e4), nuError(3e5)) };
}

function isRight(fault, { what, tag, section }) {
  if (what !== DIAGNOSES[fault.kind]) return false;
  return fault.kind === 'leak' || (fault.kind === 'wet' ? section === fault.section : tag === fault.tag);
}

/** The fault that an alarm belongs to: the latest in progress on its line, or on a line of the tag that it names. */
function ownerOf(alarm, faults, instruments) {
  const named = alarm.diagnosis?.tag ?? alarm.tag;
  const lines = [alarm.line, ...(instruments.find(({ tag }) => tag === named)?.lines ?? [])];
  const raisedMs = Date.parse(alarm.raisedAt);
  const current = faults.filter(({ startMs, endMs }) => raisedMs > startMs && raisedMs <= endMs + GRACE);
  return (
    current.findLast((fault) => fault.lines.includes(alarm.line)) ??
    current.findLast((fault) => fault.lines.some((line) => lines.includes(line)))
  );
}

function outcomeOf(fault, alarms, pairs, startMs) {
  const hoursTo = (time) => (new Date(time).getTime() - fault.startMs) / HOUR;
  const during = pairs.filter(({ window }) => window.startMs >= fault.startMs && window.startMs < fault.endMs);
  const condensing = meanOf(during.slice(0, 36), ({ truth }) => Number(truth.condensing)) > 0.5;
  const right = alarms.find(({ diagnosis }) => diagnosis && isRight(fault, diagnosis));
  const { name, line, tag, section, share, offsetK } = fault;
  return {
    ...{ name, line, tag, section, size: share ?? offsetK, condensing, alarms },
    day: (fault.startMs - startMs) / DAY,
    endDay: (fault.endMs - startMs) / DAY,
    hours: alarms[0] ? hoursTo(alarms[0].raisedAt) : null,
    hoursAllowed: hoursAllowed(name, condensing),
    clearedEarly: alarms.some(({ clearedAt }) => clearedAt !== null && Date.parse(clearedAt) < fault.endMs),
    diagnosable: fault.kind in DIAGNOSES && name !== 'growing',
    namedHours: right ? hoursTo(right.diagnosis.at) : null,
    lastWeeks: name === 'growing' ? reconciled(during.slice((-14 * DAY) / STEP)) : null,
  };
}

/** For one line, whose truths are given step by step. */
function idealOn(truths, startMs) {
  const watcher = idealWatcher(truths.map((truth) => truth.noiseKgPerS));
  const watched = (LEARNING_DAYS * DAY) / STEP;
  return {
    falseAlarms: watcher.falseAlarms(watched),
    years: ((truths.length - watched) * STEP) / (365.25 * DAY),
    hoursToFind({ startMs: leakMs }) {
      const at = (leakMs - startMs) / STEP;
      const steps = watcher.stepsToFind(at, truths[at].leakKgPerS - truths[at - 1].leakKgPerS);
      return steps && (steps * STEP) / HOUR;
    },
  };
}

function scoreOf({ design, instruments }, store, { truths, faults, startMs, endMs }) {
  const pairs = new Map(
    design.lines.map(({ id }, index) => [
      id,
      [...store.windows.between({ startMs, endMs }, id)].flatMap((window) => {
        const truth = truths.get(window.startMs)?.[index];
        return truth ? [{ window, truth }] : [];
      }),
    ]),
  );
  const ideals = new Map(
    design.lines.map(({ id }, index) => [
      id,
      idealOn(
        [...truths.values()].map((all) => all[index]),
        startMs,
      ),
    ]),
  );
  const watchedMs = startMs + LEARNING_DAYS * DAY;
  const alarms = store.alarms
    .between()
    .map(alarmRecord)
    .filter(({ raisedAt }) => Date.parse(raisedAt) >= watchedMs)
    .sort((a, b) => Date.parse(a.raisedAt) - Date.parse(b.raisedAt))
    .map((alarm) => ({ ...alarm, day: (Date.parse(alarm.raisedAt) - startMs) / DAY }));
  const owners = new Map(alarms.map((alarm) => [alarm, ownerOf(alarm, faults, instruments)]));
  const ownedBy = (fault) => alarms.filter((alarm) => owners.get(alarm) === fault);
  const faultyMs = sumOf(faults, (each) => each.lines.length * (Math.min(each.endMs + GRACE, endMs) - each.startMs));
  const sure = alarms.filter(({ diagnosis }) => diagnosis?.probability >= 0.9 && diagnosis.what !== 'undecided');
  return {
    months: design.lines.flatMap((line) => monthsOf(line, pairs.get(line.id), faults, startMs)),
    fit: fitErrors(
      store.fits.between(undefined, 'site').findLast(({ accepted }) => accepted),
      design,
    ),
    faults: faults
      .filter(({ kind }) => kind !== 'shutdown')
      .map((fault) => ({
        ...outcomeOf(fault, ownedBy(fault), pairs.get(fault.line), startMs),
        idealHours: fault.name.startsWith('leak') ? ideals.get(fault.line).hoursToFind(fault) : null,
      })),
    ideal: [...ideals.values()].map(({ falseAlarms, years }) => ({ falseAlarms, years })),
    shutdowns: faults
      .filter(({ kind }) => kind === 'shutdown')
      .map((each) => ({ line: each.line, day: (each.startMs - startMs) / DAY })),
    falseAlarms: ownedBy(undefined),
    healthyLineYears: (design.lines.length * (endMs - watchedMs) - faultyMs) / (365.25 * DAY),
    sureAndRight: sure.map((alarm) => owners.get(alarm) !== undefined && isRight(owners.get(alarm), alarm.diagnosis)),
  };
}

/** The seed picks the plant, its season and its faults. `traits` overrides what it picks; `days` cuts the run short. */
export async function scoreSeed(seed, { traits = {}, days = DAYS } = {}) {
  const design = designOf(seed, { ...randomTraits(seed), ...traits });
  const startMs = Date.UTC(2024, 0, 1) + new Random(seed + 77).whole(0, 365) * DAY;
  const endMs = startMs + days * DAY;
  const faults = scheduleOf(new Simulator(design, startMs), startMs)
    .filter((fault) => fault.startMs < endMs - 2 * DAY)
    .map((fault) => ({ ...fault, endMs: Math.min(fault.endMs, endMs) }));
  const simulator = new Simulator(design, startMs, faults);
  const plant = parsePlant(JSON.stringify({ ...plantFileOf(simulator), window: '10 min', staleAfter: '10 min' }));
  const folder = mkdtempSync(join(tmpdir(), 'steamloss-bench-'));
  const store = new Store(folder);
  const truths = new Map();
  try {
    await replaySimulated(plant, store, simulator, {
      untilMs: endMs,
      stepMs: STEP,
      onSurvey: (readings) => store.surveys.addReadings(readings),
      onStep: () =>
        truths.set(
          simulator.timeMs,
          simulator.lines.map((line) => truthOf(line, noiseKgPerS(simulator, line.design.id, faults))),
        ),
    });
    return { seed, traits: design.traits, ...scoreOf(simulator, store, { truths, faults, startMs, endMs }) };
  } finally {
    store.close();
    rmSync(folder, { recursive: true });
  }
}
