import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { casePath, caseText } from '../support/cases.js';
import { output, ROOT, steamloss } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { expectNear } from '../support/near.js';

it.each([
  ['loss-buried', { lossWPerM: 30.8 }],
  ['loss-ciobanca', { lossWPerM: 165.7, bareLossWPerM: 3238, efficiency: 0.949, surfaceC: 5.5 }],
  ['loss-given-coefficient', { lossWPerM: 120.3, surfaceC: 34.1 }],
  ['thickness-krashchenko', { thicknessM: 0.058 }],
  ['modernisation-nfosigw', { beforeGJ: 11_395, afterGJ: 4174.5 }],
])('gives what %s expects', async (name, expected) => {
  const result = JSON.parse(await output(['calc', casePath(name), '--json']));
  for (const [key, value] of Object.entries(expected))
    expectNear(result[key], value, key === 'surfaceC' ? 0.01 : 0.001);
});

it('prints a table in US units that names the correlation', async () => {
  const text = await output(['calc', casePath('loss-ciobanca'), '--units', 'us']);
  expect(text).toMatch(/^Loss +172\.3 Btu\/\(h·ft\)$/m);
  expect(text).toContain('Convection: ciobanca');
});

it('gives every mistake with its line, and exit 2', async () => {
  const cwd = scratch({
    'case.yaml': caseText('loss-ciobanca').replace('800 mm', '800').replace('wool-mat', 'wool-matt'),
  });
  const { code, stdout, stderr } = await steamloss(['calc', 'case.yaml'], { cwd });
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(
    /^case.yaml:6:\d+ +section.pipeDiameter: .*\ncase.yaml:7:\d+ .*Did you mean "mineral-wool-mat"\?\n$/,
  );
});

it("runs the manual's example of the library, by the package's name", () => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs', 'calculators.md'), 'utf8'));
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', example], { cwd: ROOT }).toString();
  expect(printed).toBe('58.0 mm\n30.8 W/m\n2777.1 kJ/kg\n');
});
