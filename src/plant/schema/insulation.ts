import { z } from 'zod';
import { type Conductivity, type Layer, meanConductivity } from '../../physics/conduction.js';
import { celsius } from '../../physics/constants.js';
import { mapping, number, quantity, refuse, text } from '../fields.js';
import { MATERIALS } from '../materials.js';
import { suggest } from '../suggest.js';

const polynomial = mapping({
  a0: number({ above: 0 }).describe('W/(m·K) at 0 °C.'),
  a1: number().default(0).describe('Per °C.'),
  a2: number().default(0).describe('Per °C squared.'),
}).refine(
  (conductivity) =>
    [-50, 100, 200, 300, 400, 500, 600].every((t) => meanConductivity(conductivity, celsius(t), celsius(t)) > 0),
  'This conductivity falls to zero between −50 and 600 °C. Check the signs; t is in °C.',
);

export const conductivitySchema = z.union(
  [quantity('conductivity', { above: 0 }).transform((a0): Conductivity => ({ a0, a1: 0, a2: 0 })), polynomial],
  { error: 'Write a conductivity such as "0.05 W/(m·K)", or { a0, a1, a2 }.' },
);

export const layerSchema = mapping(
  {
    material: text()
      .transform(
        (name, context) =>
          MATERIALS.get(name) ?? refuse(context, `No material is called "${name}". ${suggest(name, MATERIALS.keys())}`),
      )
      .optional()
      .describe('A name from the table of materials.'),
    conductivity: conductivitySchema.optional().describe('A constant, or λ = a0 + a1·t + a2·t² with t in °C.'),
    thickness: quantity('length', { above: 0, max: 2 }).describe("The layer's thickness."),
  },
  (has, problem) => {
    if (has('material') === has('conductivity'))
      problem('A layer needs either "material" or "conductivity". Write one of them.');
  },
).transform(
  ({ material, conductivity, thickness }): Layer => ({
    thicknessM: thickness,
    conductivity: conductivity ?? material?.conductivity ?? z.NEVER,
  }),
);
