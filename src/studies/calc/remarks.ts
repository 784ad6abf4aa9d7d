/** What a reader should know about a result: the method behind it, what was assumed, and any range exceeded. */
import { airAt } from '../../physics/air.js';
import { toCelsius } from '../../physics/constants.js';
import type { Correlation } from '../../physics/convection.js';
import { isInWind, isUnderground } from '../../physics/laying.js';
import { conductionOf, layersBeyondLimits, type Pipe } from '../../physics/pipe.js';
import type { PipeSection, SurfaceLoss, Surroundings } from '../../physics/section.js';

/** Sentences are the same in every system of units, so they give both. */
export function degrees(kelvin: number): string {
  const rounded = (value: number): string => String(Math.round(value * 10) / 10 + 0).replace('-', '−');
  return `${rounded(toCelsius(kelvin))} °C (${rounded(toCelsius(kelvin) * 1.8 + 32)} °F)`;
}

/** What gave the resistance outside the jacket, as a result's `convection` names it. */
export function methodName(section: PipeSection, around: Surroundings, correlation: Correlation): string {
  if (isUnderground(section.laying)) return section.laying.kind;
  return around.surfaceWPerM2K === undefined && around.convectionWPerM2K === undefined ? correlation.name : 'given';
}

function correlationText(correlation: Correlation): string {
  switch (correlation.name) {
    case 'kostov':
    case 'power-law':
      return `Nu = ${correlation.c}·Re^${correlation.m}·εψ`;
    case 'iso-12241':
      return "the formulas of EN ISO 12241 for pipes outdoors, or in still air 1.16·(ΔT/D)^¼ (Kostov's eq. 4)";
    case 'astm-c680':
      return `ASTM C680-89 with C = ${correlation.shapeFactor}`;
    case 'churchill':
      return 'Churchill–Bernstein or Churchill–Chu, whichever is larger';
    case 'ciobanca':
      return 'its eq. 14 for a jacket and eqs. 7 to 9 for bare pipe';
  }
}

export function methodNote(section: PipeSection, around: Surroundings, correlation: Correlation): string {
  const { laying, returnPipe } = section;
  if (laying?.kind === 'buried') return `Soil: Kujawa and Stachel, eqs. ${returnPipe ? '10 to 14' : '12 and 13'}.`;
  if (isUnderground(laying))
    return `Air, walls and soil of the ${laying.kind}: Kujawa and Stachel, eqs. ${returnPipe ? '8 and 9' : '5 to 7'}.`;
  if (around.surfaceWPerM2K === Number.POSITIVE_INFINITY)
    return 'No surface resistance: the surface is at the air temperature.';
  if (around.surfaceWPerM2K !== undefined)
    return 'The given surface coefficient stands for convection and radiation together.';
  const convection =
    around.convectionWPerM2K === undefined
      ? `${correlation.name} (${correlationText(correlation)})`
      : 'the given coefficient';
  const calm =
    around.convectionWPerM2K === undefined && around.windMPerS === 0
      ? `, in still air${isInWind(section) ? '' : ' indoors'}`
      : '';
  return `Convection: ${convection}${calm}. Emissivity ${section.emissivity}.`;
}

export function rangeWarning(section: PipeSection, around: Surroundings, correlation: Correlation): string {
  const reynolds =
    (around.windMPerS * section.jacketDiameterM) / airAt(around.airK, around.atmospherePa).kinematicViscosityM2PerS;
  const ranges: Partial<Record<Correlation['name'], string>> = {
    'iso-12241': 'a surface within 100 K of the air',
    churchill: 'Re·Pr from 0.2 and Ra up to 10¹²',
    ciobanca: 'surfaces up to 125 °C',
  };
  const range =
    'c' in correlation
      ? `Re from ${correlation.reMin} to ${correlation.reMax}; here it is ${reynolds.toFixed(0)}`
      : ranges[correlation.name];
  return `The ${correlation.name} correlation is outside its range${section.layers?.length === 0 ? ' on the bare pipe' : ''}: ${range}.`;
}

/** A mean temperature this far beyond a material's figures is worth a word. */
const EXTRAPOLATION_K = 25;

function pipeWarnings(pipe: Pipe, label: string, fluidK: number, surfaceK: number): string[] {
  const warnings = layersBeyondLimits(pipe, fluidK, surfaceK).map(
    ({ index, layer, reachesK, limitK }) =>
      `${label} ${index + 1} (${layer.material}) reaches ${degrees(reachesK)}, ${reachesK > limitK ? 'above' : 'below'} its service limit of ${degrees(limitK)}.`,
  );
  const facesK = conductionOf(pipe, fluidK, surfaceK)?.temperaturesK ?? [];
  for (const [index, layer] of pipe.layers?.entries() ?? []) {
    if (!layer.conductivity.knownC) continue;
    const [fromC, toC] = layer.conductivity.knownC;
    const meanK = ((facesK[index] ?? fluidK) + (facesK[index + 1] ?? surfaceK)) / 2;
    if (toCelsius(meanK) < fromC - EXTRAPOLATION_K || toCelsius(meanK) > toC + EXTRAPOLATION_K)
      warnings.push(
        `${label} ${index + 1} (${layer.material ?? 'your points'}) averages ${degrees(meanK)}, but its conductivity is known only from ${Math.round(fromC)} to ${Math.round(toC)} °C.`,
      );
  }
  return warnings;
}

/** Ranges of the correlation and of the materials. */
export function modelWarnings(
  section: PipeSection,
  fluidK: number | null,
  surface: SurfaceLoss,
  around: Surroundings,
  correlation: Correlation,
): string[] {
  const warnings = surface.outOfRange ? [rangeWarning(section, around, correlation)] : [];
  if (fluidK !== null) warnings.push(...pipeWarnings(section, 'Layer', fluidK, surface.surfaceK));
  if (section.returnPipe && surface.returnPipe && around.returnK !== undefined)
    warnings.push(
      ...pipeWarnings(section.returnPipe, 'Return pipe layer', around.returnK, surface.returnPipe.surfaceK),
    );
  return warnings;
}
