import { spawnSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ALL_TIME } from '../../src/base/time.js';
import { ReportStore } from '../../src/store/reports.js';
import { connect } from '../../src/store/sqlite.js';
import { Store } from '../../src/store/store.js';
import { exported, output, ROOT, steamloss } from '../support/cli.js';
import { copyOfRecord } from './records.js';

it.each(['record-1', 'record-2', 'record-3'])('opens the data folder %s whole', async (name) => {
  const { data, exports } = copyOfRecord(name);
  for (const what of ['windows', 'fits', 'alarms']) expect(await exported(what, data)).toMatchObject(exports[what]);
  const store = new Store(data);
  expect(store.surveys.readings()).toMatchObject(exports.surveyReadings);
  expect(store.alarms.actionsOn(exports.actions[0].alarmId)).toMatchObject(exports.actions);
  expect(JSON.parse(new ReportStore(store.db).file({ month: '2026-01', revision: 1 }, 'json'))).toEqual(exports.report);
  store.close();
});

// A simulated plant after 24 days: commissioned, fitted, surveyed, with an acknowledged leak, a wet section and a report.
describe('the data folder record-1', () => {
  const name = 'record-1';

  it('carries on with what it has learned', async () => {
    const { data, config, file, exports } = copyOfRecord(name);
    await output(['replay', file('next-days.csv'), '--config', config, '--data', data]);
    const last = (await exported('windows', data)).at(-1);
    expect(Date.parse(last.start) - Date.parse(exports.windows.at(-1).start)).toBe(2 * 86_400_000);
    expect(last).toMatchObject({ fit: expect.any(String), expectedW: expect.any(Number) });
    expect(last.reasons).not.toContain('learning');
    const state = ({ id, clearedAt, acknowledgedBy }) => ({ id, clearedAt, acknowledgedBy });
    expect((await exported('alarms', data)).map(state)).toEqual(exports.alarms.map(state));
  });

  it.each(['2026-01-01', '2026-02-08'])('can be recomputed from %s', async (from) => {
    const { data, config, exports } = copyOfRecord(name);
    await output(['recompute', '--from', from, '--config', config, '--data', data]);
    expect(await exported('windows', data)).toMatchObject(
      exports.windows.map(({ start, line, measuredW }) => ({ start, line, measuredW: expect.closeTo(measuredW, 0) })),
    );
  });
});

describe('the data folder record-1, with a plant file that was edited before the upgrade', () => {
  function edited(change) {
    const record = copyOfRecord('record-1');
    const config = join(record.data, 'plant.yaml');
    const write = (edit) => writeFileSync(config, edit(readFileSync(record.config, 'utf8')));
    write(change);
    return { ...record, write, where: ['--config', config, '--data', record.data] };
  }

  it('leaves the past alone where the file contradicts it, and says so', async () => {
    const { data, where, exports } = edited((text) => text.replace(/ {6}- id: mid\n( {8}.*\n)+/, ''));
    const late = join(data, 'late.csv');
    writeFileSync(late, `time,HP_end_F\n${exports.windows[30].start},1\n`);
    expect(await steamloss(['replay', late, ...where])).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/HP before .* left as they are/),
    });
    expect(await exported('windows', data)).toMatchObject(exports.windows);
    expect(await exported('alarms', data)).toMatchObject(exports.alarms);
  });

  it('suggests a renaming, and carries the alarms over when it is declared later', async () => {
    const { data, where, write, exports } = edited((text) => text.replace('- id: HP\n', '- id: North\n'));
    expect((await steamloss(['alarms', ...where])).stderr).toContain('add "formerly: HP" to North');
    write((text) => text.replace('- id: HP\n', '- id: North\n    formerly: HP\n'));
    await output(['alarms', ...where]);
    const store = new Store(data);
    const known = exports.alarms.map(({ id, acknowledgedBy }) => ({
      id,
      acknowledgedBy,
      line: 'North',
      condition: expect.stringMatching(/^line\/North\//),
    }));
    expect(store.alarms.between()).toMatchObject(known);
    store.close();
  });
});

// Simulated works after 12 days, with a retired line, a renamed line and tag, a survey, an accepted leak, a standing one
// and a report. Its checkpoints are marked as another version's, so that nothing here depends on the estimator's state.
it('carries on in record-2, and fills its past with the plant as it was', async () => {
  const { data, config, file, exports } = copyOfRecord('record-2');
  const where = ['--config', config, '--data', data];
  await output(['replay', file('next-days.csv'), ...where]);
  const windows = await exported('windows', data);
  expect(windows.slice(0, exports.windows.length)).toMatchObject(exports.windows);
  expect(windows).toHaveLength(exports.windows.length + 24);
  const state = ({ id, clearedAt, acknowledgedBy }) => ({ id, clearedAt, acknowledgedBy });
  expect((await exported('alarms', data)).map(state)).toEqual(expect.arrayContaining(exports.alarms.map(state)));

  await output(['replay', file('first-hour.csv'), ...where]);
  const measured = ({ start, line, measuredW }) => ({ start, line, measuredW });
  const filled = await exported('windows', data);
  expect(filled.slice(0, 2).map(({ line }) => line)).toEqual(['MP', 'North']);
  expect(filled.slice(2).map(measured)).toEqual(windows.map(measured));
});

// record-2 half a day later, with a wind vane and a totalizer, in packed and recent rows and without checkpoints.
describe('the data folder record-3', () => {
  function sourcesIn(data) {
    const store = new Store(data);
    const inputs = [...store.inputs.between(ALL_TIME)].map((each) => ({
      ...each,
      tags: [...each.tags],
      balances: [...each.balances],
    }));
    const hours = store.learning.hours('HP', ALL_TIME);
    store.close();
    return JSON.parse(JSON.stringify({ inputs, hours }));
  }

  it('has the inputs and hours that were stored, and record-2 migrates to the same inputs', () => {
    const { data, exports } = copyOfRecord('record-3');
    expect(sourcesIn(data)).toMatchObject({ inputs: exports.inputs, hours: exports.hours });
    expect(sourcesIn(copyOfRecord('record-2').data).inputs).toMatchObject(exports.inputs.slice(0, 288));
  });

  it('carries on', async () => {
    const { data, config, file, exports } = copyOfRecord('record-3');
    await output(['replay', file('next-days.csv'), '--config', config, '--data', data]);
    const windows = await exported('windows', data);
    expect(windows.slice(0, exports.windows.length - 2)).toMatchObject(exports.windows.slice(0, -2));
    expect(windows).toHaveLength(exports.windows.length + 12);
  });
});

it('loses nothing when it is killed while it packs an older record, which then shrinks', async () => {
  const { data, exports } = copyOfRecord('record-1');
  const path = join(data, 'steamloss.db');
  const bytes = statSync(path).size;
  // With so small a cache, the unfinished work has reached the disk.
  const script = `
    import { Rows } from './dist/store/rows.js';
    import { Store } from './dist/store/store.js';
    import { Db } from './dist/store/database.js';
    const [{ save }, { sql }] = [Rows.prototype, Db.prototype];
    Db.prototype.sql = function (source) {
      this.connection.pragma('cache_size = 4');
      return sql.call(this, source);
    };
    let windows = 0;
    Rows.prototype.save = function (series, row) {
      if (series === 'HP' && ++windows === 200) process.kill(process.pid, 'SIGKILL');
      save.call(this, series, row);
    };
    new Store(process.argv[1]);`;
  const killed = spawnSync(process.execPath, ['--input-type=module', '--eval', script, data], { cwd: ROOT });
  expect(killed.signal).toBe('SIGKILL');
  expect(statSync(`${path}-wal`).size).toBeGreaterThan(0);
  const record = connect(path);
  expect(record.pragma('user_version', { simple: true })).toBe(5);
  record.close();
  new Store(data).close();
  expect(await exported('windows', data)).toMatchObject(exports.windows);
  expect(statSync(path).size).toBeLessThan(bytes);
});
