import { afterAll, expect, it } from 'vitest';
import { hasBrowser, openPage } from '../support/browser.js';
import { exported, startDaemon } from '../support/cli.js';
import { scratch } from '../support/folders.js';

let demo;
afterAll(() => demo?.stop());

it.skipIf(!hasBrowser)(
  "shows the demo's history, fit and alarm, live, until the daemon stops",
  { timeout: 300_000 },
  async () => {
    const data = scratch();
    demo = await startDaemon(['demo', '--port', '0', '--data', data]);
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
