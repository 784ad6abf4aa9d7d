import { describe, expect, it } from 'vitest';
import { hashSecret } from '../../../src/base/secret.js';
import { AccountStore } from '../../../src/store/accounts.js';
import { testApp } from '../../support/app.js';
import { hasBrowser, openPage } from '../../support/browser.js';
import { alarmOf, smallPlant } from '../../support/small-plant.js';

const SECRET = 'the night shift';

async function open(http) {
  const { store, listen } = await testApp(smallPlant({ http }));
  store.alarms.save(alarmOf({ id: 'a' }));
  const accounts = new AccountStore(store.db);
  accounts.save({ name: 'Shift A', role: 'operate', secretHash: await hashSecret(SECRET) });
  const page = await openPage(`${await listen()}/#/alarms`);
  const button = (name, within = page) => within.getByRole('button', { name, exact: true });
  const dialog = (name) => page.getByRole('dialog', { name });
  const signIn = async (secret = SECRET) => {
    await dialog('Sign in').getByLabel('Name').fill('shift a');
    await dialog('Sign in').getByLabel('Secret').fill(secret);
    await button('Sign in', dialog('Sign in')).click();
  };
  const acknowledgedBy = () => expect.poll(() => store.alarms.get('a').acknowledgedBy);
  return { page, store, accounts, button, dialog, signIn, acknowledgedBy };
}

describe.skipIf(!hasBrowser)('signing in on the page', () => {
  it('offers an operator what the role allows, records the name, and leaves nothing after signing out', async () => {
    const { page, store, button, dialog, signIn, acknowledgedBy } = await open('{}');
    await signIn('a wrong secret');
    await page.getByText('The name or the secret is wrong.').waitFor();
    await signIn();
    await page.getByText('Shift A · operate').waitFor();
    await button('Acknowledge').click();
    expect([await button('Shelve').count(), await button('Accept as normal').count()]).toEqual([1, 0]);
    expect(await page.getByLabel('Your name').count()).toBe(0);
    await button('Acknowledge', dialog('Acknowledge')).click();
    await acknowledgedBy().toBe('Shift A');

    await button('Sign out').click();
    await dialog('Sign in').waitFor();
    expect(await page.getByText('more steam goes in').count()).toBe(0);
    expect(store.db.sql('SELECT * FROM sessions').all()).toEqual([]);
    expect(page.problems).toEqual([]);
  });

  it('asks an anonymous viewer only at the first action, and then carries it out', async () => {
    const { page, button, dialog, signIn, acknowledgedBy } = await open('{ anonymous: true }');
    await button('Sign in').waitFor();
    await button('Acknowledge').click();
    await button('Acknowledge', dialog('Acknowledge')).click();
    await signIn();
    await acknowledgedBy().toBe('Shift A');
    expect(page.problems).toEqual([]);
  });

  it('asks again when the session has ended, and still takes the token', async () => {
    const { page, accounts, button, dialog, signIn, acknowledgedBy } = await open('{ token: the-token }');
    await signIn();
    await button('Sign out').waitFor();
    accounts.save({ name: 'Shift A', role: 'operate', secretHash: null });
    await page.getByText('Your session has ended.').waitFor();
    await button('Use the token instead').click();
    expect(await page.getByText('refused that token').count()).toBe(0);
    await page.locator('input[name=token]').fill('the-token');
    await button('Continue').click();
    await button('Acknowledge').click();
    await page.getByLabel('Your name').fill('Shift B');
    await button('Acknowledge', dialog('Acknowledge')).click();
    await acknowledgedBy().toBe('Shift B');
  });
});
