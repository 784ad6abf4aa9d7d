import { z } from 'zod';
import { suggest } from '../../base/suggest.js';
import type { Layer } from '../../physics/conduction.js';
import { mapping, quantity, refuse, text } from '../yaml/fields.js';
import type { Outline } from '../yaml/outline.js';
import { anyConductivitySchema, conductivitySchema, materialsOf } from './materials.js';

/** Where a section is written. A calculator's case is freer than a plant, and one that sizes leaves a thickness open. */
export type Use = 'plant' | 'case' | 'sizing';

/** A layer without a thickness comes out with NaN for it. */
export function layerSchemaFor(outline: Pick<Outline, 'raw'>, use: Use = 'plant'): z.ZodType<Layer> {
  const materials = materialsOf(outline);
  const thickness = quantity('length', use === 'plant' ? { above: 0, max: 2 } : { min: 0, max: 5 });
  return mapping(
    {
      material: text()
        .transform((name, context) =>
          materials.has(name)
            ? name
            : refuse(context, `No material is called "${name}". ${suggest(name, materials.keys())}`),
        )
        .optional()
        .describe('A name from the table of materials, or from `materials`.'),
      conductivity: (use === 'plant' ? conductivitySchema : anyConductivitySchema)
        .optional()
        .describe("A constant, { a0, a1, a2 } with t in °C, or a list of { at, value }. It replaces the material's."),
      thickness: (use === 'sizing' ? thickness.optional() : thickness).describe("The layer's thickness."),
    },
    (has, problem) => {
      if (!has('material') && !has('conductivity'))
        problem('A layer needs either "material" or "conductivity". Write one of them.');
    },
  ).transform(({ material: name, conductivity, thickness: thicknessM = Number.NaN }): Layer => {
    const material = name === undefined ? undefined : materials.get(name);
    const layer = { thicknessM, conductivity: conductivity ?? material?.conductivity ?? z.NEVER };
    return material ? { ...layer, material: name, minK: material.minK, maxK: material.maxK } : layer;
  });
}

export function insulationSchema(outline: Pick<Outline, 'raw'>, use: Use): z.ZodType<Layer[]> {
  return z.array(layerSchemaFor(outline, use)).max(10, 'Use at most ten layers.');
}
