/** Every panel, annotation and alert, on the simulated refinery. Expected values are sums over the exported record. */
// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are Grafana's variables.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { plantFileOf } from '../../src/demo/simulator/plant-file.js';
import { demoSimulator } from '../../src/demo/story.js';
import { exported, output, ROOT } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { installed, startInflux } from '../support/servers.js';
import { evaluateRule, openDashboard, RULES } from './viewer.js';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const WINDOW = HOUR / 2;
const END = Date.parse('2026-04-02T00:00Z');
/** It holds the change to summer time. */
const VIEW = { from: END - 28 * DAY, to: END - 1, interval: '1d' };

let influx;
let windows;
let alarms;
let fits;
let meters;

const near = (value) =>
  value === null ? null : expect.closeTo(value, 5 - Math.ceil(Math.log10(Math.abs(value) || 1)));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => (values.length > 0 ? sum(values) / values.length : null);
const known = (rows, ...fields) => rows.filter((row) => fields.every((field) => row[field] !== null));
const meanOf =
  (field, factor = 1) =>
  (rows) =>
    mean(known(rows, field).map((row) => row[field] * factor));
const ofLine = (line) => windows.filter((window) => window.line === line);
const byTime = (a, b) => a.time - b.time;

/** The rows that a graph should have: one for each day in UTC, with a column for each function of the day's windows. */
function perDay(rows, columns, tags = {}) {
  return Array.from({ length: 28 }, (_, index) => VIEW.from + index * DAY).map((time) => {
    const day = rows.filter((row) => row.time >= time && row.time < time + DAY);
    return { time, ...tags, ...Object.fromEntries(Object.entries(columns).map(([name, of]) => [name, near(of(day))])) };
  });
}

function history(simulator) {
  const tags = simulator.instruments.map(({ tag }) => tag);
  const rows = [['time', ...tags]];
  for (; simulator.timeMs < END; simulator.stepTo(simulator.timeMs + WINDOW)) {
    const outage = Math.abs(simulator.timeMs - (END - 9 * DAY)) < HOUR;
    const values = tags.map((tag) => (outage && tag === 'HP_end_F' ? '' : simulator.readings.get(tag)));
    rows.push([new Date(simulator.timeMs).toISOString(), ...values]);
  }
  return rows.join('\n');
}

/** Checks the status row and the annotations, which all dashboards have, and that nothing else is left unchecked. */
async function expectTheRest(page, lines) {
  const relevant = alarms.filter(({ line }) => line === null || lines.includes(line));
  const active = relevant.filter(({ clearedAt }) => clearedAt === null);
  const cleared = relevant.filter(({ clearedAt }) => Date.parse(clearedAt) >= VIEW.from);
  expect([active.length, cleared.length]).not.toContain(0);
  const mark = ({ raisedAt, kind, message }) => ({ time: Date.parse(raisedAt), title: kind, text: message });

  expect(await page.panel('Data')).toMatchObject([{ Data: true }]);
  expect((await page.panel('Daemon'))[0].Overdue).toBeLessThan(0);
  expect(await page.panel('Active alarms')).toMatchObject([{ Alarms: active.length }]);
  expect(await page.annotations('Active alarms')).toEqual(active.map(mark).filter(({ time }) => time >= VIEW.from));
  expect(await page.annotations('Cleared alarms')).toEqual(
    cleared.map((alarm) => ({ ...mark(alarm), end: Date.parse(alarm.clearedAt) })),
  );
  if (page.unseen.has('What is wrong')) {
    expect(await page.panel('What is wrong')).toEqual(
      active.map(({ raisedAt, line, kind, message }) => ({
        time: Date.parse(raisedAt),
        Line: line,
        Kind: kind,
        State: 'unacknowledged',
        Message: message,
      })),
    );
  }
  expect([...page.unseen]).toEqual([]);
}

describe.skipIf(!installed('influxd'))('the dashboards on the simulated refinery', () => {
  const LINES = ['HP', 'LP', 'MP'];

  beforeAll(async () => {
    influx = await startInflux();
    const simulator = demoSimulator(END);
    const settings = { window: '30 min', staleAfter: '30 min', influx: { url: influx.url, database: 'steam' } };
    const cwd = scratch({
      'plant.yaml': JSON.stringify({ ...plantFileOf(simulator), ...settings }),
      'history.csv': history(simulator),
    });
    await output(['replay', 'history.csv'], { cwd });
    meters = (await output(['export', 'meters'], { cwd }))
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    [windows, alarms, fits] = await Promise.all(
      ['windows', 'alarms', 'fits'].map((what) => exported(what, join(cwd, 'data'))),
    );
    windows = windows
      .map((window) => ({ ...window, time: Date.parse(window.start) }))
      .filter(({ time }) => time >= VIEW.from);
    fits = fits.map((fit) => ({ ...fit, time: Date.parse(fit.at) }));
  });
  afterAll(() => influx.stop());

  it('show the site', async () => {
    const page = await openDashboard(influx, 'overview', VIEW);
    expect(page.options).toEqual({
      site: ['Simulated refinery'],
      line: LINES,
      step: ['1800'],
      timezone: ['Europe/Sofia'],
    });
    expect(await page.panel('Lines')).toEqual(
      LINES.map((line) => {
        const last = ofLine(line).at(-1);
        return {
          line,
          Window: END - WINDOW,
          Quality: 'good',
          Alarms: alarms.filter((alarm) => alarm.line === line && alarm.clearedAt === null).length || undefined,
          Measured: near(last.measuredW),
          Loss: near(last.reconciledW),
          '± (95 %)': near(last.reconciledUncertaintyW),
          Wall: near(last.account.wallW),
          Leak: near(last.account.leakW),
          Model: near(last.modelW),
          'Cost per hour': near((last.reconciledW / 1e9) * 3600 * 9.5),
          Currency: 'EUR',
        };
      }),
    );
    const byTag = (a, b) => a.tag.localeCompare(b.tag);
    const shown = await page.panel('Meters');
    expect([...new Set(shown.map(({ tag }) => tag))].sort()).toEqual(meters.map(({ tag }) => tag).sort());
    const unshared = meters.filter(({ lines }) => lines.length === 1).sort(byTag);
    expect(shown.filter((row) => unshared.some(({ tag }) => tag === row.tag)).sort(byTag)).toEqual(
      unshared.map(({ tag, lines: [line], error, errorUncertainty, checkable }) => ({
        ...{ line, tag, Error: near(error), '± (95 %)': near(errorUncertainty), Checkable: checkable },
      })),
    );
    const excess = (rows) => mean(known(rows, 'measuredW', 'expectedW').map((row) => row.measuredW - row.expectedW));
    const graphs = {
      Loss: meanOf('reconciledW'),
      'Measured loss': meanOf('measuredW'),
      'Modelled loss': meanOf('modelW'),
      'Measured above expected': excess,
    };
    for (const [title, Loss] of Object.entries(graphs)) {
      expect(await page.panel(title)).toEqual(LINES.flatMap((line) => perDay(ofLine(line), { Loss }, { line })));
    }
    await expectTheRest(page, LINES);
  });

  it('show a line', async () => {
    const page = await openDashboard(influx, 'line', { ...VIEW, line: 'HP' });
    const rows = ofLine('HP');
    const edge = (name, sign) => (day) =>
      mean(known(day, `${name}W`).map((row) => row[`${name}W`] + sign * row[`${name}UncertaintyW`]));
    const part = (field) => (day) => meanOf(field)(day.flatMap(({ account }) => account ?? []));
    const errors = await page.panel("Meters' errors");
    const checked = meters.filter(({ lines, checkable }) => checkable && lines.join() === 'HP');
    expect(checked).not.toEqual([]);
    for (const { tag, error } of checked) expect(errors.findLast((row) => row.tag === tag).Error).toEqual(near(error));
    const graphs = {
      Loss: {
        Loss: meanOf('reconciledW'),
        'Loss, high': edge('reconciled', 1),
        'Loss, low': edge('reconciled', -1),
        Leak: part('leakW'),
      },
      Account: {
        ...{ Wall: part('wallW'), Leak: part('leakW'), Unmetered: part('unmeteredW') },
        ...{ Condensate: part('condensateW'), Stored: part('storedW'), 'Meter error': part('meterErrorW') },
      },
      'Measured against model': {
        Measured: meanOf('measuredW'),
        'Measured, high': edge('measured', 1),
        'Measured, low': edge('measured', -1),
        Model: meanOf('modelW'),
        'Model, high': edge('model', 1),
        'Model, low': edge('model', -1),
        Expected: meanOf('expectedW'),
        Baseline: meanOf('baselineW'),
      },
      'Split of the measured loss': { Wall: meanOf('wallW'), Imbalance: meanOf('imbalanceW') },
      'Steam in minus steam out': { Imbalance: meanOf('imbalanceKgPerS', 3600 / 1000) },
      'Parts of the modelled loss': {
        Convective: meanOf('convectiveW'),
        Radiative: meanOf('radiativeW'),
        Supports: meanOf('supportsW'),
      },
      'Air temperature': { Air: meanOf('airC') },
      'Wind speed': { Wind: meanOf('windMPerS') },
      'Wind direction': { From: (day) => known(day, 'windDirectionDeg').at(-1).windDirectionDeg },
    };
    for (const [title, columns] of Object.entries(graphs))
      expect(await page.panel(title)).toEqual(perDay(rows, columns));

    const [{ Convective, Radiative, Supports }] = await page.panel('Shares over the time range');
    expect(Convective + Radiative + Supports).toBeCloseTo(1, 6);
    expect([Convective, Radiative]).toEqual(
      ['convectiveW', 'radiativeW'].map((field) => near(meanOf(field)(rows) / meanOf('modelW')(rows))),
    );

    const { sections } = rows.at(-1);
    expect(await page.panel('Sections')).toEqual(
      sections.map(({ id, lossW, baselineW, surfaceC, basis }) => ({
        section: id,
        Loss: near(lossW),
        Baseline: near(baselineW),
        Surface: near(surfaceC),
        Basis: basis,
      })),
    );
    for (const [title, field] of Object.entries({ 'Loss by section': 'lossW', 'Surface temperature': 'surfaceC' })) {
      const ofSection = (index) => rows.map(({ time, sections: all }) => ({ time, ...all[index] }));
      expect(await page.panel(title)).toEqual(
        sections.flatMap(({ id }, index) => perDay(ofSection(index), { Value: meanOf(field) }, { section: id })),
      );
    }

    const incomplete = await page.panel('Incomplete windows');
    expect(incomplete.map(({ time }) => time)).toEqual([1, 0, -1].map((steps) => END - 9 * DAY + steps * WINDOW));
    expect(incomplete[0]).toMatchObject({ Quality: 'missing', Reasons: expect.stringContaining('HP_end_F') });
    await expectTheRest(page, ['HP']);
  });

  it('show the calibration', async () => {
    const page = await openDashboard(influx, 'calibration', { ...VIEW, line: 'HP' });
    const scopes = ['HP', 'site'];
    const accepted = (scope) => fits.filter((fit) => fit.scope === scope && fit.accepted);
    expect(await page.panel('Last accepted fit of Nu = C·Re^m·εψ')).toEqual(
      scopes.map((scope) => {
        const { time, n, c, m, cInterval, mInterval, r2, reMin, reMax } = accepted(scope).at(-1);
        const intervals = {
          'C, low': cInterval[0],
          'C, high': cInterval[1],
          'm, low': mInterval[0],
          'm, high': mInterval[1],
        };
        return { scope, time, Windows: n, C: c, m, ...intervals, 'R²': r2, 'Re from': reMin, 'Re to': reMax };
      }),
    );
    const inView = scopes.flatMap(accepted).filter(({ time }) => time >= VIEW.from);
    expect(await page.panel('Exponent m')).toEqual(
      inView.map(({ scope, time, m, mInterval }) => ({ scope, time, m, low: mInterval?.[0], high: mInterval?.[1] })),
    );
    expect(await page.panel('Nu at Re = 100 000')).toEqual(
      inView.map(({ scope, time, c, m }) => ({ scope, time, Nu: near(c * 100_000 ** m) })),
    );
    const Ratio = (day) => meanOf('wallW')(day) / meanOf('modelW')(known(day, 'wallW'));
    expect(await page.panel('Measured wall loss over modelled loss')).toEqual(perDay(ofLine('HP'), { Ratio }));

    const early = await openDashboard(influx, 'calibration', { ...VIEW, from: END - 60 * DAY, line: 'HP' });
    const all = scopes.flatMap((scope) => fits.filter((fit) => fit.scope === scope)).sort(byTime);
    expect(all.some((fit) => !fit.accepted)).toBe(true);
    expect((await early.panel('All fits')).sort(byTime)).toEqual(
      all.map(({ scope, time, accepted: Accepted, n, reasons, c, m }) => ({
        scope,
        time,
        Accepted,
        Windows: n,
        Reasons: reasons.join('; '),
        C: c ?? undefined,
        m: m ?? undefined,
      })),
    );
    page.unseen.delete('All fits');
    await expectTheRest(page, ['HP']);
  });

  it('add up energy, cost and CO₂', async () => {
    const lines = ['HP', 'MP'];
    const page = await openDashboard(influx, 'energy', { ...VIEW, line: lines });
    const dateOf = new Intl.DateTimeFormat('sv', { timeZone: 'Europe/Sofia' }).format;
    const amounts = (rows) => {
      const explained = known(rows, 'reconciledW');
      const kWh = sum(explained.map(({ reconciledW }) => (reconciledW / 1000) * 0.5));
      const inGJ = (read) => near(sum(rows.map(read)) * 1800e-9);
      return {
        Hours: near(explained.length * 0.5),
        '± GJ': inGJ((row) => row.reconciledUncertaintyW),
        'Wall GJ': inGJ((row) => row.account?.wallW ?? 0),
        'Leak GJ': inGJ((row) => row.account?.leakW ?? 0),
        'Vented GJ': inGJ((row) => row.ventedW * row.coverage),
        'Measured GJ': inGJ((row) => row.measuredW * row.coverage),
        GJ: near(kWh * 0.0036),
        MWh: near(kWh / 1000),
        MMBtu: near(kWh * 0.00341214163),
        'Model GJ': near(sum(rows.map(({ modelW }) => modelW)) * 1800e-9),
        Cost: near(kWh * 0.0036 * 9.5),
        Currency: 'EUR',
        'CO₂ t': near(kWh * 0.0036 * 0.062),
      };
    };
    const { GJ, MWh, MMBtu, Cost, 'CO₂ t': co2 } = amounts(lines.flatMap(ofLine));
    expect(await page.panel('Loss')).toMatchObject([{ GJ, MWh, MMBtu }]);
    expect(await page.panel('Cost, ${currency}')).toMatchObject([{ Cost }]);
    expect(await page.panel('CO₂')).toMatchObject([{ 'CO₂': co2 }]);
    expect(await page.panel('By line')).toEqual(lines.map((line) => ({ line, ...amounts(ofLine(line)) })));

    const days = lines.flatMap((line) => {
      const dated = ofLine(line).map((window) => ({ ...window, date: dateOf(window.time) }));
      const dates = [...new Set(dated.map(({ date }) => date))];
      return dates.map((Day) => ({ line, Day, ...amounts(dated.filter(({ date }) => date === Day)) }));
    });
    expect(await page.panel('By day')).toEqual(days);
    const bars = {
      'Loss by day': 'GJ',
      'Measured loss by day': 'Measured GJ',
      'Modelled loss by day': 'Model GJ',
      'Cost by day, ${currency}': 'Cost',
      'CO₂ by day': 'CO₂ t',
    };
    for (const [title, column] of Object.entries(bars)) {
      const shown = (await page.panel(title)).map(({ line, time, Amount }) => [line, dateOf(time), Amount]);
      expect(shown).toEqual(days.map((day) => [day.line, day.Day, day[column]]));
    }
    await expectTheRest(page, lines);
  });

  it('have the tags and fields that the manual lists', async () => {
    const manual = readFileSync(join(ROOT, 'docs/deployment.md'), 'utf8');
    const namesIn = (text) => [...text.matchAll(/`(\w+)`/g)].map(([, name]) => name);
    for (const { name } of await influx.query('SHOW MEASUREMENTS')) {
      const [, , tags, fields] = manual
        .split('\n')
        .find((line) => line.startsWith(`| \`${name}\``))
        .split('|');
      const stored = async (what) =>
        (await influx.query(`SHOW ${what} KEYS FROM ${name}`)).map((row) => Object.values(row)[0]);
      expect(namesIn(tags).sort()).toEqual(await stored('TAG'));
      expect([...namesIn(fields), 'unknown']).toEqual(expect.arrayContaining(await stored('FIELD')));
    }
  });

  it('alert on the lines with a loss alarm, however old, and on silence', async () => {
    expect(RULES.map(({ uid }) => uid)).toEqual(['steamloss-loss-alarm', 'steamloss-silent']);
    const firing = async (uid, nowMs) =>
      (await evaluateRule(influx, uid, nowMs)).filter((series) => series.firing).map(({ site, line }) => line ?? site);
    const isLoss = ({ kind, clearedAt, diagnosis }) =>
      ['excess-loss', 'insulation'].includes(kind) &&
      clearedAt === null &&
      !['meter', 'thermometer'].includes(diagnosis?.what);
    const losing = LINES.filter((id) => alarms.some((alarm) => alarm.line === id && isLoss(alarm)));
    expect(losing).not.toEqual([]);
    expect(await firing('steamloss-loss-alarm', END)).toEqual(losing);
    expect(await firing('steamloss-loss-alarm', END + 100 * DAY)).toEqual(losing);
    expect(await firing('steamloss-silent', END + WINDOW)).toEqual([]);
    expect(await firing('steamloss-silent', END + 2 * WINDOW)).toEqual(['Simulated refinery']);
  });
});
