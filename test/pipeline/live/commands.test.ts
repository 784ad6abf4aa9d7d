import { expect, it } from 'vitest';
import { HOUR_MS } from '../../../src/base/time.js';
import { replay } from '../../../src/pipeline/history/replay.js';
import { feedOn, openStore } from '../../support/record.js';
import { date, fill, samplesOf, works } from '../../support/works.js';

it('tells of a live alarm whose windows a replay beside the daemon has closed', async () => {
  const plant = works({ notifications: { hook: { type: 'webhook', url: 'http://127.0.0.1:1/never-called' } } });
  const store = openStore();
  await fill(plant, store, '03-30', '04-02');
  const [startMs, nowMs] = [date('04-02'), date('04-02') + 2 * HOUR_MS];
  const leaking = samplesOf(startMs, nowMs, { faults: { HP: { leak: 0.2 } } });
  const feed = feedOn(plant, store, startMs);
  feed.tick(startMs, () => true);
  feed.tick(nowMs, () => false);
  for (const sample of leaking) expect(feed.push(...sample)).toBeUndefined();
  feed.flush();
  const read = (push) => {
    for (const sample of leaking) push(...sample);
  };
  await replay(plant, store, read, { nowMs, elsewhere: async () => {} });
  for (const second of [1, 2, 3, 60, 120]) feed.tick(nowMs + 1000 * second);
  expect(store.alarms.active()).toMatchObject([{ kind: 'excess-loss', line: 'HP' }]);
  expect(store.outbox.count('notification:hook')).toBe(1);
});
