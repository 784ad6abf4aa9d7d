import { expect, it } from 'vitest';
import { surroundingsInYear } from '../../../src/monitor/model/year-surroundings.js';
import { parsePlant } from '../../../src/plant/load.js';
import { expectNear } from '../../support/near.js';
import { unlearned } from '../../support/one-window.js';

const MONTHS = `[${Array.from({ length: 12 }, (_, month) => `${month + 1} °C`)}]`;
const BURIED =
  'pipeDiameter: 355.6 mm, insulation: [{ conductivity: 0.029 W/mK, thickness: 82.2 mm }], buried: { depth: 1.2 m, soil: 1.6 W/mK }';
const RETURN = 'spacing: 0.75 m, temperature: TR, insulation: [{ conductivity: 0.029 W/mK, thickness: 72.2 mm }]';

const plantOf = (section, more = '') =>
  parsePlant(`site: { name: Town, timezone: Europe/Warsaw }
tags: { TF: { unit: °C }, TR: { unit: °C }, TG: { unit: °C }, TS: { unit: °C } }
${more}
lines: [{ id: main, fluid: water, fluidTemperature: TF, sections: [{ id: S, length: 100 m, ${section} }] }]`);

function windowOf(plant, values, start = '2026-03-10T11:00Z') {
  const tags = new Map(Object.entries(values).map(([name, mean]) => [name, { coverage: 1, mean, last: mean }]));
  const inputs = { startMs: Date.parse(start), endMs: Date.parse(start) + 600_000, tags, balances: new Map() };
  return unlearned(plant, inputs)[0].window;
}

it.each([
  ['a constant, with no weather', ', groundTemperature: 8 °C', ''],
  ['a tag, with no air or wind', '', 'weather: { groundTemperature: TG }'],
  ["the month on the site's clock", `, groundTemperature: ${MONTHS}`, ''],
  ['a tag, while the wind is unknown', '', 'weather: { groundTemperature: TG, airTemperature: TS, windSpeed: 3 m/s }'],
])('models a buried section whose ground is %s', (_, own, weather) => {
  const window = windowOf(plantOf(BURIED + own, weather), { TF: 79, TG: 8 }, '2026-07-31T22:30Z');
  expect(window.quality).toBe('good');
  expectNear(window.modelW, 3080, 0.001);
});

it("counts a pair's return pipe unless told not to, and knows nothing without its temperature", () => {
  const pair = (more) => plantOf(`${BURIED}, groundTemperature: 8 °C, returnPipe: { ${RETURN}${more} }`);
  expectNear(windowOf(pair(''), { TF: 79, TR: 48 }).modelW, 2987.3 + 1737.4, 0.001);
  expectNear(windowOf(pair(', counted: false'), { TF: 79, TR: 48 }).modelW, 2987.3, 0.001);
  expect(windowOf(pair(''), { TF: 79 })).toMatchObject({ modelW: null, reasons: ['missing-tag: TR'] });
});

it('reads an indoor jacket by day, in still air', () => {
  const plant = plantOf(
    'jacketDiameter: 0.2 m, emissivity: 0.9, indoor: true, roomTemperature: 20 °C, surfaceTemperature: TS',
  );
  const window = windowOf(plant, { TF: 150, TS: 40 });
  expect(window.sections[0].basis).toBe('sensor');
  expectNear(window.modelW, 100 * (71.5 + 1.16 * 100 ** 0.25 * Math.PI * 0.2 * 20), 0.001);
});

it('says when a layer runs above its limit', () => {
  const plant = plantOf(
    'pipeDiameter: DN 100, insulation: [{ material: polyethylene-foam, thickness: 40 mm }], indoor: true, roomTemperature: 20 °C',
  );
  expect([100, 130].map((TF) => windowOf(plant, { TF }).reasons)).toEqual([[], ['layer-limit: S']]);
});

it("gives a simulated year the month's ground, the tag's mean, or else the mean air", () => {
  const groundK = (ground, standIns) => {
    const plant = plantOf(`${BURIED}, groundTemperature: ${ground}`);
    return surroundingsInYear(plant, plant.lines[0].sections[0], { airK: 250 }, 3, { meanAirK: 282, ...standIns }).airK;
  };
  expect([groundK(MONTHS), groundK('TG', { tagMeanK: () => 279 }), groundK('TG')]).toEqual([276.15, 279, 282]);
});

it.each([
  ['sections[0].buried: How warm is the ground?', BURIED, ''],
  ['sections[0].indoor: How warm is the room?', 'jacketDiameter: 0.2 m, indoor: true', ''],
  ['weather.windSpeed: Missing.', 'jacketDiameter: 0.2 m', 'weather: { airTemperature: TS }'],
])('asks: %s', (message, section, weather) => {
  expect(() => plantOf(section, weather)).toThrow(message);
});
