import { expect, it } from 'vitest';
import { stoodMs } from '../../../src/web/common/standing.js';

const DAY = 86_400_000;
const at = (day) => `2026-03-${day}T00:00:00.000Z`;
const ended = [
  { stale: true, end: at(12) },
  { stale: true, end: at(13) },
  { stale: false, end: null },
];

it.each([
  ['up to the last data', {}, ended, 3],
  ['up to now while any line has data', {}, [...ended, { stale: false, end: at(30) }], 20],
  ['up to now for a fault of the system', { kind: 'system' }, ended, 20],
  ['until it cleared', { clearedAt: at(11) }, ended, 1],
])('an alarm stands %s', (_, fields, lines, days) => {
  const alarm = { kind: 'insulation', since: at(10), clearedAt: null, ...fields };
  expect(stoodMs(alarm, lines, Date.parse(at(30)))).toBe(days * DAY);
});
