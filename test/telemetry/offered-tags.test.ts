import { expect, it } from 'vitest';
import { offeredTags } from '../../src/telemetry/offered-tags.js';

const offered = (unit) =>
  offeredTags([{ path: ['PI-1'], address: { node: 'ns=2;i=1' }, value: 900, unit }], 'scada', new Map())[0].tagUnit;

it.each(['bar', 'kPa', 'MPa', 'Pa', 'KPA', undefined])('leaves the unit open where a source says %s', (unit) =>
  expect(offered(unit)).toBeUndefined(),
);

it('offers a pressure that says gauge or absolute', () =>
  expect(['kPag', 'kPa(a)', 'bara'].map(offered)).toEqual(['kPag', 'kPa', 'bara']));
