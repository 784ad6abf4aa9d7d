/** What gateways and brokers really do, from the broker to the samples. */
import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { HOUR_MS } from '../../../src/base/time.js';
import { checkLive } from '../../../src/telemetry/live-check.js';
import { startBroker } from '../../support/broker.js';
import { startRig } from '../rig.js';

async function embedded(options) {
  const broker = await startBroker(options);
  onTestFinished(broker.close);
  return broker;
}

/** `send` settles once its payloads have been dealt with. */
async function gateway(tags, settings) {
  const broker = await embedded();
  const onTopic = Object.fromEntries(Object.entries(tags).map(([name, tag]) => [name, { topic: 'gw', ...tag }]));
  const rig = await startRig({ type: 'mqtt', url: broker.url }, { ...onTopic, mark: { topic: 'mark' } }, settings);
  await rig.connected();
  let marks = 0;
  const sendOn = async (topic, ...payloads) => {
    await sleep(2);
    for (const payload of payloads) await broker.publish(topic, payload);
    await broker.publish('mark', ++marks);
    await rig.sees('mark', marks);
  };
  return { broker, rig, sendOn, send: (...payloads) => sendOn('gw', ...payloads) };
}

const entry = (id) => ({
  field: `values[?@.id=='${id}'].v`,
  timeField: `values[?@.id=='${id}'].t`,
  qualityField: `values[?@.id=='${id}'].q`,
});
const DEFAULTS = { window: '10 min', staleAfter: '15 min' };

describe('identity', () => {
  it('keeps A at 250 when a gateway lists only B, and warns of a path by position', async () => {
    const { rig, send } = await gateway({
      A: { field: "values[?@.id=='A'].v" },
      B: { field: "values[?@.id=='B'].v" },
      old: { field: 'values[0].v' },
    });
    await send({
      values: [
        { id: 'A', v: 250 },
        { id: 'B', v: 900 },
      ],
    });
    await send({ values: [{ id: 'B', v: 910 }] });
    expect([rig.values('A'), rig.values('B'), rig.rejects]).toEqual([[250], [900, 910], []]);
    expect(rig.warnings).toEqual([expect.stringMatching(/^old: "values\[0\].v" goes by position/)]);
  });

  it('gives the same warning in a live check', async () => {
    const { rig, broker } = await gateway({ old: { field: 'values[0].v', timeField: 'values[0].t' } }, DEFAULTS);
    await broker.publish(
      'gw',
      { timestamp: Date.now(), values: [{ id: 'A', v: 250, t: Date.now() - HOUR_MS }] },
      { retain: true },
    );
    const { readings } = await checkLive({ ...rig.context, waitMs: 300 });
    expect(readings[0]).toMatchObject({ value: 250, quality: 'good', note: expect.stringContaining('by position') });
  });

  it('follows an id under a wildcard, and takes no value where a wildcard fits two instruments', async () => {
    const { rig, sendOn } = await gateway(
      { A: { topic: 'site/#', field: "$[?@.id=='A'].v" }, any: { topic: 'site/+/data', field: 'v' } },
      DEFAULTS,
    );
    await sendOn('site/north/data', { id: 'A', v: 250 });
    await sendOn('site/north/status', 'online');
    await sendOn('site/south/data', { id: 'B', v: 900 }, { id: 'A', v: 251 });
    expect([rig.values('A'), rig.values('any')]).toEqual([
      [250, 251],
      [250, Number.NaN],
    ]);
    expect(rig.rejects[0]).toContain('any: both site/north/data and site/south/data fit');
  });

  it('counts every reading of a batch at its own time, in any order, and once', async () => {
    const { rig, send } = await gateway({ Q: { unit: 'kW', field: '$[*].kw', timeField: '$[*].ts' } });
    const T = Date.now() - 10_000;
    const batch = [
      { ts: T + 2000, kw: 300 },
      { ts: T, kw: 200 },
    ];
    await send(batch, batch);
    expect(rig.samples('Q')).toEqual([
      [T, 200],
      [T + 2000, 300],
    ]);
    expect(rig.stats('Q', T, T + 4000)).toMatchObject({ coverage: 1, mean: 250 });
  });

  it('takes a partial packet for no fault', async () => {
    const { rig, send } = await gateway({
      air: { field: 'air', timeField: 'time' },
      wind: { unit: 'm/s', field: 'wind.speed' },
    });
    await send({ time: Date.now(), air: 11, wind: { speed: 3 } }, { wind: {} }, { time: Date.now() }, {});
    expect([rig.values('air'), rig.values('wind'), rig.rejects, rig.warnings]).toEqual([[11], [3], [], []]);
  });
});

describe('quality', () => {
  it("is good without OPC UA's status, and unknown with a bad one, though that has no time", async () => {
    const { rig, send } = await gateway(
      { plain: { field: 'Value' }, timed: { field: 'Value', timeField: 'SourceTimestamp' } },
      DEFAULTS,
    );
    await send({ Value: 250, SourceTimestamp: new Date().toISOString() });
    await send({ Value: 0, StatusCode: { Code: 2156658688 } });
    for (const name of ['plain', 'timed']) expect(rig.values(name)).toEqual([250, Number.NaN]);
    expect(rig.rejects).toEqual([]);
  });

  it('makes a sensor that says NaN unknown, and reads its neighbour', async () => {
    const { rig, send } = await gateway({ a: { field: 'a' }, b: { field: 'b' } });
    await send({ a: 300, b: 200 });
    await send('{"a":400,"b":NaN}');
    expect([rig.values('a'), rig.values('b'), rig.rejects]).toEqual([[300, 400], [200, Number.NaN], []]);
  });

  it('ends a value at text that is no number, but not at a broken message', async () => {
    const { rig, send } = await gateway({ T: {} });
    await send('250');
    await send('{', '');
    expect(rig.values('T')).toEqual([250]);
    await send('ERR', 'ERR');
    expect([rig.values('T'), rig.rejects.length]).toEqual([[250, Number.NaN], 4]);
  });

  it('keeps the past when only the quality changes, under the old time', async () => {
    const { rig, send } = await gateway({ A: entry('A') }, DEFAULTS);
    const t = Date.now() - 20_000;
    const says = (q, timestamp) => ({ timestamp, values: [{ id: 'A', v: 250, q, t }] });
    await send(says(true, t), says(false, t + 5000), says(false, t + 6000), says(true, t + 10_000));
    expect(rig.samples('A')).toEqual([
      [t, 250],
      [t + 5000, Number.NaN],
      [t + 10_000, 250],
    ]);
  });
});

describe('time', () => {
  const says = (timestamp, v, t) => ({ timestamp, values: [{ id: 'A', v, q: true, t }] });

  it('is now for a value that changed an hour ago and is still being reported', async () => {
    const { rig, send } = await gateway({ A: entry('A') }, { staleAfter: '3 s' });
    const fromMs = Date.now() - 10_000;
    await send(...Array.from({ length: 11 }, (_, second) => says(fromMs + 1000 * second, 250, fromMs - HOUR_MS)));
    expect(rig.samples('A')[0]).toEqual([fromMs, 250]);
    expect(rig.stats('A', fromMs, fromMs + 10_000)).toMatchObject({ coverage: 1, mean: 250 });
  });

  it('never lets an older reading replace a newer one', async () => {
    const { rig, send } = await gateway({ A: entry('A') }, DEFAULTS);
    const nowMs = Date.now();
    await send(
      says(nowMs - 2000, 250, nowMs - 2000),
      says(nowMs, 100, nowMs - 60_000),
      says(nowMs, 100, nowMs - 60_000),
    );
    expect(rig.samples('A')).toEqual([
      [nowMs - 60_000, 100],
      [nowMs - 2000, 250],
    ]);
  });

  it("puts a gateway's buffer in the past, and ends on its newest value", async () => {
    const { rig, send } = await gateway({ A: entry('A') }, DEFAULTS);
    const nowMs = Date.now();
    await send(...[1, 2, 3].map((v) => says(nowMs, v, nowMs - HOUR_MS + 1000 * v)));
    expect(rig.samples('A')).toEqual([
      [nowMs - HOUR_MS + 2000, 2],
      [nowMs - HOUR_MS + 3000, 3],
      [nowMs, 3],
    ]);
  });

  it('takes back repeats that a late change has outdated, and bridges no long silence', async () => {
    const { rig, send } = await gateway({ A: entry('A') }, { staleAfter: '3 s' });
    const t = Date.now() - 60_000;
    await send(says(t, 250, t), says(t + 2000, 250, t), says(t + 3000, 300, t + 1500), says(t + 30_000, 300, t + 1500));
    expect(rig.stats('A', t, t + 3000)).toMatchObject({ coverage: 1, mean: 275 });
    expect(rig.stats('A', t + 6000, t + 30_000).coverage).toBe(0);
    expect(rig.samples('A').at(-1)).toEqual([t + 30_000, 300]);
  });
});

describe('brokers', () => {
  it('go on with the second when the first dies, and name both when both are down', async () => {
    const [a, b] = [await embedded(), await embedded()];
    const rig = await startRig({ type: 'mqtt', url: [a.url, b.url] }, { T: { topic: 'T' } });
    await rig.connected();
    await a.publish('T', '250');
    await rig.sees('T', 250);
    const subscribed = once(b.aedes, 'subscribe');
    await a.stop();
    await subscribed;
    await b.publish('T', '260');
    await rig.sees('T', 260);
    expect(rig.problems).toEqual([]);
    expect((await checkLive({ ...rig.context, waitMs: 50 })).connections[0].problem).toBeNull();
    await b.stop();
    await expect
      .poll(() => rig.problem)
      .toMatch(new RegExp(`${a.port}: connect ECONNREFUSED.*${b.port}: connect ECONNREFUSED`));
  });

  it('get nine topics, eight at a time', async () => {
    const broker = await embedded();
    const sizes = [];
    broker.aedes.on('subscribe', (filters) => sizes.push(filters.length));
    const names = [...'ABCDEFGHI'];
    const rig = await startRig(
      { type: 'mqtt', url: broker.url },
      Object.fromEntries(names.map((topic) => [topic, { topic }])),
    );
    await rig.connected();
    for (const name of names) await broker.publish(name, '250');
    for (const name of names) await rig.sees(name, 250);
    expect(sizes.sort()).toEqual([1, 8]);
  });

  const hangsUp = () => createServer((socket) => socket.once('data', () => socket.destroy()));
  const busy = () => createServer((socket) => socket.once('data', () => socket.end(Buffer.of(0x20, 2, 0, 3))));
  const web = () => createHttpServer((_, reply) => reply.writeHead(404).end());
  it.each([
    ['mqtt', hangsUp, 'It may want TLS'],
    ['mqtt', busy, 'takes no more just now'],
    ['mqtt', web, 'does not speak MQTT'],
    ['mqtts', web, 'may not speak TLS'],
    ['mqtts', hangsUp, 'may not speak TLS'],
    ['ws', web, '404. No WebSocket answers here'],
  ])('say the true reason for %s:// (case %#)', async (scheme, make, reason) => {
    const server = make().listen(0, '127.0.0.1');
    onTestFinished(() => server.close());
    await once(server, 'listening');
    const rig = await startRig(
      { type: 'mqtt', url: `${scheme}://127.0.0.1:${server.address().port}` },
      { T: { topic: 'T' } },
    );
    await expect.poll(() => rig.problem).toBeTruthy();
    expect(rig.problem).toContain(reason);
    expect(rig.problem).not.toContain('Check the address');
  });
});
