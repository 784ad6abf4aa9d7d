/** What administrators do to a plant file over the years, with default settings. */
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { recompute } from '../../../src/pipeline/history/recompute.js';
import { acceptPlace, actOnAlarm } from '../../../src/pipeline/record/alarm-actions.js';
import { lineStatus } from '../../../src/pipeline/record/line-status.js';
import { Recorder } from '../../../src/pipeline/record/recorder.js';
import { makeReport } from '../../../src/report/make.js';
import { backUp } from '../../../src/store/backup.js';
import { Store } from '../../../src/store/store.js';
import { scratch } from '../../support/folders.js';
import { openStore } from '../../support/record.js';
import { date, fill, works } from '../../support/works.js';

const MARCH = { startMs: date('03-01'), endMs: date('04-01') };
const NOW_MS = date('12-01');
const WHO = { by: 'Shift A', atMs: NOW_MS, note: 'seen' };
const LEAK = { faults: { HP: { leak: 0.2 } } };
const NO_SIDE = { faults: { HP: { side: 0 } } };

async function recordOf(plant, from, options) {
  const store = new Store(scratch());
  await fill(plant, store, from, '04-02', options);
  store.close();
  return () => {
    const folder = scratch();
    backUp(store.folder, join(folder, 'steamloss.db'));
    return openStore(folder);
  };
}

/** Each gives a copy of a sound record that ends with 1 April: one of three days, and one that has learned its normal. */
let short;
let learned;
beforeAll(async () => {
  short = await recordOf(works(), '03-30');
  learned = await recordOf(works({ lines: ['HP'] }), '03-14');
});

const march = (store) =>
  [...store.windows.between({ ...MARCH, startMs: date('03-30') })].map(({ line, startMs, measuredW }) => ({
    line,
    startMs,
    measuredW,
  }));
const reportOn = async (plant, store) => (await makeReport(plant, store, '2026-03', NOW_MS)).report;
const standing = (store) => store.alarms.active().filter(({ tag }) => tag === null);

describe('two rows of February, replayed after an edit in April, leave March as it was', () => {
  async function check(store, before, after, { earlier, now } = {}) {
    const [windows, report] = [march(store), await reportOn(before, store)];
    // 170 kW on each of two lines for two days are 59 GJ.
    expect(report.total.lossGJ).toBeGreaterThan(40);
    expect(await fill(after, store, '04-02', '04-02T06:00', now)).toMatch(/holds from 2026-04-02/);
    await fill(after, store, '02-10', '02-10T00:20', earlier);
    expect(march(store)).toEqual(windows);
    expect((await reportOn(after, store)).total.lossGJ / report.total.lossGJ).toBeCloseTo(1, 1);
    expect(standing(store)).toEqual([]);
  }

  it('when a consumer is removed', () => check(short(), works(), works({ side: false }), { now: NO_SIDE }));

  it('when a consumer is added', async () => {
    const before = works({ side: false });
    await check((await recordOf(before, '03-30', NO_SIDE))(), before, works(), { earlier: NO_SIDE });
  });

  it('when a line is renamed', () => check(short(), works(), works({ names: { HP: 'North' }, formerly: false })));
});

describe('a renamed tag', () => {
  const names = { HP_F: 'FI-101' };

  it('keeps its past through a recompute with "formerly"', async () => {
    const store = short();
    const before = march(store);
    expect(await recompute(works({ names }), store, MARCH.startMs)).toMatchObject({ changes: [], blanked: [] });
    expect(march(store)).toEqual(before);
  });

  it('is named without it, as is what gets blanked, and "formerly" brings that back', async () => {
    const store = short();
    const before = march(store);
    const notes = [];
    const { blanked } = await recompute(works({ names, formerly: false }), store, MARCH.startMs, {
      onNote: (note) => notes.push(note),
    });
    expect(notes).toEqual([expect.stringContaining('add "formerly: HP_F" to FI-101')]);
    expect(blanked[0]).toMatch(/balance of HP is blanked .* 2026-03 to 2026-04: .*FI-101/);
    await fill(works({ names }), store, '04-02', '04-02T01:00', { names });
    expect(march(store)).toEqual(before);
  });
});

it("keeps a retired line in its own months, and doesn't file them again", async () => {
  const store = short();
  const filed = await reportOn(works(), store);
  const retired = works({ lines: ['HP'] });
  expect(await reportOn(retired, store)).toEqual(filed);
  expect(await fill(retired, store, '04-02', '04-03')).toMatch(/has line MP, which the plant file doesn't/);
  expect(await reportOn(retired, store)).toEqual(filed);
  expect(filed.lines).toHaveLength(2);
  expect(store.windows.latest('MP').endMs).toBeLessThan(date('04-02T01:00'));
});

it.each([true, false])('keeps the alarm of a line that is renamed during a leak (formerly: %s)', async (formerly) => {
  const store = learned();
  await fill(works({ lines: ['HP'] }), store, '04-02', '04-03', LEAK);
  const [{ id, raisedAtMs }] = standing(store);
  actOnAlarm(works({ lines: ['HP'] }), store, { ...WHO, alarmId: id, action: 'acknowledge' });
  const notes = await fill(works({ lines: ['HP'], names: { HP: 'North' }, formerly }), store, '04-03', '04-05', LEAK);
  expect(notes).toContain(formerly ? 'is now that of North' : 'add "formerly: HP" to North');
  expect(standing(store)).toMatchObject([{ id, raisedAtMs, line: 'North', acknowledgedBy: 'Shift A' }]);
  expect(store.alarms.actionsOn(id)).toMatchObject([{ note: 'seen' }]);
});

it.each([true, false])(
  'watches a line that is accepted after its section in alarm was renamed (formerly: %s)',
  async (formerly) => {
    const store = learned();
    const wet = { faults: { HP: { wet: true } } };
    await fill(works({ lines: ['HP'] }), store, '04-02', '04-05', wet);
    expect(standing(store).map(({ section }) => section)).toContain('HP-1');
    const plant = works({ lines: ['HP'], names: { 'HP-1': 'Rack' }, formerly });
    await fill(plant, store, '04-05', '04-06', wet);
    expect(standing(store).map(({ section }) => section)).toContain('Rack');
    acceptPlace(plant, store, plant.lines[0], undefined, WHO);
    await fill(plant, store, '04-06', '04-09', wet);
    const known = standing(store).map(({ id }) => id);
    await fill(plant, store, '04-09', '04-10', { faults: { HP: { wet: true, leak: 0.2 } } });
    // A fifth of 29 MW.
    expect(standing(store).filter(({ id, excessW }) => !known.includes(id) && excessW > 3e6)).toHaveLength(1);
    expect(lineStatus(plant, store, plant.lines[0]).learnedShare).toBeGreaterThan(0);
  },
);

it.each([
  ['two days later', '04-05', '04-08'],
  ['at once', '04-03', '04-06'],
])(
  "dates an acceptance on the data's clock, so that a leak %s in a later file is raised",
  async (_name, from, until) => {
    const [store, plant] = [learned(), works({ lines: ['HP'] })];
    const small = { faults: { HP: { leak: 0.1 } } };
    await fill(plant, store, '04-02', '04-03', small);
    const [{ id }] = standing(store);
    actOnAlarm(plant, store, { ...WHO, alarmId: id, action: 'accept' });
    await fill(plant, store, '04-03', from, small);
    expect(standing(store)).toEqual([]);
    await fill(plant, store, from, until, { faults: { HP: { leak: 0.3 } } });
    const raised = standing(store);
    expect(raised).toMatchObject([{ line: 'HP', acceptedAtMs: null }]);
    await recompute(plant, store, date('04-01'));
    expect(standing(store)).toEqual(raised);
    expect(store.alarms.between().filter(({ acceptedAtMs }) => acceptedAtMs !== null)).toMatchObject([{ id }]);
  },
);

it('takes a false alarm out of the record and the report when a wrong unit is corrected', async () => {
  const wrong = works({ units: { HP_FO: 'klb/h' } });
  const store = openStore();
  await fill(works(), store, '03-30', '03-31');
  await fill(wrong, store, '03-31', '04-02');
  expect((await reportOn(wrong, store)).alarms).not.toEqual([]);
  const { changes } = await recompute(works(), store, MARCH.startMs);
  expect(changes).toContainEqual(
    expect.objectContaining({ line: 'HP', month: '2026-03', after: expect.objectContaining({ alarms: 0 }) }),
  );
  expect(store.alarms.between()).toEqual([]);
  const [corrected, sound] = [await reportOn(works(), store), await reportOn(works(), short())];
  expect(corrected).toMatchObject({ revision: 2, alarms: [], total: sound.total });
});

it('files no month while its results are being made again', async () => {
  const store = short();
  store.progress.redoFrom(MARCH.startMs);
  await expect(reportOn(works(), store)).rejects.toThrow(/being recalculated/);
  new Recorder(works(), store).catchUp();
  expect(await reportOn(works(), store)).toMatchObject({ revision: 1 });
});

it('keeps a standing alarm when the line, its section and its meters all get new names without "formerly"', async () => {
  const store = learned();
  await fill(works({ lines: ['HP'] }), store, '04-02', '04-02T12:00', LEAK);
  const [{ id }] = standing(store);
  const names = Object.fromEntries(
    ['HP', 'HP-1', 'HP_F', 'HP_FO', 'HP_FS', 'HP_T', 'HP_TO', 'P'].map((old) => [old, `New${old}`]),
  );
  await fill(works({ lines: ['HP'], names, formerly: false }), store, '04-02T12:00', '04-03', { ...LEAK, names });
  expect(standing(store)).toMatchObject([{ id, line: 'NewHP' }]);
});
