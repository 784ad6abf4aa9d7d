import type { NodeId } from 'node-opcua-client';
import { findUnit } from '../../base/units.js';
import { TAG_DIMENSIONS } from '../../plant/yaml/outline.js';
import type { Server } from './server.js';

/** By UNECE Recommendation 20 code, whose letters are the bytes of a `unitId`. */
const SYMBOLS: Record<string, string> = {
  CEL: '°C',
  FAH: '°F',
  KEL: 'K',
  BAR: 'bar',
  MBR: 'mbar',
  PAL: 'Pa',
  KPA: 'kPa',
  MPA: 'MPa',
  PS: 'psi',
  KGS: 'kg/s',
  E93: 'kg/h',
  E18: 't/h',
  '4U': 'lb/h',
  KGM: 'kg',
  TNE: 't',
  LBR: 'lb',
  WTT: 'W',
  KWT: 'kW',
  MAW: 'MW',
  KWH: 'kWh',
  MWH: 'MWh',
  GV: 'GJ',
  MTS: 'm/s',
  KMH: 'km/h',
  HM: 'mph',
  KNT: 'kn',
  DD: 'deg',
  C81: 'rad',
  MQH: 'm³/h',
  P1: '%',
};

function symbolOf(property: unknown): string | undefined {
  const { unitId = -1, displayName } = (property ?? {}) as { unitId?: number; displayName?: { text?: string | null } };
  const shown = displayName?.text?.trim() || undefined;
  // The name can say what the code can't: gauge or absolute.
  if (shown && findUnit(shown, TAG_DIMENSIONS)) return shown;
  const code = String.fromCharCode(...[16, 8, 0].map((shift) => (unitId >> shift) & 0xff).filter(Boolean));
  return SYMBOLS[code] ?? shown;
}

/** Each node's unit by its EngineeringUnits property. A server that can't tell gives none. */
export async function readUnits(server: Server, nodeIds: readonly NodeId[]): Promise<(string | undefined)[]> {
  return (await server.properties(nodeIds, 'EngineeringUnits').catch(() => [])).map(symbolOf);
}
