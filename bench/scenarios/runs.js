// One simulated plant through the real pipeline: a healthy season, a series of faults, or a slow decay.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { replaySimulated } from '../../dist/demo/history.js';
import { randomDesign } from '../../dist/demo/simulator/design.js';
import { plantFileOf } from '../../dist/demo/simulator/plant-file.js';
import { Random } from '../../dist/demo/simulator/random.js';
import { Simulator } from '../../dist/demo/simulator/simulator.js';
import { parsePlant } from '../../dist/plant/load.js';
import { acceptNormal } from '../../dist/store/alarm-actions.js';
import { Store } from '../../dist/store/store.js';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const STEP = 600_000;
const HEALTHY_DAYS = 120;

/** `faultsOf` and `work` get a function from a day's number to its time. Each plant starts in another season. */
async function withPlant(seed, richness, faultsOf, work, changes = {}) {
  const random = new Random(seed + 77);
  const startMs = Date.UTC(2024, 0, 1) + Math.floor(random.uniform(0, 365)) * DAY;
  const at = (day) => startMs + day * DAY;
  const design = { ...randomDesign(seed, richness), ...changes };
  const faults = faultsOf(at, random);
  const simulator = new Simulator(design, startMs, faults);
  const plant = parsePlant(JSON.stringify({ ...plantFileOf(simulator), staleAfter: '10 min' }));
  const folder = mkdtempSync(join(tmpdir(), 'steamloss-bench-'));
  const store = new Store(folder);
  const onSurvey = (readings) => store.surveys.addReadings(readings);
  const until = (day, onStep) =>
    replaySimulated(plant, store, simulator, { untilMs: at(day), stepMs: STEP, onSurvey, onStep });
  try {
    return await work({ at, design, faults, simulator, plant, store, until });
  } finally {
    store.close();
    rmSync(folder, { recursive: true });
  }
}

const brief = ({ line, kind, cause, raisedAtMs, message }, at) => ({
  line,
  kind,
  cause,
  day: (raisedAtMs - at(0)) / DAY,
  message,
});

function fitErrors(fit, { c, m }) {
  if (!fit?.accepted) return null;
  const lnError = (reynolds) => Math.log(fit.c / c) + (fit.m - m) * Math.log(reynolds);
  const holds = (interval, truth) => interval && interval[0] <= truth && truth <= interval[1];
  return {
    m: fit.m - m,
    nu: [5e4, 3e5].map((reynolds) => Math.exp(lnError(reynolds)) - 1).sort((a, b) => Math.abs(b) - Math.abs(a))[0],
    mHeld: holds(fit.mInterval, m),
    cHeld: holds(fit.cInterval, c),
    nuHeld: Math.abs(lnError(fit.rePivot)) <= fit.nuUncertainty,
    nuUncertainty: fit.nuUncertainty,
  };
}

/** The fit after 51 days, and the modelled loss of the last 30 of them against the truth. */
async function accuracy({ at, design, simulator, store, until }) {
  await until(21);
  const truthW = simulator.lines.map(() => 0);
  await until(51, () => {
    for (const [index, { pipes }] of simulator.lines.entries())
      truthW[index] += pipes.reduce((sum, { lossW }) => sum + lossW, 0);
  });
  const month = design.lines.map(({ id }, index) => {
    const windows = [...store.windows.between({ startMs: at(21), endMs: at(51) }, id)];
    const total = (key) => windows.reduce((sum, window) => sum + window[key], 0);
    const error = total('modelW') - truthW[index];
    return [id, { error: error / truthW[index], held: Math.abs(error) <= total('modelUncertaintyW') }];
  });
  return { fit: fitErrors(store.fits.latest('site'), design), month: Object.fromEntries(month) };
}

export const fitOnly = (seed, richness) => withPlant(seed, richness, () => [], accuracy);
export const fitWithSky = (seed, richness) => withPlant(seed, richness, () => [], accuracy, { hasSkySensor: true });

/** A shutdown and restart of each line, and a meter recalibrated by 1.5 % that a person accepts a day later. */
export function healthy(seed, richness) {
  const faultsOf = (at, random) => [
    ...['HP', 'MP', 'LP'].map((line, index) => ({
      kind: 'shutdown',
      line,
      startMs: at(55 + 6 * index + random.uniform()),
      endMs: at(58 + 6 * index + random.uniform()),
    })),
    { kind: 'recalibration', line: 'HP', tag: 'HP_station_F', share: random.pick([0.015, -0.015]), startMs: at(80) },
  ];
  return withPlant(seed, richness, faultsOf, async (run) => {
    const { at, plant, store, until } = run;
    const result = await accuracy(run);
    await until(81);
    acceptNormal(plant, store, 'HP', ['balance', 'wall'], { by: 'benchmark', atMs: at(81), note: null });
    await until(HEALTHY_DAYS);
    const alarms = store.alarms.between().map((alarm) => brief(alarm, at));
    const isRecalibration = ({ line, day }) => line === 'HP' && day >= 80 && day <= 81;
    return {
      ...result,
      lineYears: (3 * HEALTHY_DAYS) / 365.25,
      recalibrationSeen: alarms.some(isRecalibration),
      falseAlarms: alarms.filter((alarm) => !isRecalibration(alarm)),
    };
  });
}

const leak = (line, share, where) => ({
  name: `Leak of ${share * 100} %, ${where}`,
  days: 2,
  fault: { kind: 'leak', line, share },
});
const wet = (section, resistance, where) => ({
  name: `Resistance down ${Math.round(100 - resistance * 100)} %, ${where}`,
  days: 3,
  fault: { kind: 'wet', line: section.slice(0, 2), section, resistance, rampMs: HOUR },
});
const frozen = (line) => ({
  name: 'Frozen flow meter',
  days: 1,
  fault: { kind: 'frozen', line, tag: `${line}_end_F` },
});

const SERIES = [
  [
    ...[0.005, 0.01, 0.015, 0.03].map((share) => leak('HP', share, 'superheated line')),
    ...[0.85, 0.75, 0.65].map((left) => wet('HP-3', left, 'section with a sensor')),
  ],
  [...[0.85, 0.75, 0.65, 0.5].map((left) => wet('MP-3', left, 'section without a sensor')), frozen('MP')],
  [
    ...[0.01, 0.015, 0.03].map((share) => leak('LP', share, 'condensing line')),
    frozen('LP'),
    wet('LP-1', 0.65, 'condensing line with sensors'),
  ],
];

function isRightAlarm({ kind, line, section, tag }, alarm) {
  if (alarm.line !== line) return false;
  if (kind === 'frozen') return alarm.tag === tag;
  if (kind === 'leak') return alarm.kind === 'excess-loss' && alarm.cause === 'leak-or-meter';
  return line === 'MP' ? alarm.kind === 'excess-loss' && alarm.cause === 'insulation' : alarm.section === section;
}

/** Faults of several sizes, one after another on each line, each mended two days before the next. */
export function faulty(seed, richness) {
  const faultsOf = (at, random) =>
    SERIES.flatMap((series) => {
      let day = 22;
      return series.map(({ name, days, fault }) => {
        const start = day + random.uniform();
        day += days + 2.5;
        return { ...fault, name, startMs: at(start), endMs: at(start + days) };
      });
    });
  return withPlant(seed, richness, faultsOf, async ({ at, faults, store, until }) => {
    await until(57);
    const alarms = store.alarms.between();
    const during = (fault) => (alarm) =>
      alarm.line === fault.line && alarm.raisedAtMs > fault.startMs && alarm.raisedAtMs <= fault.endMs + 6 * HOUR;
    const detections = faults.map((fault) => {
      const right = alarms.filter(during(fault)).filter((alarm) => isRightAlarm(fault, alarm));
      const others = alarms.filter(during(fault)).filter((alarm) => !right.includes(alarm));
      // Until the night shows which section it is, the line's own alarm stands in.
      const wrong = others.filter(
        ({ kind, cause }) => !(fault.kind === 'wet' && kind === 'excess-loss' && cause !== 'leak-or-meter'),
      );
      return {
        name: fault.name,
        hours: right[0] ? (right[0].raisedAtMs - fault.startMs) / HOUR : null,
        raised: right.length,
        wrong: wrong.map((alarm) => brief(alarm, at)),
      };
    });
    return { detections, stuck: store.alarms.active().map((alarm) => brief(alarm, at)) };
  });
}

/** Two sections lose 40 % of their resistance over six months. Gives how much was gone when the alarm came. */
export function decaying(seed, richness) {
  const faultsOf = (at) =>
    ['HP-3', 'MP-3'].map((section) => ({ ...wet(section, 0.6).fault, rampMs: 182 * DAY, startMs: at(21) }));
  return withPlant(seed, richness, faultsOf, async ({ at, faults, store, until }) => {
    await until(22);
    const before = store.fits.latest('site');
    await until(203);
    const after = store.fits.between(undefined, 'site').findLast(({ accepted }) => accepted);
    const sections = faults.map((fault) => {
      const right = store.alarms.between().filter((alarm) => isRightAlarm(fault, alarm));
      return [
        fault.section,
        {
          fall: right[0] ? (0.4 * (right[0].raisedAtMs - at(21))) / fault.rampMs : null,
          raised: right.length,
          activeAtEnd: right.at(-1)?.clearedAtMs === null,
        },
      ];
    });
    return {
      sections: Object.fromEntries(sections),
      fitMoved: (after.c * before.rePivot ** after.m) / (before.c * before.rePivot ** before.m) - 1,
    };
  });
}
