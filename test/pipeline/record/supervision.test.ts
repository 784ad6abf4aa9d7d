import { describe, expect, it } from 'vitest';
import { jobDayAt } from '../../../src/monitor/fit/daily.js';
import { aggregate } from '../../../src/monitor/windows/inputs.js';
import { SampleBuffer } from '../../../src/monitor/windows/series.js';
import { SystemAlarms } from '../../../src/pipeline/live/system-alarms.js';
import { actOnAlarm, announceUnshelved } from '../../../src/pipeline/record/alarm-actions.js';
import { Recorder } from '../../../src/pipeline/record/recorder.js';
import { adopt } from '../../../src/pipeline/versions/adopt.js';
import { bench, day, HOUR, plantText, steady } from '../../support/bench-plant.js';

const notifications = { hook: { type: 'webhook', url: 'http://127.0.0.1:1/never-called' } };
const events = (store) => store.outbox.peek('notification:hook', 10).map(({ payload }) => JSON.parse(payload).event);

/** Each window goes through a new live recorder, as if the daemon restarted every ten minutes. */
function runLive({ plant, store }, fromDay, toDay, change) {
  adopt(plant, store);
  for (let startMs = day(fromDay); startMs < day(toDay); startMs += 600_000) {
    const buffer = new SampleBuffer();
    for (const [tag, value] of Object.entries({ ...steady(startMs), ...change }))
      if (value !== undefined) buffer.of(tag).add(startMs, value);
    store.inputs.save(aggregate(plant, buffer, { startMs, endMs: startMs + 600_000 }));
    store.progress.noteLive(startMs);
    new Recorder(plant, store, { live: true }).catchUp();
  }
}

it('notifies of a live alarm once through restarts, and of a replayed one never', async () => {
  const run = bench(plantText({ top: { notifications } }));
  await run.run(1);
  await run.run(1.5, ({ F1 }) => ({ F2: 0.9 * F1 }));
  await run.run(2);
  expect(run.alarms()).toHaveLength(1);
  expect(events(run.store)).toEqual([]);
  runLive(run, 2, 2.25, { T2: undefined });
  runLive(run, 2.25, 2.5, {});
  expect(events(run.store)).toEqual(['raised', 'cleared']);
});

it('tells of an alarm that came back while shelved only when the shelving ends', async () => {
  const run = bench(plantText({ top: { notifications } }));
  const { plant, store } = run;
  runLive(run, 0, 0.125, { T2: undefined });
  actOnAlarm(plant, store, {
    alarmId: run.alarms()[0].id,
    action: 'shelve',
    forMs: 24 * HOUR,
    by: 'shift',
    atMs: day(0.125),
    note: null,
  });
  runLive(run, 0.125, 0.25, {});
  runLive(run, 0.25, 0.375, { T2: undefined });
  announceUnshelved(plant, store, day(1));
  expect(events(store)).toEqual(['raised', 'cleared']);
  for (const days of [1.2, 1.3]) announceUnshelved(plant, store, day(days));
  expect(events(store)).toEqual(['raised', 'cleared', 'raised']);
});

describe('the daily job', () => {
  it("belongs to the site's noon, on days of 23 hours too", () => {
    const plant = { site: { timezone: 'Europe/Sofia' } };
    expect(jobDayAt(plant, Date.parse('2026-03-29T05:00Z'))).toEqual({
      startMs: Date.parse('2026-03-28T10:00Z'),
      endMs: Date.parse('2026-03-29T09:00Z'),
    });
  });
});

describe('system alarms', () => {
  const influx = [{ part: 'influx', problem: 'InfluxDB is down.', sinceMs: 0 }];

  it('wait for the delay, survive a restart, and clear when the trouble is over', () => {
    const { plant, store, alarms } = bench(plantText({ top: { notifications } }));
    const first = new SystemAlarms(plant, store, 0);
    first.update(influx, 14_000);
    expect(alarms()).toEqual([]);
    first.update(influx, 15_000);
    const second = new SystemAlarms(plant, store, 20_000);
    second.update([], 21_000);
    second.update(influx, 22_000);
    expect(alarms()).toMatchObject([
      { kind: 'system', line: null, message: 'InfluxDB is down.', raisedAtMs: 15_000, clearedAtMs: null },
    ]);
    second.update([], 40_000);
    expect(alarms()).toMatchObject([{ clearedAtMs: 40_000 }]);
    expect(events(store)).toEqual(['raised', 'cleared']);
  });

  it('record a full disk as soon as the record can be written again', () => {
    const { plant, store, alarms } = bench();
    const system = new SystemAlarms(plant, store, 0);
    store.db.connection.pragma('query_only = ON');
    expect(() => system.update([{ part: 'disk', problem: 'The disk is full.', sinceMs: 1000 }], 1000)).toThrow();
    store.db.connection.pragma('query_only = OFF');
    system.update([], 60_000);
    expect(alarms()).toMatchObject([{ message: 'The disk is full.', raisedAtMs: 1000, clearedAtMs: 60_000 }]);
  });

  it('say so when the sources are connected but silent', () => {
    const { plant, store, alarms } = bench(
      plantText({ top: { connections: { mast: { type: 'mqtt', url: 'mqtt://127.0.0.1:1' } } } }),
    );
    new SystemAlarms(plant, store, day(0)).update([], day(0) + HOUR);
    expect(alarms()).toMatchObject([{ kind: 'system', message: expect.stringContaining('no value arrives') }]);
  });
});
