/** A filed month through edits of the plant file and through an upgrade, as the command sees them. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { copyOfRecord } from '../compatibility/records.js';
import { output } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { HOUR, near, plantFile } from './plants.js';

const bare = { sections: [] };
const lines = { HP: bare, MP: bare, LP: bare };

/** A site in UTC whose lines lose 100 kW each. */
function site() {
  const cwd = scratch({});
  const run = (...args) => output(args, { cwd });
  const edit = (ids, settings = {}) =>
    writeFileSync(
      join(cwd, 'plant.yaml'),
      plantFile({ ids, lines, ...settings, site: { timezone: 'UTC', ...settings.site } }),
    );
  const replay = (ids, from, to) => {
    const times = Array.from(
      { length: (Date.parse(to) - Date.parse(from)) / HOUR },
      (_, at) => Date.parse(from) + at * HOUR,
    );
    const rows = times.map((timeMs) => `${new Date(timeMs).toISOString()}${',1100,1000'.repeat(ids.length)}`);
    writeFileSync(join(cwd, 'history.csv'), [`time,${ids.map((id) => `${id}.in,${id}.out`)}`, ...rows].join('\n'));
    return run('replay', 'history.csv');
  };
  return { edit, replay, report: async (...args) => JSON.parse(await run('report', ...args, '--json')) };
}

it('keeps a filed month through edits, and counts each line for the time that it existed', async () => {
  const { edit, replay, report } = site();
  edit(['HP', 'MP']);
  await replay(['HP', 'MP'], '2025-03-28', '2025-04-11');
  const march = await report('2025-03');

  edit(['HP', 'LP'], {
    site: { name: 'New works', heatPrice: '20 EUR/GJ', co2: '50 kg/GJ' },
    lines: { ...lines, HP: { ...bare, id: 'High', formerly: 'HP' } },
  });
  await replay(['HP', 'LP'], '2025-04-11', '2025-05-02');
  expect(await report('2025-03')).toEqual(march);
  expect(await report('2025-03', '--refile')).toMatchObject({
    ...{ revision: 2, retiredLines: ['MP'], lines: [{ id: 'High' }, { id: 'MP' }] },
    total: { lossGJ: near(march.total.lossGJ), cost: near(march.total.cost), co2Kg: near(march.total.co2Kg) },
  });

  const april = await report('2025-04');
  expect(april.lines).toMatchObject([
    { id: 'High', hours: 720, cost: near(0.36 * (240 * 10 + 480 * 20)), co2Kg: near(0.36 * (240 * 60 + 480 * 50)) },
    { id: 'LP', hours: 480, gapHours: 0, coverage: 1, lossGJ: near(480 * 0.36) },
    { id: 'MP', hours: 240, gapHours: 0, coverage: 1, lossGJ: near(240 * 0.36) },
  ]);
  expect(april).toMatchObject({ total: { coverage: 1 }, previousMonth: { change: near(0) } });
});

it('keeps a month whose data ends early through an edit, and refiles it for a dated price', async () => {
  const { edit, replay, report } = site();
  edit(['HP', 'MP']);
  await replay(['HP', 'MP'], '2025-03-18', '2025-03-20');
  const march = await report('2025-03');
  edit(['HP'], { site: { heatPrice: '20 EUR/GJ' } });
  expect(await report('2025-03')).toEqual(march);
  edit(['HP'], { site: { heatPrice: [{ from: '2025-03-01', price: '30 EUR/GJ' }] } });
  expect(await report('2025-03')).toMatchObject({ revision: 2, total: { cost: near(2 * 744 * 0.36 * 30) } });
});

it('leaves a report of the released version as it was filed, until it is asked to refile it', async () => {
  const { data, config, exports } = copyOfRecord('record-1');
  const report = async (...more) =>
    JSON.parse(await output(['report', '2026-01', '--json', '-c', config, '-d', data, ...more]));
  expect(await report()).toEqual(exports.report);
  expect(await report('--unit', 'MWh')).toMatchObject({ revision: 1, energyUnit: 'MWh' });
  expect(await report('--refile')).toMatchObject({
    revision: 2,
    total: { measuredGJ: near(exports.report.total.measuredGJ), reconciledGJ: expect.any(Number) },
  });
});
