/** The keys that say where a section lies, and the geometry that they must allow. */
import type { z } from 'zod';
import { type Buried, type Duct, isUnderground, type Laying } from '../../physics/laying.js';
import type { PipeSection } from '../../physics/section.js';
import { flag, mapping, quantity } from '../yaml/fields.js';

const size = quantity('length', { above: 0, max: 1000 });
const soil = quantity('conductivity', { above: 0, max: 100 }).describe("The soil's conductivity.");

const buried = mapping({
  depth: size.describe("From the ground's surface to the pipe's axis."),
  soil,
}).transform(({ depth, soil }): Buried => ({ kind: 'buried', depthM: depth, soilWPerMK: soil }));

function box(kind: Duct['kind']): z.ZodType<Duct> {
  return mapping({
    width: size.describe('Inside.'),
    height: size.describe('Inside.'),
    depth: size.describe(`From the ground's surface to the middle of the ${kind}.`),
    soil,
    wallThickness: quantity('length', { min: 0, max: 5 }).prefault('0.12 m').describe(`Of the ${kind}.`),
    wallConductivity: quantity('conductivity', { above: 0 })
      .prefault('1.7 W/(m·K)')
      .describe('The default is concrete.'),
    surfaceCoefficient: quantity('heat transfer coefficient', { above: 0 })
      .prefault('8 W/(m²·K)')
      .describe('Convection and radiation together, at the jackets and at the walls.'),
  }).transform(
    (written): Duct => ({
      kind,
      depthM: written.depth,
      soilWPerMK: written.soil,
      widthM: written.width,
      heightM: written.height,
      wallThicknessM: written.wallThickness,
      wallWPerMK: written.wallConductivity,
      surfaceWPerM2K: written.surfaceCoefficient,
    }),
  );
}

export const UNDERGROUND_KEYS = ['buried', 'duct', 'chamber'] as const;

export const layingFields = {
  indoor: flag().optional().describe('In still air in a building. Without this or the next three: overhead.'),
  buried: buried.optional().describe('Directly in the soil.'),
  duct: box('duct').optional().describe('In a closed underground duct.'),
  chamber: box('chamber').optional().describe('Passing through an underground chamber.'),
};

export function layingOf(written: {
  indoor?: boolean;
  buried?: Buried;
  duct?: Duct;
  chamber?: Duct;
}): Laying | undefined {
  return written.buried ?? written.duct ?? written.chamber ?? (written.indoor ? { kind: 'indoor' } : undefined);
}

/** For a section as it is written, before it is checked. */
export function isWrittenOverhead(section: Record<string, unknown>): boolean {
  return String(section.indoor) !== 'true' && !UNDERGROUND_KEYS.some((key) => key in section);
}

export interface Misfit {
  path: string[];
  message: string;
}

const mm = (lengthM: number): string => `${Number((lengthM * 1000).toPrecision(4))} mm`;

function buriedMisfit({ depthM }: Buried, { jacketDiameterM, returnPipe }: PipeSection): Misfit | undefined {
  const widestM = Math.max(jacketDiameterM, returnPipe?.jacketDiameterM ?? 0);
  const path = ['buried', 'depth'];
  if (depthM <= widestM / 2)
    return {
      path,
      message: `The pipe would stick out of the ground. The depth is to the axis: make it more than ${mm(widestM / 2)}.`,
    };
  if (!returnPipe) return undefined;
  // Eq. 14 treats each pipe as a line, which fails when the cover is thin.
  if (depthM < 0.75 * widestM)
    return {
      path,
      message: `The formulas for a pair don't hold this close to the surface. Make it at least ${mm(0.75 * widestM)}.`,
    };
  const touchingM = (jacketDiameterM + returnPipe.jacketDiameterM) / 2;
  if (returnPipe.spacingM >= touchingM - 1e-9) return undefined;
  const message = `The pipes would overlap. The spacing is between the axes: make it at least ${mm(touchingM)}.`;
  return { path: ['returnPipe', 'spacing'], message };
}

function ductMisfit(duct: Duct, { jacketDiameterM, returnPipe }: PipeSection): Misfit | undefined {
  const { kind, widthM, heightM, depthM } = duct;
  const otherM = returnPipe?.jacketDiameterM ?? 0;
  const widestM = Math.max(jacketDiameterM, otherM);
  const roofM = heightM / 2 + duct.wallThicknessM;
  if (depthM < roofM + 0.01)
    return {
      path: [kind, 'depth'],
      message: `The ${kind} needs soil above it. The depth is to its middle: make it at least ${mm(roofM + 0.01)}.`,
    };
  if (Math.min(widthM, heightM) < widestM)
    return {
      path: [kind, widthM < heightM ? 'width' : 'height'],
      message: `The pipe doesn't fit. Make it at least ${mm(widestM)}.`,
    };
  // Two pipes are furthest apart in opposite corners.
  const touchingM = (jacketDiameterM + otherM) / 2;
  if (returnPipe && Math.hypot(widthM - touchingM, heightM - touchingM) < touchingM - 1e-9)
    return { path: [kind, 'width'], message: `The two pipes don't fit. Side by side they need ${mm(2 * touchingM)}.` };
  return undefined;
}

/** What is impossible about the section's place in the ground, if anything. */
export function misfitOf(section: PipeSection): Misfit | undefined {
  const { laying } = section;
  if (!isUnderground(laying)) return undefined;
  return laying.kind === 'buried' ? buriedMisfit(laying, section) : ductMisfit(laying, section);
}
