/** What happens to the demo's refinery, counted back from the moment when the demo first ran. */

import { DateTime } from 'luxon';
import { DAY_MS, HOUR_MS } from '../base/time.js';
import { designOf, type Fault } from './simulator/design.js';
import { Simulator } from './simulator/simulator.js';
import { REFINERY } from './simulator/traits.js';
import { DEMO_ZONE, trapFaults } from './surveys.js';

const SHORTEST_HISTORY_MS = 46 * DAY_MS;

function faults(nowMs: number): Fault[] {
  const ago = (days: number): number => nowMs - days * DAY_MS;
  return [
    { kind: 'leak', line: 'HP', share: 0.018, startMs: ago(23.4), endMs: ago(21) },
    { kind: 'frozen', line: 'LP', tag: 'LP_end_F', startMs: ago(12), endMs: ago(11.4) },
    { kind: 'meter', line: 'LP', tag: 'LP_side_F', share: -0.12, startMs: ago(9) },
    { kind: 'wet', line: 'HP', section: 'HP-3', resistance: 0.6, rampMs: 6 * HOUR_MS, startMs: ago(5) },
    { kind: 'leak', line: 'MP', share: 0.02, startMs: ago(3.3) },
  ];
}

/** The history holds the whole of last month, so that there is a report. */
export function demoSimulator(firstRunMs: number): Simulator {
  const lastMonthMs = DateTime.fromMillis(firstRunMs, { zone: DEMO_ZONE })
    .startOf('month')
    .minus({ months: 1 })
    .toMillis();
  const startMs = Math.floor(Math.min(lastMonthMs, firstRunMs - SHORTEST_HISTORY_MS) / HOUR_MS) * HOUR_MS;
  const design = { ...designOf(14, REFINERY), latitude: 42.54, longitude: 27.33, hasRainGauge: false };
  return new Simulator(design, startMs, [...faults(firstRunMs), ...trapFaults(design, firstRunMs)]);
}

/** The plant file's keys for the repair list. The standard, the costs and the budget are made up, like the plant. */
export const DEMO_REPAIRS = {
  retrofit: {
    standard: { insulation: [{ material: 'mineral-wool-mat', thickness: '200 mm' }] },
    cost: [{ upTo: 'DN 300', cost: '170 EUR/m' }, { upTo: 'DN 400', cost: '200 EUR/m' }, { cost: '240 EUR/m' }],
    costEach: { trap: '600 EUR', leak: '1500 EUR', hotSpot: '400 EUR' },
    budget: '450000 EUR',
  },
};
