import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { influxProblem } from '../../../src/outputs/influx/problem.js';
import { InfluxServer } from '../../../src/outputs/influx/server.js';

const answer = (status, body = '') => `HTTP/1.1 ${status} X\r\ncontent-length: ${body.length}\r\n\r\n${body}`;

/** What we say about a server that replies so to anything, or that is gone. */
async function problemWith(reply, scheme = 'http') {
  const server = createServer((socket) => socket.on('error', () => undefined).once('data', () => socket.end(reply)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `${scheme}://127.0.0.1:${server.address().port}`;
  if (reply === undefined) server.close();
  else onTestFinished(() => server.close());
  return new InfluxServer({ url, database: 'steam' }, new AbortController().signal)
    .write(['a b=1'])
    .catch(influxProblem);
}

it.each([
  [answer(500, 'engine: no space left on device'), /no space left.*fault is in the server/],
  [answer(500, '{"error":"retention policy not found: year"}'), /"influx.retentionPolicy"/],
  [answer(502), /proxy in front of it can't reach it/],
  [answer(503), /starting or overloaded/],
  [answer(504), /proxy in front of it can't reach it/],
  [answer(507), /fault is in the server/],
  [answer(429), /limits/],
  ['', /connection was cut/],
])("doesn't blame the address for %j", async (reply, reason) => {
  const problem = await problemWith(reply);
  expect(problem).toMatch(reason);
  expect(problem).not.toMatch(/address|influx\.url/);
});

it.each([
  [undefined, 'http', /Nothing listens.*Check the address/],
  [answer(400), 'https', /does not speak TLS/],
  [answer(400, 'Client sent an HTTP request to an HTTPS server.'), 'http', /Write https/],
  ['SSH-2.0-OpenSSH_9.2\r\n', 'http', /does not speak HTTP/],
])('says what is wrong with the address at %j over %s', async (reply, scheme, reason) => {
  expect(await problemWith(reply, scheme)).toMatch(reason);
});
