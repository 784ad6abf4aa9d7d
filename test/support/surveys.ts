/** A plant without telemetry, and survey tables for it. */
import { parsePlant } from '../../src/plant/load.js';
import { importSurvey } from '../../src/surveys/import.js';

/** Kruczek's segment 21, on a pipe of DN 250. Only the jacket, its emissivity and γ are the paper's. */
export const SEGMENT = {
  length: '100 m',
  pipeDiameter: '273 mm',
  jacketDiameter: '490 mm',
  insulation: [{ conductivity: '0.05 W/(m·K)', thickness: '108.5 mm' }],
  emissivity: 0.95,
  localLossFactor: 1.38,
  bearing: '0 deg',
};

export function surveySettings({ sections = [{ id: 'A' }, { id: 'B' }], line = {}, ...changes } = {}) {
  return {
    site: {
      name: 'Works',
      timezone: 'Europe/Warsaw',
      latitude: 50.3,
      longitude: 18.7,
      heatPrice: '10 EUR/GJ',
      co2: '60 kg/GJ',
    },
    convection: 'iso-12241',
    lines: [{ id: 'L', sections: sections.map((section) => ({ ...SEGMENT, ...section })), ...line }],
    ...changes,
  };
}

export const surveyPlant = (changes) => parsePlant(JSON.stringify(surveySettings(changes)));

export const NIGHT = '2026-01-15T01:00Z';
export const HEADER =
  'time,section,surfaceTemperature [°C],airTemperature [°C],windSpeed [m/s],windDirection [deg],fluidTemperature [°C]';

/** A row in air at 0 °C with 2.5 m/s across the pipe, and steam at 227 °C. */
export const row = (section, surfaceC, time = NIGHT) => `${time},${section},${surfaceC},0,2.5,90,227`;

export const tableOf = (rows, header = HEADER) => [header, ...rows].join('\n');

export function importRows(plant, store, rows, { header = HEADER, name = 'walk.csv', ...options } = {}) {
  return importSurvey(plant, store, { name, bytes: Buffer.from(tableOf(rows, header)) }, options);
}

/** Eq. 23 written out, in W/m and without γ. Temperatures are in °C. */
export function paperLoss({
  surface,
  air = 0,
  radiant = air,
  wind = 2.5,
  angleFactor = 1,
  diameter = 0.49,
  emissivity = 0.95,
}) {
  const radiation = 5.670374419e-8 * emissivity * ((surface + 273.15) ** 4 - (radiant + 273.15) ** 4);
  return Math.PI * diameter * (((8.9 * wind ** 0.9) / diameter ** 0.1) * angleFactor * (surface - air) + radiation);
}

/** The jacket's temperature and loss behind a resistance, by bisection on eq. 12. */
export function paperBalance(resistance, fluid, conditions = {}) {
  let [low, high] = [conditions.air ?? 0, fluid];
  for (let step = 0; step < 60; step++) {
    const surface = (low + high) / 2;
    if (paperLoss({ ...conditions, surface }) * resistance > fluid - surface) high = surface;
    else low = surface;
  }
  return { surface: low, loss: (fluid - low) / resistance };
}

/** A temperature matrix of 40 × 30 pixels: a jacket at 12 °C across rows 10 to 19, against a background at −5 °C. */
export const MATRIX = Array.from({ length: 30 }, (_, y) =>
  Array(40)
    .fill(y >= 10 && y < 20 ? '12.0' : '-5.0')
    .join(','),
).join('\n');
