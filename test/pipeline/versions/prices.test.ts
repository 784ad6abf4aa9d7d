/** An edit of prices must leave the past its cost, unless it says from when it holds. */
import { expect, it } from 'vitest';
import { adopt } from '../../../src/pipeline/versions/adopt.js';
import { Timeline } from '../../../src/pipeline/versions/timeline.js';
import { heatPriceAt } from '../../../src/plant/schema/heat-price.js';
import { HEAT_LINE, openStore, plantOf } from '../../support/record.js';

const day = (month, date = 1) => Date.UTC(2026, month - 1, date);
const eur = (amount) => `${amount} EUR/GJ`;
const from = (month, amount) => ({ from: `2026-0${month}-01`, price: eur(amount) });

/** Each edit is used for a month, from March on. */
function timelineOf(edits) {
  const store = openStore();
  const plants = edits.map(({ site, line, co2 }) =>
    plantOf({ site: { name: 'Works', heatPrice: site, co2 }, lines: [{ ...HEAT_LINE, heatPrice: line }] }),
  );
  for (const [index, plant] of plants.entries()) {
    adopt(plant, store);
    store.inputs.save({ startMs: day(3 + index), endMs: day(4 + index), tags: new Map(), balances: new Map() });
  }
  return new Timeline(plants.at(-1), store);
}

it.each([
  ['a line gets its own price', [{ site: [from(1, 10)] }, { site: [from(1, 10)], line: eur(20) }], [10, 10, 20, 20]],
  ['a line loses its own price', [{ site: [from(1, 10)], line: eur(20) }, { site: [from(1, 10)] }], [20, 20, 10, 10]],
  [
    "the site's price rose before the line got its own",
    [{ site: [{ price: eur(8) }, from(3, 10)] }, { site: [{ price: eur(8) }, from(3, 10)], line: eur(20) }],
    [8, 10, 20, 20],
  ],
  ['one price replaces a list', [{ site: [from(1, 10), from(3, 11)] }, { site: eur(12) }], [10, 11, 12, 12]],
  [
    'a list follows that one price',
    [{ site: [from(1, 10)] }, { site: eur(12) }, { site: [from(5, 14)] }],
    [10, 10, 12, 14],
  ],
  ['a dated price is entered late', [{ site: eur(8) }, { site: [{ price: eur(8) }, from(3, 10)] }], [8, 10, 10, 10]],
  ['a dated price is taken back', [{ site: [{ price: eur(8) }, from(3, 10)] }, { site: eur(8) }], [8, 8, 8, 8]],
  ["the first price is a line's", [{}, { line: eur(20) }, { site: eur(9), line: eur(21) }], [20, 20, 20, 21]],
])('prices February to May when %s', (_name, edits, expected) => {
  const timeline = timelineOf(edits);
  const perGJ = (month) =>
    1e9 * heatPriceAt(timeline.siteAt(day(month)), { heatPrice: timeline.pricesOf('H') }, day(month, 15)).amount;
  expect([2, 3, 4, 5].map(perGJ)).toEqual(expected.map((amount) => expect.closeTo(amount, 9)));
});

it('gives the time without a CO₂ factor the first one, whatever follows it', () => {
  const timeline = timelineOf([{}, { co2: '60 kg/GJ' }, { co2: '50 kg/GJ' }]);
  expect([3, 4, 5].map((month) => Math.round(1e9 * timeline.siteAt(day(month, 15)).co2KgPerJ))).toEqual([60, 60, 50]);
});
