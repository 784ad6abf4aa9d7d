// Simulates the tutorial's plant, and writes config/tutorial/history.csv and truth.json. Build first.
import { writeFileSync } from 'node:fs';
import { DateTime } from 'luxon';
import { MINUTE_MS } from '../dist/base/time.js';
import { HEAD } from '../dist/demo/simulator/design.js';
import { Simulator } from '../dist/demo/simulator/simulator.js';
import { PLAIN } from '../dist/demo/simulator/traits.js';

const ZONE = 'Europe/Sofia';
const STEP_MS = 15 * MINUTE_MS;
const at = (time) => DateTime.fromISO(time, { zone: ZONE }).toMillis();
const [START_MS, END_MS] = [at('2026-03-01'), at('2026-04-01')];
const LEAK = { kind: 'leak', line: 'HP', section: 'HP-2', share: 0.04, startMs: at('2026-03-23T09:00') };
/** For one step the historian gets nothing from one meter. */
const OUTAGE = { tag: 'HP_mid_F', startMs: at('2026-03-10T14:00'), endMs: at('2026-03-10T14:15') };

const trunk = { role: 'trunk', pipeDiameterM: 0.3239, hasSensor: true, spot: 1 };
const DESIGN = {
  seed: 1,
  traits: { ...PLAIN, steam: 'superheated', batch: true, sky: true },
  latitude: 42.54,
  longitude: 27.33,
  meanAirC: 13,
  meanWindMPerS: 3,
  hasRainGauge: false,
  c: 0.3,
  m: 0.6,
  emissivity: 0.28,
  supportLossW: 210,
  links: [],
  lines: [
    {
      id: 'HP',
      pressureBarg: 30,
      inletC: 380,
      flowTPerH: 50,
      boilerShare: 0,
      trapShare: 0,
      tracingShare: 0,
      insulationM: 0.12,
      sections: [
        { ...trunk, id: 'HP-1', after: HEAD, lengthM: 800, bearingDeg: 90, ageing: 1.2 },
        { ...trunk, id: 'HP-2', after: 'HP-1', lengthM: 600, bearingDeg: 20, ageing: 1.6 },
      ],
      consumers: [
        { id: 'mid', after: 'HP-1', flowTPerH: 20, kind: 'batch', gauged: true },
        { id: 'end', after: 'HP-2', flowTPerH: 30, kind: 'steady', gauged: true },
      ],
    },
  ],
};

/** The historian's heading for each of the simulator's tags. */
const HEADINGS = {
  HP_station_F: 'FI-101.PV [t/h]',
  HP_station_P: 'PI-101.PV [barg]',
  HP_station_T: 'TI-101.PV [°C]',
  HP_mid_F: 'FI-102.PV [t/h]',
  HP_mid_P: 'PI-102.PV [barg]',
  HP_mid_T: 'TI-102.PV [°C]',
  HP_end_F: 'FI-103.PV [t/h]',
  HP_end_P: 'PI-103.PV [barg]',
  HP_end_T: 'TI-103.PV [°C]',
  HP_1_TS: 'TS-1.PV [°C]',
  HP_2_TS: 'TS-2.PV [°C]',
  MET_T: 'AT-1.PV [°C]',
  MET_WS: 'WS-1.PV [m/s]',
  MET_WD: 'WD-1.PV [deg]',
};

const simulator = new Simulator(DESIGN, START_MS, [LEAK]);
const [line] = simulator.lines;
const rows = [['Simulated data'], ['Timestamp', ...Object.values(HEADINGS)]];
const sums = { wallGJ: 0, leakGJ: 0 };
let leakKg = 0;
for (; simulator.timeMs < END_MS; simulator.stepTo(simulator.timeMs + STEP_MS)) {
  const { timeMs, readings } = simulator;
  const out = timeMs >= OUTAGE.startMs && timeMs < OUTAGE.endMs;
  const cells = Object.keys(HEADINGS).map((tag) =>
    out && tag === OUTAGE.tag ? 'I/O Timeout' : Number(readings.get(tag).toFixed(2)),
  );
  rows.push([DateTime.fromMillis(timeMs, { zone: ZONE }).toFormat('dd.MM.yyyy HH:mm'), ...cells]);
  sums.wallGJ += (line.total('wallW') * STEP_MS) / 1e12;
  sums.leakGJ += (line.total('leakW') * STEP_MS) / 1e12;
  leakKg += (line.total('leakKgPerS') * STEP_MS) / 1000;
}

const truth = {
  wallGJ: Math.round(sums.wallGJ),
  leakGJ: Math.round(sums.leakGJ),
  leakStart: new Date(LEAK.startMs).toISOString(),
  leakTPerH: Number(((3600 * leakKg) / (END_MS - LEAK.startMs)).toFixed(2)),
};
writeFileSync('config/tutorial/history.csv', `${rows.map((row) => row.join(',')).join('\n')}\n`);
writeFileSync('config/tutorial/truth.json', `${JSON.stringify(truth, null, 2)}\n`);
