import { expect, it, onTestFinished, vi } from 'vitest';
import { HOUR_MS } from '../../../src/base/time.js';
import { startBroker } from '../../support/broker.js';
import { startRig } from '../rig.js';
import { DOUBLE, edgeNode, INT16, INT64, UINT64 } from './wire.js';

const TAGS = {
  T: { node: 'Boilerhouse', metric: 'Header/Temperature' },
  D: { node: 'Boilerhouse', device: 'PLC1', metric: 'Ambient' },
};
const birth = (double, bdSeq = 3, alias = 5) => [
  { name: 'bdSeq', alias: 99, type: INT64, long: bdSeq },
  { name: 'Header/Temperature', alias, type: DOUBLE, double },
];
const deviceBirth = [{ name: 'Ambient', alias: 6, type: INT16, int: 20 }];

async function setUp({ tags = TAGS, settings, ...more } = {}) {
  const broker = await startBroker();
  onTestFinished(broker.close);
  const published = [];
  broker.aedes.on('publish', ({ topic }, client) => client && published.push(topic));
  const rig = await startRig({ type: 'sparkplug', url: broker.url, group: 'Utilities', ...more }, tags, settings);
  await rig.connected();
  return { broker, rig, published, node: edgeNode(broker.publish) };
}

async function born(options) {
  const all = await setUp(options);
  await all.node.send('NBIRTH', birth(250));
  await all.node.send('DBIRTH/PLC1', deviceBirth);
  await all.rig.sees('D', 20);
  return all;
}

it('asks once for the birth that it missed, and then reads aliases without a datatype', async () => {
  const { rig, node, published } = await setUp();
  for (let count = 0; count < 50; count++) await node.send('NDATA', [{ alias: 5, double: 1 }]);
  await expect.poll(() => published).toEqual(['spBv1.0/Utilities/NCMD/Boilerhouse']);
  await node.send('NBIRTH', birth(250));
  await node.send('DBIRTH/PLC1', deviceBirth);
  await node.send('NDATA', [{ alias: 5, double: 12.5 }]);
  await node.send('DDATA/PLC1', [{ alias: 6, int: 0xfff6 }]);
  await rig.sees('T', 12.5);
  await rig.sees('D', -10);
  expect(published).toHaveLength(1);
  expect(rig.values('T')).not.toContain(1);
});

it('publishes nothing with rebirth off, and uses what it can read without a birth', async () => {
  const { rig, node, published } = await setUp({ rebirth: false });
  await node.send('NDATA', [
    { alias: 5, double: 1 },
    { name: 'Header/Temperature', double: 250 },
  ]);
  await rig.sees('T', 250);
  const [[timeMs]] = rig.samples('T');
  await expect.poll(() => Date.now()).toBeGreaterThan(timeMs + 1500);
  expect(rig.values('T')).toEqual([250]);
  expect(published).toEqual([]);
});

it('asks a node that says nothing for its birth', async () => {
  const { published } = await setUp();
  await expect.poll(() => published).toEqual(['spBv1.0/Utilities/NCMD/Boilerhouse']);
});

it('holds values while the node lives, ignores the will of an earlier connection, and stops at its death', async () => {
  const { rig, node } = await born({ settings: { staleAfter: '1 s' } });
  const [[bornMs]] = rig.samples('T');
  await node.send('NDEATH', [{ name: 'bdSeq', type: INT64, long: 2 }]);
  await rig.reaches('T', bornMs + 2000);
  expect(rig.stats('T', bornMs, bornMs + 2000)).toMatchObject({ coverage: 1, mean: 250 });
  await node.send('NDEATH', [{ alias: 99, type: UINT64, long: 3 }]);
  await rig.sees('T', Number.NaN);
  await rig.sees('D', Number.NaN);
  await expect.poll(() => rig.problem).toContain('Boilerhouse is offline');
});

it("ends a device's values at its death, and the node's when the broker goes", async () => {
  const { rig, node, broker } = await born();
  await node.send('DDEATH/PLC1');
  await rig.sees('D', Number.NaN);
  expect(rig.last('T')).toBe(250);
  await broker.stop();
  await rig.sees('T', Number.NaN);
});

it('replaces the aliases at each birth, without a gap', async () => {
  const { rig, node } = await born();
  await node.send('NBIRTH', [...birth(251, 3, 7), { name: 'Other', alias: 5, type: DOUBLE, double: 7 }]);
  await node.send('DBIRTH/PLC1', deviceBirth);
  await node.send('NDATA', [
    { alias: 7, double: 252 },
    { alias: 5, double: 8 },
  ]);
  await rig.sees('T', 252);
  expect(rig.pushed.filter(({ value }) => ![20, 250, 251, 252].includes(value))).toEqual([]);
});

it('follows the sequence through its wrap, and distrusts held values once a message is lost', async () => {
  const { rig, node, published } = await born();
  for (let count = 1; count <= 300; count++) await node.send('NDATA', [{ alias: 5, double: count }]);
  await rig.sees('T', 300);
  expect(published).toEqual([]);
  node.seq++;
  await node.send('NDATA', [{ alias: 5, double: 301 }]);
  await rig.sees('D', Number.NaN);
  await rig.sees('T', 301);
  await expect.poll(() => published).toHaveLength(1);
});

it('reads no alias after a gap that may hide a birth', async () => {
  const { rig, node } = await born();
  await node.send('NDATA', [{ alias: 5, double: 251 }]);
  await node.send('NDATA', [{ alias: 5, double: 7 }], { seq: 1 });
  await rig.sees('T', Number.NaN);
  expect(rig.values('T')).not.toContain(7);
});

it('fills an outage with historical values in any order, and keeps the live value', async () => {
  const { rig, node } = await born({ settings: { staleAfter: '15 min' } });
  const [[bornMs]] = rig.samples('T');
  await rig.reaches('T', bornMs + 1000);
  await node.send('NDEATH');
  await rig.sees('T', Number.NaN);
  const deadMs = rig.lastMs('T');
  await expect.poll(() => Date.now()).toBeGreaterThan(deadMs + 400);
  await node.send('NBIRTH', birth(400, 4));
  const past = [
    [deadMs + 200, 300],
    [bornMs + 500, 200],
    [bornMs - HOUR_MS, 100],
  ];
  await node.send(
    'NDATA',
    past.map(([timeMs, double]) => ({ alias: 5, timeMs, double, historical: true })),
  );
  await expect.poll(() => rig.samples('T')[0]).toEqual([bornMs - HOUR_MS, 100]);
  expect(rig.stats('T', bornMs + 500, deadMs + 200)).toMatchObject({ coverage: 1, mean: 200 });
  expect(rig.stats('T', deadMs + 200, deadMs + 400)).toMatchObject({ coverage: 1, mean: 300 });
  expect(rig.last('T')).toBe(400);
});

it('takes null and bad quality as unknown, and stores no transient value', async () => {
  const { rig, node, broker } = await born();
  await broker.publish('spBv1.0/Utilities/NDATA/Boilerhouse', '{"not": "protobuf"}', { qos: 0 });
  await node.send('NDATA', [{ alias: 5, double: 7, transient: true }]);
  await node.send('NDATA', [{ alias: 5, double: 7, quality: 500 }]);
  await node.send('DDATA/PLC1', [{ alias: 6, isNull: true }]);
  await rig.sees('T', Number.NaN);
  await rig.sees('D', Number.NaN);
  expect(rig.pushed.map(({ value }) => value)).not.toContain(7);
  expect(rig.rejects).toEqual([expect.stringContaining('not Sparkplug B'), expect.stringContaining('transient')]);
});

it('reads members of templates, corrects a wrong clock, and names a metric that no birth lists', async () => {
  const { rig, node } = await setUp({
    tags: { M: { node: 'Boilerhouse', metric: 'Boiler/Outlet' }, X: { node: 'Boilerhouse', metric: 'Typo' } },
  });
  const startedMs = Date.now();
  const timeMs = startedMs - 3 * HOUR_MS;
  await node.send(
    'NBIRTH',
    [{ name: 'Boiler', alias: 1, type: 19, members: [{ name: 'Outlet', type: INT16, int: 1, unit: '°F' }] }],
    { timeMs },
  );
  await node.send('NDATA', [{ alias: 1, timeMs, members: [{ name: 'Outlet', int: 0xfff6 }] }], { timeMs });
  await rig.sees('M', -10);
  expect(rig.samples('M')[0][0]).toBeGreaterThanOrEqual(startedMs);
  expect(rig.warnings).toEqual([expect.stringContaining('°F')]);
  await expect.poll(() => rig.problem).toContain('No birth lists the metric of X');
});

it.each([HOUR_MS, -HOUR_MS])(
  'holds no value across a step of %i ms in our clock, and goes on after it',
  async (stepMs) => {
    const { rig, node } = await born();
    const beforeMs = Date.now();
    const trueNow = Date.now;
    const spy = vi.spyOn(Date, 'now').mockImplementation(() => trueNow() + stepMs);
    onTestFinished(() => spy.mockRestore());
    await expect.poll(() => rig.problems[0]).toContain('clock stepped');
    await rig.connected();
    await node.send('NBIRTH', birth(260));
    await expect.poll(() => rig.values('T')).toContain(260);
    expect(Math.abs(rig.pushed.find(({ value }) => value === 260).timeMs - beforeMs - stepMs)).toBeLessThan(60_000);
    expect(rig.stats('T', beforeMs + 60_000, beforeMs + HOUR_MS).coverage).toBe(0);
  },
);
