/** A watch that is fed half-hourly values by hand, with no record and no pipeline. */
import { finish } from '../../src/base/work.js';
import { Watch } from '../../src/monitor/watch.js';
import { aggregate } from '../../src/monitor/windows/inputs.js';
import { SampleBuffer } from '../../src/monitor/windows/series.js';
import { parsePlant } from '../../src/plant/load.js';
import { seeded } from './faults.js';

const STEP = 1_800_000;
const DAY = 86_400_000;
const START = Date.UTC(2025, 0, 1);

/** `valuesAt(day, noise)` gives the tags' values; `noise(σ)` is seeded. `alarms` has each condition's episodes, in days. */
export function watched(settings, valuesAt) {
  const plant = parsePlant(
    JSON.stringify({
      site: { name: 'Test', heatPrice: '10 EUR/GJ' },
      window: '30 min',
      staleAfter: '30 min',
      ...settings,
    }),
  );
  const hours = [];
  const hoursOf =
    (line) =>
    ({ startMs, endMs }) =>
      hours.flatMap(([of, hour]) => (of === line && hour.startMs >= startMs && hour.startMs < endMs ? hour : []));
  const sources = { hoursOf, surveysOf: () => [] };
  const random = seeded(48_271);
  const noise = (deviation) => deviation * Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  let [startMs, previous] = [START, undefined];
  const self = { watch: new Watch(plant, sources), windows: [], alarms: [] };

  function step(change) {
    const { watch, alarms } = self;
    const day = (startMs - START) / DAY;
    const values = valuesAt(day, noise);
    const buffer = new SampleBuffer();
    for (const [tag, value] of Object.entries({ ...values, ...change(values, day) }))
      buffer.of(tag).add(startMs, value);
    const inputs = aggregate(plant, buffer, { startMs, endMs: startMs + STEP });
    hours.push(...watch.turn(startMs).hours);
    finish(watch.doJob(startMs));
    self.windows.push(...finish(watch.advance(plant.lines, inputs, previous, new Set())).windows);
    const symptoms = watch.symptoms();
    const open = (condition) => alarms.find((each) => each.condition === condition && each.cleared === null);
    for (const alarm of alarms) if (!symptoms.some(({ condition }) => open(condition) === alarm)) alarm.cleared ??= day;
    for (const symptom of symptoms)
      Object.assign(open(symptom.condition) ?? alarms[alarms.push({ raised: day, cleared: null }) - 1], symptom);
    [startMs, previous] = [startMs + STEP, inputs];
  }

  return Object.assign(self, {
    run(untilDay, change = () => ({})) {
      while (startMs < START + untilDay * DAY) step(change);
      return self;
    },
    restart() {
      self.watch = new Watch(plant, sources, structuredClone(self.watch.state()));
    },
    accept: (line, subject) => self.watch.accept(line, subject, startMs),
    latest: (line) => self.windows.findLast((window) => window.line === line),
    status: (id) => self.watch.days().find(([line]) => line.id === id)[1],
  });
}
