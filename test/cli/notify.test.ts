import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { queueAlarmEvent } from '../../src/pipeline/notices/queue.js';
import { loadPlant } from '../../src/plant/load.js';
import { Store } from '../../src/store/store.js';
import { allChannels, LEAK, plantText, webhook } from '../outputs/notifications/fixtures.js';
import { output, startDaemon, steamloss } from '../support/cli.js';
import { scratch } from '../support/folders.js';

const folderWith = (channels) => ({ cwd: scratch({ 'plant.yaml': plantText(channels) }) });

function queueLeak({ cwd }) {
  const store = new Store(join(cwd, 'data'));
  queueAlarmEvent(loadPlant(join(cwd, 'plant.yaml')), store, 'raised', LEAK);
  store.close();
}

describe('steamloss notify', () => {
  it('tests every channel, and fails if one does', async () => {
    const { hook, mail, bus, channels } = await allChannels();
    const down = await webhook(() => [503]);
    const place = folderWith({ ...channels, down: { type: 'webhook', url: `${down.url}/s3cret` } });
    const { code, stdout } = await steamloss(['notify', '--test'], place);
    expect(code).toBe(1);
    expect(stdout.match(/sent to/g)).toHaveLength(3);
    expect(stdout).toContain(`FAILED at ${down.url}: it answered 503 Service Unavailable`);
    expect([...hook.requests, ...bus.messages]).toMatchObject(Array(2).fill({ body: { event: 'test', alarm: null } }));
    expect(mail.messages).toMatchObject([{ subject: 'Coastal refinery: test message' }]);

    expect(JSON.parse(await output(['notify', '--test', 'hook', '--json'], place))).toEqual([
      { channel: 'hook', type: 'webhook', server: hook.url, sent: true, error: null },
    ]);
  });

  it.each([
    [{}, [], 'has no channel. Add one'],
    [{ hook: { type: 'webhook', url: 'http://127.0.0.1:1' } }, ['hok'], 'has no channel "hok"'],
    [{ hook: { type: 'webhook', url: 'http://127.0.0.1:1', lines: ['LP'] } }, [], 'There is no line "LP"'],
    [{ bus: { type: 'mqtt', url: 'mqtt://127.0.0.1:1', ca: 'ca.crt' } }, [], 'Start it with mqtts://'],
  ])('names a mistake: %j %j', async (channels, names, message) => {
    const { code, stderr } = await steamloss(['notify', '--test', ...names], folderWith(channels));
    expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  });

  it('tells one channel, through a running daemon, that another is down and then back', async () => {
    let status = 503;
    const [down, fine] = [await webhook(() => [status]), await webhook()];
    const place = folderWith({
      down: { type: 'webhook', url: down.url },
      fine: { type: 'webhook', url: fine.url, kinds: ['system'] },
    });
    queueLeak(place);
    const daemon = await startDaemon(['run'], place);
    onTestFinished(() => daemon.stop());
    await expect.poll(() => fine.requests[0]?.body.alarm.message).toContain("can't be sent to channel down");
    status = 200;
    await expect.poll(() => fine.requests.map(({ body }) => body.event)).toEqual(['raised', 'cleared']);
    expect(down.requests[0].body.alarm.id).toBe('leak-1');
  });

  it('lists what waits', async () => {
    const place = folderWith({ hook: { type: 'webhook', url: 'http://127.0.0.1:1/s3cret' } });
    queueLeak(place);
    expect(JSON.parse(await output(['notify', '--json'], place))).toEqual([
      { channel: 'hook', type: 'webhook', server: 'http://127.0.0.1:1', waiting: 1 },
    ]);
  });
});
