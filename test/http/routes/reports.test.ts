import { DateTime } from 'luxon';
import { beforeAll, expect, it } from 'vitest';
import { makeReport } from '../../../src/report/make.js';
import { HOUR, hours, plain, recordOf } from '../../report/plants.js';
import { testApp } from '../../support/app.js';
import { hasBrowser, openPage } from '../../support/browser.js';

const APRIL = ['2025-04-01T00:00+03:00', '2025-05-01T00:00+03:00'];
const present = DateTime.now().setZone('Europe/Sofia').startOf('month');
const PRESENT = present.toFormat('yyyy-LL');

let api;
beforeAll(async () => {
  const firstHour = [present.toISO(), new Date(present.toMillis() + HOUR).toISOString()];
  const settings = { window: '1 s', lateness: '0 s', site: { name: '<i>Works</i>' } };
  const { plant, store, folder, save } = recordOf(settings, [...hours('HP', ...APRIL), ...hours('HP', ...firstHour)]);
  await makeReport(plant, store, '2025-04', Date.now());
  save(hours('HP', ...APRIL, { measuredW: 2e5 }));
  await makeReport(plant, store, '2025-04', Date.now());
  api = await testApp(plant, { data: folder });
});

it('lists the months, and serves each revision', async () => {
  const { months } = (await api.get('/reports')).json();
  expect(months.at(0)).toMatchObject({ month: PRESENT, state: 'to-date' });
  expect(months.at(-2)).toMatchObject({ month: '2025-05', state: 'no-data' });
  expect(months.at(-1).revisions.map(({ lossGJ }) => lossGJ)).toEqual([expect.closeTo(518.4), expect.closeTo(259.2)]);
  expect((await api.get('/reports/2025-04')).json().total.lossGJ).toBeCloseTo(518.4);
  expect((await api.get('/reports/2025-04?revision=1')).json().total.lossGJ).toBeCloseTo(259.2);
  const { headers, rawPayload } = await api.get('/reports/2025-04/report.pdf');
  expect(headers['content-disposition']).toBe('attachment; filename="report-2025-04-r2.pdf"');
  expect(rawPayload.subarray(0, 5).toString()).toBe('%PDF-');
});

it('makes the month to date on request, without filing it', async () => {
  const report = (await api.get(`/reports/${PRESENT}`)).json();
  expect(report).toMatchObject({ complete: false, revision: null });
  expect(report.total.lossGJ).toBeCloseTo(report.hours * 0.36, 6);
  expect((await api.get('/reports')).json().months[0].revisions).toEqual([]);
});

it.each([
  ['/reports/2025-05', 404, /no data for May 2025/],
  ['/reports/2025-04?revision=3', 404, /no revision 3/],
  ['/reports/2025-13', 400, /month such as 2026-03/],
  ['/reports/2025-04/report.doc', 400, /html, pdf, xlsx, json/],
])('refuses %s', async (path, statusCode, message) => {
  expect((await api.get(path)).json()).toMatchObject({ statusCode, message: expect.stringMatching(message) });
});

it.skipIf(!hasBrowser)('lists the reports on the page, shows one and downloads it', async () => {
  const page = await openPage(`${await api.listen()}/#/reports`);
  const replaced = page.getByRole('row', { name: /Revision 1, replaced/ });
  expect(plain(await replaced.innerText())).toMatch(/\b259\s.*2592 EUR/s);
  await replaced.getByRole('link').click();
  expect(plain(await page.frameLocator('iframe').locator('main').innerText())).toMatch(/<i>Works<\/i>.*259\.2 GJ/s);
  const saved = page.waitForEvent('download');
  await page.getByRole('button', { name: 'XLSX' }).click();
  expect((await saved).suggestedFilename()).toBe('report-2025-04-r1.xlsx');
  expect(page.problems).toEqual([]);
});
