import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { hasBrowser, openPage } from '../support/browser.js';
import { exported, output, ROOT, startDaemon, steamloss } from '../support/cli.js';
import { scratch } from '../support/folders.js';

/** The history takes long to make, so the tests share it. */
const data = scratch();

it('runs a simulated refinery over real OPC UA and MQTT, with its history, and carries on after a restart', async () => {
  const demo = await startDaemon(['demo', '--port', '0', '--data', data]);
  const openedMs = Date.now();
  onTestFinished(() => demo.stop('SIGKILL'));
  const { lines } = await (await fetch(`${demo.url}/api/v1/overview`)).json();
  expect(lines).toMatchObject(Array(3).fill({ stale: false, measuredW: expect.any(Number) }));
  await expect
    .poll(() => demo.stdout)
    .toMatch(/Simulated refinery.*\nLine.*\nHP +\d+.*good\nMP +\d+.*good\nLP +-?\d+.*good/);
  await expect.poll(async () => (await fetch(`${demo.url}/api/v1/ready`)).status).toBe(200);
  const traps = await (await fetch(`${demo.url}/api/v1/traps`)).json();
  expect(traps.repairs).toMatchObject([{ line: 'HP', verdict: 'confirmed' }]);
  expect(traps.lines[0].missingKgPerS).toBeGreaterThan(traps.lines[0].surveyedKgPerS);
  expect(await demo.stop()).toBe(0);
  expect(demo.stdout).not.toMatch(/ (missing|partial)$|NODE-OPCUA/m);

  const windows = await exported('windows', data);
  const alarms = await exported('alarms', data);
  expect(Date.parse(windows.at(-1).end) - Date.parse(windows[0].start)).toBeGreaterThan(45 * 86_400_000);
  const recent = windows.filter(({ end }) => Date.parse(end) > openedMs - 1_800_000);
  expect(recent.filter(({ coverage }) => coverage < 0.999)).toEqual([]);
  const printed = /kW at (\S+) UTC/.exec(demo.stdout)[1];
  expect(Date.parse(recent.findLast(({ end }) => end.includes(printed)).end)).toBeGreaterThan(openedMs - 2000);
  expect(windows.at(-1).fit).not.toBeNull();
  const standing = alarms.filter(({ clearedAt, kind }) => clearedAt === null && kind !== 'system');
  expect(standing.sort((a, b) => a.line.localeCompare(b.line))).toMatchObject([
    { kind: 'insulation', section: 'HP-3' },
    { kind: 'excess-loss', line: 'LP', cause: 'leak-or-meter' },
    { kind: 'excess-loss', line: 'MP', cause: 'leak-or-meter' },
  ]);
  expect([standing[1].diagnosis, ...standing[1].diagnosis.others].map(({ tag }) => tag)).toContain('LP_side_F');
  expect(windows.at(-1).linkInW).toBeGreaterThan(0);

  const again = await startDaemon(['demo', '--port', '0', '--data', data]);
  onTestFinished(() => again.stop('SIGKILL'));
  expect(await again.stop()).toBe(0);
  expect((await exported('windows', data)).slice(0, 1000)).toEqual(windows.slice(0, 1000));
}, 400_000);

it.skipIf(!hasBrowser)(
  "shows the demo's history, fit and alarm on the page, live, until the daemon stops",
  { timeout: 300_000 },
  async () => {
    const demo = await startDaemon(['demo', '--port', '0', '--data', data]);
    onTestFinished(() => demo.stop('SIGKILL'));
    const page = await openPage(demo.url);
    await page.getByText('Simulated data', { exact: true }).waitFor();

    const figure = page.getByRole('region', { name: 'Diagram of the site' });
    await expect.poll(() => figure.innerText()).toMatch(/letdown to MP\s\d/);
    const first = await figure.innerText();
    await expect.poll(() => figure.innerText()).not.toBe(first);

    await page.getByRole('img', { name: /^Where the heat went: Delivered \d/ }).waitFor();

    await page.getByRole('list', { name: 'Alarms' }).getByRole('link').first().click();
    await page.getByRole('region', { name: 'Alarm', exact: true }).getByRole('button', { name: 'Acknowledge' }).click();
    await page.getByLabel('Your name').fill('Shift A');
    await page.keyboard.press('Enter');
    await page.getByText('Acknowledged by Shift A').waitFor();
    expect((await exported('alarms', data)).filter(({ acknowledgedBy }) => acknowledgedBy === 'Shift A')).toHaveLength(
      1,
    );

    await page.getByRole('link', { name: 'Meters' }).click();
    await page.getByRole('row', { name: /LP_side_F.*Reads low/ }).waitFor();

    await page.getByRole('link', { name: 'Calibration' }).click();
    await page.getByText(/fitted to (this line|all lines)/).waitFor();
    await page.getByRole('img', { name: 'ln Nu against ln Re' }).locator('canvas').waitFor();

    const from = new Date(Date.now() - 100 * 86_400_000).toISOString();
    const { points } = await (await fetch(`${demo.url}/api/v1/lines/HP/trend?from=${from}`)).json();
    expect((Date.now() - Date.parse(points[0].start)) / 86_400_000).toBeGreaterThanOrEqual(45);

    // The fit's band is narrowest at its pivot, where it is the fit's own uncertainty.
    const { fit, curve } = await (await fetch(`${demo.url}/api/v1/lines/HP/calibration`)).json();
    expect(Math.min(...curve.map(({ lnUncertainty }) => lnUncertainty))).toBeCloseTo(fit.nuUncertainty, 2);
    expect(curve[0].lnUncertainty).toBeGreaterThan(fit.nuUncertainty);

    await demo.stop();
    await page.getByRole('alert').getByText('is not live').waitFor();
    expect(page.problems).toEqual([]);
  },
);

it("refuses to mix simulated data into a plant's record", async () => {
  const [data, folder] = [scratch(), join(ROOT, 'config', 'refinery-nights')];
  await output(['replay', join(folder, 'history.csv'), '--config', join(folder, 'plant.yaml'), '--data', data]);
  expect(await steamloss(['demo', '--port', '0', '--data', data])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('must not mix'),
  });
});
