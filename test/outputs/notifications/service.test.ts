import { pino } from 'pino';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Health } from '../../../src/base/health.js';
import { Busy } from '../../../src/outputs/notifications/endpoint.js';
import { retryDelayMs, services } from '../../../src/outputs/notifications/service.js';
import { queueAlarmEvent } from '../../../src/pipeline/notices/queue.js';
import { parsePlant } from '../../../src/plant/load.js';
import { Store } from '../../../src/store/store.js';
import { scratch } from '../../support/folders.js';
import { freePort } from '../../support/servers.js';
import { allChannels, broker, email, LEAK, MENDED, mailServer, plantText, webhook } from './fixtures.js';

function start(channels, { site, folder = scratch() } = {}) {
  const plant = parsePlant(plantText(channels, site));
  const store = new Store(folder);
  const health = new Health();
  const logged = [];
  const running = services({ plant, store, health, log: pino({}, { write: (line) => logged.push(line) }) });
  for (const service of running) service.start();
  const stop = async () => {
    await Promise.all(running.map((service) => service.stop()));
    store.close();
  };
  onTestFinished(stop);
  return {
    store,
    health,
    logged,
    folder,
    stop,
    queue: (event, alarm) => queueAlarmEvent(plant, store, event, alarm),
    waiting: () => Object.keys(channels).reduce((sum, name) => sum + store.outbox.count(`notification:${name}`), 0),
    troubled: () =>
      health
        .troubles()
        .map(({ part }) => part)
        .sort(),
  };
}

describe('alarm delivery', () => {
  it('sends each event to every channel, in order and under one id', async () => {
    const { hook, mail, bus, channels } = await allChannels();
    const daemon = start(channels);
    daemon.queue('raised', LEAK);
    daemon.queue('cleared', MENDED);
    await expect.poll(() => [daemon.waiting(), bus.messages.length]).toEqual([0, 2]);

    const [raised, cleared] = hook.requests.map(({ body }) => body);
    expect(raised).toMatchObject({
      event: 'raised',
      at: '2026-03-10T02:40:00.000Z',
      site: 'Coastal refinery',
      simulated: false,
      subject: 'Coastal refinery: ALARM, excess loss on HP',
      alarm: { id: 'leak-1', kind: 'excess-loss', cause: 'leak-or-meter', excessW: 900e3, clearedAt: null },
    });
    expect(cleared).toMatchObject({ event: 'cleared', at: '2026-03-10T09:00:00.000Z', alarm: { id: 'leak-1' } });
    expect(cleared.id).not.toBe(raised.id);
    expect(hook.requests[0]).toMatchObject({
      method: 'POST',
      headers: { 'content-type': 'application/json', 'idempotency-key': raised.id },
    });
    expect(bus.messages).toEqual(
      [raised, cleared].map((body) => ({ topic: 'steamloss/alarms', qos: 1, retain: false, body })),
    );
    expect(mail.messages.map(({ headers }) => headers['message-id'])).toEqual(
      [raised, cleared].map(({ id }) => `<${id}@steamloss>`),
    );
    expect(mail.messages[0].text).toContain(`${LEAK.message}\n\nRaised: 2026-03-10 04:40 (UTC+02:00)`);
    expect(mail.messages[1].text).toContain('Cleared: 2026-03-10 11:00 (UTC+02:00)\nExcess heat lost: 3.24 GJ');
  });

  it("keeps users' text as text, and says that a simulated plant is simulated", async () => {
    const { hook, mail, channels } = await allChannels();
    const name = 'Нефтохим "A" <b>&';
    const daemon = start(channels, { site: { name, simulated: true } });
    const tag = 'TI-1\r\nBcc: c@example.com';
    daemon.queue('raised', { ...LEAK, kind: 'instrument', tag, message: `${tag} is frozen.` });
    await expect.poll(daemon.waiting).toBe(0);
    expect(hook.requests[0].body).toMatchObject({ site: name, simulated: true, alarm: { tag } });
    expect(mail.messages).toMatchObject([
      {
        to: ['b@example.com'],
        subject: `[Simulated] ${name}: ALARM, instrument fault on TI-1 Bcc: c@example.com`,
        text: expect.stringContaining('This plant is simulated.'),
        html: undefined,
      },
    ]);
  });

  it('gives a channel only the kinds and lines that it asks for', async () => {
    const hook = await webhook();
    const to = (path, filter) => ({ type: 'webhook', url: `${hook.url}/${path}`, ...filter });
    const daemon = start({
      mp: to('mp', { lines: ['MP'] }),
      loss: to('loss', { kinds: ['excess-loss'] }),
      off: to('off', { kinds: [] }),
    });
    daemon.queue('raised', LEAK);
    daemon.queue('raised', { ...LEAK, id: 'disk', kind: 'system', line: null });
    daemon.queue('raised', { ...LEAK, id: 'wet', kind: 'insulation', line: 'MP' });
    await expect.poll(daemon.waiting).toBe(0);
    const got = hook.requests.map(({ url, body }) => `${url} ${body.alarm.id}`);
    expect(got.sort()).toEqual(['/loss leak-1', '/mp disk', '/mp wet']);
  });

  it.each([500, 401, 404, 429, 400])('tries again under the same id after a %i', async (status) => {
    const hook = await webhook((_, count) => [count === 1 ? status : 200]);
    const daemon = start({ hook: { type: 'webhook', url: hook.url } });
    daemon.queue('raised', LEAK);
    daemon.queue('cleared', MENDED);
    await expect.poll(daemon.waiting).toBe(0);
    expect(hook.requests.map(({ body }) => body.event)).toEqual(['raised', 'raised', 'cleared']);
    expect(hook.requests[1].body).toEqual(hook.requests[0].body);
    expect(daemon.logged.join()).toContain(`answered ${status}`);
    expect(daemon.troubled()).toEqual([]);
  });

  it('reports channels that are down, serves the others meanwhile, and catches up after a restart', async () => {
    const ports = [await freePort(), await freePort(), await freePort()];
    let hangs = true;
    const [slow, fine] = [await webhook(() => (hangs ? undefined : [200])), await webhook()];
    const channels = {
      slow: { type: 'webhook', url: slow.url },
      hook: { type: 'webhook', url: `http://127.0.0.1:${ports[0]}` },
      mail: email(`smtp://127.0.0.1:${ports[1]}`),
      bus: { type: 'mqtt', url: `mqtt://127.0.0.1:${ports[2]}` },
      influx: { type: 'webhook', url: fine.url },
    };
    const first = start(channels);
    first.queue('raised', LEAK);
    await expect.poll(first.troubled).toEqual(['notification:bus', 'notification:hook', 'notification:mail']);
    await expect.poll(() => [first.waiting(), slow.requests.length]).toEqual([4, 1]);
    await first.stop();

    hangs = false;
    const hook = await webhook(undefined, { port: ports[0] });
    const mail = await mailServer({ port: ports[1] });
    const bus = await broker({ port: ports[2] });
    const second = start(channels, { folder: first.folder });
    await expect.poll(() => [second.waiting(), bus.messages.length]).toEqual([0, 1]);
    const { id } = fine.requests[0].body;
    const received = [...fine.requests, ...slow.requests, ...hook.requests, ...bus.messages];
    expect(received.map(({ body }) => body.id)).toEqual([id, id, id, id, id]);
    expect(mail.messages).toHaveLength(1);
  });

  it('sets aside an event that is refused for good, and goes on to the next', async () => {
    const hook = await webhook(({ body }) => [body.event === 'raised' ? 422 : 200]);
    const daemon = start({ hook: { type: 'webhook', url: hook.url } });
    daemon.queue('raised', LEAK);
    await expect.poll(daemon.waiting).toBe(0);
    expect(daemon.health.troubles()[0].problem).toContain('set aside');
    const [kept] = daemon.store.db.sql('SELECT payload FROM set_aside').all();
    expect(JSON.parse(kept.payload)).toEqual(hook.requests[0].body);
    daemon.queue('cleared', MENDED);
    await expect.poll(daemon.troubled).toEqual([]);
    expect(hook.requests.map(({ body }) => body.event)).toEqual(['raised', 'raised', 'raised', 'cleared']);
  });

  it('waits twice as long each time, up to a minute, or as long as the server asks', () => {
    const waits = [1, 2, 3, 7, 5000].map((failures) => retryDelayMs(failures, new Error('down')));
    expect(waits).toEqual([1000, 2000, 4000, 60_000, 60_000]);
    expect(retryDelayMs(1, new Busy('busy', 120_000))).toBe(120_000);
    expect(retryDelayMs(1, new Busy('busy', 1e12))).toBe(900_000);
  });
});
