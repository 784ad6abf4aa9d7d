import { expect, it } from 'vitest';
import { testApp } from '../../support/app.js';
import { hasBrowser, openPage, PHONE } from '../../support/browser.js';

const PLANT = `site: { name: Works }
materials: { felt: { conductivity: 0.05 W/mK, maxTemperature: 150 °C } }
lines: [{ id: L, sections: [{ id: S, length: 1 m, jacketDiameter: 1 m }] }]`;

it("refuses a wrong case by its key, and doesn't read the daemon's environment", async () => {
  const { post } = await testApp(PLANT);
  const wrong = await post('/calc', { calculate: 'steam', conditions: { pressure: '10 bar' } });
  expect([wrong.statusCode, wrong.json().message]).toEqual([
    400,
    'conditions.pressure: "bar" could be gauge or absolute. Write "barg" or "bara".',
  ]);
  const prying = await post('/calc', { calculate: 'steam', name: `\${PATH}`, conditions: { pressure: '1 MPa' } });
  expect(prying.body).not.toContain(process.env.PATH);
});

it.skipIf(!hasBrowser)('calculates as the form is filled in, on a phone', async () => {
  const page = await openPage(`${await (await testApp(PLANT)).listen()}/#/calculators`, { viewport: PHONE });
  const result = () => page.getByRole('region', { name: 'Result' }).innerText();
  const choose = (label, value) => page.getByRole('combobox', { name: label }).selectOption(value);
  await choose(/^Insulation/, 'felt');
  await expect.poll(result).toContain('above its service limit of 150 °C');

  await choose(/^Insulation/, '');
  await choose(/^Place/, 'buried');
  const typed = {
    'Pipe, mm': 'DN 350',
    'Conductivity, W': '0.029',
    'Thickness, mm': '82.2',
    'Fluid temperature': '79',
  };
  for (const [label, text] of Object.entries(typed))
    await page.getByRole('textbox', { name: new RegExp(`^${label}`) }).fill(text);
  await expect.poll(result).toMatch(/Loss\s+30\.8 W\/m/);
  await page.locator('.chart canvas').waitFor();

  await page.getByRole('button', { name: 'Thickness', exact: true }).click();
  await page.getByLabel('Permitted loss').fill('30.8');
  await expect.poll(result).toMatch(/Thickness\s+82\.2 mm/);
  await page.getByLabel('Permitted loss').fill('1');
  await expect.poll(result).toContain('Permitted loss: No thickness reaches this.');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(PHONE.width);
  expect(page.problems).toEqual([]);
});
