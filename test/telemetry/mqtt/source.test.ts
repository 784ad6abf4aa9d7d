import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { HOUR_MS } from '../../../src/base/time.js';
import { startBroker, startPublisher } from '../../support/broker.js';
import { installed, startMosquitto } from '../../support/servers.js';
import { makeRig, startProxy, startRig } from '../rig.js';

const plc = ({ port }, more) => ({ type: 'mqtt', url: `mqtt://127.0.0.1:${port}`, ...more });
const timed = (topic) => ({ topic, field: 'v', timeField: 't' });
const mosquitto = async () => {
  const broker = await startMosquitto('allow_anonymous true\nmax_queued_messages 5000\nset_tcp_nodelay true');
  return Object.assign(broker, { close: broker.stop });
};

for (const [name, start, version] of [
  ['aedes', startBroker, '3.1.1'],
  ['Mosquitto', mosquitto, '3.1.1'],
  ['Mosquitto', mosquitto, '5'],
]) {
  describe.skipIf(name === 'Mosquitto' && !installed('mosquitto'))(`${name}, MQTT ${version}`, () => {
    let broker;
    let publisher;
    beforeAll(async () => {
      broker = await start();
      publisher = await startPublisher(broker.url);
    });
    afterAll(async () => {
      await publisher.close();
      await broker.close();
    });
    async function subscribed(tags, more, settings) {
      const rig = await startRig(plc(broker, { protocolVersion: version, ...more }), tags, settings);
      await rig.connected();
      return rig;
    }

    it('reads plain and JSON payloads', async () => {
      const rig = await subscribed({
        T: { topic: 'plain' },
        W: { topic: 'mast', field: 'wind.speed', unit: 'm/s' },
        A: { topic: 'mast', field: 'air' },
      });
      await publisher.publish('plain', '250.5');
      await publisher.publish('mast', { wind: { speed: 3.2 }, air: '-4' }, { qos: 0 });
      await rig.sees('T', 250.5);
      await rig.sees('W', 3.2);
      await rig.sees('A', -4);
    });

    it('takes no coverage from a retained value without a time, and no 0 from its clearing', async () => {
      const timeMs = Date.now() - HOUR_MS;
      await publisher.publish('kept', '250', { retain: true });
      await publisher.publish('kept/timed', { v: 7, t: timeMs }, { retain: true });
      const rig = makeRig(plc(broker, { protocolVersion: version }), { T: { topic: 'kept' }, U: timed('kept/timed') });
      for (let start = 1; start <= 3; start++) {
        await rig.start();
        await expect.poll(() => rig.pushed.length).toBeGreaterThanOrEqual(start);
        if (start < 3) await rig.stop();
      }
      await publisher.publish('kept', '', { retain: true });
      await expect.poll(() => rig.rejects).toEqual(['kept: the payload is empty']);
      expect(rig.samples('T')).toEqual([]);
      expect(rig.samples('U')).toEqual([[timeMs, 7]]);
    });

    it('counts what was published while we were stopped once, at its own times', async () => {
      const rig = await subscribed({ T: timed('queued') });
      await rig.stop();
      const sent = Array.from({ length: 100 }, (_, index) => [Date.now() - 100_000 + 1000 * index, index]);
      for (const [t, v] of sent) await publisher.publish('queued', { t, v });
      await rig.start();
      await rig.sees('T', 99);
      expect(rig.samples('T')).toEqual(sent);
    });

    it('keeps only the newest of queued values that have no time, and none after a long outage', async () => {
      const rig = await subscribed({ T: { topic: 'untimed' } }, {}, { staleAfter: '15 min' });
      await rig.stop();
      rig.sink.push('T', Date.now() - HOUR_MS, 1);
      await publisher.publish('untimed', '2');
      await rig.start();
      await expect.poll(() => rig.rejects).toEqual([expect.stringContaining('set "timeField"')]);
      await rig.stop();
      rig.sink.push('T', Date.now() - 1000, 3);
      for (const value of ['4', '5', '6']) await publisher.publish('untimed', value);
      await rig.start();
      await rig.sees('T', 6);
      expect(rig.values('T')).toEqual([1, 3, 6]);
    });

    it('takes none of a long queue for live values', async () => {
      const rig = await subscribed({ T: { topic: 'long' } }, { maxMessagesPerSecond: 50 });
      await rig.stop();
      for (let count = 0; count < 175; count++) await publisher.publish('long', '1');
      await rig.start();
      await expect.poll(() => rig.rejects.length + rig.pushed.length).toBe(175);
      expect(rig.pushed).toEqual([]);
    });

    it('finds the end of the queue though the plant publishes without a pause', async () => {
      const rig = await subscribed({ T: { topic: 'busy' } });
      await rig.stop();
      await publisher.publish('busy', '1');
      const timer = setInterval(() => publisher.publish('busy', '2'), 10);
      onTestFinished(() => clearInterval(timer));
      const startedMs = Date.now();
      await rig.start();
      await rig.sees('T', 2);
      expect(rig.pushed[0].timeMs - startedMs).toBeLessThan(4000);
      expect(rig.values('T')).not.toContain(1);
    });

    it('counts 1500 bad payloads, and uses the good one after them', async () => {
      const rig = await subscribed({ T: { topic: 'poison' } });
      await Promise.all(
        Array.from({ length: 1500 }, (_, index) => publisher.publish('poison', ['{', 'N/A', ''][index % 3])),
      );
      await publisher.publish('poison', '250');
      await rig.sees('T', 250);
      await expect.poll(() => rig.rejects.length).toBe(1500);
      expect(rig.values('T')).toEqual([250]);
    });

    it('acknowledges nothing that it could not store', async () => {
      const rig = await subscribed({ T: timed('disk') });
      let failures = 0;
      rig.sink.flush = () => {
        failures++;
        throw new Error('database or disk is full');
      };
      await publisher.publish('disk', { v: 1, t: Date.now() });
      await expect.poll(() => failures).toBeGreaterThan(0);
      rig.sink.flush = () => undefined;
      await expect.poll(() => rig.pushed.map(({ value }) => value)).toEqual([1, 1]);
      await rig.stop();
      await rig.start();
      await publisher.publish('disk', { v: 2, t: Date.now() });
      await rig.sees('T', 2);
      expect(rig.pushed.map(({ value }) => value)).toEqual([1, 1, 2]);
    });

    it('subscribes again after the broker has restarted and forgotten us', async () => {
      const rig = await subscribed({ T: { topic: 'again' } });
      await broker.stop();
      await expect.poll(() => rig.problem).toContain(broker.url);
      await broker.start({ forget: true });
      await rig.connected();
      await publisher.publish('again', '250');
      await rig.sees('T', 250);
    });
  });
}

describe('a broker that makes trouble', () => {
  async function embedded(options) {
    const broker = await startBroker(options);
    onTestFinished(broker.close);
    return broker;
  }

  it('reports a refusal without the password, and recovers', async () => {
    let accepts = false;
    const broker = await embedded({
      authenticate: (_client, _user, password, done) => done(null, accepts && String(password) === 'secret'),
    });
    const rig = await startRig(plc(broker, { url: `mqtt://me:secret@127.0.0.1:${broker.port}` }), {
      T: { topic: 'T' },
    });
    await expect.poll(() => rig.problems.length).toBeGreaterThan(2);
    expect(rig.problem).toMatch(/Not authorized\. Check "username" and "password"/);
    expect(rig.problem).not.toContain('secret');
    accepts = true;
    await rig.connected();
    await broker.publish('T', '250');
    await rig.sees('T', 250);
  });

  it('names a refused subscription, and uses the others', async () => {
    const broker = await embedded({
      authorizeSubscribe: (_client, wish, done) => done(null, wish.topic === 'closed' ? null : wish),
    });
    const rig = await startRig(plc(broker), { T: { topic: 'open' }, U: { topic: 'closed' } });
    await expect.poll(() => rig.problem).toContain('refuses the subscription to closed');
    await broker.publish('open', '250');
    await rig.sees('T', 250);
  });

  it('notices a link that has gone silent', async () => {
    const broker = await embedded();
    const proxy = await startProxy(broker.port);
    const rig = await startRig(plc(proxy, { keepalive: '1 s' }), { T: timed('T') });
    await rig.connected();
    proxy.swallowing = true;
    await broker.publish('T', { v: 250, t: Date.now() });
    await expect.poll(() => rig.problem, { interval: 10 }).toContain('Keepalive timeout');
    proxy.swallowing = false;
    await rig.sees('T', 250);
  });

  it('drops QoS 0 messages beyond the rate limit, and only delays QoS 1 messages', async () => {
    const broker = await embedded();
    const rig = await startRig(plc(broker, { maxMessagesPerSecond: 20 }), { T: timed('T'), U: { topic: 'U' } });
    await rig.connected();
    const startedMs = Date.now();
    for (let index = 0; index < 41; index++) await broker.publish('T', { v: index, t: startedMs + index });
    await expect.poll(() => rig.values('T').length).toBe(41);
    expect(Date.now() - startedMs).toBeGreaterThanOrEqual(2000);
    expect(rig.rejects).toEqual([]);
    await Promise.all(Array.from({ length: 500 }, () => broker.publish('U', '1', { qos: 0 })));
    await expect.poll(() => rig.rejects[0]).toContain('see "maxMessagesPerSecond"');
  });

  it('stays connected through a backlog that lasts longer than the keepalive', async () => {
    const broker = await embedded();
    const rig = await startRig(plc(broker, { keepalive: '2 s', maxMessagesPerSecond: 20 }), { T: timed('T') });
    await rig.connected();
    const startedMs = Date.now();
    for (let index = 0; index < 101; index++) await broker.publish('T', { v: index, t: startedMs + index });
    await rig.sees('T', 100);
    expect(rig.problems).toEqual([]);
  });

  it('gives up the subscriptions of an earlier plant file', async () => {
    const broker = await embedded();
    const before = await startRig(plc(broker), { T: { topic: 'old' } });
    await before.connected();
    await before.stop();
    const rig = await startRig(plc(broker), { T: { topic: 'new' } }, { folder: before.folder });
    await rig.connected();
    const dropped = new Promise((resolve) => broker.aedes.once('unsubscribe', resolve));
    await broker.publish('old', '1');
    expect(await dropped).toEqual(['old']);
    expect(rig.pushed).toEqual([]);
  });
});
