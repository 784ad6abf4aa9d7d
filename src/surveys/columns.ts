/** The columns of an infrared survey's table. */
import { celsius } from '../physics/constants.js';
import { isTimeName } from '../tables/time-column.js';
import { type Cells, Layout, type Measure } from './cells.js';

const HOT = { dimension: 'temperature', range: [celsius(-70), celsius(800)] } as const;
const AMBIENT = { dimension: 'temperature', range: [celsius(-70), celsius(70)] } as const;
const RADIANT = { dimension: 'temperature', range: [celsius(-100), celsius(300)] } as const;
const ANGLE = { dimension: 'angle', usual: 'deg' } as const;

export const MEASURES = {
  surfaceTemperature: {
    ...HOT,
    also: ['jacketTemperature', 'shellTemperature', 'surfaceTemp', 'surface', 'temperature'],
  },
  position: { dimension: 'length', range: [0, 1e6], also: ['chainage'] },
  pieceLength: { dimension: 'length', range: [0.01, 1e6], also: ['length'] },
  supportTemperature: { ...HOT, also: ['supportTemp'] },
  supportArea: { dimension: 'area', range: [1e-3, 20] },
  surfaceUncertainty: { dimension: 'temperature difference', usual: 'K', range: [0, 100], also: ['uncertainty'] },
  airTemperature: { ...AMBIENT, also: ['ambientTemperature', 'airTemp', 'air'] },
  radiantTemperature: RADIANT,
  skyTemperature: RADIANT,
  groundTemperature: AMBIENT,
  windSpeed: { dimension: 'speed', range: [0, 75], also: ['wind'] },
  windDirection: { ...ANGLE, range: [-2 * Math.PI, 2 * Math.PI + 1e-9], also: ['windDir'] },
  fluidTemperature: { ...HOT, also: ['steamTemperature', 'waterTemperature', 'fluidTemp', 'steamTemp'] },
  fluidPressure: { dimension: 'pressure', range: [1e3, 100e6], also: ['steamPressure'] },
  returnTemperature: HOT,
  emissivity: { range: [0.01, 1] },
  reflectedTemperature: RADIANT,
  viewingAngle: { ...ANGLE, range: [0, Math.PI / 2] },
} as const satisfies Record<string, Measure>;

const TEXTS = {
  section: ['sectionId', 'segment'],
  image: ['thermogram', 'file'],
  region: [],
  rain: ['raining'],
  sky: [],
} as const;

export type MeasureName = keyof typeof MEASURES;
type TextName = keyof typeof TEXTS;

export type SurveyColumns = Cells<MeasureName, TextName>;

export const SURVEY_LAYOUT = new Layout<MeasureName, TextName>(MEASURES, TEXTS);

export function isSurveyColumn(name: string): boolean {
  return SURVEY_LAYOUT.knows(name);
}

export function knowsColumn(name: string): boolean {
  return isSurveyColumn(name) || isTimeName(name);
}
