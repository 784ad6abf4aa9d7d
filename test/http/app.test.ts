import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { testApp } from '../support/app.js';
import { alarmOf, smallPlant, windowOf } from '../support/small-plant.js';

let server;
beforeAll(async () => {
  server = await testApp(smallPlant({ site: ', simulated: true' }));
  server.store.alarms.save(alarmOf({ id: 'a' }));
});

describe('bad requests', () => {
  it.each([
    ['/nothing', 404, 'openapi.json lists the routes'],
    ['/lines/MPP', 404, /no line "MPP".*MP/],
    ['/lines/%E0%A4%A', 400, 'not a valid url'],
    ['/lines/MP?at=yesterday', 400, 'at: "yesterday" is not a time'],
    ['/lines/MP/trend?from=2026-02-30', 400, 'from: "2026-02-30" is not a time'],
    ['/lines/MP/trend?from=1772323200000', 400, 'is not a time'],
    ['/lines/MP/trend?from=2026-03-02&to=2026-03-01', 400, 'must be before'],
    ['/lines/MP/trend?from=1900-01-01', 400, 'more than 3660 days'],
    ['/lines/MP/trend?points=1e9', 400, 'points: Write a whole number from 1 to 2000'],
    ['/lines/MP/trend?points=1&points=2', 400, 'points'],
    ['/lines/MP/trend?form=2026-03-01', 400, 'form'],
    ['/windows.csv?from=2020-01-01&to=2026-01-01', 400, 'more than 400 days'],
    ['/windows.csv?line=HP', 404, 'no line "HP"'],
    ['/tags?quality=fine', 400, 'quality'],
    ['/fits?scope=HP', 404, 'no line "HP"'],
    ['/alarms/none', 404, 'no alarm "none"'],
  ])('GET %s gives %i and names the cause', async (path, status, cause) => {
    const reply = await server.get(path);
    expect(reply.statusCode).toBe(status);
    expect(reply.json().message).toMatch(cause);
  });

  it.each([
    ['acknowledge', undefined, 400, 'Send JSON such as'],
    ['acknowledge', {}, 400, 'by: Say who does this'],
    ['acknowledge', { by: '  ' }, 400, 'by: Say who does this'],
    ['acknowledge', { by: 'a\nb' }, 400, 'by: Say who does this'],
    ['acknowledge', '{"by":', 400, 'JSON'],
    ['acknowledge', { by: 'A', note: 'x'.repeat(70_000) }, 413, 'up to 65536 bytes'],
    ['shelve', { by: 'A' }, 400, 'hours: Say for how long'],
    ['shelve', { by: 'A', hours: 721 }, 400, 'up to 720'],
  ])('a bad %s (case %#) is refused and changes nothing', async (action, body, status, cause) => {
    const reply = await server.post(`/alarms/a/${action}`, body, body && { 'content-type': 'application/json' });
    expect(reply.statusCode).toBe(status);
    expect(reply.json().message).toContain(cause);
    expect(server.store.alarms.actionsOn('a')).toEqual([]);
  });
});

it('describes every route in OpenAPI, with its parameters and replies', async () => {
  const { openapi, paths } = (await server.get('/openapi.json')).json();
  expect(openapi).toBe('3.1.0');
  const operations = Object.values(paths).flatMap(Object.values);
  expect(operations.filter(({ summary, responses }) => !summary || !responses['4XX'])).toEqual([]);
  const trend = paths['/api/v1/lines/{id}/trend'].get;
  expect(trend.parameters.map(({ name }) => name).sort()).toEqual(['from', 'id', 'points', 'to']);
  expect(trend.responses[200].content['application/json'].schema.required).toContain('points');
  const shelve = paths['/api/v1/alarms/{id}/shelve'].post;
  expect(shelve.requestBody.content['application/json'].schema.required).toEqual(['hours']);
});

it("serves the page's files compressed, once, and with scripts from nowhere else", async () => {
  const page = await server.app.inject('/');
  expect(page.headers['content-security-policy']).toMatch(/^default-src 'self';/);
  const plain = await server.app.inject('/main.js');
  const packed = await server.app.inject({ url: '/main.js', headers: { 'accept-encoding': 'gzip, br' } });
  expect(gunzipSync(packed.rawPayload).equals(plain.rawPayload)).toBe(true);
  const again = await server.app.inject({ url: '/main.js', headers: { 'if-none-match': plain.headers.etag } });
  expect(again.statusCode).toBe(304);
});

it('gives Prometheus the recent windows, and leaves out what is old or unknown', async () => {
  server.store.windows.save(windowOf(Date.now() - 3_600_000, 3_600_000, { measuredW: -1500 }));
  server.store.windows.save(windowOf('2026-01-01T00:00Z', 3_600_000, { line: 'Heat', measuredW: 9 }));
  const lines = (await server.app.inject('/metrics')).body.split('\n');
  const samples = (name) => lines.filter((line) => line.startsWith(name));
  expect(samples('steamloss_line_measured_watts')).toEqual(['steamloss_line_measured_watts{line="MP"} -1500']);
  expect(samples('steamloss_line_model_watts')).toEqual([]);
  expect(lines).toEqual(
    expect.arrayContaining([
      'steamloss_line_window_end_timestamp_seconds{line="Heat"} 1767229200',
      'steamloss_alarms_active{kind="excess-loss",state="unacknowledged"} 1',
      'steamloss_tags{quality="none"} 10',
      'steamloss_info{site="Test works",simulated="true"} 1',
      'steamloss_ready 1',
    ]),
  );
  expect(samples('process_resident_memory_bytes')).toHaveLength(1);
});
