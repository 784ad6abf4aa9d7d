import { join } from 'node:path';
import { linearRegression } from 'simple-statistics';
import { expect, it } from 'vitest';
import { emptyFit } from '../../../src/monitor/fit/fit.js';
import { loadPlant } from '../../../src/plant/load.js';
import { testApp } from '../../support/app.js';
import { output, ROOT } from '../../support/cli.js';
import { scratch } from '../../support/folders.js';
import { smallPlant, windowOf } from '../../support/small-plant.js';

it("plots the paper's own nights, through which its refit runs", async () => {
  const [config, history] = ['plant.yaml', 'history.csv'].map((name) => join(ROOT, 'config', 'refinery-nights', name));
  const data = scratch();
  await output(['replay', history, '--config', config, '--data', data]);
  const { get, plant } = await testApp(loadPlant(config), { data });
  const replies = await Promise.all(plant.lines.map(({ id }) => get(`/lines/${id}/calibration?days=3660`)));
  const points = replies.flatMap((reply) => reply.json().points);
  const { m, b } = linearRegression(points.map(({ reynolds, nusselt }) => [Math.log(reynolds), Math.log(nusselt)]));
  // The refit of Kostov et al. (2022) in expected.json, with the tolerances stated there.
  expect(points).toHaveLength(15);
  expect(Math.abs(m - 0.592)).toBeLessThan(0.01);
  expect(Math.abs((Math.exp(b) * 1e5 ** m) / 333 - 1)).toBeLessThan(0.02);
});

it("draws the standards for the line's jacket, and no band without a fit", async () => {
  const { conditions, curve, standards, fit } = (
    await (await testApp(smallPlant())).get('/lines/MP/calibration')
  ).json();
  expect(conditions.diameterM).toBeCloseTo(0.5, 9);
  // ISO 12241 at 8 m/s: 8.9 × 8^0.9 / 0.5^0.1 = 61.98 W/(m²·K).
  const iso = standards.find(({ name }) => name === 'iso-12241').curve.at(-1);
  expect(iso).toMatchObject({ windMPerS: 8, convectionWPerM2K: expect.closeTo(61.98, 2) });
  for (const { nusselt, reynolds } of curve) expect(nusselt).toBeCloseTo(0.23 * reynolds ** 0.56, 6);
  expect([fit, curve[0].lnUncertainty]).toEqual([null, null]);
});

it('answers for a record of one second', async () => {
  const { get, store } = await testApp(smallPlant());
  store.windows.save(windowOf('2026-03-10T01:00Z', 1000));
  expect((await get('/lines/MP/calibration')).json()).toMatchObject({ line: 'MP', points: [] });
});

it('has nothing to draw for a line without sections', async () => {
  const reply = await (await testApp(smallPlant())).get('/lines/Heat/calibration');
  expect(reply.json()).toMatchObject({ conditions: null, points: [], curve: [] });
});

it("lists a scope's fits, newest first", async () => {
  const { get, store } = await testApp(smallPlant());
  for (const [scope, day] of [
    ['MP', 1],
    ['MP', 2],
    ['MP', 3],
    ['site', 4],
  ])
    store.fits.save(emptyFit(scope, Date.UTC(2026, 0, day), 'robust', day, []));
  expect((await get('/fits?scope=MP&to=2026-02-01&limit=2')).json().map(({ n }) => n)).toEqual([3, 2]);
  expect((await get('/fits?to=2026-02-01')).json()).toMatchObject([{ scope: 'site', at: '2026-01-04T00:00:00.000Z' }]);
});
