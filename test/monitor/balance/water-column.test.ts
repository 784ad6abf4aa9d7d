import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ALL_TIME } from '../../../src/base/time.js';
import { replay } from '../../../src/pipeline/history/replay.js';
import { bench, day, HOUR, START } from '../../support/bench-plant.js';
import { expectNear } from '../../support/near.js';
import { hasReference, reference } from '../../support/reference.js';

const meanOf = (items, read) => items.reduce((sum, item) => sum + read(item), 0) / items.length;
const oneLine = (top, section) => `
site: { name: Town }
${top}
tags: { F: { unit: kg/s }, G: { unit: kg/s }, IN: { unit: °C }, OUT: { unit: °C } }
lines:
  - id: A
    fluid: water
    sources: [{ id: in, flow: F, pressure: 1 MPa, temperature: IN }]
    consumers: [{ id: out, flow: G, pressure: 1 MPa, temperature: OUT }]
    sections: [{ id: S, ${section} }]`;

it('takes the warming of a 3 km main by 2.5 K/h for stored heat, and for no fault', async () => {
  const build =
    'insulation: [{ conductivity: 0.03 W/(m·K), thickness: 70 mm }], buried: { depth: 1.2 m, soil: 1.6 W/(m·K) }';
  const { run, alarms, store } = bench(
    oneLine('', `length: 3 km, pipeDiameter: 323.9 mm, wallThickness: 5.6 mm, groundTemperature: 8 °C, ${build}`),
  );
  // 230 m³ of water and 132 t of steel hold 1000 MJ/K, so at 40 kg/s a temperature takes 5950 s to pass.
  const supplyC = (timeMs) =>
    80 + 0.05 * Math.sin(timeMs / 3e6) + Math.min(Math.max((2.5 * (timeMs - day(16))) / HOUR, 0), 20);
  // The ground takes 0.48 W/(m·K).
  const kept = Math.exp((-0.48 * 3000) / (40 * 4200));
  await run(17, undefined, (timeMs) => ({
    F: 40,
    G: 40,
    IN: supplyC(timeMs),
    OUT: 8 + (supplyC(timeMs - 5.95e6) - 8) * kept,
  }));
  const window = store.windows.get('A', day(16) + 5 * HOUR);
  expectNear(window.storedW, (1e9 * 2.5) / 3600, 0.03);
  expectNear(window.reconciledW, 0.48 * 3000 * (90.5 - 8), 0.1);
  expect(alarms()).toEqual([]);
});

describe.skipIf(!hasReference)('on measured pipes', () => {
  async function windowsOf(text, file, valuesOf) {
    const { plant, store } = bench(text);
    const rows = readFileSync(reference('data/pipes', file), 'utf8')
      .split('\n')
      .filter((row) => /^\d/.test(row))
      .map((row) => row.split(',').map(Number));
    await replay(plant, store, (push) => {
      for (const [seconds, ...row] of rows)
        for (const [tag, value] of Object.entries(valuesOf(row))) push(tag, START + Math.round(1000 * seconds), value);
    });
    return [...store.windows.between(ALL_TIME)].filter(({ coverage }) => coverage > 0.999);
  }

  it('gives the loss of the branched main of Pongau', async () => {
    const text = readFileSync(new URL('../../../config/pongau.yaml', import.meta.url), 'utf8');
    const windows = await windowsOf(text, 'PipeDataAIT151218.mos', ([T1, T2, T3, T4, F1, F2, F3, F4, AIR]) => ({
      T1,
      T2,
      T3,
      T4,
      F1,
      F2,
      F3,
      F4,
      AIR,
    }));
    expect(windows.length).toBeGreaterThan(660);
    expectNear(
      meanOf(windows, ({ measuredW }) => measuredW),
      5960,
      0.03,
    );
    expectNear(
      meanOf(windows, ({ modelW }) => modelW),
      5960,
      0.1,
    );
  });

  it('gives the heat that the pipe of Liège stores over its step', async () => {
    const build =
      'insulation: [{ conductivity: 0.04 W/(m·K), thickness: 13 mm }], indoor: true, roomTemperature: 18 °C';
    const text = oneLine('window: 1 min', `length: 39 m, pipeDiameter: 60.3 mm, wallThickness: 3.91 mm, ${build}`);
    const windows = await windowsOf(text, 'PipeDataULg160104_2.mos', ([F, , OUT, , IN]) => ({ F, G: F, IN, OUT }));
    // 84.4 L of water and 211 kg of steel take 449 kJ/K. The mean of the two ends rises from 16.45 to 34.45 °C in 112 min.
    const storedJ = windows.slice(0, 112).reduce((sum, { storedW }) => sum + 60 * (storedW ?? 0), 0);
    expectNear(storedJ, 449e3 * 18, 0.15);
    expectNear(
      meanOf(windows.slice(0, 170), ({ measuredW }) => measuredW),
      337,
      0.03,
    );
  });
});
