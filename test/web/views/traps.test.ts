import { expect, it } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import { testApp } from '../../support/app.js';
import { hasBrowser, openPage } from '../../support/browser.js';
import { meteredPlant, replayLeak } from '../../support/traps.js';

const SHEET = [
  ['Trap audit'],
  ['Tag No.', 'Section', 'Position (m)', 'Orifice (mm)', 'Condition'],
  ['<b>T-1', 'B', 40, 15, 'Blow through'],
  ['T-2', 'A', 10, 3, 'LK'],
  ['T-3', 'A', 20, 3, 'OK'],
];

it.skipIf(!hasBrowser)(
  'takes a trap survey from its spreadsheet to a confirmed repair',
  async () => {
    const { listen, plant, store } = await testApp(meteredPlant());
    await replayLeak(plant, store, 15, (hour) => (hour < 180 ? 1.5 : 0.85));
    const page = await openPage(`${await listen()}/#/traps`);
    const buffer = await writeExcelFile(SHEET).toBuffer();
    await page.getByLabel('Survey table').setInputFiles({ name: 'audit.xlsx', mimeType: 'application/zip', buffer });
    await page.getByLabel('Date of the survey').fill('2026-01-08');
    await page.getByRole('button', { name: 'Import' }).click();
    await page.getByText('items: 3, failed: 2').waitFor();

    await page.getByRole('link', { name: 'Work list' }).click();
    expect(await page.getByRole('table', { name: 'Work on L' }).innerText()).toMatch(
      /A at 10.m\s+Repair trap T-2.*B at 40.m\s+Repair trap <b>T-1/s,
    );

    await page.goBack();
    await page.getByLabel('<b>T-1').check();
    await page.getByRole('button', { name: 'Mark as repaired' }).click();
    await page.getByLabel('Day of the repair').fill('2026-01-12');
    await page.getByRole('button', { name: 'Mark', exact: true }).click();
    expect(await page.getByRole('region', { name: 'Since the repair' }).innerText()).toMatch(
      /Confirmed.*fell by 0\.6[4-6] ±/s,
    );
    expect(page.problems).toEqual([]);
  },
  180_000,
);
