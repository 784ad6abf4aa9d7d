// A steam metering network given as data, like that of Serth and Heenan (1986), as a plant file and its samples.
import { sumOf } from '../../dist/base/statistics.js';
import { Random, Wander } from '../../dist/demo/simulator/random.js';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const STEP = 600_000;
const STATE = { pressure: '12 barg', temperature: '250 °C' };

/** Streams count from 1, as in the paper. */
export const tagOf = (stream) => `FI-${stream}`;

const dot = (a, b) => sumOf([...a.keys()], (index) => a[index] * b[index]);

function without(vector, units) {
  return units.reduce((rest, unit) => {
    const along = dot(rest, unit);
    return rest.map((value, index) => value - along * unit[index]);
  }, vector);
}

/** Orthonormal directions in which relative changes of the flows would upset a node's balance. */
function imbalances(nodes, flows) {
  const units = [];
  for (const { inflows, outflows } of nodes) {
    const row = flows.map((flow, index) => flow * (inflows.includes(index + 1) - outflows.includes(index + 1)));
    const rest = without(row, units);
    const length = Math.hypot(...rest);
    if (length > 1e-9) units.push(rest.map((value) => value / length));
  }
  return units;
}

function plantFileOf(nodes, flows) {
  const streams = flows.map((_, index) => {
    const lineWith = (side) => {
      const node = nodes.findIndex((each) => each[side].includes(index + 1));
      return node < 0 ? undefined : `N${node + 1}`;
    };
    return { from: lineWith('outflows'), to: lineWith('inflows'), id: `S${index + 1}`, flow: tagOf(index + 1) };
  });
  const ends = (from, to) =>
    streams.filter((each) => each.from === from && each.to === to).map(({ id, flow }) => ({ id, flow, ...STATE }));
  return {
    site: { name: 'Simulated metering network', simulated: true, timezone: 'UTC', latitude: 28, longitude: -98 },
    window: '10 min',
    staleAfter: '10 min',
    tags: Object.fromEntries(streams.map(({ flow }) => [flow, { unit: 't/h' }])),
    lines: nodes.map((_, index) => {
      const id = `N${index + 1}`;
      const [sources, consumers] = [ends(undefined, id), ends(id, undefined)];
      return { id, ...(sources.length > 0 && { sources }), ...(consumers.length > 0 && { consumers }) };
    }),
    links: streams.filter(({ from, to }) => from && to).map((link) => ({ ...link, ...STATE })),
  };
}

/**
 * `nodes` are `{ inflows, outflows }` by stream number, and `flows` (t/h) close every node. Each meter has a gain of
 * σ 0.5 %, white noise of 0.2 % and lasting noise of 0.25 %; `errorScale` multiplies these. `jump` is
 * `{ stream, day, share = 0.05 }`. `read` suits `replay(plant, store, read)`, and gives the same samples each time.
 */
export function meteringNetwork({ nodes, flows }, { seed = 1, days = 35, errorScale = 1, jump } = {}) {
  const startMs = Date.UTC(2025, 0, 1);
  const endMs = startMs + days * DAY;
  const units = imbalances(nodes, flows);
  const read = (push) => {
    const random = new Random(seed);
    const common = new Wander(random, 0.08, 2 * DAY);
    const meters = flows.map(() => ({
      load: new Wander(random, 0.12, random.uniform(0.5, 2) * DAY),
      gain: random.normal(0.005),
      lasting: new Wander(random, 0.0025, 1.5 * HOUR),
    }));
    for (let timeMs = startMs; timeMs < endMs; timeMs += STEP) {
      const level = Math.exp(common.step(STEP));
      const changes = without(
        meters.map(({ load }) => load.step(STEP)),
        units,
      );
      for (const [index, { gain, lasting }] of meters.entries()) {
        const error = errorScale * (gain + lasting.step(STEP) + random.normal(0.002));
        const jumped = jump?.stream === index + 1 && timeMs >= startMs + jump.day * DAY ? (jump.share ?? 0.05) : 0;
        push(tagOf(index + 1), timeMs, flows[index] * level * (1 + changes[index]) * (1 + error) * (1 + jumped));
      }
    }
  };
  return { plantFile: plantFileOf(nodes, flows), read, startMs, endMs };
}
