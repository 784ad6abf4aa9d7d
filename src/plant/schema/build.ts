/** How a section is built and laid: the keys that a plant's sections and the calculators' cases share. */
import { z } from 'zod';
import { type Layer, outerDiameterM } from '../../physics/conduction.js';
import { STEEL_EMISSIVITY } from '../../physics/pipe.js';
import type { PipeSection, ReturnPipe } from '../../physics/section.js';
import { NOMINAL_SIZE, nominalDiameterM } from '../catalogue/nominal-sizes.js';
import {
  flag,
  mapping,
  number,
  type Problem,
  quantity,
  type Range,
  readQuantity,
  refuse,
  scalar,
  text,
} from '../yaml/fields.js';
import type { Outline } from '../yaml/outline.js';
import { insulationSchema, type Use } from './insulation.js';
import { layingFields, layingOf, misfitOf, UNDERGROUND_KEYS } from './laying.js';
import { supportsSchema } from './supports.js';

/** Weathered galvanised sheet. */
const JACKET_EMISSIVITY = 0.28;

/** Room for an air gap under a jacket. More than this is a slip in one of the sizes. */
const LOOSEST_JACKET = 1.5;

function diameters(use: Use): Range {
  return use === 'plant' ? { min: 0.003, max: 10 } : { min: 1e-4, max: 100 };
}

export function pipeDiameterSchema(use: Use = 'plant'): z.ZodType<number, string | number> {
  return scalar('a diameter such as "355.6 mm", or a size such as DN 350').transform((written, context) => {
    const diameterM = NOMINAL_SIZE.test(written)
      ? (nominalDiameterM(written) ?? `"${written}" is not a size that we know. Write the outside diameter instead.`)
      : readQuantity(written, 'length', diameters(use));
    return typeof diameterM === 'string' ? refuse(context, diameterM) : diameterM;
  });
}

const fitting = mapping({
  name: text().optional().describe('What it is, for the reader.'),
  count: number({ min: 0, whole: true }).default(1).describe('How many.'),
  equivalentLength: quantity('length', { above: 0 }).describe('The length of this pipe that loses as much as one.'),
  bare: flag().default(false).describe('Whether that is a length of the pipe without its insulation.'),
  position: quantity('length', { min: 0 }).optional().describe("From the section's start, for the work list."),
});

const fittings = z.array(fitting).transform((list) => {
  const lengthM = (bare: boolean): number =>
    list.reduce((sum, each) => sum + (each.bare === bare ? each.count * each.equivalentLength : 0), 0);
  const bare = list
    .filter((each) => each.bare && each.count > 0)
    .map(({ name, count, equivalentLength, position }) => ({
      name,
      count,
      equivalentM: equivalentLength,
      positionM: position,
    }));
  return { insulatedM: lengthM(false), bareM: lengthM(true), bare };
});

export function returnPipeFields(outline: Pick<Outline, 'raw'>, use: Use) {
  return {
    spacing: quantity('length', { above: 0 }).optional().describe('Between the axes. A buried pair needs it.'),
    pipeDiameter: pipeDiameterSchema(use).optional().describe("Default: the section's."),
    insulation: insulationSchema(outline, use === 'sizing' ? 'case' : use)
      .optional()
      .describe("Default: the section's."),
    counted: flag()
      .default(true)
      .describe('`false` if its loss belongs to another line, so that it only warms the ground.'),
  };
}

export function buildFields(outline: Pick<Outline, 'raw'>, use: Use) {
  const emissivity = number({ min: 0, max: 1 }).optional();
  return {
    pipeDiameter: pipeDiameterSchema(use)
      .optional()
      .describe('Outside diameter of the steel, or a nominal size: `DN 350`, `NPS 14`.'),
    jacketDiameter: quantity('length', diameters(use))
      .optional()
      .describe('Outside diameter of the insulation, where the build is unknown.'),
    wallThickness: quantity('length', { above: 0 })
      .optional()
      .describe('Of the steel. With it, stored heat is accounted for.'),
    wallConductivity: quantity('conductivity', { above: 0 })
      .optional()
      .describe("With it, the wall's resistance counts."),
    innerCoefficient: quantity('heat transfer coefficient', { above: 0 })
      .optional()
      .describe("From the fluid to the wall. With it, that film's resistance counts."),
    insulation: insulationSchema(outline, use).optional().describe('Layers, innermost first. `[]` is a bare pipe.'),
    emissivity: emissivity.describe(`Of the outer surface. Default: ${JACKET_EMISSIVITY}, weathered galvanised sheet.`),
    pipeEmissivity: emissivity.describe(`Of the steel where it is bare. Default: ${STEEL_EMISSIVITY}.`),
    supports: supportsSchema.optional().describe('Losses through the supports.'),
    fittings: fittings.optional().describe('Valves and flanges, as equivalent lengths.'),
    localLossFactor: number({ min: 1, max: 5 })
      .default(1)
      .describe('γ: multiplies the jacket loss, for valves and fixings.'),
    ...layingFields,
  };
}

type Written<Fields extends z.ZodRawShape> = z.output<z.ZodObject<Fields>>;
type WrittenReturn = Written<ReturnType<typeof returnPipeFields>>;
export type WrittenBuild = Written<ReturnType<typeof buildFields>> & { returnPipe?: WrittenReturn };

export function buildRules(has: (key: keyof WrittenBuild) => boolean, problem: Problem): void {
  if (!has('pipeDiameter') && !has('jacketDiameter'))
    problem('A section needs "pipeDiameter" or "jacketDiameter". Add one.');
  else if (!has('pipeDiameter') && has('insulation'))
    problem('Insulation needs the pipe that it covers. Add "pipeDiameter".', 'insulation');
  if (has('wallConductivity') && !has('wallThickness'))
    problem('The wall needs its thickness too. Add "wallThickness".', 'wallConductivity');
  const [place, second] = UNDERGROUND_KEYS.filter(has);
  if (second) problem(`A section lies in one place. Remove this key or "${place}", or make two sections.`, second);
  if (!place && has('returnPipe'))
    problem(
      'Pipes in the air hardly warm each other. Remove this key and calculate the return pipe by itself, or add "buried", "duct" or "chamber".',
      'returnPipe',
    );
}

/** A layer that is still to be sized takes no room. */
function coveredM(pipeDiameterM: number, layers: readonly Layer[]): number {
  return outerDiameterM(
    pipeDiameterM,
    layers.filter(({ thicknessM }) => thicknessM > 0),
  );
}

function withoutEmpty(layers: readonly Layer[] | undefined): Layer[] | undefined {
  return layers?.filter(({ thicknessM }) => thicknessM !== 0);
}

function returnPipeOf(section: PipeSection, written: WrittenReturn, problem: Problem): ReturnPipe | undefined {
  const pipeDiameterM = written.pipeDiameter ?? section.pipeDiameterM;
  const layers = withoutEmpty(written.insulation) ?? section.layers;
  if (section.laying?.kind === 'buried' && written.spacing === undefined)
    problem('Missing. Write the distance between the axes, such as "0.75 m".', 'returnPipe', 'spacing');
  else if (pipeDiameterM === undefined || layers === undefined)
    problem('The build of the return pipe is unknown. Add its "pipeDiameter" and "insulation".', 'returnPipe');
  else if (2 * (section.wallThicknessM ?? 0) >= pipeDiameterM)
    problem('This must be more than twice the section\'s "wallThickness". Check both.', 'returnPipe', 'pipeDiameter');
  else {
    const { wallThicknessM, wallWPerMK, innerWPerM2K } = section;
    const { spacing: spacingM = 0, counted } = written;
    const jacketDiameterM = coveredM(pipeDiameterM, layers);
    return { pipeDiameterM, jacketDiameterM, layers, wallThicknessM, wallWPerMK, innerWPerM2K, spacingM, counted };
  }
  return undefined;
}

/** The section that the keys describe. Impossible geometry goes to `problem`. */
export function buildOf(written: WrittenBuild, lengthM: number, problem: Problem): PipeSection {
  const { pipeDiameter, jacketDiameter, wallThickness, emissivity } = written;
  const insulation = withoutEmpty(written.insulation);
  const builtM = pipeDiameter === undefined ? 0 : coveredM(pipeDiameter, insulation ?? []);
  const bare = insulation?.length === 0;
  // Where a layer is written, even one of 0 mm, `emissivity` is its jacket's and not the steel's.
  const pipeEmissivity =
    written.pipeEmissivity ?? (written.insulation?.length === 0 ? emissivity : undefined) ?? STEEL_EMISSIVITY;
  const section: PipeSection = {
    lengthM,
    jacketDiameterM: jacketDiameter ?? builtM,
    pipeDiameterM: pipeDiameter,
    wallThicknessM: wallThickness,
    wallWPerMK: written.wallConductivity,
    innerWPerM2K: written.innerCoefficient,
    layers: insulation,
    emissivity: bare ? pipeEmissivity : (emissivity ?? JACKET_EMISSIVITY),
    pipeEmissivity,
    supports: written.supports,
    fittings: written.fittings,
    localLossFactor: written.localLossFactor,
    laying: layingOf(written),
    returnPipe: undefined,
  };
  if (section.jacketDiameterM < builtM * 0.98)
    problem('The jacket is smaller than what it covers. Correct it, or leave it out.', 'jacketDiameter');
  if (insulation && builtM > 0 && section.jacketDiameterM > builtM * (bare ? 1.02 : LOOSEST_JACKET))
    problem(
      bare
        ? 'A bare pipe has no jacket. Remove this key, or remove "insulation" if the build is unknown.'
        : `The pipe and its layers come to only ${Number((builtM * 1000).toPrecision(4))} mm. Correct one of them, or leave this out.`,
      'jacketDiameter',
    );
  if (wallThickness !== undefined && !(2 * wallThickness < (pipeDiameter ?? 0)))
    problem('The wall must be thinner than half of "pipeDiameter". Check both.', 'wallThickness');
  if (written.indoor && section.laying?.kind !== 'indoor')
    problem(`A section lies in one place. Remove this key or "${section.laying?.kind}".`, 'indoor');
  if (written.fittings?.bareM && pipeDiameter === undefined)
    problem('A length of bare pipe needs the pipe. Add "pipeDiameter".', 'fittings');
  if (written.fittings?.bare.some(({ positionM = 0 }) => positionM > lengthM))
    problem('A "position" lies beyond the end of the section. Measure it from the section\'s start.', 'fittings');
  section.returnPipe = written.returnPipe && returnPipeOf(section, written.returnPipe, problem);
  const misfit = misfitOf(section);
  if (misfit) problem(misfit.message, ...misfit.path);
  return section;
}

/** A `Problem` that reports from inside a transform. */
export function problemsTo(context: z.RefinementCtx): Problem {
  return (message, ...path) => refuse(context, message, ...path);
}
