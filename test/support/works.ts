/**
 * A simulated works of two steam lines, for tests of the record, with default settings and readings that are a function
 * of the time. Each line takes about 36 t/h at 1 MPa and 250 °C, which is 29 MW, and loses 170 kW through its wall.
 */
import { DAY_MS, HOUR_MS } from '../../src/base/time.js';
import { replay } from '../../src/pipeline/history/replay.js';
import { parsePlant } from '../../src/plant/load.js';

export const date = (text) => Date.parse(`2026-${text.includes('T') ? text : `${text}T00:00`}Z`);

const UNITS = { F: 't/h', FO: 't/h', T: '°C', TO: '°C', J: '°C' };

/**
 * `names` gives new names by old; with `formerly`, the file says so. `side` is whether HP's second consumer is listed.
 * The other options are settings of the plant file.
 */
export function worksSettings({
  lines = ['HP', 'MP'],
  side = true,
  names = {},
  formerly = true,
  units = {},
  site,
  ...more
} = {}) {
  const name = (old) => [names[old] ?? old].flat().at(-1);
  const former = (old) =>
    formerly && name(old) !== old ? { formerly: [old, ...[names[old]].flat().slice(0, -1)] } : {};
  const tags = { AIR: '°C', WIND: 'm/s', P: 'bara', HP_FS: 't/h' };
  for (const id of ['HP', 'MP']) for (const [end, unit] of Object.entries(UNITS)) tags[`${id}_${end}`] = unit;
  const stream = (id, flow, temperature) => ({
    id,
    flow: name(flow),
    pressure: name('P'),
    temperature: name(temperature),
  });
  return {
    site: { name: 'Simulated works', simulated: true, latitude: 47, longitude: 0, heatPrice: '10 EUR/GJ', ...site },
    tags: Object.fromEntries(
      Object.entries({ ...tags, ...units }).map(([old, unit]) => [name(old), { unit, ...former(old) }]),
    ),
    weather: { airTemperature: name('AIR'), windSpeed: name('WIND') },
    lines: lines.map((id) => ({
      id: name(id),
      ...former(id),
      sources: [stream('station', `${id}_F`, `${id}_T`)],
      consumers: [
        stream('unit', `${id}_FO`, `${id}_TO`),
        ...(side && id === 'HP' ? [stream('side', 'HP_FS', 'HP_TO')] : []),
      ],
      sections: [
        {
          id: name(`${id}-1`),
          ...former(`${id}-1`),
          length: '1000 m',
          pipeDiameter: '300 mm',
          insulation: [{ conductivity: '0.06 W/(m·K)', thickness: '100 mm' }],
          emissivity: 0.3,
          surfaceTemperature: name(`${id}_J`),
        },
      ],
    })),
    ...more,
  };
}

export const works = (options) => parsePlant(JSON.stringify(worksSettings(options)));

/** From −1 to 1, and the same whenever it is asked for. */
const noise = (timeMs, channel) => (43_758.5453 * Math.sin(timeMs / 7e4 + 78.233 * channel)) % 1;

/** By line, `faults` has a `leak` as a share of the inflow, and `wet` for a wall that loses three times as much. */
export function readings(timeMs, faults = {}) {
  const wave = (days) => Math.sin((2 * Math.PI * timeMs) / (days * DAY_MS));
  const values = { AIR: 8 - 4 * wave(1) + 3 * wave(5.3), WIND: 3 + 1.5 * wave(1.7), P: 10 + 0.02 * noise(timeMs, 0) };
  for (const [index, id] of ['HP', 'MP'].entries()) {
    const { leak = 0, wet = false, side = id === 'HP' ? 0.25 : 0 } = faults[id] ?? {};
    const off = (channel) => noise(timeMs, 1 + 6 * index + channel);
    const flow = 36 + 4 * wave(1.3 + index);
    const wallKW = (wet ? 3 : 1) * 0.71 * (246 - values.AIR);
    values[`${id}_F`] = flow + 0.05 * off(0);
    values[`${id}_FO`] = flow * (1 - side - leak) + 0.05 * off(1);
    values[`${id}_T`] = 250 + 0.1 * off(2);
    values[`${id}_TO`] = 250 - wallKW / ((flow / 3.6) * 2.22) + 0.1 * off(3);
    values[`${id}_J`] = values.AIR + wallKW / (1.57 * (2 + 6 * values.WIND ** 0.6)) + 0.1 * off(4);
    if (id === 'HP') values.HP_FS = side && flow * side + 0.02 * off(5);
  }
  return values;
}

/** [tag, timeMs, value], every ten minutes unless told otherwise. */
export function samplesOf(fromMs, untilMs, { faults, names = {}, stepMs = HOUR_MS / 6 } = {}) {
  const samples = [];
  for (let timeMs = fromMs; timeMs < untilMs; timeMs += stepMs)
    for (const [tag, value] of Object.entries(readings(timeMs, faults)))
      samples.push([[names[tag] ?? tag].flat().at(-1), timeMs, value]);
  return samples;
}

/** Replays the time between two dates of 2026, and gives the notes. */
export async function fill(plant, store, from, until, options) {
  const notes = [];
  const read = (push) => {
    for (const sample of samplesOf(date(from), date(until), options)) push(...sample);
  };
  await replay(plant, store, read, { nowMs: date('12-01'), onNote: (note) => notes.push(note) });
  return notes.join('\n');
}

export function csvOf(samples) {
  return [
    'time,tag,value',
    ...samples.map(([tag, timeMs, value]) => `${new Date(timeMs).toISOString()},${tag},${value}`),
  ].join('\n');
}
