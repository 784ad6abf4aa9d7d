// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are Grafana's variables.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { exported, output } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { installed, startInflux } from '../support/servers.js';
import { evaluateRule, openDashboard } from './viewer.js';

const HOUR = 3_600_000;
const near = (value) => expect.closeTo(value, 6);

let influx;

function plantText({ name, timezone, window, heatPrice = '10 EUR/GJ', url = influx.url }, outlet = 'OUT') {
  return JSON.stringify({
    site: { name, timezone, heatPrice, co2: '50 kg/GJ' },
    window,
    staleAfter: '1 h',
    influx: { url, database: 'steam' },
    tags: { IN: { unit: 'kW' }, OUT: { unit: 'kW' }, [outlet]: { unit: 'kW' } },
    lines: [{ id: '12.A', sources: [{ id: 'in', heat: 'IN' }], consumers: [{ id: 'out', heat: outlet }] }],
  });
}

/** Replays a line that loses 100 kW for some hours, but for those in `gap`. Returns the folder and the time range. */
async function replay(site, start, hours, gap = () => false) {
  const from = Date.parse(start);
  const rows = Array.from({ length: hours }, (_, hour) => hour)
    .filter((hour) => !gap(hour))
    .map((hour) => `${new Date(from + hour * HOUR).toISOString()},${1100 + hour},${1000 + hour}`);
  const cwd = scratch({ 'plant.yaml': plantText(site), 'history.csv': ['time,IN,OUT', ...rows].join('\n') });
  await output(['replay', 'history.csv'], { cwd });
  return { cwd, view: { site: site.name, from, to: from + hours * HOUR - 1 } };
}

/** The loss in GJ that the record holds for a time range, to set the dashboards against. */
async function recordedGJ(cwd, from, to) {
  const seconds = ({ start, end }) =>
    Math.max(Math.min(Date.parse(end), to + 1) - Math.max(Date.parse(start), from), 0) / 1000;
  const windows = await exported('windows', join(cwd, 'data'));
  return windows.reduce((sum, window) => sum + (window.reconciledW * seconds(window)) / 1e9, 0);
}

/** InfluxDB as a user sees it who may write but not delete. */
async function writeOnly() {
  const proxy = createServer((asked, reply) => {
    if (!asked.url.startsWith('/write')) return reply.writeHead(403).end();
    const { method, headers } = asked;
    asked.pipe(
      request(influx.url + asked.url, { method, headers }, (answer) => answer.pipe(reply.writeHead(answer.statusCode))),
    );
  }).listen(0, '127.0.0.1');
  onTestFinished(() => proxy.close());
  await once(proxy, 'listening');
  return `http://127.0.0.1:${proxy.address().port}`;
}

describe.skipIf(!installed('influxd'))('the dashboards on a line that loses 100 kW', () => {
  beforeAll(async () => {
    influx = await startInflux();
  });
  afterAll(() => influx.stop());

  it('show 720 h as 259.2 GJ measured, and the loss in each unit, whatever the site is called', async () => {
    const site = { name: `Bay/2 (O'Neil "east"), a=b $x.* Бургас`, timezone: 'UTC', window: '1 h' };
    const { cwd, view } = await replay(site, '2026-04-01T00:00Z', 720);
    const lossGJ = await recordedGJ(cwd, view.from, view.to);
    expect(Math.abs(lossGJ / 259.2 - 1)).toBeLessThan(0.1);
    const page = await openDashboard(influx, 'energy', view);
    expect(page.options).toMatchObject({ site: [site.name], line: ['12.A'], step: ['3600'], currency: ['EUR'] });
    expect(await page.panel('By line')).toMatchObject([{ Hours: 720, 'Measured GJ': near(259.2) }]);
    expect(await page.panel('Loss')).toMatchObject([
      { GJ: near(lossGJ), MWh: near(lossGJ / 3.6), MMBtu: expect.closeTo(lossGJ * 0.947817, 2) },
    ]);
    expect(await page.panel('Cost, ${currency}')).toMatchObject([{ Cost: near(10 * lossGJ) }]);
    expect(await page.panel('CO₂')).toMatchObject([{ 'CO₂': near(0.05 * lossGJ) }]);
    expect(await page.panel('Data')).toMatchObject([{ Data: false }]);
  });

  it.each([
    ['Europe/Sofia', '10 min', '2026-03-28T00:00+02:00', [24, 23, 24]],
    ['america/chicago', '7 min', '2026-10-31T00:00-05:00', [24, 25, 24]],
    ['Asia/Kolkata', '1 h', '2026-05-01T00:00+05:30', [24, 24, 24]],
    ['America/Santiago', '330 s', '2026-09-05T00:00-04:00', [24, 23, 24]],
  ])('follow the days of %s with windows of %s', async (timezone, window, midnight, hours) => {
    const from = Date.parse(midnight);
    const start = new Date(Math.floor(from / HOUR - 2) * HOUR).toISOString();
    await replay({ name: timezone, timezone, window }, start, 80);
    const to = from + (hours[0] + hours[1] + hours[2]) * HOUR - 1;
    const page = await openDashboard(influx, 'energy', { site: timezone, from, to });
    const bars = await page.panel('Measured loss by day');
    expect(bars.map(({ Amount }) => Amount)).toEqual(hours.map((count) => near(count * 0.36)));
    expect(bars[0].time).toBe(from);
    const days = await page.panel('By day');
    expect(days).toMatchObject(hours.map((count) => ({ Hours: near(count), 'Measured GJ': near(count * 0.36) })));
    expect(days[0].Day).toBe(midnight.slice(0, 10));

    const line = await openDashboard(influx, 'line', { site: timezone, from, to: from + 6 * HOUR - 1 });
    const trend = await line.panel('Measured against model');
    expect(trend.slice(1, -1).map(({ Measured }) => Math.round(Measured))).toEqual(Array(trend.length - 2).fill(1e5));
  });

  it('show a gap as a gap, and count only the covered part of a window', async () => {
    const site = { name: 'Gap', timezone: 'UTC', window: '40 min' };
    const { view } = await replay(site, '2026-06-01T00:00Z', 72, (hour) => hour >= 23 && hour < 49);
    const page = await openDashboard(influx, 'energy', view);
    const bars = await page.panel('Measured loss by day');
    expect(bars.map(({ Amount }) => Amount)).toEqual([near(23 * 0.36), null, near(23 * 0.36)]);
    expect(await page.panel('By line')).toMatchObject([{ 'Measured GJ': near(46 * 0.36) }]);
    const trend = await (await openDashboard(influx, 'overview', { ...view, interval: '12h' })).panel('Measured loss');
    expect(trend.map(({ Loss }) => Loss)).toEqual([near(1e5), near(1e5), null, null, near(1e5), near(1e5)]);
  });

  it("price each day at that day's price, and never add two currencies", async () => {
    const heatPrice = [
      { price: '10 BGN/GJ' },
      { from: '2026-08-02', price: '5 $/GJ' },
      { from: '2026-08-03', price: '6 $/GJ' },
    ];
    const { cwd, view } = await replay(
      { name: 'Prices', timezone: 'UTC', window: '7 min', heatPrice },
      '2026-07-31T23:00Z',
      74,
    );
    const page = await openDashboard(influx, 'energy', { ...view, to: Date.parse('2026-08-04') - 1, currency: '$' });
    expect(page.options.currency.sort()).toEqual(['$', 'BGN']);
    const onDay = (date) => recordedGJ(cwd, Date.parse(date), Date.parse(date) + 24 * HOUR - 1);
    const Cost = near(5 * (await onDay('2026-08-02')) + 6 * (await onDay('2026-08-03')));
    expect(await page.panel('Cost, ${currency}')).toMatchObject([{ Cost }]);
  });

  it.each([true, false])('drop the numbers of windows that turn to missing (InfluxDB deletes: %s)', async (deletes) => {
    const site = {
      name: `Corrected ${deletes}`,
      timezone: 'UTC',
      window: '1 h',
      url: deletes ? influx.url : await writeOnly(),
    };
    const { cwd, view } = await replay(site, '2026-07-01T00:00Z', 48);
    writeFileSync(join(cwd, 'plant.yaml'), plantText(site, 'OTHER'));
    await output(['recompute', '--from', '2026-07-02'], { cwd });
    const stored = await influx.query(`SELECT count("measuredGJ") FROM steam_energy WHERE site = '${site.name}'`);
    expect(stored).toMatchObject([{ count: deletes ? 24 : 48 }]);

    const energy = await openDashboard(influx, 'energy', view);
    expect((await energy.panel('Measured loss by day')).map(({ Amount }) => Amount)).toEqual([near(8.64), null]);
    const GJ = near(await recordedGJ(cwd, view.from, view.to));
    expect(await energy.panel('By line')).toMatchObject([{ GJ, 'Measured GJ': near(8.64) }]);
    const overview = await openDashboard(influx, 'overview', { ...view, interval: '1d' });
    expect((await overview.panel('Measured loss')).map(({ Loss }) => Loss)).toEqual([near(1e5), null]);
    const [row] = await overview.panel('Lines');
    expect(row).toMatchObject({ line: '12.A', Window: view.from + 47 * HOUR, Quality: 'missing' });
    expect(row.Measured).toBeUndefined();
  });

  it('alert on the site that has fallen silent, allowing for its window', async () => {
    await replay({ name: 'Quick', timezone: 'UTC', window: '1 min' }, '2026-01-01T00:00Z', 6, (hour) => hour === 2);
    await replay({ name: 'Slow', timezone: 'UTC', window: '1 h' }, '2026-01-01T00:00Z', 6);
    const lastEnd = Date.parse('2026-01-01T06:00Z');
    for (const [minutes, firing] of [
      [1, [false, false]],
      [27, [true, false]],
      [59, [true, false]],
      [87, [true, true]],
      [47 * 60, [true, true]],
    ]) {
      const series = await evaluateRule(influx, 'steamloss-silent', lastEnd + minutes * 60_000);
      expect(series.map((each) => [each.site, each.firing])).toEqual([
        ['Quick', firing[0]],
        ['Slow', firing[1]],
      ]);
      // The next window is due one window and 30 s of lateness after the last one's end.
      expect(Math.abs(series[0].value - (minutes - 1.5))).toBeLessThanOrEqual(5);
      expect(Math.abs(series[1].value - (minutes - 60.5))).toBeLessThanOrEqual(5);
    }
  });
});
