import { describe, expect, it } from 'vitest';
import { ReportStore } from '../../src/store/reports.js';
import { Store } from '../../src/store/store.js';
import { exported, output } from '../support/cli.js';
import { copyOfRecord } from './records.js';

// A simulated plant after 24 days: commissioned, fitted, surveyed, with an acknowledged leak, a wet section and a report.
describe.each(['record-1'])('the data folder %s', (name) => {
  it('opens whole', async () => {
    const { data, exports } = copyOfRecord(name);
    for (const what of ['windows', 'fits', 'alarms']) expect(await exported(what, data)).toMatchObject(exports[what]);
    const store = new Store(data);
    expect(store.surveys.readings()).toMatchObject(exports.surveyReadings);
    expect(store.alarms.actionsOn(exports.actions[0].alarmId)).toMatchObject(exports.actions);
    expect(JSON.parse(new ReportStore(store.db).file({ month: '2026-01', revision: 1 }, 'json'))).toEqual(
      exports.report,
    );
    store.close();
  });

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
