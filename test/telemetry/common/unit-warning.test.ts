import { expect, it } from 'vitest';
import { findUnit } from '../../../src/base/units.js';
import { TAG_DIMENSIONS } from '../../../src/plant/yaml/outline.js';
import { unitWarning } from '../../../src/telemetry/common/unit-warning.js';

const warning = (stated, configured) => unitWarning(stated, findUnit(configured, TAG_DIMENSIONS, 98_000));

it.each([
  ['degC', '°C'],
  ['bar', 'barg'],
  ['bar', 'bara'],
  ['barg', 'barg'],
  ['kPa', 'kPag'],
  ['t/hr', 't/h'],
  ['Grad', '°C'],
  [undefined, '°C'],
])('accepts %s for %s', (stated, configured) => expect(warning(stated, configured)).toBeUndefined());

it.each([
  ['°F', '°C'],
  ['K', '°C'],
  ['bara', 'barg'],
  ['psi', 'barg'],
  ['kg/h', 't/h'],
  ['m³/h', 't/h'],
  ['%', 't/h'],
  ['bar', '°C'],
])('warns of %s for %s', (stated, configured) => expect(warning(stated, configured)).toContain(stated));
