import { parsePlant } from '../../src/plant/load.js';
import { readHistory } from '../../src/telemetry/history/read.js';

export function plantWith(tags, more = {}) {
  const lines = [{ id: 'L', sources: [{ id: 'a', heat: '2 MW' }], consumers: [{ id: 'b', heat: '1 MW' }] }];
  return parsePlant(JSON.stringify({ site: { name: 'Works', timezone: 'Europe/Berlin' }, tags, lines, ...more }));
}

const PLANT = plantWith({ 'FI-1': { unit: 't/h' }, 'PI-1': { unit: 'barg' } });
const NOW_MS = Date.UTC(2026, 11, 1);

/** The samples come as "2026-03-14T00:00 FI-1 40.5", in UTC and sorted. */
export async function read(file, { plant = PLANT, ...options } = {}) {
  let all = [];
  const sink = {
    push: (tag, timeMs, value) => all.push({ tag, timeMs, value }),
    discard: ({ startMs, endMs }) => {
      all = all.filter(({ timeMs }) => timeMs < startMs || timeMs >= endMs);
    },
  };
  const source = file.path ?? { name: 'file', bytes: Buffer.from(Array.isArray(file) ? file.join('\n') : file) };
  const summary = await readHistory([source], plant, sink, { nowMs: NOW_MS, ...options });
  const samples = all
    .map(({ tag, timeMs, value }) => `${new Date(timeMs).toISOString().slice(0, 16)} ${tag} ${value}`)
    .sort();
  const skipped = Object.fromEntries([...summary.skipped].map(([reason, { rows }]) => [reason, rows]));
  const dropped = Object.fromEntries([...summary.dropped].map(([reason, { values }]) => [reason, values]));
  return {
    samples,
    summary,
    skipped,
    dropped,
    notes: [...summary.notes].join('\n'),
    values: all.map(({ value }) => value),
  };
}
