/** What real edge nodes want of their host. */
import { once } from 'node:events';
import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import { checkLive } from '../../../src/telemetry/live-check.js';
import { startBroker } from '../../support/broker.js';
import { startProxy, startRig } from '../rig.js';
import { DOUBLE, edgeNode, wrap } from './wire.js';

const STATE = 'spBv1.0/STATE/scada';
const T = (double, more) => [{ name: 'T', type: DOUBLE, double, ...more }];

async function embedded() {
  const broker = await startBroker();
  onTestFinished(broker.close);
  return broker;
}

const host = (url, more) =>
  startRig(
    { type: 'sparkplug', url, group: 'Utilities', ...more },
    { T: { node: 'Boilerhouse', metric: 'T' } },
    { staleAfter: '15 min' },
  );

it('is the primary host with hostId, and only then', async () => {
  const broker = await embedded();
  const states = [];
  broker.aedes.on('publish', ({ topic, payload, qos, retain }) => {
    if (!topic.includes('STATE')) return;
    states.push({ topic, qos, retain, ...JSON.parse(payload) });
    if (states.at(-1).online) edgeNode(broker.publish).send('NBIRTH', T(250));
  });
  const bystander = await host(broker.url);
  await bystander.connected();
  await bystander.stop();
  expect(states).toEqual([]);

  const proxy = await startProxy(broker.port);
  const rig = await host(`mqtt://127.0.0.1:${proxy.port}`, { hostId: 'scada' });
  await rig.sees('T', 250);
  await checkLive({ ...rig.context, waitMs: 50 });
  const online = { topic: STATE, qos: 1, retain: true, online: true, timestamp: expect.closeTo(Date.now(), -5) };
  expect(states).toEqual([online]);

  proxy.cut();
  await expect.poll(() => states).toEqual([online, { ...states[0], online: false }, online]);
  await broker.publish(STATE, { online: false, timestamp: 1 }, { retain: true });
  await expect.poll(() => states.slice(3)).toEqual([expect.objectContaining({ online: false }), states[2]]);
  await rig.stop();
  await expect.poll(() => states.slice(5)).toEqual([{ ...states[2], online: false }]);
});

it.each([
  ['GZIP', gzipSync],
  ['DEFLATE', deflateSync],
  [undefined, deflateRawSync],
])('reads a payload that is compressed with %s, within a limit', async (algorithm, pack) => {
  const broker = await embedded();
  const rig = await host(broker.url);
  await rig.connected();
  const node = edgeNode((topic, payload) => broker.publish(topic, wrap(pack(payload), algorithm)));
  await node.send('NBIRTH', T(250, { alias: 5 }));
  await node.send('NDATA', [{ alias: 5, double: 251 }]);
  await rig.sees('T', 251);
  await broker.publish('spBv1.0/Utilities/NDATA/Boilerhouse', wrap(pack(Buffer.alloc(17 * 2 ** 20)), algorithm));
  await expect.poll(() => rig.rejects).toEqual([expect.stringContaining('more than the limit of 16 MiB')]);
});

it.each([5000, 3_600_000])('keeps the present value when a reading from %i ms ago comes unmarked', async (ageMs) => {
  const broker = await embedded();
  const rig = await host(broker.url);
  await rig.connected();
  const node = edgeNode(broker.publish);
  await node.send('NBIRTH', T(250));
  const timeMs = Date.now() - ageMs;
  await node.send('NDATA', T(100, { timeMs }));
  await node.send('NDATA', T(101), { timeMs: timeMs + 1 });
  await expect.poll(() => rig.rejects).toEqual([expect.stringContaining('older than the value that is held')]);
  expect(rig.samples('T')).toEqual([
    [timeMs, 100],
    [expect.any(Number), 250],
  ]);
  await node.send('NDATA', T(0, { timeMs, quality: 0 }));
  await rig.sees('T', Number.NaN);
});

it('follows the nodes to the second broker', async () => {
  const [a, b] = [await embedded(), await embedded()];
  const rig = await host([a.url, b.url]);
  await rig.connected();
  await edgeNode(a.publish).send('NBIRTH', T(250));
  await rig.sees('T', 250);
  const subscribed = once(b.aedes, 'subscribe');
  await a.stop();
  await subscribed;
  await edgeNode(b.publish).send('NBIRTH', T(260));
  await rig.sees('T', 260);
  expect(rig.values('T')).toEqual([250, Number.NaN, 260]);
});
