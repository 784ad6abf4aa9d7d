/** The forms of the calculators for a leak and for a pressure drop. */
import type { FormField, Values } from './calculators-form.js';

const SIZE = ['mm', 'in'] as const;
const DISTANCE = ['m', 'ft'] as const;
const DEGREES = ['°C', '°F'] as const;
const GAUGE = ['barg', 'psig'] as const;

const seenAs =
  (...kinds: string[]) =>
  (values: Values): boolean =>
    kinds.includes(values._seen ?? '');

export const LEAK_FIELDS: readonly FormField[] = [
  {
    key: '_seen',
    label: 'What leaks',
    initial: 'trap',
    options: [
      ['trap', 'A failed trap'],
      ['hole', 'A hole'],
      ['plume', 'A visible plume'],
    ],
  },
  {
    key: 'orifice',
    label: 'Orifice',
    hint: 'Its diameter, not that of the pipe',
    unit: SIZE,
    initial: ['3', '0.125'],
    shown: seenAs('trap', 'hole'),
  },
  { key: 'plume', label: 'Length of the plume', unit: DISTANCE, initial: ['1.5', '5'], shown: seenAs('plume') },
  { key: 'airTemperature', label: 'Air temperature', unit: DEGREES, initial: ['15', '60'], shown: seenAs('plume') },
  {
    key: 'state',
    label: 'State',
    initial: 'blowing',
    options: [
      ['blowing', 'Blowing through'],
      ['leaking', 'Leaking'],
      ['cycling', 'Cycling rapidly'],
    ],
    shown: seenAs('trap'),
  },
  {
    key: 'service',
    label: 'Service',
    initial: 'drip',
    options: [
      ['drip', 'Drip leg'],
      ['tracer', 'Tracer'],
      ['process', 'Process'],
      ['none', 'No condensate'],
    ],
    shown: seenAs('trap'),
  },
  { key: 'pressure', label: 'Pressure', unit: GAUGE, initial: ['10', '150'] },
  { key: 'backPressure', label: 'Back pressure', hint: 'Empty for the atmosphere', unit: GAUGE, shown: seenAs('trap') },
  { key: 'temperature', label: 'Steam temperature', hint: 'Empty for saturated steam', unit: DEGREES },
  { key: 'hours', label: 'In use each year', unit: ['h', 'h'], initial: '8760' },
  { key: 'heatPrice', label: 'Price of heat', unit: ['EUR/GJ', 'USD/MMBtu'], initial: '10' },
  { key: 'co2', label: 'CO₂ of that heat', unit: ['kg/GJ', 'lb/MMBtu'] },
];

export const DROP_FIELDS: readonly FormField[] = [
  {
    key: 'section.pipeDiameter',
    label: 'Pipe',
    hint: 'Outside diameter, or DN 200, NPS 8',
    unit: SIZE,
    initial: ['DN 200', 'NPS 8'],
  },
  { key: 'section.wallThickness', label: 'Wall', unit: SIZE, initial: ['8', '0.322'] },
  { key: 'section.length', label: 'Length', unit: DISTANCE, initial: ['300', '1000'] },
  { key: 'section.lossCoefficient', label: 'K of the fittings', hint: 'Bends and valves together', initial: '0' },
  { key: 'section.rise', label: 'Rise', hint: 'Of the outlet above the inlet', unit: DISTANCE },
  {
    key: 'conditions.fluid',
    label: 'Fluid',
    initial: 'steam',
    options: [
      ['steam', 'Steam'],
      ['water', 'Water'],
    ],
  },
  { key: 'conditions.flow', label: 'Flow', unit: ['t/h', 'lb/h'], initial: ['20', '44000'] },
  { key: 'conditions.pressure', label: 'Pressure', unit: GAUGE, initial: ['10', '150'] },
  { key: 'conditions.fluidTemperature', label: 'Fluid temperature', hint: 'Empty for saturated steam', unit: DEGREES },
];
