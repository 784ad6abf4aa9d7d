import { z } from 'zod';
import { outerDiameterM } from '../../physics/conduction.js';
import type { PipeSection } from '../../physics/section.js';
import { identifier, mapping, number, quantity, readQuantity, refuse, scalar } from '../fields.js';
import { NOMINAL_SIZE, nominalDiameterM } from '../nominal-sizes.js';
import type { Outline } from '../outline.js';
import { layerSchema } from './insulation.js';
import { sectionRetrofitFields } from './section-retrofit.js';
import { signal } from './signal.js';
import { supportsSchema } from './supports.js';

const DIAMETER = { min: 0.003, max: 10 };

const pipeDiameter = scalar('a diameter such as "355.6 mm", or a size such as DN 350').transform((written, context) => {
  if (NOMINAL_SIZE.test(written)) {
    return (
      nominalDiameterM(written) ??
      refuse(context, `"${written}" is not a size that we know. Write the outside diameter instead.`)
    );
  }
  const diameterM = readQuantity(written, 'length', DIAMETER);
  return typeof diameterM === 'string' ? refuse(context, diameterM) : diameterM;
});

export function sectionSchema(outline: Outline) {
  const surface = signal(outline, 'temperature');
  return mapping(
    {
      id: identifier().describe('Unique in the plant.'),
      length: quantity('length', { above: 0 }).describe('Length along the route.'),
      pipeDiameter: pipeDiameter
        .optional()
        .describe('Outside diameter of the steel, or a nominal size: `DN 350`, `NPS 14`.'),
      jacketDiameter: quantity('length', DIAMETER)
        .optional()
        .describe('Outside diameter of the insulation, where the build is unknown.'),
      wallThickness: quantity('length', { above: 0 })
        .optional()
        .describe('Of the steel. With it, stored heat is accounted for.'),
      insulation: z
        .array(layerSchema)
        .max(10, 'Use at most ten layers.')
        .optional()
        .describe('Layers, innermost first. `[]` is a bare pipe.'),
      emissivity: number({ min: 0, max: 1 })
        .default(0.28)
        .describe('Of the outer surface. The default is weathered galvanised sheet.'),
      bearing: quantity('angle').optional().describe("The section's direction, clockwise from north."),
      supports: supportsSchema.optional().describe('Losses through the supports.'),
      localLossFactor: number({ min: 1, max: 5 })
        .default(1)
        .describe('γ: multiplies the jacket loss, for valves and fixings.'),
      surfaceTemperature: z
        .union([surface.transform((one) => [one]), z.array(surface)], { error: 'Write a tag, or a list of tags.' })
        .default([])
        .describe('One jacket sensor, or several, which are averaged.'),
      ...sectionRetrofitFields,
    },
    (has, problem) => {
      if (!has('pipeDiameter') && !has('jacketDiameter'))
        problem('A section needs "pipeDiameter" or "jacketDiameter". Add one.');
      else if (!has('pipeDiameter') && has('insulation'))
        problem('Insulation needs the pipe that it covers. Add "pipeDiameter".', 'insulation');
      else if (!has('jacketDiameter') && !has('insulation')) {
        problem(
          'What covers this pipe? Add "insulation" or "jacketDiameter", or write "insulation: []" for a bare pipe.',
        );
      }
    },
  ).transform((written, context) => {
    const { length, pipeDiameter, jacketDiameter, wallThickness, insulation, bearing, ...rest } = written;
    const builtM = pipeDiameter !== undefined && insulation ? outerDiameterM(pipeDiameter, insulation) : undefined;
    if (jacketDiameter !== undefined && jacketDiameter < (builtM ?? pipeDiameter ?? 0) * 0.98) {
      return refuse(
        context,
        'The jacket is smaller than what it covers. Correct it, or leave it out.',
        'jacketDiameter',
      );
    }
    if (wallThickness !== undefined && !(2 * wallThickness < (pipeDiameter ?? 0))) {
      return refuse(context, 'The wall must be thinner than half of "pipeDiameter". Check both.', 'wallThickness');
    }
    const build = {
      lengthM: length,
      jacketDiameterM: jacketDiameter ?? builtM ?? z.NEVER,
      pipeDiameterM: pipeDiameter,
      wallThicknessM: wallThickness,
      layers: insulation,
    } satisfies Partial<PipeSection>;
    return { ...rest, ...build, bearingRad: bearing };
  });
}

export type Section = z.output<ReturnType<typeof sectionSchema>>;
