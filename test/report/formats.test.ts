import readExcelFile from 'read-excel-file/node';
import { beforeAll, describe, expect, it } from 'vitest';
import { makeReport } from '../../src/report/make.js';
import { hasBrowser, openPage } from '../support/browser.js';
import { installed } from '../support/servers.js';
import { accounted, alarm, hours, LATER, MARCH, plain, poppler, recordOf } from './plants.js';

const hasPoppler = installed('pdftotext') !== undefined;
const NAME = '=1+1 <b>Нефтохим</b> & Płock Żółć "Brașov Țară"';
const MESSAGE = '=HYPERLINK("x") </td><script>document.title = "run"</script> {energy} $& \u0007end';
const IDS = ['Пара-16', 'Główna', 'Țeavă'];

let made;
beforeAll(async () => {
  const values = { modelW: 9e4, baselineW: 9e4, expectedW: 5e4, airC: 4, windMPerS: 2 };
  const windows = IDS.flatMap((id, at) =>
    hours(id, MARCH[0], '2026-03-21T00:00+02:00', {
      ...values,
      ...accounted((at + 1) * 40, (at + 1) * 10),
      reconciledUncertaintyW: (at + 1) * 5e3,
      measuredW: (at + 1) * 1e5,
    }),
  );
  const alarms = Array.from({ length: 40 }, (_, at) => {
    const since = Date.parse('2026-03-02T10:00+02:00') + at * 7_200_000;
    const times = [since, since + 3_600_000].map((each) => new Date(each).toISOString());
    return alarm(...times, { line: IDS[0], message: at === 0 ? MESSAGE : `Leak number ${at}.` });
  });
  const { plant, store } = recordOf({ ids: IDS, site: { name: NAME, simulated: true } }, windows, alarms);
  made = await makeReport(plant, store, '2026-03', LATER);
});

// 600 kW for 480 h measured and 263 h estimated, at 10 EUR/GJ and 60 kg/GJ; 50 kW avoidable for 40 h.
// Half of it is loss: 802.44 GJ, a fifth in leaks. A tenth of each line's is ±50.0 GJ in quadrature and ±80.2 in sum,
// which gives ±53.8 GJ at a correlation of 0.1, and is printed as ±50.
const TOTALS = /All lines\s+800\s+±50\s+640\s+160\s+8 ?000 EUR\s+48\b/;

it("widens the site's range by what its lines' errors share", () => {
  expect(made.report.total.reconciledUncertaintyGJ).toBeCloseTo(53.8, 1);
});

describe.skipIf(!hasPoppler)('the PDF', () => {
  const pages = () => poppler('pdftotext', made.files.pdf, '-layout').split('\f').slice(0, -1).map(plain);

  it("answers the director's questions on page one", () => {
    for (const text of [
      '3 lines lost 800 GJ',
      '640 GJ through the walls',
      'Cost',
      'Recoverable',
      'for the weather',
      'February 2026',
      'March 2025',
      'What to do next',
      'Day by day',
    ])
      expect(pages()[0]).toContain(text);
  });

  it('has the year to date, and then the method in an appendix', () => {
    expect(pages().join('')).toMatch(/2026 to date.*Mar\s+800\s+±50.*\nAppendix: method/s);
  });

  it('has the totals, and names in Cyrillic, Polish and Romanian', () => {
    const text = pages().join('');
    expect(text).toMatch(TOTALS);
    for (const name of [NAME, ...IDS.map((id) => `Line ${id}`)]) expect(text).toContain(name);
  });

  it("numbers its pages, marks each as simulated, and repeats a table's head", () => {
    const all = pages();
    for (const [at, page] of all.entries())
      expect(page).toMatch(new RegExp(`Simulated data\\s+Page ${at + 1} of ${all.length}`));
    const withAlarms = all.filter((page) => page.includes('Leak number'));
    expect(withAlarms.length).toBeGreaterThan(1);
    for (const page of withAlarms) expect(page).toMatch(/Alarm\s+Where\s+From/);
    expect(all.join('').match(/Leak number/g)).toHaveLength(39);
  });

  it('embeds its fonts and holds no bitmap', () => {
    const rows = (program, ...flags) =>
      poppler(program, made.files.pdf, ...flags)
        .trim()
        .split('\n')
        .slice(2);
    expect(rows('pdffonts').map((row) => /DejaVu.* yes yes yes/.test(row))).toEqual([true, true]);
    expect(rows('pdfimages', '-list')).toEqual([]);
  });
});

it.skipIf(!hasBrowser)("shows in a browser with nothing else to fetch, and users' text as text", async () => {
  const page = await openPage('about:blank');
  const fetched = [];
  page.on('request', (request) => fetched.push(request.url()));
  await page.setContent(made.files.html.toString());
  const text = plain(await page.innerText('body'));
  expect(text).toMatch(TOTALS);
  expect(text).toContain(NAME);
  expect(text).toContain(MESSAGE.replace(' \u0007', ' '));
  expect(await page.locator('script').count()).toBe(0);
  expect(await page.locator('figure svg').count()).toBe(5);
  expect(fetched).toEqual([]);
});

it('gives the spreadsheet real numbers and dates, which add up, and text that stays text', async () => {
  const sheets = Object.fromEntries((await readExcelFile(made.files.xlsx)).map(({ sheet, data }) => [sheet, data]));
  const column = (sheet, title) => sheets[sheet].slice(1).map((row) => row[sheets[sheet][0].indexOf(title)]);
  const sum = (sheet, title) => column(sheet, title).reduce((total, value) => total + value, 0);
  for (const sheet of ['Lines', 'Daily']) {
    expect(sum(sheet, 'Loss (GJ)')).toBeCloseTo(802.44, 6);
    expect(sum(sheet, 'Cost of loss (EUR)')).toBeCloseTo(8024.4, 6);
    expect(sum(sheet, 'Measured (GJ)')).toBeCloseTo(1036.8, 6);
    expect(sum(sheet, 'Estimated (GJ)')).toBeCloseTo(568.08, 6);
    expect(sum(sheet, 'Cost (EUR)')).toBeCloseTo(16048.8, 6);
  }
  expect(sheets.Summary.find(([label]) => label === 'Heat lost (GJ)')[1]).toBeCloseTo(1604.88, 6);
  expect(sum('Alarms', 'Energy (GJ)')).toBeCloseTo(7.2, 6);
  expect(sum('Daily', 'Hours')).toBe(3 * 743);
  expect(column('Daily', 'Date').at(-1)).toEqual(new Date('2026-03-31T00:00Z'));
  expect(column('Daily', 'Measured (GJ)').at(-1)).toBeNull();
  expect(Math.abs(column('Alarms', 'Since')[0] - Date.parse('2026-03-02T10:00Z'))).toBeLessThan(2);
  expect(sheets.Summary[1][0]).toBe(NAME);
  expect(column('Alarms', 'Message')[0]).toBe(MESSAGE.replace('\u0007', ' '));
});
