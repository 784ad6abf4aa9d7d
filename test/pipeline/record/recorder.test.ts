import { expect, it, vi } from 'vitest';
import { ALL_TIME, HOUR_MS } from '../../../src/base/time.js';
import { STATE_VERSION, Watch } from '../../../src/monitor/watch.js';
import { isSettled, Recorder } from '../../../src/pipeline/record/recorder.js';
import { testApp } from '../../support/app.js';
import { scratch } from '../../support/folders.js';
import { at, feedOn, openStore, plantOf, play, RUNNING, replayInto, steady, windowsOf } from '../../support/record.js';
import { row, tableOf } from '../../support/surveys.js';
import { date, fill, samplesOf, works } from '../../support/works.js';

const notifications = { hook: { type: 'webhook', url: 'http://127.0.0.1:1/never-called' } };

it('carries on past checkpoints of another version, and neither rewrites the past nor tells of it', async () => {
  const [plant, store] = [works({ notifications }), openStore()];
  const leak = { faults: { HP: { leak: 0.2 } } };
  await fill(plant, store, '03-01', '03-03');
  await fill(plant, store, '03-03', '03-04', leak);
  // What that version made of the same facts differs from what this one would.
  store.db.sql('UPDATE checkpoints SET version = ?, state = ?').run(STATE_VERSION - 1, Buffer.from('unreadable'));
  for (const window of [...store.windows.between(ALL_TIME)])
    store.windows.save({ ...window, modelW: window.modelW + 1000 });
  store.db.sql("UPDATE knowledge SET body = json_set(body, '$.findings', json_array('As it was'))").run();
  const past = { startMs: ALL_TIME.startMs, endMs: date('03-03') };
  const stored = () => [
    [...store.windows.between({ ...past, endMs: date('03-03T23:50') })],
    store.learning.days('HP', past),
    store.fits.between(),
    store.alarms.between().map(({ id, raisedAtMs, clearedAtMs }) => ({ id, raisedAtMs, clearedAtMs })),
  ];
  const before = stored();
  expect(store.alarms.active()).toHaveLength(1);

  play(feedOn(plant, store, date('03-04')), samplesOf(date('03-04'), date('03-04') + 2 * HOUR_MS, leak));
  expect(store.windows.latest('HP').endMs).toBeGreaterThan(date('03-04T01:00'));
  expect(stored()).toEqual(before);
  expect(store.outbox.count('notification:hook')).toBe(0);
  expect(store.db.sql('SELECT DISTINCT version FROM checkpoints').pluck().all()).toEqual([STATE_VERSION]);
});

it('applies a survey that is imported on the page, as if the record had always had it', async () => {
  const plant = works({ lines: ['HP'] });
  const samples = samplesOf(date('03-01'), date('03-03')).filter(([tag]) => tag !== 'HP_J');
  const table = Buffer.from(tableOf([row('HP-1', 30, '2026-03-02T01:00Z')]));
  const [late, early] = [await testApp(plant, { data: scratch() }), await testApp(plant, { data: scratch() })];
  await replayInto(plant, late.store, samples, date('12-01'));
  const before = late.store.windows.latest('HP').modelW;
  for (const { upload } of [late, early]) expect((await upload('/surveys', table)).statusCode).toBeLessThan(300);
  await replayInto(plant, early.store, samples, date('12-01'));
  for (const seconds of [0, 1]) late.feed.tick(date('03-03') + 1000 * seconds);
  expect(isSettled(late.store)).toBe(true);
  // A jacket 30 K above the air, where the design gives about 9 K.
  expect(late.store.windows.latest('HP').modelW).toBeGreaterThan(1.5 * before);
  expect(windowsOf(late.store)).toEqual(windowsOf(early.store));
});

it('takes up a late sample for the very window in which its work has paused', () => {
  const [plant, store] = [plantOf(), openStore()];
  const feed = feedOn(plant, store);
  const samples = (from, to) => steady(RUNNING, from, to);
  play(feed, samples(0, 150));
  // The third window closes, and the work on it pauses as it does on a large site.
  const catchUp = vi.spyOn(Recorder.prototype, 'catchUp').mockReturnValue(false);
  play(feed, samples(180, 210));
  catchUp.mockRestore();
  const pause = vi.spyOn(Watch.prototype, 'doJob').mockImplementationOnce(function* () {
    yield;
    return [];
  });
  while (pause.mock.calls.length === 0) feed.tick(at(211), () => false);
  pause.mockRestore();
  for (const second of [120, 150]) feed.push('IN', at(second), 900);
  for (const second of [212, 220, 230]) feed.tick(at(second));
  expect(windowsOf(store, 'H').map(({ measuredW }) => measuredW)).toEqual([100_000, 100_000, 500_000]);
});
