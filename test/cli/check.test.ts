import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lineText } from '../../src/cli/check-drawing.js';
import { sightOf, warningsOf } from '../../src/cli/check-sight.js';
import { loadPlant, parsePlant } from '../../src/plant/load.js';
import { copyOfRecord } from '../compatibility/records.js';
import { output, ROOT } from '../support/cli.js';
import { scratch } from '../support/folders.js';

const NONE = new Map();

it('draws the refinery that init writes, and finds nothing to warn of', () => {
  const plant = loadPlant(join(ROOT, 'config', 'starter.yaml'));
  const [HP] = plant.lines;
  expect(
    lineText(HP, sightOf(plant, HP, NONE))
      .split('\n')
      .slice(0, 8),
  ).toEqual([
    'Line HP (steam)',
    '    in   power-station: FI-101, PI-101, TI-101',
    '  HP-1: 900 m, jacket TS-1',
    '  ├─ HP-2: 400 m',
    '  │    out  hydrotreater: FI-103, PI-103, TI-103',
    '  │    out  letdown to MP: FI-140, at the temperature of the line',
    '  └─ HP-A: 250 m',
    '       out  reformer: FI-102, at the temperature of the line',
  ]);
  expect(plant.lines.flatMap((line) => warningsOf(plant, line, NONE))).toEqual([]);
});

const pipe = (id, more = '') => `{ id: ${id}, length: 100 m, pipeDiameter: DN 200, insulation: [], ${more} }`;
const WEATHER = 'weather: { airTemperature: 10 °C, windSpeed: 2 m/s }';
const text = ({
  source = 'temperature: T1',
  user = 'flow: F2, pressure: P, temperature: T2',
  sections = [pipe('A')],
  more = '',
  top = WEATHER,
  meter = '',
}) => `
site: { name: Works }
tags: { F1: { unit: t/h, ${meter} }, F2: { unit: t/h }, F3: { unit: t/h }, P: { unit: MPa }, T1: { unit: °C }, T2: { unit: °C } }
lines:
  - { id: L, sources: [{ id: in, flow: F1, pressure: P, ${source} }], consumers: [{ id: user, ${user} }, ${more}], sections: [${sections}] }
${top}`;

it.each([
  [
    { user: 'flow: rest, pressure: P, temperature: T2' },
    /a leak, because the flow of user is whatever/,
    /flow meter of its own on user/,
  ],
  [{ user: 'flow: F2' }, /cooling is not measured/, /thermometer at user/],
  [{ top: '' }, /should lose, because there is no "weather"/, /anemometer/],
  [{ source: '', user: 'flow: F2, pressure: P' }, /saturated steam condenses/, /jacket sensor on A/],
  [
    {
      user: 'flow: F2, pressure: P, temperature: T2, after: A',
      more: '{ id: far, flow: F3, after: B }',
      sections: [pipe('A'), pipe('B', 'after: head')],
    },
    /the cooling in B, because/,
    /thermometer at far/,
  ],
])('says what a line can not tell, and which instrument would help most (%#)', (change, unknown, next) => {
  const plant = parsePlant(text(change));
  const sight = sightOf(plant, plant.lines[0], NONE);
  expect([sight.unknown.join('\n'), sight.next]).toEqual([expect.stringMatching(unknown), expect.stringMatching(next)]);
});

describe('a warning', () => {
  const warnings = (change, values = {}) => {
    const plant = parsePlant(text(change));
    return plant.lines.flatMap((line) => warningsOf(plant, line, new Map(Object.entries(values)))).join('\n');
  };
  const user = 'flow: F2, pressure: P';

  // At 1 MPa, water boils at 179.9 °C.
  it.each([
    ['values', { user }, { P: 1, T1: 300 }, /enters 120 K above saturation.*"temperature: line"/],
    [
      "a meter's design",
      { user, meter: 'meter: { type: orifice, designPressure: 1 MPa, designTemperature: 250 °C }' },
      {},
      /70 K above/,
    ],
    ['a thermometer alone', { user }, {}, /If the steam is superheated.*"temperature: line"/],
    ['values at saturation', { user }, { P: 1, T1: 185 }, /^$/],
    ['a stated dryness', { user: `${user}, dryness: 1` }, { P: 1, T1: 300 }, /^$/],
    ['a saturated source', { user, source: '' }, {}, /^$/],
  ])('of a consumer taken as saturated follows from %s', (_, change, values, expected) => {
    expect(warnings(change, values)).toMatch(expected);
  });

  it('names a source that has no state of its own', () => {
    expect(warnings({ source: 'temperature: line' })).toContain('in enters without a state of its own');
  });

  it('names a link without a place on a branched line, and a line without a pressure', () => {
    const top = '  - { id: M, consumers: [{ id: far, flow: F3 }] }\nlinks: [{ id: valve, from: L, to: M, flow: F3 }]';
    const sections = [pipe('A'), pipe('B', 'after: head')];
    expect(warnings({ top, sections, user: 'flow: F2, after: A' })).toMatch(
      /^L: .*link valve has no "after", so it leaves at the head.*\nM: The line has no pressure of its own/,
    );
  });
});

it('takes values and lost names from the record', async () => {
  const history = 'time,F1,F2,P,T1,T2\n2025-01-01T00:00Z,10,10,1,300,280\n2025-01-01T00:10Z,10,10,1,300,280\n';
  const cwd = scratch({ 'plant.yaml': text({}), 'history.csv': history });
  await output(['replay', 'history.csv'], { cwd });
  writeFileSync(join(cwd, 'plant.yaml'), text({ user: 'flow: F2, pressure: P' }).replaceAll('F1', 'FI-1'));
  expect(JSON.parse(await output(['check', '--json'], { cwd })).warnings).toEqual([
    expect.stringContaining('120 K above saturation'),
    expect.stringContaining('add "formerly: F1" to FI-1'),
  ]);
});

it('says which past of a released record another plant file leaves sealed, and writes nothing', async () => {
  const { data, config: released } = copyOfRecord('record-1');
  const config = join(scratch({ 'plant.yaml': readFileSync(released, 'utf8') }), 'plant.yaml');
  const files = () => readdirSync(data).map((name) => [name, readFileSync(join(data, name)).toString('base64')]);
  const check = () => output(['check', '-c', config, '-d', data]);
  const before = files();
  expect(await check()).not.toContain('Warning');
  writeFileSync(config, readFileSync(config, 'utf8').replace(/length: \d+/, 'length: 77'));
  expect(await check()).toMatch(/Warning: The record's results for .* were made with another plant file/);
  expect(JSON.stringify(files()) === JSON.stringify(before)).toBe(true);
});
