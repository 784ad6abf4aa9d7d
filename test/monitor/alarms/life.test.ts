import { describe, expect, it } from 'vitest';
import { recompute } from '../../../src/pipeline/history/recompute.js';
import { replay } from '../../../src/pipeline/history/replay.js';
import { acceptPlace, actOnAlarm } from '../../../src/pipeline/record/alarm-actions.js';
import { lineStatus } from '../../../src/pipeline/record/line-status.js';
import { bench, commissioned, DAY, day, HOUR, plantText } from '../../support/bench-plant.js';
import { expectNear } from '../../support/near.js';

const leak = (share) => (values) => ({ F2: values.F1 * (1 - share) });
const who = (atMs) => ({ by: 'shift', atMs, note: null });

describe('commissioning', () => {
  it("learns the meters' offset within 21 days, and says that it is learning", async () => {
    const { plant, store, run, latest, alarms } = bench();
    await run(10, leak(0.012));
    expect(latest()).toMatchObject({ reasons: ['learning'], expectedW: null });
    expect(lineStatus(plant, store, plant.lines[0]).learnedShare).toBeCloseTo(10 / 19.5, 2);
    await run(21, leak(0.012));
    expect(latest().reasons).toEqual([]);
    expect(latest().expectedW / latest().measuredW).toBeCloseTo(1, 2);
    expectNear(lineStatus(plant, store, plant.lines[0]).meterOffsetShare, 0.012, 0.004);
    expect(alarms()).toEqual([]);
  });

  it('alarms meanwhile on a change, and keeps the alarm when the learning ends', async () => {
    const { run, alarms } = bench();
    await run(5);
    await run(6, leak(0.018));
    expect(alarms()).toHaveLength(1);
    await run(7, leak(0.04));
    expect(alarms()).toMatchObject([{ kind: 'excess-loss', cause: 'leak-or-meter', clearedAtMs: null }]);
    await run(25, leak(0.04));
    expect(alarms()).toMatchObject([{ clearedAtMs: null }]);
  });

  it('shows a gap from the first day as a finding, not as an alarm, and still sees a new leak on top', async () => {
    const { plant, store, run, latest, alarms } = bench();
    await run(22, leak(0.05));
    expect(latest().reasons).toEqual(['standing-gap']);
    expect(lineStatus(plant, store, plant.lines[0]).findings).toEqual([
      expect.stringContaining('t/h goes missing all the time'),
    ]);
    expect(latest().measuredW - latest().expectedW).toBeGreaterThan(2.8 * 451e3);
    expect(alarms()).toEqual([]);
    await run(23, leak(0.07));
    expect(alarms()).toHaveLength(1);
  });
});

describe('a leak', () => {
  it('is raised once within two hours, with its size and cost, and clears when it ends', async () => {
    const { run, alarms } = await commissioned();
    await run(23, leak(0.015));
    const [alarm] = alarms();
    expect(alarm).toMatchObject({ kind: 'excess-loss', cause: 'leak-or-meter', line: 'A', currency: 'EUR' });
    expect(alarm.raisedAtMs - day(21)).toBeLessThan(2 * HOUR);
    // 0.75 t/h holds 677 kW at the inlet and 668 kW at the outlet.
    expect(alarm.excessW / 1000).toBeCloseTo(672.5, -1);
    expect(alarm.costPerHour).toBeCloseTo(0.677 * 3.6 * 10, 0);
    expect(alarm.message).toMatch(
      /^A: .*0\.[78] t\/h more steam goes in than comes out, beyond the normal, since 22 Jan 00:\d0 \(\d+ kW, 24 EUR\/h\)\./,
    );
    expect(alarm.message).toContain(`(${Math.round(alarm.excessW / 1000)} kW`);
    await run(24);
    expect(alarms()).toHaveLength(1);
    expect(alarms()[0].clearedAtMs - day(23)).toBeLessThan(3 * HOUR);
    expect(alarms()[0].excessJ / (677e3 * 48 * 3600)).toBeCloseTo(1, 1);
  });

  it('is not raised by a short spike, however large', async () => {
    const { run, alarms } = await commissioned();
    await run(21 + 20 / 1440, leak(0.2));
    await run(22);
    expect(alarms()).toEqual([]);
  });

  it("doesn't chatter about its threshold", async () => {
    const { run, alarms } = await commissioned();
    await run(25, (values, timeMs) => leak(0.01 + 0.003 * Math.sin(timeMs / HOUR))(values));
    expect(alarms()).toMatchObject([{ clearedAtMs: null }]);
  });

  it('is not learned away when it grows over months', async () => {
    const { run, alarms } = await commissioned();
    await run(100, (values, timeMs) => leak((0.015 * (timeMs - day(21))) / (79 * DAY))(values));
    expect(alarms()).toMatchObject([{ cause: 'leak-or-meter', clearedAtMs: null }]);
  });

  it('is never cleared by lost data, or by a shutdown', async () => {
    const { run, alarms } = await commissioned();
    await run(22, leak(0.02));
    await run(23, () => ({ F2: undefined }));
    await run(24, () => ({ F1: 0, F2: 0, T1: 20, T2: 20, P: 0.1 }));
    expect(alarms().filter(({ kind }) => kind === 'excess-loss')).toMatchObject([{ clearedAtMs: null }]);
  });

  it("follows the line's own threshold and delay", async () => {
    const { run, alarms } = await commissioned(
      plantText({
        top: { alarms: { missingSteam: '5 %' } },
        line: { alarms: { missingSteam: '0.3 %', onDelay: '6 h' } },
      }),
    );
    await run(22, leak(0.005));
    expect((alarms()[0].raisedAtMs - day(21)) / HOUR).toBeCloseTo(6.3, 0);
  });
});

it('blames the insulation when the steam cools more, on a line with no sensors, survey or weather', async () => {
  const { run, alarms } = await commissioned();
  await run(22, () => ({ T2: 372 }));
  expect(alarms()).toMatchObject([{ kind: 'excess-loss', cause: 'insulation' }]);
  expect(alarms()[0].excessW / 1000).toBeCloseTo((611 * 8) / 20, -1);
});

describe('instruments', () => {
  it('names a frozen meter, and holds back the loss alarm that it would cause', async () => {
    const { plant, store, run, alarms, latest } = await commissioned();
    await run(22, (values) => ({ F1: values.F1 + 2, F2: 50 }));
    expect(alarms()).toMatchObject([{ kind: 'instrument', tag: 'F2', line: 'A' }]);
    expect(alarms()[0].raisedAtMs - day(21)).toBeLessThan(2 * HOUR);
    const gap = { quality: 'missing', coverage: 0, measuredW: null, reasons: ['frozen-tag: F2'] };
    expect(latest()).toMatchObject(gap);
    await run(23);
    expect(alarms()).toMatchObject([{ clearedAtMs: expect.any(Number) }]);
    // A late sample of another tag recalculates a window of the freeze.
    await replay(plant, store, (push) => push('T1', day(21.5) + 60_000, 400.5));
    expect(store.windows.get('A', day(21.5))).toMatchObject(gap);
    expect(alarms()).toHaveLength(1);
  });

  it('ends a freeze when the meter drops to 0 and stays there', async () => {
    const { run, alarms } = bench();
    await run(2);
    await run(2.5, () => ({ F2: 50 }));
    await run(3, () => ({ F1: 0, F2: 0, T1: 20, T2: 20, P: 0.1 }));
    expect(alarms()).toMatchObject([{ tag: 'F2', clearedAtMs: expect.any(Number) }]);
  });

  it("doesn't take a pressure that is steady for hours at a time as frozen", async () => {
    const { run, alarms } = bench();
    await run(12, (_, timeMs) => ({ P: 2 + 0.01 * (Math.floor(timeMs / (7 * HOUR)) % 2) }));
    await run(12.6, () => ({ P: 2 }));
    expect(alarms()).toEqual([]);
  });

  it.each([
    [undefined, 'T2 has sent no value'],
    [Number.NaN, 'T2 has been marked as bad'],
    [-9999, 'T2 has read outside its possible range'],
    [120, 'T2 has read a temperature at which the fluid would be in the wrong phase'],
  ])('names a thermometer that reads %s', async (T2, words) => {
    const { run, alarms } = bench();
    await run(1);
    await run(1.1, () => ({ T2 }));
    expect(alarms()).toMatchObject([
      { kind: 'instrument', tag: 'T2', message: expect.stringContaining(words), clearedAtMs: null },
    ]);
    await run(1.2);
    expect(alarms()).toMatchObject([{ clearedAtMs: expect.any(Number) }]);
  });

  it('reports a balance far below normal as a fault of measurement, with no cost', async () => {
    const { run, alarms } = await commissioned();
    await run(22, leak(-0.02));
    expect(alarms()).toMatchObject([{ kind: 'instrument', tag: null, line: 'A', costPerHour: null }]);
  });

  it('stays quiet through a shutdown and a restart', async () => {
    const { run, alarms } = await commissioned();
    await run(24, () => ({ F1: 0, F2: 0, T1: 20, T2: 20, P: 0.1 }));
    await run(24.1, (values) => ({ F2: 0.8 * values.F1, T2: 300 }));
    await run(26);
    expect(alarms()).toEqual([]);
  });
});

describe('what people do', () => {
  it('takes an accepted state as the new normal, and then watches from there', async () => {
    const { plant, store, run, alarms } = await commissioned();
    await run(22, leak(0.03));
    actOnAlarm(plant, store, { ...who(day(22)), alarmId: alarms()[0].id, action: 'accept' });
    await run(26, leak(0.03));
    expect(alarms()).toMatchObject([{ acceptedAtMs: day(22), clearedAtMs: day(22), acknowledgedBy: 'shift' }]);
    await run(27, leak(0.05));
    expect(alarms()).toHaveLength(2);
    // Part of the accepted 3 % may be the outlet meter reading low, which makes the new leak up to 3 % larger.
    expect(alarms()[1].excessW / (2 * 451e3) - 1.015).toBeCloseTo(0, 1);
  });

  it('takes a calibration that is announced beforehand without any alarm', async () => {
    const { plant, store, run, alarms } = await commissioned();
    acceptPlace(plant, store, plant.lines[0], undefined, who(day(21)));
    await run(25, leak(-0.03));
    expect(alarms()).toEqual([]);
  });

  it('keeps a condition shelved when it clears and comes back', async () => {
    const { plant, store, run, alarms } = await commissioned();
    await run(22, leak(0.02));
    actOnAlarm(plant, store, { ...who(day(22)), alarmId: alarms()[0].id, action: 'shelve', forMs: 3 * DAY });
    await run(23);
    await run(24, leak(0.02));
    expect(alarms().map(({ shelvedUntilMs }) => shelvedUntilMs)).toEqual([day(25), day(25)]);
  });

  it.each([0, 21.5, 24.3])('keeps alarms, actions and windows through a recompute from day %s', async (from) => {
    const { plant, store, run, alarms } = await commissioned();
    await run(22, leak(0.02));
    actOnAlarm(plant, store, { ...who(Date.UTC(2030, 0, 1)), alarmId: alarms()[0].id, action: 'accept' });
    await run(24, leak(0.02));
    await run(25, leak(0.04));
    actOnAlarm(plant, store, { ...who(day(25)), alarmId: alarms()[1].id, action: 'acknowledge' });
    const all = () => [alarms(), [...store.windows.between({ startMs: 0, endMs: day(30) })]];
    const before = all();
    await recompute(plant, store, day(from));
    expect(all()).toEqual(before);
    await run(26, leak(0.04));
    expect(alarms()).toMatchObject([
      { acceptedAtMs: expect.any(Number) },
      { acknowledgedBy: 'shift', clearedAtMs: null },
    ]);
  });
});
