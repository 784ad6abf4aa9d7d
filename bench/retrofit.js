// The repair list of 1000 surveyed sections, each simulated for 8760 hours as it is and to standard.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parsePlant } from '../dist/plant/load.js';
import { repairList } from '../dist/repairs/repair-list.js';
import { Store } from '../dist/store/store.js';
import { importSurvey } from '../dist/surveys/import.js';
import { result } from './result.js';

const HOURS = 8760;
const convection = process.argv[2] ?? 'kostov';
const numbers = (count) => Array.from({ length: count }, (_, index) => index);
const scatter = (seed) => Math.abs(Math.sin(seed * 12.9898) * 43758.5453) % 1;

const sectionOf = (index) => ({
  id: `S-${index}`,
  length: `${20 + Math.round(200 * scatter(index))} m`,
  pipeDiameter: `DN ${[100, 150, 250, 400][index % 4]}`,
  insulation: [{ material: 'glass-wool', thickness: '80 mm' }],
  bearing: `${(index * 37) % 180} deg`,
  localLossFactor: 1.2,
  supports: { count: 10, loss: '100 W' },
});
const plant = parsePlant(
  JSON.stringify({
    site: { name: 'Benchmark', heatPrice: '9.5 EUR/GJ', co2: '62 kg/GJ' },
    convection,
    retrofit: {
      standard: { insulation: [{ material: 'mineral-wool-mat', thickness: '160 mm' }] },
      cost: [{ upTo: 'DN 150', cost: '90 EUR/m' }, { cost: '160 EUR/m' }],
      budget: '2000000 EUR',
    },
    lines: numbers(50).map((line) => ({
      id: `L-${line}`,
      sections: numbers(20).map((at) => sectionOf(20 * line + at)),
    })),
  }),
);
const table = [
  'time,section,surfaceTemperature [°C],airTemperature [°C],windSpeed [m/s],fluidTemperature [°C]',
  ...numbers(1000).map(
    (index) => `2026-01-15T01:00Z,S-${index},${(12 + 30 * scatter(index + 0.5)).toFixed(1)},0,2,250`,
  ),
].join('\n');

// Gusty, with calm hours, because a steady wind would be easier to solve.
const hourly = (value) => Float64Array.from(numbers(HOURS), value);
const weather = {
  name: 'made-up weather',
  hours: HOURS,
  month: Uint8Array.from(numbers(HOURS), (hour) => 1 + Math.floor(hour / 730)),
  airK: hourly((hour) => 283 - 12 * Math.cos((2 * Math.PI * hour) / HOURS) - 5 * Math.cos((Math.PI * hour) / 12)),
  windMPerS: hourly((hour) => Math.max(0, 3 + 3 * Math.sin(hour / 17) + 2 * (scatter(hour) - 0.5))),
  windDirectionRad: hourly((hour) => hour / 11 + scatter(hour + 0.25) / 2),
  windHeightM: 10,
};

const folder = mkdtempSync(join(tmpdir(), 'steamloss-'));
const store = new Store(folder);
await importSurvey(plant, store, { name: 'survey.csv', bytes: Buffer.from(table) });
const before = process.cpuUsage();
const list = repairList(plant, store, { weather });
const { user, system } = process.cpuUsage(before);
store.close();
rmSync(folder, { recursive: true });

if (list.sections.some(({ npv }) => !Number.isFinite(npv))) throw new Error('A section was not appraised.');
result(`Repair list, 1000 sections over 8760 hours, ${convection}`, (user + system) / 1e6, 's of CPU', 10);
