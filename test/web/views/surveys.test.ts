import { expect, it } from 'vitest';
import { testApp } from '../../support/app.js';
import { hasBrowser, openPage, PHONE } from '../../support/browser.js';
import { HEADER, importRows, MATRIX, row, surveyPlant, tableOf } from '../../support/surveys.js';

const fileOf = (name, text) => ({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });

it.skipIf(!hasBrowser)(
  'stores the mean of a region that is drawn on an uploaded image',
  async () => {
    const { listen, store } = await testApp(surveyPlant());
    const page = await openPage(`${await listen()}/#/surveys`);
    await page.getByLabel('Camera files').setInputFiles(fileOf('<b>"pipe", north.csv', MATRIX));
    await page.locator('.thermogram').scrollIntoViewIfNeeded();
    const box = await page.locator('.thermogram').boundingBox();
    const pixel = (x, y) => [box.x + ((x + 0.5) * box.width) / 40, box.y + ((y + 0.5) * box.height) / 30];
    await page.mouse.move(...pixel(30, 19));
    await page.mouse.down();
    await page.mouse.move(...pixel(5, 10));
    await page.mouse.up();
    await page.getByRole('combobox', { name: 'Section', exact: true }).selectOption('B');
    await page.getByRole('button', { name: 'Add this piece' }).click();
    const typed = {
      "Time on the site's clock": '2026-01-15T02:00',
      'Air temperature': '0',
      'Wind speed': '2.5',
      'Fluid temperature': '227',
    };
    for (const [label, value] of Object.entries(typed)) await page.getByLabel(label).fill(value);
    await page.getByRole('button', { name: 'Save the survey' }).click();

    await page.getByRole('link', { name: 'B', exact: true }).click();
    await page.getByRole('table', { name: 'Uncertainty budget' }).waitFor();
    await page.getByRole('button', { name: 'US', exact: true }).click();
    await expect
      .poll(() => page.getByRole('table', { name: 'Uncertainty budget' }).innerText())
      .toMatch(/Wind speed\s+0\.45\smph/);
    expect(store.surveys.readings()).toMatchObject([
      {
        section: 'B',
        timeMs: Date.parse('2026-01-15T01:00Z'),
        surfaceK: 285.15,
        airK: 273.15,
        pieces: [{ image: { name: '<b>"pipe", north.csv', region: '5,10,26,10' } }],
      },
    ]);
    expect(page.problems).toEqual([]);
  },
  180_000,
);

it.skipIf(!hasBrowser)(
  'goes from an uploaded table to the repair list and its figures, on a phone',
  async () => {
    const { listen, store } = await testApp(surveyPlant());
    const page = await openPage(`${await listen()}/#/surveys`, { viewport: PHONE });
    await page
      .getByLabel('Survey table')
      .setInputFiles(fileOf('walk.csv', tableOf([row('A', 6), row('B', 11), row('B', -2)])));
    await page.getByRole('button', { name: 'Import' }).click();
    await page.getByText(/Row 4, B: .* colder than the air/).waitFor();

    await page.getByRole('link', { name: 'Repairs' }).click();
    await page.getByText(/cost of a repair is unknown/).waitFor();
    await page.getByLabel('Cost of a repair').fill('200 EUR/m');
    await page.getByRole('button', { name: 'Recalculate' }).click();
    await expect.poll(() => page.locator('.chart canvas').count(), { timeout: 60_000 }).toBe(5);
    expect(await page.getByRole('table', { name: 'Ranking' }).getByRole('link').allTextContents()).toEqual(['B', 'A']);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.width);
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Download XLSX' }).click(),
    ]);
    expect(download.suggestedFilename()).toBe('repairs.xlsx');

    await page.getByText('A trial with a cost of 200 EUR/m.').waitFor();
    await page.getByLabel('Cost of a repair').fill('plenty');
    await page.getByRole('button', { name: 'Recalculate' }).click();
    await page
      .getByRole('alert')
      .getByText(/plenty/)
      .waitFor();
    expect(await page.locator('main').innerText()).not.toMatch(/A trial with|20\s000/);

    await page.getByRole('link', { name: 'Surveys', exact: true }).click();
    await page.getByRole('button', { name: 'Remove 2026-01-15-walk' }).click();
    await page.getByRole('dialog').getByRole('button', { name: 'Remove' }).click();
    await page.getByText('None yet.').waitFor();
    expect([store.surveys.readings(), page.problems]).toEqual([[], []]);
  },
  180_000,
);

it.skipIf(!hasBrowser)('keeps a survey of the same name and day beside a new one, and removes it', async () => {
  const { listen, store } = await testApp(surveyPlant());
  const page = await openPage(`${await listen()}/#/surveys`);
  const send = async (time, outcome) => {
    await page.getByLabel('Survey table').setInputFiles(fileOf('walk.csv', tableOf([row('A', 6, time)])));
    await page.getByRole('button', { name: 'Import' }).click();
    await page.getByText(outcome).waitFor();
  };
  await send('2026-01-15T01:00Z', 'Added survey 2026-01-15-walk');
  await send('2026-01-15T21:00Z', 'Added survey 2026-01-15-2-walk');
  await send('2026-01-15T21:00Z', 'Nothing changed in survey 2026-01-15-2-walk');
  expect(store.surveys.list().map(({ id }) => id)).toEqual(['2026-01-15-walk', '2026-01-15-2-walk']);

  await page.reload();
  await page.getByRole('button', { name: 'Remove 2026-01-15-2-walk' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Remove' }).click();
  await expect.poll(() => store.surveys.list().map(({ id }) => id)).toEqual(['2026-01-15-walk']);
  expect(page.problems).toEqual([]);
});

it.skipIf(!hasBrowser)("draws the jacket's temperature along a line, with a hot spot where it was found", async () => {
  const { listen, store, plant } = await testApp(surveyPlant());
  const pieces = [`${row('A', 6)},0,`, `${row('B', 7)},10,`, `${row('B', 90)},50,2`, `${row('B', 8)},100,`];
  await importRows(plant, store, pieces, { header: `${HEADER},position [m],pieceLength [m]` });
  const page = await openPage(`${await listen()}/#/surveys`);
  const chart = page.getByRole('img', { name: "The jacket's temperature along L" });
  const canvas = chart.locator('canvas');
  /** The first and last column of pixels that is drawn in blue, and the middle of what is red. */
  const drawn = () =>
    canvas.evaluate((element) => {
      const { data, width } = element.getContext('2d').getImageData(0, 0, element.width, element.height);
      const [blue, red] = [[], []];
      for (let at = 0; at < data.length; at += 4) {
        const point = { x: (at / 4) % width, y: Math.floor(at / 4 / width) };
        if (data[at + 3] > 200 && Math.abs(data[at] - data[at + 2]) > 50)
          (data[at] > data[at + 2] ? red : blue).push(point);
      }
      const middle = (key) => red.reduce((sum, point) => sum + point[key], 0) / red.length;
      const xs = blue.map(({ x }) => x);
      const hot = { x: middle('x'), y: middle('y') };
      return { hot, share: (hot.x - Math.min(...xs)) / (Math.max(...xs) - Math.min(...xs)) };
    });
  // B follows the 100 m of A, so the spot is at 150 m of 200.
  await expect.poll(async () => (await drawn()).share).toBeCloseTo(0.75, 1);
  const written = await page.evaluateHandle(() => {
    const [texts, { fillText }] = [[], CanvasRenderingContext2D.prototype];
    CanvasRenderingContext2D.prototype.fillText = function (...args) {
      texts.push(args[0]);
      fillText.apply(this, args);
    };
    return texts;
  });
  await canvas.hover({ position: (await drawn()).hot });
  await expect.poll(async () => (await written.jsonValue()).join()).toMatch(/B at 50\sm: 90(\.0)?\s°C/);
  expect(await page.getByRole('table', { name: 'Hot spots' }).innerText()).toMatch(/B\s+50\s+2\.0\s+90/);
  expect(page.problems).toEqual([]);
});
