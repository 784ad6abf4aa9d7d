/** Surveys of traps and leaks, and AM0017 written out. */
import { importTraps } from '../../src/surveys/traps/import.js';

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
