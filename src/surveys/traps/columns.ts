/** The columns of a survey of traps and leaks, and the words that contractors put in them. */
import { celsius } from '../../physics/constants.js';
import type { TrapService } from '../../physics/leak.js';
import type { TrapReading, TrapState } from '../../store/traps.js';
import { nameKey } from '../../tables/names.js';
import { quoted } from '../../tables/row.js';
import { type Cells, Layout, type Measure, RowProblem } from '../cells.js';

const PRESSURE = { dimension: 'pressure', range: [1e3, 16.5e6] } as const;

const MEASURES = {
  position: { dimension: 'length', range: [0, 1e6], also: ['chainage'] },
  // A plain "size" is that of the connection, which is many times the orifice.
  orifice: {
    dimension: 'length',
    range: [0, 0.1],
    also: ['orificeSize', 'orificeDiameter', 'orificeDia', 'hole', 'holeSize', 'holeDiameter'],
  },
  plume: { dimension: 'length', range: [0, 20], also: ['plumeLength'] },
  pressure: {
    ...PRESSURE,
    also: ['inletPressure', 'steamPressure', 'pressureIn', 'supplyPressure', 'operatingPressure', 'linePressure'],
  },
  backPressure: { ...PRESSURE, also: ['outletPressure', 'pressureOut', 'returnPressure'] },
  // A plain "temperature" is that of the trap's body.
  steamTemperature: { dimension: 'temperature', range: [celsius(0), celsius(800)], also: ['steamTemp'] },
  airTemperature: {
    dimension: 'temperature',
    range: [celsius(-70), celsius(70)],
    also: ['ambientTemperature', 'airTemp'],
  },
} as const satisfies Record<string, Measure>;

const TEXTS = {
  tag: [
    'tagNo',
    'tagNumber',
    'tag#',
    'trapId',
    'trapTag',
    'trapNo',
    'trapNumber',
    'trap#',
    'leakId',
    'leakNo',
    'id',
    'trap',
    'item',
  ],
  line: ['steamLine', 'header'],
  section: ['sectionId', 'segment'],
  location: ['place', 'area'],
  kind: [],
  state: ['condition', 'testResult', 'result', 'conditionCode', 'status'],
  service: ['application', 'duty'],
  metered: [],
} as const;

export type TrapColumns = Cells<keyof typeof MEASURES, keyof typeof TEXTS>;

export const TRAP_LAYOUT = new Layout<keyof typeof MEASURES, keyof typeof TEXTS>(MEASURES, TEXTS);

/** Reads a cell that holds one of a few things, each of which has several names. `BT - Blow through` is one too. */
function wordsFor<Value extends string>(what: string, names: Record<Value, string>): (written: string) => Value {
  const entries = Object.entries<string>(names).map(([value, words]) => [value as Value, words.split(', ')] as const);
  const known = new Map(entries.flatMap(([value, words]) => [value, ...words].map((word) => [nameKey(word), value])));
  const choices = entries.map(([value, [code]]) => (code && /^[A-Z]+$/.test(code) ? `${code} (${value})` : value));
  return (written) => {
    const parts = new Set(
      written
        .split(/\s[-–]\s|[():]/)
        .filter((part) => part.trim())
        .map((part) => known.get(nameKey(part))),
    );
    const found = known.get(nameKey(written)) ?? (parts.size === 1 ? [...parts][0] : undefined);
    if (found) return found;
    throw new RowProblem(
      `The ${what} ${quoted(written)} is not one that we know. Write one of: ${choices.join(', ')}.`,
    );
  };
}

/** The codes are those of UNFCCC AM0017. */
export const stateIn = wordsFor<TrapState>('state', {
  ok: 'OK, good, working, normal',
  blowing: 'BT, FO, blow through, blow thru, blowing through, blow by, failed open, fail open',
  leaking: 'LK, leak, passing',
  cycling: 'RC, rapid cycling, rapid cycle',
  plugged: 'PL, FC, CD, blocked, cold, failed closed, fail closed',
  flooded: 'FL, waterlogged',
  'out-of-service': 'OS, OOS, NIS, not in service, not in use, isolated',
  'not-tested': 'NT, untested, no access, inaccessible',
});

export const serviceIn = wordsFor<TrapService>('service', {
  drip: 'DR, drip leg, main drip, mains drip, drain, mains drainage, line drain',
  tracer: 'TR, tracing, trace, steam tracing',
  process: 'PR, coil, heater, heating, heat exchanger, exchanger, reboiler, unit heater, radiator',
  none: 'no condensate',
});

export const kindIn = wordsFor<TrapReading['kind']>('kind', { trap: 'steam trap', leak: 'steam leak, hole' });

export const answerIn = wordsFor('answer', { yes: 'y, true, x', no: 'n, false' });
