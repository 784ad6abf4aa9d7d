/** Surveys of traps and leaks, and AM0017 written out. */
import { importTraps } from '../../src/surveys/traps/import.js';
import { replayInto } from './record.js';
import { surveyPlant } from './surveys.js';

export const TRAP_HEADER = 'date,id,section,position [m],service,state,orifice [mm],pressure [barg]';

export const trapTable = (rows, header = TRAP_HEADER) => [header, ...rows].join('\n');

export function importTrapRows(plant, store, rows, { header, name = 'traps.csv', ...options } = {}) {
  return importTraps(plant, store, { name, bytes: Buffer.from(trapTable(rows, header)) }, options);
}

/** In kg/s, for saturated steam that is choked. */
export function am0017(orificeMm, barg, { state = 1, service = 1.4 } = {}) {
  const psia = (barg + 1.01325) * 14.503774;
  return (state * service * 22.1 * (orificeMm / 25.4) ** 2 * Math.sqrt(0.75) * psia * 0.45359237) / 3600;
}

const START_MS = Date.parse('2026-01-05T00:00Z');

/** A steam line at 10 barg, with a flow meter at each end. */
export const meteredPlant = () =>
  surveyPlant({
    window: '1 h',
    staleAfter: '1 h',
    tags: { IN: { unit: 't/h' }, OUT: { unit: 't/h' } },
    weather: { airTemperature: '0 °C', windSpeed: '2.5 m/s' },
    retrofit: { costEach: { trap: '400 EUR' } },
    line: {
      sources: [{ id: 'in', flow: 'IN', pressure: '10 barg', temperature: '250 °C' }],
      consumers: [{ id: 'out', flow: 'OUT', pressure: '10 barg', temperature: '248.5 °C' }],
    },
  });

/**
 * From 5 January 2026. The load climbs by a third, and the inlet's meter reads 0.5 % high, so a plain comparison of
 * before and after would understate a fall. `leakAt` gives the leak in t/h at an hour.
 */
export function replayLeak(plant, store, days, leakAt) {
  const samples = Array.from({ length: 24 * days }, (_, hour) => {
    const OUT = 30 + hour / 36 + 3 * Math.sin(hour / 17);
    const IN = 1.005 * (OUT + leakAt(hour)) + 0.1 * Math.sin(hour ** 2);
    return Object.entries({ IN, OUT }).map(([tag, value]) => [tag, START_MS + hour * 3_600_000, value]);
  });
  return replayInto(plant, store, samples.flat(), START_MS + 100 * 86_400_000);
}
