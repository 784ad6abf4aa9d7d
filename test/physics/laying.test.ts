import { describe, expect, it } from 'vitest';
import { calculate } from '../../src/index.js';
import { buriedBoxShapeFactor } from '../../src/physics/buried-box.js';
import { groundLosses } from '../support/ground-grid.js';
import { expectNear } from '../support/near.js';

const layer = (lambda, mm) => [{ conductivity: `${lambda} W/(m·K)`, thickness: `${mm} mm` }];
const PAIR = { fluidTemperature: '79 °C', returnTemperature: '48 °C', groundTemperature: '8 °C' };

describe("Kujawa and Stachel's buried pair", () => {
  const ours = (spacingM, lambda = 0.029) =>
    calculate({
      calculate: 'loss',
      section: {
        pipeDiameter: '355.6 mm',
        insulation: layer(lambda, 82.2),
        buried: { depth: '1.2 m', soil: '1.6 W/(m·K)' },
        returnPipe: { spacing: `${spacingM} m`, insulation: layer(lambda, 72.2) },
      },
      conditions: PAIR,
    });

  it('follows eqs. 10 to 14', () => {
    // R1 = 2.3068, R2 = 2.0954 and R0 = 0.12033 m·K/W.
    const { supplyLossWPerM, returnLossWPerM, lossWPerM } = ours(0.75);
    expectNear(supplyLossWPerM, 29.873, 0.001);
    expectNear(returnLossWPerM, 17.374, 0.001);
    expect(lossWPerM).toBeCloseTo(supplyLossWPerM + returnLossWPerM, 9);
  });

  it.each([
    ['as built', 0.029, 0.012],
    ['with soaked insulation, where the soil matters more', 0.3, 0.015],
  ])('agrees with finite volumes %s', (_, lambda, tolerance) => {
    const from = (side, x, y) => Math.hypot(x - side * 0.375, y - 1.2);
    const [supply, back] = groundLosses({
      bodies: [
        { holds: (x, y) => from(-1, x, y) < 0.1778, rise: 71 },
        { holds: (x, y) => from(1, x, y) < 0.1778, rise: 40 },
      ],
      conductivity: (x, y) => (from(-1, x, y) < 0.26 || from(1, x, y) < 0.25 ? lambda : 1.6),
      fine: [-0.66, 0.66, 0.92, 1.48],
      step: 0.02,
    });
    const { supplyLossWPerM, returnLossWPerM } = ours(0.75, lambda);
    expectNear(supplyLossWPerM, supply, tolerance);
    expectNear(returnLossWPerM, back, tolerance);
  });
});

describe('ducts and chambers', () => {
  /** From the box's air to the undisturbed soil, in m·K/W. */
  function gridResistance(width, height, wall, depth, step) {
    const within = (more) => (x, y) => Math.abs(x) < width / 2 + more && Math.abs(y - depth) < height / 2 + more;
    const [loss] = groundLosses({
      bodies: [{ holds: within(0), rise: 1, film: 8 }],
      conductivity: (x, y) => (within(wall)(x, y) ? 1.7 : 1.4),
      fine: [-width / 2 - wall, width / 2 + wall, depth - height / 2 - wall, depth + height / 2 + wall],
      step,
    });
    return 1 / loss;
  }
  const pipeResistance = (pipeM, jacketM) =>
    Math.log(jacketM / pipeM) / (2 * Math.PI * 0.06) + 1 / (8 * Math.PI * jacketM);

  it('agrees with finite volumes for one pipe in a duct', () => {
    const duct = gridResistance(0.8, 0.8, 0.12, 1, 0.02);
    const { lossWPerM, ductAirC } = calculate({
      calculate: 'loss',
      section: {
        pipeDiameter: '356 mm',
        insulation: layer(0.06, 70),
        duct: { width: '0.8 m', height: '0.8 m', depth: '1 m', soil: '1.4 W/(m·K)' },
      },
      conditions: { fluidTemperature: '79 °C', groundTemperature: '8 °C' },
    });
    const expected = 71 / (pipeResistance(0.356, 0.496) + duct);
    expectNear(lossWPerM, expected, 0.005);
    expectNear(ductAirC - 8, expected * duct, 0.02);
  });

  it('agrees with finite volumes and eq. 9 for a pair in a shallow chamber', () => {
    const chamber = gridResistance(3, 2, 0.2, 1.5, 0.05);
    const [supply, back] = [pipeResistance(0.356, 0.496), pipeResistance(0.324, 0.384)];
    const airC = (79 / supply + 48 / back + 8 / chamber) / (1 / supply + 1 / back + 1 / chamber);
    const ours = calculate({
      calculate: 'loss',
      section: {
        pipeDiameter: '356 mm',
        insulation: layer(0.06, 70),
        chamber: { width: '3 m', height: '2 m', wallThickness: '0.2 m', depth: '1.5 m', soil: '1.4 W/(m·K)' },
        returnPipe: { pipeDiameter: '324 mm', insulation: layer(0.06, 30) },
      },
      conditions: PAIR,
    });
    expectNear(ours.supplyLossWPerM, (79 - airC) / supply, 0.005);
    expectNear(ours.returnLossWPerM, (48 - airC) / back, 0.005);
  });

  it('gives a deep square box the shape factor of a pipe 1.1803 times as wide, its logarithmic capacity', () => {
    expectNear(buriedBoxShapeFactor(1, 1, 20), (2 * Math.PI) / Math.acosh(40 / 1.1803), 0.001);
  });
});
