import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parsePlant } from '../../src/plant/load.js';
import { bench, plantText } from '../support/bench-plant.js';
import { output, steamloss } from '../support/cli.js';
import { scratch } from '../support/folders.js';

const WRONG = `site: { name: Test, timezone: Europe/Sofa }
windw: 10 min
tags:
  PI-1: { unit: bar }
  FI-1: { unit: t/h, from: scda, node: "ns=2;i=1" }
  TI-1: { unit: °C }
connections:
  scada: { type: opcua, endpoint: "opc.tcp://127.0.0.1:4840", password: "\${NOT_SET_ANYWHERE}", username: reader }
lines:
  - id: A,B
    sources: [{ id: in, flow: TI-1, pressure: 10 barg }]
    consumers: [{ id: out, flow: FI-2, pressure: 9 barg, after: A-9 }]
    sections:
      - { id: A-1, length: 900, jacketDiameter: 600 mm, emissivity: 28 }
`;

describe('steamloss check', () => {
  it('gives every error at once, each with its file, line and remedy', async () => {
    const { code, stdout, stderr } = await steamloss(['check'], { cwd: scratch({ 'plant.yaml': WRONG }) });
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(stderr.trim().split('\n')).toEqual(
      [
        /^plant.yaml:1:31 +site.timezone: "Europe\/Sofa" is not a time zone/,
        /^plant.yaml:2:1 +windw: Unknown key.*"window"/,
        /^plant.yaml:4:17 +tags.PI-1.unit: "bar" could be gauge or absolute. Write "barg" or "bara"/,
        /^plant.yaml:5:\d+ +tags.FI-1.from: No connection is called "scda".*"scada"/,
        /^plant.yaml:8:\d+ .*NOT_SET_ANYWHERE is not set/,
        /^plant.yaml:10:\d+ .*"A,B" can't be an id/,
        /^plant.yaml:11:\d+ .*measures temperature, but mass flow is needed/,
        /^plant.yaml:12:\d+ .*No tag is called "FI-2"/,
        /^plant.yaml:12:\d+ .*no section "A-9"/,
        /^plant.yaml:14:\d+ .*900 has no unit/,
        /^plant.yaml:14:\d+ .*at most 1/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  it('names a file that is missing, empty or not YAML', async () => {
    const cwd = scratch({ 'empty.yaml': '', 'broken.yaml': 'site: [a\nlines: b' });
    for (const name of ['none.yaml', 'empty.yaml', 'broken.yaml']) {
      expect(await steamloss(['check', '--config', name], { cwd })).toMatchObject({
        code: 2,
        stderr: expect.stringContaining(name),
      });
    }
  });

  it('passes what init writes, which never overwrites a file', async () => {
    const cwd = scratch();
    await output(['init'], { cwd });
    expect(await output(['check'], { cwd })).toContain('is valid');
    const written = readFileSync(join(cwd, 'plant.yaml'), 'utf8');
    expect(await steamloss(['init'], { cwd })).toMatchObject({ code: 2 });
    expect(readFileSync(join(cwd, 'plant.yaml'), 'utf8')).toBe(written);
  });
});

it.each([
  ['site:\n\tname: A\n', /^plant.yaml:2:1 .*indented with a tab/],
  ['tags:\n  T: { unit: K }\n  T: { unit: °C }\n', /plant.yaml:3:3 +"T" is written twice/],
])('names the mistake in %j', (text, message) => {
  expect(() => parsePlant(text)).toThrow(message);
});

it('reads the environment, as text', () => {
  const plant = parsePlant(
    plantText({ top: { http: { port: `\${PORT}` }, site: { name: `\${NAME}` } } }),
    'plant.yaml',
    { PORT: '9000', NAME: 'a: b # c' },
  );
  expect([plant.http.port, plant.site.name]).toEqual([9000, 'a: b # c']);
});

it('gives the same loss for the same line in metric and US units', async () => {
  const lossW = async (units, values) => {
    const tags = Object.fromEntries(Object.keys(values).map((name) => [name, { unit: units[name[0]] }]));
    const { run, latest } = bench(plantText({ top: { tags } }));
    await run(1 / 144, undefined, () => values);
    return latest().measuredW;
  };
  const metric = await lossW(
    { F: 't/h', T: '°C', P: 'barg' },
    { F1: 45.359237, F2: 44.45205226, T1: 400, T2: 380, P: 20.68427188 },
  );
  const customary = await lossW({ F: 'klb/h', T: '°F', P: 'psig' }, { F1: 100, F2: 98, T1: 752, T2: 716, P: 300 });
  expect(customary / metric).toBeCloseTo(1, 7);
});

it.each([
  ['tags: { FQ: { unit: t, totalizer: true, max: 50 } }', "tags.FQ.max: A totalizer's count has no limits"],
  ['tags: { TI: { unit: °C, min: 300, max: 100 } }', 'tags.TI.min: This is above "max"'],
  [
    'retrofit: { operation: { heatingCurve: [{ air: 0 °C, fluid: 90 °C }, { air: 0 °C, fluid: 70 °C }] } }',
    'retrofit.operation.heatingCurve: Two points have the same "air"',
  ],
])('refuses %s, which could not take effect', (text, message) => {
  expect(() => parsePlant(text, 'plant.yaml')).toThrow(message);
});
