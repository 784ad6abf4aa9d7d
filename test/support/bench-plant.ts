/**
 * A plant whose every number can be worked out by hand: one line, constant steam, noise only where a test adds it.
 * IAPWS-IF97 gives 3248.2 kJ/kg at 2 MPa and 400 °C, 3204.2 at 380 °C and 3193.2 at 375 °C.
 * So 50 t/h that cools from 400 to 380 °C loses 611 kW, and each 1 % of missing steam is 451 kW.
 */
import { cpSync } from 'node:fs';
import { replay } from '../../src/pipeline/history/replay.js';
import { parsePlant } from '../../src/plant/load.js';
import { Store } from '../../src/store/store.js';
import { scratch } from './folders.js';

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;
export const START = Date.UTC(2025, 0, 1);
export const day = (days) => START + days * DAY;

export function plantText({ top = {}, line = {} } = {}) {
  const tags = { F1: 't/h', F2: 't/h', T1: '°C', T2: '°C', P: 'MPa' };
  return JSON.stringify({
    site: { name: 'Test', heatPrice: '10 EUR/GJ' },
    staleAfter: '10 min',
    tags: Object.fromEntries(Object.entries(tags).map(([name, unit]) => [name, { unit }])),
    lines: [
      {
        id: 'A',
        sources: [{ id: 'in', flow: 'F1', pressure: 'P', temperature: 'T1' }],
        consumers: [{ id: 'out', flow: 'F2', pressure: 'P', temperature: 'T2' }],
        ...line,
      },
    ],
    ...top,
  });
}

/** The flows ripple together, so that they are seen to move. */
export function steady(timeMs) {
  const flow = 50 + 0.2 * Math.sin(timeMs / 1e6);
  return { F1: flow, F2: flow, T1: 400, T2: 380, P: 2 };
}

/** A record that is fed ten-minute values, a stretch of days at a time. An undefined value is not sent. */
export function bench(text = plantText(), folder = scratch(), nowMs = START) {
  const plant = parsePlant(text);
  const store = new Store(folder);
  const run = (untilDay, change = () => ({}), base = steady) =>
    replay(plant, store, (push) => {
      for (; nowMs < day(untilDay); nowMs += 600_000) {
        const values = base(nowMs);
        for (const [tag, value] of Object.entries({ ...values, ...change(values, nowMs) }))
          if (value !== undefined) push(tag, nowMs, value);
      }
    });
  return {
    plant,
    store,
    run,
    alarms: () => store.alarms.between(),
    latest: (line = 'A') => store.windows.latest(line),
  };
}

const learned = new Map();

/** The same after 21 steady days, which are replayed only once. */
export async function commissioned(text = plantText()) {
  if (!learned.has(text)) {
    const folder = scratch();
    const { run, store } = bench(text, folder);
    await run(21);
    store.close();
    learned.set(text, folder);
  }
  const copy = scratch();
  cpSync(learned.get(text), copy, { recursive: true });
  return bench(text, copy, day(21));
}
