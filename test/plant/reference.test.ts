import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { REASONS } from '../../src/base/reasons.js';
import { ROOT } from '../support/cli.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

it('has an up-to-date JSON Schema and reference page', () => {
  expect(() =>
    execFileSync(process.execPath, ['scripts/reference.js', '--check'], { cwd: ROOT, stdio: 'pipe' }),
  ).not.toThrow();
});

it('has a JSON Schema that passes the examples and catches a misspelt key', () => {
  const validate = new Ajv({ strictTypes: false }).compile(JSON.parse(read('config/plant.schema.json')));
  for (const path of ['config/starter.yaml', 'config/refinery-nights/plant.yaml']) {
    validate(parse(read(path)));
    expect(validate.errors).toBeNull();
  }
  expect(validate(parse(read('config/starter.yaml').replace('emissivity:', 'emisivity:')))).toBe(false);
});

it('explains every reason that a window can give', () => {
  for (const [code, meaning] of Object.entries(REASONS))
    expect(read('docs/method.md')).toContain(`| \`${code}\` | ${meaning} |`);
});
