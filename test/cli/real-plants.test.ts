import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { exported, output, ROOT } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { hasReference, reference } from '../support/reference.js';

const off = (value, expected) => Math.abs(value / expected - 1);

describe("a refinery's five nights (Kostov et al. 2022)", () => {
  const folder = join(ROOT, 'config', 'refinery-nights');
  const expected = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));
  const data = scratch();
  const where = ['--config', join(folder, 'plant.yaml'), '--data', data];
  let windows;

  beforeAll(async () => {
    await output(['replay', join(folder, 'history.csv'), ...where]);
    windows = await exported('windows', data);
  });

  it.each(['LP', 'MP', 'HP'])('gives the measured and modelled loss of %s', (line) => {
    const nights = windows.filter((window) => window.line === line);
    expect(nights).toHaveLength(5);
    for (const [night, { measuredW, modelW, convectiveW, radiativeW, supportsW }] of nights.entries()) {
      expect(measuredW / 1e6).toBeCloseTo(expected.measuredMW[line][night], 6);
      expect(off(modelW / 1e3, expected.modelKWWithPublishedCorrelation[line][night])).toBeLessThan(0.02);
      expect(convectiveW + radiativeW + supportsW).toBeCloseTo(modelW, 3);
    }
  });

  it("refits the paper's fifteen points", async () => {
    const fits = JSON.parse(await output(['fit', '--method', 'log-linear', '--json', ...where]));
    const site = fits.find(({ scope }) => scope === 'site');
    const { n, m, r2, nuAtRe100000, mStandardError } = expected.siteLogLinearFit;
    expect(fits.map(({ scope }) => scope)).toEqual(['LP', 'MP', 'HP', 'site']);
    expect(site.n).toBe(n);
    expect(Math.abs(site.m - m)).toBeLessThan(0.01);
    expect(site.r2).toBeCloseTo(r2, 2);
    expect(site.mStandardError).toBeCloseTo(mStandardError, 2);
    expect(off(site.c * 1e5 ** site.m, nuAtRe100000)).toBeLessThan(0.02);
  });

  it('changes nothing when it is replayed again', async () => {
    await output(['replay', join(folder, 'history.csv'), ...where]);
    expect(await exported('windows', data)).toEqual(windows);
  });
});

it.skipIf(!hasReference)("gives a power plant's balance from 1846 rows in US units, out of order", async () => {
  const expected = JSON.parse(readFileSync(reference('plants/power-plant/expected.json'), 'utf8'));
  const data = scratch();
  await output([
    'replay',
    reference('data/historian/steam_idaes_data_small.csv'),
    '--config',
    reference('plants/power-plant/plant.yaml'),
    '--data',
    data,
  ]);
  const windows = await exported('windows', data);
  expect(windows).toHaveLength(expected.windows);
  expect(Date.parse(windows[0].start)).toBe(Date.parse(expected.first.start));
  expect(off(windows[0].measuredW, expected.first.measuredW)).toBeLessThan(0.001);
  expect(
    off(windows.reduce((sum, { measuredW }) => sum + measuredW, 0) / windows.length, expected.meanMeasuredW),
  ).toBeLessThan(0.001);
});
