import { expect, it } from 'vitest';
import { conductsBetween, meanConductivity } from '../../../src/physics/conduction.js';
import { celsius } from '../../../src/physics/constants.js';
import { MATERIALS } from '../../../src/plant/catalogue/materials.js';
import { expectNear } from '../../support/near.js';

const at = (name, t) => meanConductivity(MATERIALS.get(name).conductivity, celsius(t), celsius(t));

it("has Ciobanca's three wools, and Krashchenko's 0.04 W/(m·K) for polyethylene foam", () => {
  expect(['mineral-wool-shell', 'mineral-wool-mat', 'glass-wool'].map((name) => at(name, 100))).toEqual(
    [0.0776, 0.067, 0.078].map((each) => expect.closeTo(each, 9)),
  );
  expectNear(at('polyethylene-foam', (65 + 18) / 2), 0.04, 0.025);
});

it.each([...MATERIALS])(
  "%s conducts from −100 to 800 °C, and is within 10 % of its source's figures",
  (name, { conductivity, points = [] }) => {
    expect(conductsBetween(conductivity, celsius(-100), celsius(800))).toBe(true);
    for (const [t, lambda] of points) expectNear(at(name, t), lambda, 0.1);
  },
);
