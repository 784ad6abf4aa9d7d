import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { exported, output, steamloss } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { hasReference, reference } from '../support/reference.js';

const [HOUR, DAY] = [3_600_000, 86_400_000];

describe.skipIf(!hasReference)('56 days of a plant that another program simulated', () => {
  const file = (name) => reference('plants/simulated', name);
  const data = scratch();
  const where = ['--config', file('plant.yaml'), '--data', data];
  let truth;
  let alarms;

  beforeAll(async () => {
    truth = JSON.parse(readFileSync(file('truth.json'), 'utf8'));
    await output(['survey', 'import', file('survey.csv'), ...where]);
    await output(['replay', file('history.csv.gz'), ...where]);
    alarms = await exported('alarms', data);
  }, 300_000);

  it('raises each fault once and in time, and nothing else', () => {
    const standIn = ({ line, kind, cause }) => line === 'HP' && kind === 'excess-loss' && cause === 'insulation';
    const found = alarms.filter((alarm) => !standIn(alarm));
    expect(found).toMatchObject([
      { line: 'HP', kind: 'excess-loss', cause: 'leak-or-meter' },
      { line: 'HP', kind: 'insulation', section: 'HP-3', clearedAt: null },
      { line: 'MP', kind: 'excess-loss', cause: 'insulation', clearedAt: null },
      { line: 'LP', kind: 'instrument', tag: 'LP_end_F' },
    ]);
    for (const [index, hours] of [2, 36, 24, 2].entries()) {
      const { start, end } = truth.faults[index];
      const afterMs = Date.parse(found[index].raisedAt) - Date.parse(start);
      expect(afterMs).toBeGreaterThan(0);
      expect(afterMs).toBeLessThan(hours * HOUR);
      if (end) expect(Date.parse(found[index].clearedAt)).toBeGreaterThan(Date.parse(end));
    }
    for (const { clearedAt } of alarms.filter(standIn))
      expect(Date.parse(clearedAt) - Date.parse(found[1].raisedAt)).toBeLessThan(12 * HOUR);
  });

  it('finds m within 0.03 and Nu within 5 %, inside its intervals', async () => {
    const asked = JSON.parse(await output(['fit', '--json', ...where]));
    const accepted = [...(await exported('fits', data)).slice(-4), ...asked].filter((fit) => fit.accepted);
    expect(accepted.map(({ scope }) => scope)).toContain('site');
    for (const { c, m, mInterval } of accepted) {
      expect(Math.abs(m - truth.m)).toBeLessThan(0.03);
      expect(mInterval[0] < truth.m && truth.m < mInterval[1]).toBe(true);
      for (const reynolds of [5e4, 3e5])
        expect(Math.abs((c * reynolds ** m) / (truth.c * reynolds ** truth.m) - 1)).toBeLessThan(0.05);
    }
  });

  it("models each line's loss within 3, 6 and 5 % once it is commissioned", async () => {
    const firstMs = Date.parse(truth.firstDayUtc);
    const windows = (await exported('windows', data)).filter(
      ({ start }) => Date.parse(start) >= firstMs + 21 * DAY && Date.parse(start) < firstMs + 42 * DAY,
    );
    const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
    expect(windows.filter(({ reasons }) => reasons.includes('learning'))).toEqual([]);
    for (const [line, limit] of [
      ['HP', 0.03],
      ['MP', 0.06],
      ['LP', 0.05],
    ]) {
      const modelW = mean(windows.filter((window) => window.line === line).map((window) => window.modelW));
      expect(Math.abs(modelW / mean(truth.lines[line].dailyJacketAndSupportLossW.slice(21, 42)) - 1)).toBeLessThan(
        limit,
      );
    }
  });

  it('lets a person list, acknowledge, shelve and accept from the command line', async () => {
    const [section, line] = alarms.filter(({ clearedAt }) => clearedAt === null);
    expect(await output(['alarms', ...where])).toContain(section.message);
    await output(['alarms', 'acknowledge', section.id, '--by', 'shift B', ...where]);
    await output(['alarms', 'shelve', section.id, '--for', '8 h', ...where]);
    await output(['alarms', 'accept', 'MP', ...where]);
    const after = await exported('alarms', data);
    expect(after.find(({ id }) => id === section.id)).toMatchObject({
      acknowledgedBy: 'shift B',
      shelvedUntil: expect.any(String),
      clearedAt: null,
    });
    expect(after.find(({ id }) => id === line.id)).toMatchObject({
      acceptedAt: expect.any(String),
      clearedAt: expect.any(String),
    });
    expect(await steamloss(['alarms', 'shelve', section.id, '--for', '8', ...where])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('has no unit'),
    });
    expect(await steamloss(['alarms', 'accept', 'XP', ...where])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('"XP"'),
    });
  });
});
