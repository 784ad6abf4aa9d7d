/** Debian's chromium, one for each test file. The page comes from dist/web, so build first. */
import { chromium } from 'playwright-core';
import { afterAll } from 'vitest';
import { installed } from './servers.js';

export const hasBrowser = installed('chromium') !== undefined;

export const WALL = { width: 1920, height: 1080 };
export const PHONE = { width: 390, height: 844 };

let launched;
afterAll(async () => (await launched)?.close());

/**
 * Opens an address in a fresh profile and gives Playwright's page. Options are those of `browser.newContext`.
 * `page.problems` collects uncaught errors, breaches of the content security policy and requests to other origins.
 */
export async function openPage(url, options = {}) {
  launched ??= chromium.launch({ executablePath: installed('chromium') });
  const context = await (await launched).newContext({ viewport: WALL, ...options });
  context.setDefaultTimeout(60_000);
  const page = Object.assign(await context.newPage(), { problems: [] });
  page.on('pageerror', (error) => page.problems.push(error.message));
  page.on('console', (message) => {
    if (message.text().includes('Content Security Policy')) page.problems.push(message.text());
  });
  page.on('request', (request) => {
    const { origin, protocol } = new URL(request.url());
    if (protocol !== 'data:' && origin !== new URL(url).origin) page.problems.push(`Asked for ${request.url()}`);
  });
  await page.goto(url);
  return page;
}
