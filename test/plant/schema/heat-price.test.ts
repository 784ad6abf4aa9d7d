import { expect, it } from 'vitest';
import { parsePlant } from '../../../src/plant/load.js';
import { heatPriceAt } from '../../../src/plant/schema/heat-price.js';

const plantWith = (sitePrice, linePrice = undefined, more = '') =>
  parsePlant(`
site: { name: Works, timezone: Europe/Sofia, heatPrice: ${sitePrice} }
lines:
  - { id: HP, sources: [{ id: a, heat: 2 MW }], consumers: [{ id: b, heat: 1 MW }]${linePrice ? `, heatPrice: ${linePrice}` : ''} }
${more}`);

function perGJ({ site, lines }, time) {
  const price = heatPriceAt(site, lines[0], Date.parse(time));
  return price && `${Number((price.amount * 1e9).toPrecision(9))} ${price.currency}`;
}

it("changes the price at the site's midnight, in whatever order the list is written", () => {
  const plant = plantWith('[{ from: 2026-03-15, price: 36 EUR/MWh }, { price: 18 BGN/GJ }]');
  expect(perGJ(plant, '2026-03-14T21:59:59Z')).toBe('18 BGN');
  expect(perGJ(plant, '2026-03-14T22:00:00Z')).toBe('10 EUR');
});

it("uses the site's price until the line's own begins", () => {
  const plant = plantWith('9 EUR/GJ', '[{ from: 2026-03-15, price: 12 EUR/GJ }]');
  expect([perGJ(plant, '2026-03-01'), perGJ(plant, '2026-04-01')]).toEqual(['9 EUR', '12 EUR']);
});

it('has no price before the first', () => {
  expect(perGJ(plantWith('[{ from: 2026-03-15, price: 9 EUR/GJ }]'), '2026-03-01')).toBeUndefined();
});

it.each([
  ['[{ from: 15.03.2026, price: 9 EUR/GJ }]', /heatPrice\[0\]\.from: "15.03.2026" is not a date/],
  ['[{ from: 2026-02-30, price: 9 EUR/GJ }]', /"2026-02-30" is not a date/],
  ['[{ from: 2026-03-01, price: 9 EUR/GJ }, { from: 2026-03-01, price: 8 EUR/GJ }]', /\[1\]: Another price also/],
  ['[{ from: 2026-03-01, price: 9 }]', /\[0\]\.price: "9" is not a price/],
  ['[{ from: 2026-03-01 }]', /\[0\]\.price: Missing/],
  ['[]', /Add a price/],
  ['9 EUR/m', /"m" is a unit of length/],
  ['{ 2026-03-01: 9 EUR/GJ }', /or a list of \{ from/],
])('says what is wrong with %s', (price, message) => {
  expect(() => plantWith(price)).toThrow(message);
});

it('refuses to send reports through a channel that is not an e-mail one', () => {
  const more = `notifications: { hook: { type: webhook, url: "http://localhost/x" } }
reports: { email: { channel: hook } }`;
  expect(() => plantWith('9 EUR/GJ', undefined, more)).toThrow(
    /reports.email.channel: .* no e-mail channel called "hook"/,
  );
});
