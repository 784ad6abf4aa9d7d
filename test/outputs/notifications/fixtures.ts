import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { createServer } from 'node:net';
import { json } from 'node:stream/consumers';
import { createServer as createTlsServer } from 'node:tls';
import { Aedes } from 'aedes';
import { onTestFinished } from 'vitest';
import { startSmtp } from '../../support/smtp.js';

export function plantText(notifications, site = {}) {
  const line = (id) => ({ id, sources: [{ id: 'in', heat: 'IN' }], consumers: [{ id: 'out', heat: 'OUT' }] });
  return JSON.stringify({
    site: { name: 'Coastal refinery', timezone: 'Europe/Sofia', ...site },
    http: { port: 0 },
    alarms: { systemDelay: '1 s' },
    tags: { IN: { unit: 'kW' }, OUT: { unit: 'kW' } },
    lines: [line('HP'), line('MP')],
    notifications,
  });
}

export const LEAK = {
  id: 'leak-1',
  condition: 'HP/leak',
  kind: 'excess-loss',
  line: 'HP',
  section: null,
  tag: null,
  cause: 'leak-or-meter',
  sinceMs: Date.parse('2026-03-10T01:40Z'),
  raisedAtMs: Date.parse('2026-03-10T02:40Z'),
  clearedAtMs: null,
  acknowledgedAtMs: null,
  acknowledgedBy: null,
  shelvedUntilMs: null,
  acceptedAtMs: null,
  excessW: 900e3,
  excessJ: 3.24e9,
  costPerHour: 30,
  currency: 'EUR',
  message: 'HP: 1.0 t/h more steam goes in than comes out.',
};

export const MENDED = { ...LEAK, clearedAtMs: Date.parse('2026-03-10T09:00Z') };

async function listen(server, port = 0) {
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return `127.0.0.1:${server.address().port}`;
}

/** `answer` gives a request's [status, headers, body]; with none, the request hangs. */
export async function webhook(answer = () => [204], { tls, port } = {}) {
  const requests = [];
  const handle = async (request, reply) => {
    const seen = { method: request.method, url: request.url, headers: request.headers, body: await json(request) };
    requests.push(seen);
    const [status, headers, body] = answer(seen, requests.length) ?? [];
    if (status) reply.writeHead(status, headers).end(body);
  };
  const host = await listen(tls ? createHttpsServer(tls, handle) : createHttpServer(handle), port);
  return { url: `${tls ? 'https' : 'http'}://${host}`, requests };
}

export async function broker({ tls, port, ...options } = {}) {
  const aedes = await Aedes.createBroker(options);
  onTestFinished(() => aedes.close());
  const messages = [];
  aedes.on('publish', ({ topic, qos, retain, payload }, client) => {
    if (client) messages.push({ topic, qos, retain, body: JSON.parse(payload) });
  });
  const host = await listen(tls ? createTlsServer(tls, aedes.handle) : createServer(aedes.handle), port);
  return { url: `${tls ? 'mqtts' : 'mqtt'}://${host}`, messages };
}

export async function mailServer(options) {
  const server = await startSmtp(options);
  onTestFinished(() => server.stop());
  return server;
}

export const email = (url, more) => ({ type: 'email', url, from: 'a@example.com', to: 'b@example.com', ...more });

/** One server of each kind, and a channel to each. */
export async function allChannels({ tls, ca } = {}) {
  const [hook, mail, bus] = [await webhook(undefined, { tls }), await mailServer(tls), await broker({ tls })];
  const channels = {
    hook: { type: 'webhook', url: hook.url, ca },
    mail: email(mail.url, { ca }),
    bus: { type: 'mqtt', url: bus.url, ca },
  };
  return { hook, mail, bus, channels };
}
