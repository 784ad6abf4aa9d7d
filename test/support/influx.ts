import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { onTestFinished } from 'vitest';
import { createLog } from '../../src/base/log.js';
import { InfluxWriter } from '../../src/outputs/influx/writer.js';

export const writerFor = (plant, store) => new InfluxWriter(plant, plant.influx, store, createLog('silent'));

/**
 * Stands in for InfluxDB 2 and 3, which store all of a batch or none. `answer(lines, request)` gives a status, or
 * `{ status, headers, body }`; nothing means 204.
 */
export async function mockInflux(answer = () => undefined) {
  const mock = { answer, stored: new Set(), requests: [], settings: {} };
  const server = createServer(async (request, response) => {
    const bytes = await buffer(request);
    const text = String(request.headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes);
    const seen = { url: request.url, headers: request.headers, text, atMs: performance.now() };
    const lines = request.url.includes('/write') ? text.split('\n') : [];
    mock.requests.push(seen);
    const given = mock.answer(lines, seen) || 204;
    const { status, headers, body } = typeof given === 'number' ? { status: given } : given;
    if (status === 204) for (const line of lines) mock.stored.add(line);
    response.writeHead(status, headers).end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  mock.settings = { url: `http://127.0.0.1:${server.address().port}`, org: 'my org', bucket: 'steam', token: 'secret' };
  return mock;
}
