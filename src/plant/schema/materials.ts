import { z } from 'zod';
import { type Conductivity, conductsBetween } from '../../physics/conduction.js';
import { type ConductivityPoint, conductivityFrom } from '../../physics/conductivity-fit.js';
import { celsius, toCelsius } from '../../physics/constants.js';
import { MATERIALS, type Material } from '../catalogue/materials.js';
import { identifier, mapping, number, quantity, refuse, text } from '../yaml/fields.js';
import { keysOf, type Outline } from '../yaml/outline.js';

const constant = quantity('conductivity', { above: 0 });

const polynomial = mapping({
  a0: number().describe('W/(m·K) at 0 °C.'),
  a1: number().default(0).describe('Per °C.'),
  a2: number().default(0).describe('Per °C squared.'),
  a3: number().optional().describe('Per °C cubed.'),
});

const points = z
  .array(
    mapping({
      at: quantity('temperature').describe('A mean temperature.'),
      value: constant.describe('The conductivity there.'),
    }).transform(({ at, value }): ConductivityPoint => [toCelsius(at), value]),
  )
  .min(1, 'Add a point such as { at: 100 °C, value: 0.045 W/(m·K) }.')
  .transform((list, context) =>
    new Set(list.map(([t]) => t)).size < list.length
      ? refuse(context, 'Two points have the same temperature. Remove one.')
      : conductivityFrom(list),
  );

/** In any of its forms. A calculator checks it over the case's own temperatures. */
export const anyConductivitySchema = z
  .union([constant.transform((a0): Conductivity => ({ a0, a1: 0, a2: 0 })), polynomial, points], {
    error: 'Write a conductivity such as "0.05 W/(m·K)", or { a0, a1, a2 }, or a list of { at, value }.',
  })
  .describe(
    'A constant; λ = a0 + a1·t + a2·t² with t in °C; or a list of `{ at, value }`, fitted with a parabola, or with a line where that would bend down.',
  );

/** A plant's temperatures aren't known in advance, so λ must make sense wherever they may go. */
export const conductivitySchema = anyConductivitySchema.refine(
  (conductivity) => conductsBetween(conductivity, celsius(-50), celsius(600)),
  {
    error: ({ input }) =>
      keysOf(input).knownC
        ? 'Carried on beyond these points, the conductivity falls to zero between −50 and 600 °C. Check them, or add points further apart.'
        : 'This conductivity falls to zero between −50 and 600 °C. Check the signs; t is in °C.',
  },
);

const materialSchema = mapping({
  conductivity: conductivitySchema,
  minTemperature: quantity('temperature').optional().describe('The lowest service temperature.'),
  maxTemperature: quantity('temperature').optional().describe('The highest service temperature.'),
  source: text().default('your own entry').describe('Where the figures come from.'),
}).transform(
  ({ minTemperature, maxTemperature, ...rest }): Material => ({ ...rest, minK: minTemperature, maxK: maxTemperature }),
);

/** The top-level key for the user's own materials. */
export const materialFields = {
  materials: z
    .record(identifier().pipe(z.string()), materialSchema)
    .optional()
    .describe('Your own insulation materials, by name. One with a built-in name replaces it.'),
};

/** A material with mistakes is reported where it is defined, not again wherever it is used. */
const MISTAKEN: Material = { conductivity: { a0: 1, a1: 0, a2: 0 }, source: '' };

/** The built-in materials and the file's own. */
export function materialsOf({ raw }: Pick<Outline, 'raw'>): ReadonlyMap<string, Material> {
  const own = Object.entries(keysOf(raw.materials)).map(([name, written]): [string, Material] => [
    name,
    materialSchema.safeParse(written).data ?? MISTAKEN,
  ]);
  return new Map([...MATERIALS, ...own]);
}
