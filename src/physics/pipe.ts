/** One pipe from its fluid to its outer surface. */
import { type Conduction, conduct, type Layer, plainResistance, shellsOf, unspentK } from './conduction.js';
import { findFallingRoot } from './roots.js';

/** Oxidised steel. */
export const STEEL_EMISSIVITY = 0.8;

export interface Pipe {
  /** Of the outer surface; the pipe's own diameter when it is bare. */
  jacketDiameterM: number;
  /** Outside diameter of the steel. Unknown when only the jacket was measured. */
  pipeDiameterM?: number;
  wallThicknessM?: number;
  /** With these two, the wall and the inner film add their resistances. Both are small beside insulation. */
  wallWPerMK?: number;
  innerWPerM2K?: number;
  /** Innermost first. Empty for a bare pipe, and absent when the build is unknown. */
  layers?: readonly Layer[];
}

/** The inner film and the wall, in m·K/W. Krashchenko et al., eqs. 1 and 4. */
export function innerResistance({ pipeDiameterM, wallThicknessM = 0, wallWPerMK, innerWPerM2K }: Pipe): number {
  if (pipeDiameterM === undefined) return 0;
  const boreM = pipeDiameterM - 2 * wallThicknessM;
  const wall = wallWPerMK ? Math.log(pipeDiameterM / boreM) / (2 * Math.PI * wallWPerMK) : 0;
  return wall + (innerWPerM2K ? 1 / (Math.PI * boreM * innerWPerM2K) : 0);
}

/** Conduction from the fluid to a surface of known temperature, or null when the build is unknown. */
export function conductionOf(pipe: Pipe, fluidK: number, surfaceK: number): Conduction | null {
  if (pipe.layers === undefined || pipe.pipeDiameterM === undefined) return null;
  return conduct(pipe.pipeDiameterM, pipe.layers, fluidK, surfaceK, innerResistance(pipe));
}

export interface LayerBeyondLimit {
  index: number;
  layer: Layer;
  reachesK: number;
  limitK: number;
}

/** The layers that run hotter or colder than their material allows. */
export function layersBeyondLimits(pipe: Pipe, fluidK: number, surfaceK: number): LayerBeyondLimit[] {
  const beyond = (
    { minK = 0, maxK = Number.POSITIVE_INFINITY }: Layer,
    aK: number,
    bK: number,
  ): [number, number] | null => {
    if (Math.max(aK, bK) > maxK + 1e-6) return [Math.max(aK, bK), maxK];
    return Math.min(aK, bK) < minK - 1e-6 ? [Math.min(aK, bK), minK] : null;
  };
  if (!pipe.layers?.some((layer) => beyond(layer, fluidK, surfaceK))) return [];
  const facesK = conductionOf(pipe, fluidK, surfaceK)?.temperaturesK ?? [];
  return pipe.layers.flatMap((layer, index) => {
    const found = beyond(layer, facesK[index] ?? fluidK, facesK[index + 1] ?? surfaceK);
    return found ? [{ index, layer, reachesK: found[0], limitK: found[1] }] : [];
  });
}

/** What lies outside a surface, for the solver. */
export interface Outside {
  /** The heat that leaves the surface at a temperature, in W/m. It rises with the temperature. */
  flowWPerM: (surfaceK: number) => number;
  /** The flow is at most zero at the one and at least zero at the other. */
  coldestK: number;
  hottestK: number;
  /** Roughly how fast the flow rises, in W/(m·K). */
  conductanceWPerMK: number;
}

/**
 * The surface temperature at which the pipe passes what the surface gives off. Kruczek (2013), eq. 12.
 * Takes a resistance in m·K/W, or the design insulation.
 */
export function balancedSurfaceK(pipe: Pipe, fluidK: number, resistance: number | 'design', outside: Outside): number {
  const { flowWPerM, coldestK, hottestK } = outside;
  const shells = resistance === 'design' ? shellsOf(pipe.pipeDiameterM ?? pipe.jacketDiameterM, pipe.layers ?? []) : [];
  const fixed = resistance === 'design' ? innerResistance(pipe) : resistance;
  const stiffness = 1 + plainResistance(shells, fixed, fluidK, hottestK) * outside.conductanceWPerMK;
  return findFallingRoot(
    (surfaceK) => unspentK(shells, fixed, fluidK, surfaceK, flowWPerM(surfaceK)),
    Math.min(fluidK, coldestK),
    Math.max(fluidK, hottestK),
    stiffness === 1 ? fluidK : hottestK + (fluidK - hottestK) / stiffness,
    -stiffness,
    1e-8,
  );
}
