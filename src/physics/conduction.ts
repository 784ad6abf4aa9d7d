import { toCelsius } from './constants.js';
import { findFallingRoot } from './roots.js';

/** λ = a0 + a1·t + a2·t² (+ a3·t³) in W/(m·K), with t in °C. Kruczek (2013), eq. 9. */
export interface Conductivity {
  a0: number;
  a1: number;
  a2: number;
  a3?: number;
  /** In °C, of the points that it was fitted to. Beyond them it is extrapolated. */
  knownC?: readonly [from: number, to: number];
}

export interface Layer {
  thicknessM: number;
  conductivity: Conductivity;
  /** The material's name and service temperatures, where they are known. */
  material?: string;
  minK?: number;
  maxK?: number;
}

/** The mean of λ between two temperatures. Kruczek (2013), eq. 11. */
export function meanConductivity({ a0, a1, a2, a3 }: Conductivity, fromK: number, toK: number): number {
  const from = toCelsius(fromK);
  const to = toCelsius(toK);
  const mean = a0 + (a1 * (from + to)) / 2 + (a2 * (from * from + from * to + to * to)) / 3;
  return a3 ? mean + (a3 * (from + to) * (from * from + to * to)) / 4 : mean;
}

/** Whether λ stays above zero between two temperatures. */
export function conductsBetween(conductivity: Conductivity, fromK: number, toK: number): boolean {
  const temperaturesK = Array.from({ length: 65 }, (_, step) => fromK + ((toK - fromK) * step) / 64);
  return temperaturesK.every((atK) => meanConductivity(conductivity, atK, atK) > 0);
}

export function outerDiameterM(pipeDiameterM: number, layers: readonly Layer[]): number {
  return layers.reduce((diameterM, layer) => diameterM + 2 * layer.thicknessM, pipeDiameterM);
}

/** A cylindrical layer. Its resistance per metre is shape / λ, with shape = ln(D/d)/2π. */
export interface Shell {
  shape: number;
  conductivity: Conductivity;
}

export function shellsOf(pipeDiameterM: number, layers: readonly Layer[]): Shell[] {
  let diameterM = pipeDiameterM;
  return layers.map(({ thicknessM, conductivity }) => {
    const shape = Math.log(1 + (2 * thicknessM) / diameterM) / (2 * Math.PI);
    diameterM += 2 * thicknessM;
    return { shape, conductivity };
  });
}

/**
 * The temperature inside a shell that passes a heat flow to its outer face. A trial flow may ask for more than the
 * fluid's temperature; λ is held constant beyond it, where its polynomial need not be positive.
 */
function insideK({ shape, conductivity }: Shell, outsideK: number, flowWPerM: number, fluidK: number): number {
  const needed = flowWPerM * shape;
  const spanK = fluidK - outsideK;
  if (needed * spanK <= 0) return outsideK + needed / meanConductivity(conductivity, fluidK, fluidK);
  const mean = meanConductivity(conductivity, outsideK, fluidK);
  if (Math.abs(needed) >= Math.abs(mean * spanK))
    return fluidK + (needed - mean * spanK) / meanConductivity(conductivity, fluidK, fluidK);
  const lacking = (atK: number): number => needed - meanConductivity(conductivity, outsideK, atK) * (atK - outsideK);
  const lowK = Math.min(outsideK, fluidK);
  const highK = Math.max(outsideK, fluidK);
  return findFallingRoot(lacking, lowK, highK, outsideK + needed / mean, -mean, mean * 1e-10);
}

/**
 * How much of the fluid's temperature, in K, is left over when a heat flow passes outwards to a surface: zero when
 * the flow is the true one. `innerMKPerW` is the film and the wall. Kruczek (2013), eq. 10.
 */
export function unspentK(
  shells: readonly Shell[],
  innerMKPerW: number,
  fluidK: number,
  surfaceK: number,
  flowWPerM: number,
): number {
  const only = shells.length === 1 && innerMKPerW === 0 ? shells[0] : undefined;
  if (only) return fluidK - surfaceK - (flowWPerM * only.shape) / meanConductivity(only.conductivity, fluidK, surfaceK);
  const pipeK = shells.reduceRight((outsideK, shell) => insideK(shell, outsideK, flowWPerM, fluidK), surfaceK);
  return fluidK - pipeK - flowWPerM * innerMKPerW;
}

/** The resistance in m·K/W with each λ at its mean over the whole span: exact for one layer, or for constant λ. */
export function plainResistance(shells: readonly Shell[], innerMKPerW: number, fromK: number, toK: number): number {
  let sum = innerMKPerW;
  for (const { shape, conductivity } of shells) sum += shape / meanConductivity(conductivity, fromK, toK);
  return sum;
}

export interface Conduction {
  /** Per metre of pipe, in m·K/W. */
  resistanceMKPerW: number;
  /** From the pipe's outside to the outer surface: one more than there are layers. */
  temperaturesK: number[];
}

/** Steady conduction through cylindrical layers, innermost first, between known temperatures. Kruczek (2013), eq. 10. */
export function conduct(
  pipeDiameterM: number,
  layers: readonly Layer[],
  innerK: number,
  outerK: number,
  innerMKPerW = 0,
): Conduction {
  const shells = shellsOf(pipeDiameterM, layers);
  const plain = plainResistance(shells, innerMKPerW, innerK, outerK);
  const spanK = innerK - outerK;
  if (shells.length === 0) return { resistanceMKPerW: plain, temperaturesK: [outerK] };
  if ((shells.length === 1 && innerMKPerW === 0) || Math.abs(spanK) < 1e-6)
    return { resistanceMKPerW: plain, temperaturesK: [innerK, ...shells.map(() => outerK)] };

  // No layer passes more than it would with the whole span across it alone.
  const most = spanK / Math.max(...shells.map((shell) => plainResistance([shell], 0, innerK, outerK)));
  const unspent = (flow: number): number => unspentK(shells, innerMKPerW, innerK, outerK, flow);
  const flowWPerM = findFallingRoot(unspent, Math.min(0, most), Math.max(0, most), spanK / plain, -plain, 1e-9);
  const temperaturesK = [outerK];
  for (const shell of shells.toReversed())
    temperaturesK.unshift(insideK(shell, temperaturesK[0] ?? outerK, flowWPerM, innerK));
  if (innerMKPerW === 0) temperaturesK[0] = innerK;
  return { resistanceMKPerW: spanK / flowWPerM, temperaturesK };
}
