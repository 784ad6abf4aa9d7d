/** Small plants and records whose totals can be worked out by hand. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { WINDOW_NUMBERS } from '../../src/monitor/windows/line-window.js';
import { parsePlant } from '../../src/plant/load.js';
import { gatherFigures } from '../../src/report/gather.js';
import { Store } from '../../src/store/store.js';
import { scratch } from '../support/folders.js';

export const HOUR = 3_600_000;
export const LATER = Date.parse('2030-01-15T12:00Z');

const section = (id) => ({ id, length: '500 m', jacketDiameter: '600 mm' });

/** A plant file. Each line has the heat meters `ID.in` and `ID.out` in kW, and the sections `ID-1` and `ID-2`. */
export function plantFile({ ids = ['HP'], site = {}, lines = {}, ...more } = {}) {
  return JSON.stringify({
    site: { name: 'Works', timezone: 'Europe/Sofia', heatPrice: '10 EUR/GJ', co2: '60 kg/GJ', ...site },
    window: '1 h',
    staleAfter: '1 h',
    http: { port: 0 },
    tags: Object.fromEntries(ids.flatMap((id) => ['in', 'out'].map((end) => [`${id}.${end}`, { unit: 'kW' }]))),
    lines: ids.map((id) => ({
      id,
      sources: [{ id: 'in', heat: `${id}.in` }],
      consumers: [{ id: 'out', heat: `${id}.out` }],
      sections: [section(`${id}-1`), section(`${id}-2`)],
      ...lines[id],
    })),
    ...more,
  });
}

/** Hourly windows that lose 100 kW of 1100. `values` overrides their fields, or is a function of the start that does. */
export function hours(line, from, to, values = {}) {
  const windows = [];
  for (let startMs = Date.parse(from); startMs < Date.parse(to); startMs += HOUR) {
    const given = { measuredW: 1e5, coverage: 1, ...(typeof values === 'function' ? values(startMs) : values) };
    const balance = given.measuredW === null ? {} : { sourcesW: 1e6 + given.measuredW, boilersW: 0, consumersW: 1e6 };
    const unknown = Object.fromEntries(WINDOW_NUMBERS.map((key) => [key, null]));
    const window = { line, startMs, endMs: startMs + HOUR, quality: 'good', reasons: [], fit: null, sections: [] };
    windows.push(Object.assign(unknown, window, balance, given));
  }
  return windows;
}

/** A window's account, from the kW through the wall and the kW that leak. */
export function accounted(wallKW, leakKW, parts = {}) {
  const account = { wallW: 1e3 * wallKW, leakW: 1e3 * leakKW, unmeteredW: 0, condensateW: 0, ...parts };
  return { reconciledW: account.wallW + account.leakW, account };
}

export const day = (date, time = '00:00') => `2026-03-${date}T${time}+02:00`;
export const near = (value) => expect.closeTo(value, 6);

export const SHUT = { measuredW: 0, sourcesW: 0, consumersW: 0, reasons: ['out-of-service'] };

export const MARCH = ['2026-03-01T00:00+02:00', '2026-04-01T00:00+03:00'];
export const FEBRUARY = ['2026-02-01T00:00+02:00', '2026-03-01T00:00+02:00'];

export function alarm(since, cleared, fields = {}) {
  const sinceMs = Date.parse(since);
  return {
    id: `${fields.kind ?? 'excess-loss'} ${fields.section ?? fields.cause} ${since}`,
    condition: 'any',
    kind: 'excess-loss',
    line: 'HP',
    section: null,
    tag: null,
    cause: 'leak-or-meter',
    sinceMs,
    raisedAtMs: sinceMs + HOUR,
    clearedAtMs: cleared && Date.parse(cleared),
    ...{ acknowledgedAtMs: null, acknowledgedBy: null, shelvedUntilMs: null, acceptedAtMs: null },
    ...{ excessW: null, excessJ: null, costPerHour: null, currency: null },
    message: 'Something is wrong.',
    ...fields,
  };
}

const stores = [];
afterAll(() => {
  for (const store of stores) store.close();
});

/** A folder with plant.yaml and a record of these windows and alarms. `args` points a command at it. */
export function recordOf(settings, windows, alarms = []) {
  const text = plantFile(settings);
  const folder = scratch({ 'plant.yaml': text });
  const store = new Store(folder);
  stores.push(store);
  const save = (more) =>
    store.transaction(() => {
      for (const window of more) store.windows.save(window);
    });
  save(windows);
  for (const each of alarms) store.alarms.save(each);
  return { plant: parsePlant(text), store, folder, save, args: ['-c', join(folder, 'plant.yaml'), '-d', folder] };
}

export function figuresOf(settings, windows, alarms = [], month = '2026-03', nowMs = LATER) {
  const { plant, store } = recordOf(settings, windows, alarms);
  return gatherFigures(plant, store, month, nowMs);
}

/** Runs one of Poppler's programs on a PDF. */
export function poppler(program, pdf, ...flags) {
  const path = join(scratch({ 'report.pdf': pdf }), 'report.pdf');
  return execFileSync(program, [...flags, path, ...(program === 'pdftotext' ? ['-'] : [])], { encoding: 'utf8' });
}

/** With plain spaces, and none inside numbers. */
export const plain = (text) => text.replace(/(?<=\d)\u202f(?=\d)/g, '').replace(/[ \u00a0]+/g, ' ');
