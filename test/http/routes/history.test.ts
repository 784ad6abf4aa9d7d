import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { windowRecord } from '../../../src/monitor/windows/line-window.js';
import { testApp } from '../../support/app.js';
import { smallPlant, windowOf } from '../../support/small-plant.js';

const HOUR_MS = 3_600_000;
const at = (hour) => Date.UTC(2026, 2, 1, hour);

async function serve(windows, plant = smallPlant()) {
  const server = await testApp(plant);
  server.store.transaction(() => {
    for (const window of windows) server.store.windows.save(window);
  });
  return server;
}

describe('the trend', () => {
  it('weighs by covered time, and leaves unknowns and gaps out', async () => {
    const { get } = await serve([
      windowOf(at(0), HOUR_MS, { measuredW: 100, modelW: 10 }),
      windowOf(at(1), HOUR_MS, { measuredW: 400, coverage: 0.5, modelW: 30 }),
      windowOf(at(2), HOUR_MS, { coverage: 0, quality: 'missing' }),
      windowOf(at(3), HOUR_MS, { line: 'Heat', measuredW: 1e9 }),
      windowOf(at(8), HOUR_MS / 4, { measuredW: 100 }),
      windowOf(at(9), HOUR_MS, { measuredW: -50 }),
    ]);
    const { stepS, points } = (
      await get('/lines/MP/trend?from=2026-03-01T00:00Z&to=2026-03-01T12:00Z&points=3')
    ).json();
    expect(stepS).toBe(4 * 3600);
    expect(points).toMatchObject([
      { start: '2026-03-01T00:00:00.000Z', end: '2026-03-01T03:00:00.000Z', measuredW: 200, modelW: 20, wallW: null },
      { start: '2026-03-01T08:00:00.000Z', measuredW: -20, modelW: null },
    ]);
  });

  it.each(['2026-03-01T03:00', '2026-03-01 03:00', '2026-03-01T01:00:00Z', '2026-03-01T06:00+05:00'])(
    'reads %s as 01:00 UTC, on a site that is two hours ahead',
    async (from) => {
      const { get } = await serve([]);
      expect((await get(`/lines/MP/trend?from=${from}&to=2026-03-02`)).json().from).toBe('2026-03-01T01:00:00.000Z');
    },
  );
});

describe('windows', () => {
  const many = Array.from({ length: 2001 }, (_, hour) => windowOf(at(hour), HOUR_MS, { measuredW: hour }));

  it('are the records that the export prints', async () => {
    const { get } = await serve(many.slice(0, 3));
    expect((await get('/windows?from=2026-03-01T01:00Z&to=2026-03-01T02:00Z')).json()).toEqual([windowRecord(many[1])]);
    expect((await get('/windows/latest')).json()).toEqual([windowRecord(many[2])]);
  });

  it('come whole as CSV when they are too many for JSON', async () => {
    const { get } = await serve(many, smallPlant({ site: ', simulated: true' }));
    const range = 'line=MP&from=2026-03-01&to=2026-07-01';
    expect((await get(`/windows?${range}`)).json().message).toMatch(/more than 2000 windows.*windows\.csv/);
    const reply = await get(`/windows.csv?${range}`);
    expect(reply.headers['content-disposition']).toBe('attachment; filename="simulated-windows-MP.csv"');
    const rows = parse(reply.rawPayload, { bom: true, columns: true });
    expect(rows.map(({ measuredW }) => Number(measuredW))).toEqual([...many.keys()]);
    expect(rows[0]).toMatchObject({ line: 'MP', start: '2026-03-01T00:00:00.000Z', modelW: '' });
  });

  it('give a header alone for an empty range, under a name in any script', async () => {
    const { get } = await serve([], smallPlant().replace('id: Heat', 'id: Пара'));
    const reply = await get(`/windows.csv?line=${encodeURIComponent('Пара')}`);
    expect(reply.body).toMatch(/^\ufeffline,start,end,quality,.*sections,account\n$/);
    expect(decodeURIComponent(reply.headers['content-disposition'])).toContain("filename*=UTF-8''windows-Пара.csv");
  });
});
