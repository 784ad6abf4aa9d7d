import type { Supports } from '../../physics/supports.js';
import { mapping, number, quantity } from '../yaml/fields.js';

const design = mapping({
  thickness: quantity('length', { above: 0 }).describe('δ, of the structural parts.'),
  area: quantity('area', { above: 0 }).describe('F, the uninsulated area of one support.'),
  conductivity: quantity('conductivity', { above: 0 }).prefault('50 W/(m·K)').describe("Of the support's material."),
  surfaceCoefficient: quantity('heat transfer coefficient', { above: 0 })
    .optional()
    .describe("α_s. Default: the jacket's convective coefficient."),
  exponents: mapping({
    b: number().describe('Of λ/(δ·α).'),
    d: number().describe('Of F/δ².'),
    e: number().describe('Of T_air/ΔT.'),
  }).describe('The exponents, found by test for this design.'),
});

export const supportsSchema = mapping(
  {
    count: number({ min: 0, whole: true }).describe('How many supports the section has.'),
    loss: quantity('heat flow', { min: 0 })
      .optional()
      .describe('The loss of each. Kostov et al. measured 180 to 240 W.'),
    area: quantity('area', { above: 0 })
      .optional()
      .describe('The bare steel of one, for a survey that measures its temperature.'),
    design: design.optional().describe('Instead of `loss`: the inputs of eq. 10 of Kostov et al.'),
  },
  (has, problem) => {
    if (has('loss') === has('design'))
      problem('Supports need either "loss", such as 210 W, or "design". Write one of them.');
  },
).transform(({ count, loss, area, design }): Supports => {
  const common = { count, ...(area && { areaM2: area }) };
  if (!design) return { ...common, lossW: loss ?? 0 };
  return {
    ...common,
    design: {
      thicknessM: design.thickness,
      areaM2: design.area,
      conductivityWPerMK: design.conductivity,
      surfaceCoefficientWPerM2K: design.surfaceCoefficient,
      exponents: design.exponents,
    },
  };
});
