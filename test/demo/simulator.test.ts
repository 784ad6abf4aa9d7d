import { describe, expect, it } from 'vitest';
import { mean, sumOf } from '../../src/base/statistics.js';
import { designOf, randomDesign } from '../../src/demo/simulator/design.js';
import { plantFileOf } from '../../src/demo/simulator/plant-file.js';
import { Simulator } from '../../src/demo/simulator/simulator.js';
import { PLAIN, REFINERY } from '../../src/demo/simulator/traits.js';
import { region1, region2, saturationTemperatureK } from '../../src/physics/if97.js';
import { parsePlant } from '../../src/plant/load.js';

const [STEP, DAY] = [600_000, 86_400_000];
const START = Date.UTC(2025, 0, 10);
const PERFECT = { ...REFINERY, standby: true, errorScale: 0, deadband: false };

function run(simulator, days, look) {
  const seen = [];
  for (const end = simulator.timeMs + days * DAY; simulator.timeMs < end; simulator.stepTo(simulator.timeMs + STEP))
    seen.push(look(simulator));
  return seen;
}

const vapourAt = (pressure, kelvins) => region2(pressure, Math.max(kelvins, saturationTemperatureK(pressure)));
const heat = ({ flowKgPerS, pressurePa, temperatureK }) =>
  flowKgPerS * vapourAt(pressurePa, temperatureK).enthalpyJPerKg;

/** Steam in less steam out, in kg/s from the meters, and in W from each stream's pressure and temperature. */
function balance({ readings, links }, { design: { id }, streams }) {
  const sign = (name) => (name === 'station' || name === 'boiler' ? 1 : -1);
  let mass = sumOf([...streams.keys()], (name) => (sign(name) * readings.get(`${id}_${name}_F`)) / 3.6);
  let energy = sumOf([...streams], ([name, steam]) => sign(name) * heat(steam));
  for (const { design, taken, delivered } of links) {
    const flow = readings.get(`${design.from}_${design.id}_F`) / 3.6;
    const spray = design.id === 'letdown' ? readings.get('HP_spray_F') / 3.6 : 0;
    const carried = Math.sign(flow) * heat(taken);
    const arriving = design.id === 'turbine' ? heat(delivered) : carried + spray * region1(5e6, 383.15).enthalpyJPerKg;
    if (design.from === id) [mass, energy] = [mass - flow, energy - carried];
    if (design.to === id) [mass, energy] = [mass + flow + spray, energy + arriving];
  }
  return { mass, energy };
}

describe('a simulated network', () => {
  it.each([
    { steam: 'condensing', tie: false },
    { steam: 'marginal', tie: true },
    { steam: 'superheated', tie: true },
  ])('closes mass and energy on perfect meters, with $steam steam', (traits) => {
    const faults = [
      { kind: 'leak', line: 'MP', section: 'MP-A', share: 0.02, startMs: START + DAY },
      { kind: 'wet', line: 'HP', section: 'HP-2', resistance: 0.7, startMs: START + 2 * DAY },
    ];
    const simulator = new Simulator(designOf(3, { ...PERFECT, ...traits, meters: 'linear' }), START, faults);
    const ties = [];
    const gaps = run(simulator, 12, ({ lines, readings }) => {
      ties.push(Math.sign(readings.get('MP_tie_F') ?? 0));
      return lines.map((line) => {
        const { mass, energy } = balance(simulator, line);
        const total = (...parts) => sumOf(parts, (part) => line.total(part));
        return [
          Math.abs(mass - total('leakKgPerS', 'unmeteredKgPerS', 'condensateKgPerS')),
          Math.abs(energy - total('wallW', 'leakW', 'unmeteredW', 'condensateW', 'storedW')),
        ];
      });
    }).flat();
    // The meters show whole kg/h, and the lines carry about 50 MW.
    expect(Math.max(...gaps.map(([mass]) => mass))).toBeLessThan(0.001);
    expect(Math.max(...gaps.map(([, energy]) => energy))).toBeLessThan(10_000);
    expect(mean(gaps.map(([, energy]) => energy))).toBeLessThan(1000);
    expect(ties.includes(1) && ties.includes(-1)).toBe(traits.tie);
  });

  it("gives an uncompensated orifice's true flow back by the design state in the plant file", () => {
    const simulator = new Simulator(designOf(4, PERFECT), START);
    const { designPressure, designTemperature } = plantFileOf(simulator).tags.HP_end_F.meter;
    const design = region2(1e6 * Number.parseFloat(designPressure), Number.parseFloat(designTemperature) + 273.15);
    const { flowKgPerS, pressurePa, temperatureK } = simulator.lines[0].streams.get('end');
    const factor = Math.sqrt(design.volumeM3PerKg / region2(pressurePa, temperatureK).volumeM3PerKg);
    expect(Math.abs(factor - 1)).toBeGreaterThan(0.01);
    expect(simulator.readings.get('HP_end_F') * factor).toBeCloseTo(3.6 * flowKgPerS, 2);
  });

  it('shows each fault on its own instrument or section', () => {
    const startMs = START + 3 * DAY;
    const faults = [
      { kind: 'meter', line: 'HP', tag: 'HP_end_F', share: 0.04 },
      { kind: 'thermometer', line: 'HP', tag: 'HP_end_T', offsetK: -5 },
      { kind: 'zero', line: 'HP', tag: 'HP_mid_F' },
      { kind: 'frozen', line: 'HP', tag: 'HP_station_F' },
      { kind: 'leak', line: 'MP', section: 'MP-2', share: 0.02, rampMs: 2 * DAY },
    ].map((fault) => ({ ...fault, startMs }));
    const [sound, faulty] = [[], faults].map((each) => new Simulator(designOf(5, PLAIN), START, each));
    const station = run(faulty, 4, ({ readings }) => readings.get('HP_station_F'));
    const inflow = run(sound, 4, ({ readings }) => (readings.get('MP_station_F') + readings.get('MP_boiler_F')) / 3.6);
    const both = (tag) => [sound.readings.get(tag), faulty.readings.get(tag)];
    expect(both('HP_end_F')[1] / both('HP_end_F')[0]).toBeCloseTo(1.04, 3);
    expect(both('HP_end_T')[1] - both('HP_end_T')[0]).toBeCloseTo(-5, 1);
    expect(both('HP_mid_F')[1]).toBe(0);
    expect(new Set(station.slice(-144)).size).toBe(1);
    const [first, second] = faulty.lines[1].sections.map(({ truth }) => truth.leakKgPerS);
    expect(first).toBe(0);
    expect((100 * second) / mean(inflow.slice(288, 432))).toBeCloseTo(1, 0);
  });

  it('cools in a shutdown and comes back', () => {
    const faults = ['HP', 'ME'].map((line) => ({ kind: 'shutdown', line, startMs: START, endMs: START + 2 * DAY }));
    const simulator = new Simulator(designOf(6, { ...REFINERY, standby: true, tie: true }), START, faults);
    const seen = run(simulator, 3, ({ readings }) => Object.fromEntries(readings));
    expect(seen.flatMap(Object.values).every(Number.isFinite)).toBe(true);
    expect(seen[280]).toMatchObject({ HP_station_F: 0, HP_letdown_F: 0, MP_tie_F: 0, HP_end_P: 0 });
    expect(seen[280].HP_end_T).toBeLessThan(50);
    expect(seen.at(-1).HP_end_T).toBeGreaterThan(280);
  });

  it('writes a plant file that the product reads', () => {
    const file = plantFileOf(new Simulator(randomDesign(1, 1), START));
    expect(parsePlant(JSON.stringify(file)).lines.map(({ id }) => id)).toEqual(['HP', 'MP', 'LP']);
  });
});
