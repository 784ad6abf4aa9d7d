/** The calculators' form as data, and the case that it stands for. */

import type { MaterialsReply } from '../../http/types.js';
import type { UnitSystem } from '../common/format.js';
import { DROP_FIELDS, LEAK_FIELDS } from './calculators-flow.js';

export type Mode = 'loss' | 'thickness' | 'leak' | 'pressure-drop';
/** What has been typed or chosen, by field. */
export type Values = Readonly<Record<string, string>>;
type BySystem = readonly [metric: string, us: string];

export interface FormField {
  /** Its place in the case, with dots. One that starts with `_` only steers the form. */
  key: string;
  label: string;
  hint?: string;
  /** For a number typed without one. */
  unit?: BySystem;
  initial?: string | BySystem;
  options?: readonly (readonly [value: string, text: string])[];
  shown?: (values: Values, mode: Mode) => boolean;
}

export const MATERIAL = 'section.insulation.0.material';
export const THICKNESS = 'section.insulation.0.thickness';

const SIZE: BySystem = ['mm', 'in'];
const DISTANCE: BySystem = ['m', 'ft'];
const DEGREES: BySystem = ['°C', '°F'];

const inAir = (values: Values): boolean => values._place !== 'buried';
const buried = (values: Values): boolean => values._place === 'buried';
const sizedFor =
  (...criteria: string[]) =>
  (values: Values, mode: Mode): boolean =>
    mode === 'thickness' && criteria.includes(values._criterion ?? '');
const hasRun = (values: Values, mode: Mode): boolean => mode === 'loss' || values._criterion === 'temperatureDrop';

export const FIELDS: readonly FormField[] = [
  {
    key: 'section.pipeDiameter',
    label: 'Pipe',
    hint: 'Outside diameter, or DN 200, NPS 8',
    unit: SIZE,
    initial: ['DN 200', 'NPS 8'],
  },
  { key: MATERIAL, label: 'Insulation', initial: 'rock-wool' },
  {
    key: 'section.insulation.0.conductivity',
    label: 'Conductivity',
    unit: ['W/(m·K)', 'Btu·in/(h·ft²·°F)'],
    initial: ['0.05', '0.35'],
    shown: (values) => values[MATERIAL] === '',
  },
  {
    key: THICKNESS,
    label: 'Thickness',
    hint: '0 for a bare pipe',
    unit: SIZE,
    initial: ['100', '4'],
    shown: (_, mode) => mode === 'loss',
  },
  {
    key: '_place',
    label: 'Place',
    initial: 'overhead',
    options: [
      ['overhead', 'Outdoors'],
      ['indoor', 'Indoors'],
      ['buried', 'Buried'],
    ],
  },
  { key: 'conditions.fluidTemperature', label: 'Fluid temperature', unit: DEGREES, initial: ['250', '480'] },
  { key: 'conditions.airTemperature', label: 'Air temperature', unit: DEGREES, initial: ['10', '50'], shown: inAir },
  {
    key: 'conditions.windSpeed',
    label: 'Wind speed',
    unit: ['m/s', 'mph'],
    initial: ['3', '7'],
    shown: (values) => values._place === 'overhead',
  },
  {
    key: 'section.emissivity',
    label: 'Jacket emissivity',
    hint: 'Bright metal 0.1, paint 0.9',
    initial: '0.28',
    shown: inAir,
  },
  {
    key: 'convection',
    label: 'Convection',
    initial: 'churchill',
    options: [
      ['churchill', 'Churchill'],
      ['iso-12241', 'ISO 12241'],
      ['astm-c680', 'ASTM C680-89'],
      ['kostov', 'Kostov'],
      ['ciobanca', 'Ciobanca'],
    ],
    shown: inAir,
  },
  {
    key: 'conditions.groundTemperature',
    label: 'Ground temperature',
    unit: DEGREES,
    initial: ['8', '46'],
    shown: buried,
  },
  { key: 'section.buried.depth', label: 'Depth to the axis', unit: DISTANCE, initial: ['1.2', '4'], shown: buried },
  {
    key: 'section.buried.soil',
    label: 'Soil conductivity',
    unit: ['W/(m·K)', 'Btu/(h·ft·°F)'],
    initial: ['1.6', '0.9'],
    shown: buried,
  },
  { key: 'section.localLossFactor', label: 'Local loss factor', hint: 'For valves and supports', initial: '1' },
  {
    key: '_criterion',
    label: 'Size for',
    initial: 'loss',
    shown: (_, mode) => mode === 'thickness',
    options: [
      ['loss', 'A loss'],
      ['heatFlux', 'A heat flux'],
      ['surfaceTemperature', 'A surface temperature'],
      ['noCondensation', 'No condensation'],
      ['temperatureDrop', 'A temperature drop'],
      ['timeToFreeze', 'A time to freeze'],
      ['economic', 'The least cost'],
      ['norm', 'The norm (Krashchenko)'],
      ['minimum', 'The minimum (Ciobanca)'],
    ],
  },
  { key: 'limit.loss', label: 'Permitted loss', unit: ['W/m', 'Btu/(h·ft)'], initial: '110', shown: sizedFor('loss') },
  {
    key: 'limit.heatFlux',
    label: 'Permitted heat flux',
    unit: ['W/m²', 'Btu/(h·ft²)'],
    initial: ['90', '30'],
    shown: sizedFor('heatFlux'),
  },
  {
    key: 'limit.surfaceTemperature',
    label: 'Permitted surface temperature',
    unit: DEGREES,
    initial: ['40', '105'],
    shown: sizedFor('surfaceTemperature'),
  },
  {
    key: 'conditions.relativeHumidity',
    label: 'Relative humidity',
    unit: ['%', '%'],
    initial: '80',
    shown: sizedFor('noCondensation'),
  },
  {
    key: 'limit.temperatureDrop',
    label: 'Permitted drop',
    unit: ['K', '°F'],
    initial: ['10', '18'],
    shown: sizedFor('temperatureDrop'),
  },
  {
    key: 'limit.timeToFreeze',
    label: 'Time until the first ice',
    unit: ['h', 'h'],
    initial: '24',
    shown: sizedFor('timeToFreeze'),
  },
  {
    key: 'limit.economic.heatPrice',
    label: 'Price of heat',
    unit: ['EUR/GJ', 'USD/MMBtu'],
    initial: '10',
    shown: sizedFor('economic'),
  },
  {
    key: 'limit.economic.insulationPrice',
    label: 'Price of insulation',
    hint: 'Installed',
    unit: ['EUR/m³', 'USD/ft³'],
    initial: ['450', '14'],
    shown: sizedFor('economic'),
  },
  {
    key: 'limit.economic.hours',
    label: 'In use each year',
    unit: ['h', 'h'],
    initial: '8000',
    shown: sizedFor('economic'),
  },
  { key: 'limit.economic.life', label: 'Life in years', initial: '15', shown: sizedFor('economic') },
  {
    key: 'limit.economic.discountRate',
    label: 'Discount rate',
    unit: ['%', '%'],
    initial: '8',
    shown: sizedFor('economic'),
  },
  { key: 'section.length', label: 'Length', hint: 'For the outlet and condensate', unit: DISTANCE, shown: hasRun },
  { key: 'conditions.flow', label: 'Flow', unit: ['t/h', 'lb/h'], shown: hasRun },
  {
    key: 'conditions.pressure',
    label: 'Pressure',
    hint: 'Alone, it means saturated steam',
    unit: ['barg', 'psig'],
    shown: hasRun,
  },
];

/** Loss and thickness are of one pipe, and share their form. */
export function fieldsOf(mode: Mode): readonly FormField[] {
  return mode === 'leak' ? LEAK_FIELDS : mode === 'pressure-drop' ? DROP_FIELDS : FIELDS;
}

export function inSystem(both: string | BySystem | undefined, system: UnitSystem): string {
  return typeof both === 'string' ? both : (both?.[system === 'metric' ? 0 : 1] ?? '');
}

export function initialValues(system: UnitSystem, mode: Mode = 'loss'): Values {
  return Object.fromEntries(fieldsOf(mode).map(({ key, initial }) => [key, inSystem(initial, system)]));
}

export function shownFields(values: Values, mode: Mode): FormField[] {
  return fieldsOf(mode).filter(({ shown }) => shown?.(values, mode) ?? true);
}

export type CaseData = Record<string, unknown>;

/** Sets a value at a dotted key, making the mappings and lists on the way. */
export function put(data: CaseData, key: string, value: unknown): CaseData {
  const steps = key.split('.');
  let at = data;
  for (const [index, step] of steps.slice(0, -1).entries()) {
    at[step] ??= steps[index + 1] === '0' ? [] : {};
    at = at[step] as CaseData;
  }
  at[steps.at(-1) ?? key] = value;
  return data;
}

/** The criteria that are chosen and have no number. */
const PLAIN_LIMITS: Record<string, unknown> = { noCondensation: true, norm: 'krashchenko', minimum: 'ciobanca' };

export function caseOf(values: Values, mode: Mode, system: UnitSystem, materials: MaterialsReply): CaseData {
  const data: CaseData = {
    calculate: mode,
    ...(fieldsOf(mode) === FIELDS && { section: { insulation: [{}] }, conditions: {} }),
  };
  for (const { key, unit } of shownFields(values, mode)) {
    const typed = values[key]?.trim() ?? '';
    if (typed === '' || key.startsWith('_')) continue;
    put(data, key, unit && Number.isFinite(Number(typed)) ? `${typed} ${inSystem(unit, system)}` : typed);
  }
  if (values._place === 'indoor') put(data, 'section.indoor', true);
  const criterion = values._criterion ?? '';
  if (mode === 'thickness' && criterion in PLAIN_LIMITS) put(data, `limit.${criterion}`, PLAIN_LIMITS[criterion]);
  const own = materials.find((each) => each.own && each.name === values[MATERIAL]);
  if (own) {
    const limit = (degreesC: number | null): string | undefined => (degreesC === null ? undefined : `${degreesC} °C`);
    data.materials = {
      [own.name]: { conductivity: own.conductivity, minTemperature: limit(own.minC), maxTemperature: limit(own.maxC) },
    };
  }
  return data;
}

/** A refusal with the form's labels in place of the case's keys. */
export function inFormWords(message: string, mode: Mode = 'loss'): string {
  return message.replace(/^([\w.[\]]+): /gm, (whole, path: string) => {
    const key = path.replaceAll('[0]', '.0');
    const label =
      fieldsOf(mode).find((field) => field.key === key)?.label ?? (key.startsWith('limit') ? 'Size for' : undefined);
    return label ? `${label}: ` : whole;
  });
}
