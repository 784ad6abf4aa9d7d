import { expect, it } from 'vitest';
import { bandsOf } from '../../../src/web/views/overview/heat-flows.js';

const line = (id, parts) => ({ id, coverage: 1, suppliedGJ: 0, ...parts });
const net = (bands, key) =>
  bands.reduce((sum, { source, target, energyGJ }) => sum + energyGJ * ((target === key) - (source === key)), 0);

it('lets as much leave each line as enters, with a negative part as an inflow', () => {
  const lines = [
    line('Supplied', { suppliedGJ: 100, linkOutGJ: 30, deliveredGJ: 69, wallGJ: 3, meterErrorGJ: -2 }),
    line('LP', { linkInGJ: 27, deliveredGJ: 20, ventedGJ: 5, wallGJ: 1, leakGJ: 1 }),
    line('Tracing', { suppliedGJ: null, wallGJ: 2 }),
  ];
  const bands = bandsOf({ lines, total: { workGJ: 3 } }, false);
  for (const key of ['line:Supplied', 'line:LP', 'line:Tracing']) expect(net(bands, key), key).toBe(0);
  expect([net(bands, 'To other lines'), net(bands, 'Wall loss'), net(bands, 'Supplied')]).toEqual([30, 6, -100]);
  expect(bands.every(({ energyGJ }) => energyGJ > 0)).toBe(true);
});

it('adds up the lines that lose least', () => {
  const lines = Array.from({ length: 10 }, (_, at) => line(`L${at}`, { deliveredGJ: 50, wallGJ: at + 1 }));
  const bands = bandsOf({ lines, total: { workGJ: null } }, true);
  expect(bands).toHaveLength(7);
  expect(bands.at(-1)).toEqual({ source: '4 other lines', target: 'Wall loss', energyGJ: 1 + 2 + 3 + 4 });
});
