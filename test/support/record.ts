/** A small plant and the means to drive its live feed by hand. */
import { afterEach } from 'vitest';
import { ALL_TIME } from '../../src/base/time.js';
import { replay } from '../../src/pipeline/history/replay.js';
import { LiveFeed } from '../../src/pipeline/live/live-feed.js';
import { Recorder } from '../../src/pipeline/record/recorder.js';
import { adopt } from '../../src/pipeline/versions/adopt.js';
import { parsePlant } from '../../src/plant/load.js';
import { Store } from '../../src/store/store.js';
import { scratch } from './folders.js';

export const T0 = Date.UTC(2026, 2, 2, 12);
export const at = (seconds) => T0 + seconds * 1000;

/** Line H has two heat meters, so its loss is IN − OUT by hand. Line S has steam, a totalizer and a section. */
export function plantOf(changes = {}) {
  return parsePlant(JSON.stringify(plantSettings(changes)));
}

export function plantSettings({ tags, ...changes } = {}) {
  return {
    site: { name: 'Test works' },
    window: '60 s',
    lateness: '5 s',
    staleAfter: '90 s',
    tags: {
      IN: { unit: 'kW' },
      OUT: { unit: 'kW' },
      F: { unit: 't/h' },
      Q: { unit: 'kg', totalizer: true, rollover: 10_000 },
      P: { unit: 'bara' },
      AIR: { unit: '°C' },
      ...tags,
    },
    weather: { airTemperature: 'AIR', windSpeed: '2 m/s' },
    lines: [HEAT_LINE, STEAM_LINE],
    ...changes,
  };
}

export const HEAT_LINE = { id: 'H', sources: [{ id: 'a', heat: 'IN' }], consumers: [{ id: 'b', heat: 'OUT' }] };

export const sectionOf = (id) => ({
  id,
  length: '100 m',
  pipeDiameter: '200 mm',
  insulation: [{ material: 'glass-wool', thickness: '100 mm' }],
  emissivity: 0.3,
});

export const STEAM_LINE = {
  id: 'S',
  sources: [{ id: 'a', flow: 'F', pressure: 'P', temperature: '250 °C' }],
  consumers: [{ id: 'b', flow: 'Q', pressure: 'P', temperature: '240 °C' }],
  sections: [sectionOf('S-1')],
};

const open = [];
afterEach(() => {
  for (const store of open.splice(0)) store.close();
});

/** It is closed after the test. */
export function openStore(folder = scratch()) {
  const store = new Store(folder);
  open.push(store);
  return store;
}

export function feedOn(plant, store, nowMs = T0, limits = undefined) {
  adopt(plant, store);
  return new LiveFeed(plant, store, new Recorder(plant, store, { live: true }), nowMs, limits);
}

export const windowsOf = (store, line) => [...store.windows.between(ALL_TIME, line)];

/** `samples` are [tag, timeMs, value]. */
export function replayInto(plant, store, samples, nowMs = at(1e7)) {
  const read = (push) => {
    for (const sample of samples) push(...sample);
  };
  return replay(plant, store, read, { nowMs });
}

/** A sample of each of some tags every `step` seconds, from `from` up to and including `to`. */
export function steady(values, from, to, step = 30) {
  const samples = [];
  for (let second = from; second <= to; second += step)
    for (const [tag, value] of Object.entries(values))
      samples.push([tag, at(second), typeof value === 'function' ? value(second) : value]);
  return samples;
}

export const RUNNING = { IN: 500, OUT: 400, F: 36, Q: (second) => (10 * second) % 10_000, P: 10, AIR: 15 };

/** Hands each sample to the feed at its own time. */
export function play(feed, samples) {
  for (const [tag, timeMs, value] of samples) {
    feed.tick(timeMs);
    const refused = feed.push(tag, timeMs, value);
    if (refused) throw new Error(refused);
  }
  feed.flush();
}
