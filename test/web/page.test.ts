import { readFileSync } from 'node:fs';
import { afterEach, describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { testApp } from '../support/app.js';
import { hasBrowser, openPage, PHONE } from '../support/browser.js';
import { LINKED, linkedPlant } from '../support/linked-plant.js';
import { alarmOf, hold, STEADY, smallPlant, windowOf } from '../support/small-plant.js';

const HOUR_MS = 3_600_000;
const pages = [];

afterEach(async () => {
  for (const page of pages.splice(0)) {
    await page.context().close();
    expect(page.problems).toEqual([]);
  }
});

async function open({ plant = smallPlant(), values = STEADY, alarms = [], windows = [], path = '', ...options } = {}) {
  const server = await testApp(plant);
  hold(server, values);
  for (const alarm of alarms) server.store.alarms.save(alarm);
  for (const window of windows) server.store.windows.save(window);
  const page = await openPage(`${await server.listen()}/${path}`, options);
  pages.push(page);
  const shows = (name) =>
    expect.poll(async () => (await page.getByRole('region', { name, exact: true }).innerText()).replace(/\s+/g, ' '));
  const press = (name, within = page) => within.getByRole('button', { name, exact: true }).click();
  return { ...server, page, shows, press };
}

describe.skipIf(!hasBrowser)('the page', () => {
  it('goes from a mark on the diagram to a diagnosis, acknowledges it, and sees a live update', async () => {
    const meter = { what: 'meter', tag: 'F-out', section: null, probability: 0.92 };
    const others = [{ what: 'leak', tag: null, section: null, probability: 0.06 }];
    const alarms = [alarmOf({ diagnosis: { ...meter, atMs: Date.now(), others } })];
    const windows = [0.1, 0.1, 0.4, 0.4].map((imbalanceKgPerS, at) =>
      windowOf(alarms[0].sinceMs + (at - 2) * HOUR_MS, HOUR_MS, { inflowKgPerS: 10, imbalanceKgPerS }),
    );
    const { page, shows, press, store, feed } = await open({ alarms, windows });
    await shows('Line MP').toMatch(/Instrument fault Loss [\d ]+ kW ± \d+ Cost [\d.]+ EUR\/h Wall .* Leak/);
    await page.getByRole('region', { name: 'Diagram of the site' }).getByRole('link', { name: 'crude' }).click();
    await shows('Diagnosis').toContain('Meter F-out 92 % Leak 6 %');
    await shows('What to check first').toMatch(/Check meter F-out.* Walk MP/);
    await shows('What changed').toContain('by the meters 0.36 t/h 1.44 t/h');
    await shows('Alarm').toContain('Not acknowledged');
    await press('Acknowledge');
    await page.getByLabel('Your name').fill('Shift A');
    await press('Acknowledge', page.getByRole('dialog'));
    await shows('Who did what').toContain('Acknowledged Shift A');
    expect(store.alarms.active()).toMatchObject([{ acknowledgedBy: 'Shift A' }]);

    await page.getByRole('link', { name: 'Overview' }).click();
    await shows('Diagram of the site').toContain('town 4 750 kW');
    hold({ feed }, { 'Q-out': 4.4 });
    await shows('Diagram of the site').toContain('town 4 400 kW');
  });

  it('draws branches and links apart, and explains them', async () => {
    const { page, shows } = await open({ plant: linkedPlant(), values: LINKED });
    await shows('Diagram of the site').toMatch(/turbine 14.4 t\/h tie 3.60 t\/h HP .* LP .* relief \(vent\) 1.80 t\/h/);
    const boxes = await page
      .locator('.piece, .link')
      .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));
    const overlap = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    expect(boxes).toHaveLength(19);
    expect(boxes.filter((a) => boxes.some((b) => overlap(a, b)))).toEqual([]);
    await page.getByRole('link', { name: 'LP', exact: true }).first().click();
    await shows('Why this number').toContain('tie Tie from East, running backwards 3.60');
    await shows('From the balance to the loss').toMatch(/Measured .* Meter error .* Loss .* Wall .* Modelled/);
  });

  it('shelves and accepts by keyboard alone', async () => {
    const { page, store } = await open({ alarms: [alarmOf()], path: '#/alarms' });
    const reach = async (text) => {
      await page.getByRole('button', { name: text, exact: true }).waitFor();
      while ((await page.evaluate(() => document.activeElement.textContent)) !== text) await page.keyboard.press('Tab');
      await page.keyboard.press('Enter');
      await page.getByRole('dialog').waitFor();
    };
    await reach('Shelve');
    await page.keyboard.type('Shift B\n');
    await page.getByText('Shelved until').waitFor();
    await reach('Accept as normal');
    await page.keyboard.press('Tab');
    await page.keyboard.type('New tracing\n');
    await page.getByRole('table', { name: 'History' }).waitFor();
    expect(store.alarms.actionsOn(alarmOf().id)).toMatchObject([
      { action: 'shelve', by: 'Shift B' },
      { action: 'accept', by: 'Shift B', note: 'New tracing' },
    ]);
  });

  it('counts how long an alarm lasted from the start of its cause, in the history too', async () => {
    const clearedAtMs = Date.now();
    const alarm = alarmOf({ sinceMs: clearedAtMs - 5 * HOUR_MS, clearedAtMs });
    const { page, shows } = await open({ alarms: [alarm], path: '#/alarms' });
    const history = page.getByRole('table', { name: 'History' });
    expect(await history.innerText()).toMatch(/\b5\sh/);
    await history.getByRole('link').click();
    await shows('Alarm').toContain('Lasted 5 h');
  });

  it('says when the daemon is lost, and recovers by itself', async () => {
    const { page, shows } = await open();
    await shows('Line MP').toMatch(/Loss \d/);
    await page.context().setOffline(true);
    await page.getByRole('alert').getByText('is not live').waitFor();
    await page.context().setOffline(false);
    await page.getByText('is not live').waitFor({ state: 'detached' });
  });

  it('marks stale figures and leaves them out of the total', async () => {
    const windows = [
      windowOf(Date.now() - 6 * HOUR_MS, HOUR_MS, { measuredW: 900_000, reconciledW: 900_000 }),
      windowOf(Date.now() - HOUR_MS, HOUR_MS, { line: 'Heat', measuredW: 240_000, reconciledW: 250_000 }),
    ];
    const { page, shows } = await open({ values: {}, windows });
    await shows('Line MP').toMatch(/Stale data .* No data for 5 h/);
    expect(await page.getByLabel('Site', { exact: true }).innerText()).toMatch(/^Loss\s250\skW\sonly 1 of 2 lines/);
  });

  it('names a failing tag only where a figure is unknown', async () => {
    const reasons = ['bad-quality: Q-out'];
    const windows = [
      windowOf(Date.now() - HOUR_MS, HOUR_MS, { line: 'Heat', measuredW: 9000, quality: 'partial', reasons }),
    ];
    const { 'Q-in': _in, 'Q-out': _out, ...values } = { ...STEADY, 'F-out': Number.NaN };
    const { shows } = await open({ values, windows });
    await shows('Line MP').toContain('No usable value from F-out');
    await shows('Line Heat').toContain('Measured 9.0 kW');
    await shows('Line Heat').not.toContain('No usable value');
  });

  it('does not call the heat that the ground takes convection', async () => {
    const plant = smallPlant().replace(
      'emissivity: 0.3, surfaceTemperature: Jacket,',
      'buried: { depth: 1.5 m, soil: 1.5 W/(m·K) }, groundTemperature: 8 °C,',
    );
    const { shows } = await open({ plant, path: '#/lines/MP' });
    await shows('Modelled loss').toContain('Conduction into the ground');
    await shows('Modelled loss').not.toContain('Convection');
  });

  it('explains a loss in either system of units, and remembers the choice', async () => {
    const { page, shows, press } = await open({ path: '#/lines/MP' });
    await shows('Why this number').toContain('station Source 36.00 F-in 8.99 P 250.0 T-in 2 943.2 superheated 29 432');
    await press('US');
    await page.reload();
    await shows('Why this number').toContain('79.37 F-in 130.3 P 482.0 T-in 1 265.4 superheated 100.43');
  });

  it('zooms by dragging, picks a window by clicking, and downloads what it shows', async () => {
    const endMs = Date.now() - (Date.now() % HOUR_MS);
    const windows = Array.from({ length: 200 }, (_, back) =>
      windowOf(endMs - (back + 1) * HOUR_MS, HOUR_MS, { measuredW: 1e6 }),
    );
    const { page, press } = await open({ path: '#/lines/MP', windows });
    await press('Balance and model');
    const { x, y, width, height } = await page
      .getByRole('img', { name: 'Loss by the balance' })
      .locator('canvas')
      .boundingBox();
    await page.mouse.move(x + 0.25 * width, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + 0.5 * width, y + height / 2);
    await page.mouse.up();
    const [download] = await Promise.all([page.waitForEvent('download'), press('Download CSV')]);
    // A quarter of the chart is a little more than a quarter of its week, as the axis takes some room.
    const rows =
      readFileSync(await download.path(), 'utf8')
        .trim()
        .split('\n').length - 1;
    expect(rows).toBeGreaterThanOrEqual(42);
    expect(rows).toBeLessThanOrEqual(46);
    await page.mouse.click(x + 0.4 * width, y + height / 2);
    await page.getByRole('heading', { name: 'The window from' }).waitFor();
  });

  it('asks for the token until it is right, and sends it with downloads', async () => {
    const { page, shows, press } = await open({ plant: smallPlant({ http: '{ token: right-token }' }) });
    await page.getByLabel('Token', { exact: false }).last().waitFor();
    for (const token of ['wrong-token', 'right-token']) {
      await page.locator('input[name=token]').fill(token);
      await press('Continue');
      if (token === 'wrong-token') await page.getByText('refused that token').waitFor();
    }
    await shows('Line MP').toMatch(/Loss \d/);
    await page.getByRole('link', { name: 'Tags' }).click();
    const [download] = await Promise.all([page.waitForEvent('download'), press('Download CSV')]);
    expect(readFileSync(await download.path(), 'utf8')).toContain('F-in,10,kg/s');
  });

  it('keeps names as text', async () => {
    const name = '<img src=x onerror=alert(1)> & "co"';
    const plant = smallPlant({ more: `  '${name}': { unit: °C }` }).replace('Test works', `'${name}'`);
    const { page } = await open({ plant, alarms: [alarmOf({ kind: 'instrument', tag: name, message: name })] });
    await page.getByRole('link', { name }).click();
    await page.getByRole('link', { name: `Open tag ${name}` }).click();
    await page.getByRole('cell', { name }).waitFor();
    expect(await page.title()).toBe(`Tags · ${name}`);
    expect(await page.locator('img').count()).toBe(0);
  });

  it.each([
    ['with data', STEADY],
    ['before any data', {}],
  ])('fits every view on a phone, %s', async (_, values) => {
    const { page } = await open({ values, alarms: [alarmOf()], viewport: PHONE, colorScheme: 'dark' });
    await page.getByRole('navigation').waitFor();
    const views = await page
      .getByRole('navigation')
      .getByRole('link')
      .evaluateAll((links) => links.map(({ hash }) => hash));
    for (const view of [...views, '#/lines/Heat', '#/calibration/Heat', '#/lines/none']) {
      const before = await page.title();
      await page.evaluate((hash) => (location.hash = hash), view);
      if (view !== '#/') await expect.poll(() => page.title()).not.toBe(before);
      await expect.poll(() => page.locator('[aria-busy=true]').count()).toBe(0);
      expect(await page.locator('main').innerText(), view).not.toMatch(/NaN|undefined|null|failed/);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), view).toBe(PHONE.width);
    }
  });

  it('lists many lines, the abnormal first', async () => {
    const ids = Array.from({ length: 60 }, (_, index) => `L${index}`);
    const lines = ids.map((id) => ({
      id,
      sources: [{ id: 'in', heat: 'Q' }],
      consumers: [{ id: 'out', heat: '1 MW' }],
    }));
    const plant = stringify({ site: { name: 'Large' }, window: '1 h', tags: { Q: { unit: 'MW' } }, lines });
    const { page, shows } = await open({ plant, values: { Q: 1.1 }, alarms: [alarmOf({ line: 'L42' })] });
    await shows('Lines').toMatch(/Cost L42 Alarm: leak or meter .* L0 Learning/);
    await page.getByLabel('Find a line').fill('l59');
    await expect.poll(() => page.getByRole('row').count()).toBe(2);
  });
});
