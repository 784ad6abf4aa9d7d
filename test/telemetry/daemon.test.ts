/** The built daemon, fed over real sockets. */
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { ALL_TIME } from '../../src/base/time.js';
import { Store } from '../../src/store/store.js';
import { startBroker, startPublisher } from '../support/broker.js';
import { exported, startDaemon } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { nodeOf, startOpcuaServer } from '../support/opcua-server.js';
import { freePort, installed, startInflux, startMosquitto } from '../support/servers.js';
import { plantText } from './rig.js';

async function run(cwd) {
  const daemon = await startDaemon(['run'], { cwd });
  onTestFinished(() => daemon.stop('SIGKILL'));
  return daemon;
}

const connected = (daemon) => expect.poll(() => daemon.stderr, { interval: 20 }).toContain('"Connected"');

function storedValues(cwd) {
  const store = new Store(join(cwd, 'data'));
  const values = new Set();
  store.samples.visit(ALL_TIME, (_tag, _timeMs, value) => values.add(value));
  store.close();
  return values;
}

it.skipIf(!installed('mosquitto') || !installed('influxd'))(
  'turns values from OPC UA and Mosquitto into the right loss in InfluxDB',
  async () => {
    const server = await startOpcuaServer({ values: { FI1: 36, PI1: 1, TI1: 300 } });
    const broker = await startMosquitto();
    const influx = await startInflux();
    const publisher = await startPublisher(broker.url);
    const timer = setInterval(() => {
      void publisher.publish('unit/FI2', '36');
      void publisher.publish('unit/state', { p: '0.8', t: 250, time: new Date().toISOString() });
    }, 500);
    onTestFinished(async () => {
      clearInterval(timer);
      await publisher.close();
      await Promise.all([server.stop(), broker.stop(), influx.stop('SIGKILL')]);
    });
    const cwd = scratch({
      'plant.yaml': `site: { name: Test }
window: 2 s
lateness: 1 s
http: { port: ${await freePort()} }
influx: { url: "${influx.url}", database: steam }
connections:
  scada: { type: opcua, endpoint: "${server.endpoint}", security: none }
  unit: { type: mqtt, url: "${broker.url}" }
tags:
  FI1: { unit: t/h, from: scada, node: "${nodeOf('FI1')}" }
  PI1: { unit: MPa, from: scada, node: "${nodeOf('PI1')}" }
  TI1: { unit: °C, from: scada, node: "${nodeOf('TI1')}" }
  FI2: { unit: t/h, from: unit, topic: unit/FI2 }
  PI2: { unit: MPa, from: unit, topic: unit/state, field: p, timeField: time }
  TI2: { unit: °C, from: unit, topic: unit/state, field: t, timeField: time }
lines:
  - id: MP
    sources: [{ id: boiler, flow: FI1, pressure: PI1, temperature: TI1 }]
    consumers: [{ id: unit, flow: FI2, pressure: PI2, temperature: TI2 }]
`,
    });
    const daemon = await run(cwd);
    const good = async () =>
      (await influx.query('SELECT * FROM steam_line')).filter(({ quality }) => quality === 'good');
    await expect.poll(async () => (await good()).length, { interval: 500 }).toBeGreaterThanOrEqual(2);
    // Steam tables: 3051.7 kJ/kg at 1 MPa and 300 °C, 2950.5 at 0.8 MPa and 250 °C. 10 kg/s × 101.2 kJ/kg = 1012 kW.
    for (const point of await good()) {
      expect(point).toMatchObject({ site: 'Test', line: 'MP' });
      expect(Math.abs(point.measuredW - 1_012_000)).toBeLessThan(1000);
      expect(Math.abs(point.sourcesW - 30_517_000)).toBeLessThan(500);
    }
    expect(await daemon.stop()).toBe(0);
    expect(daemon.stdout).toBe('');
  },
);

async function heatMeter(more) {
  const broker = await startBroker();
  onTestFinished(broker.close);
  const lines = [{ id: 'MP', sources: [{ id: 'in', heat: 'Q' }], consumers: [{ id: 'out', heat: '1 MW' }] }];
  const tags = { Q: { unit: 'MW', topic: 'Q', field: 'v', timeField: 't' } };
  const settings = { lines, http: { port: await freePort() }, window: '10 s', ...more };
  const cwd = scratch({ 'plant.yaml': plantText({ type: 'mqtt', url: broker.url, keepalive: '2 s' }, tags, settings) });
  const daemon = await run(cwd);
  await connected(daemon);
  /** Kills the daemon at the given PUBACK, and gives the values that had been acknowledged. */
  const killAt = async (count) => {
    const acknowledged = [];
    broker.aedes.on('ack', (packet) => {
      if (packet && acknowledged.push(JSON.parse(packet.payload).v) === count) daemon.child.kill('SIGKILL');
    });
    await once(daemon.child, 'exit');
    return acknowledged;
  };
  return { broker, cwd, daemon, killAt };
}

it('has all ten messages in their window after a kill at the tenth PUBACK', async () => {
  const { broker, cwd, killAt } = await heatMeter();
  const startMs = Math.floor(Date.now() / 10_000) * 10_000 - 20_000;
  const killed = killAt(10);
  for (let index = 0; index < 10; index++) await broker.publish('Q', { v: 2 + index, t: startMs + 1000 * index });
  await killed;
  await broker.stop();
  await run(cwd);
  // The mean of 2 to 11 MW, less the consumer's 1 MW.
  await expect
    .poll(async () => (await exported('windows', join(cwd, 'data')))[0], { interval: 1000 })
    .toMatchObject({ start: new Date(startMs).toISOString(), quality: 'good', measuredW: 5_500_000 });
});

it('loses no acknowledged message when killed in a burst with InfluxDB down, and does not reconnect', async () => {
  const { broker, cwd, killAt } = await heatMeter({
    influx: { url: `http://127.0.0.1:${await freePort()}`, database: 'steam' },
  });
  let reconnects = 0;
  broker.aedes.on('client', () => reconnects++);
  const startMs = Date.now() - 60_000;
  const burst = async (first) => {
    for (let v = first; v < first + 1000; v++) await broker.publish('Q', { v, t: startMs + v });
  };
  const killed = killAt(1500);
  await burst(0);
  for (let count = 0; count < 2; count++) await once(broker.aedes, 'ping');
  await burst(1000);
  const acknowledged = await killed;
  const stored = storedValues(cwd);
  expect(acknowledged.length).toBeGreaterThanOrEqual(1500);
  expect(acknowledged.filter((value) => !stored.has(value))).toEqual([]);
  expect(reconnects).toBe(0);
});

it('counts a flood of bad payloads, logs few of them, and carries on', async () => {
  const { broker, cwd, daemon } = await heatMeter();
  const bad = ['{', 'N/A', '', '{"v":1}', '['.repeat(10_000), '{"v":1,"t":"2099-01-01T00:00:00Z"}'];
  for (let index = 0; index < 600; index++) await broker.publish('Q', bad[index % bad.length]);
  await broker.publish('Q', 'x'.repeat(2 ** 21));
  await broker.publish('Q', { v: 250, t: Date.now() });
  await expect.poll(() => storedValues(cwd).has(250)).toBe(true);
  const logged = daemon.stderr.split('\n').filter((line) => line.includes('Rejected'));
  expect(logged[0]).toContain('is not valid JSON');
  expect(logged.length).toBeLessThan(10);
  expect(await daemon.stop()).toBe(0);
});

it('fills the time for which it was killed from the history of an OPC UA server', async () => {
  const server = await startOpcuaServer({ values: { Q: 2 }, history: true });
  onTestFinished(() => server.stop());
  const lines = [{ id: 'MP', sources: [{ id: 'in', heat: 'Q' }], consumers: [{ id: 'out', heat: '1 MW' }] }];
  const connection = { type: 'opcua', endpoint: server.endpoint, security: 'none' };
  const tags = { Q: { unit: 'MW', node: nodeOf('Q') } };
  const cwd = scratch({
    'plant.yaml': plantText(connection, tags, { lines, staleAfter: '1 s', http: { port: await freePort() } }),
  });
  const daemon = await run(cwd);
  await expect.poll(() => storedValues(cwd).has(2)).toBe(true);
  await daemon.stop('SIGKILL');
  const changeMs = Math.ceil(Date.now() / 1000) * 1000 + 2500;
  await expect.poll(() => Date.now()).toBeGreaterThan(changeMs + 1000);
  server.set('Q', 4, { timeMs: changeMs });
  await run(cwd);
  const around = async () =>
    (await exported('windows', join(cwd, 'data')))
      .filter(({ start }) => Date.parse(start) >= changeMs - 2500 && Date.parse(start) <= changeMs + 500)
      .map(({ quality, measuredW }) => [quality, measuredW]);
  await expect.poll(around, { interval: 1000 }).toEqual([1e6, 1e6, 2e6, 3e6].map((watts) => ['good', watts]));
});
