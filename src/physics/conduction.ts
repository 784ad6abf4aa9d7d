import { toCelsius } from './constants.js';
import { findRoot } from './roots.js';

/** λ = a0 + a1·t + a2·t² in W/(m·K), with t in °C. Kruczek (2013), eq. 9. */
export interface Conductivity {
  a0: number;
  a1: number;
  a2: number;
}

export interface Layer {
  thicknessM: number;
  conductivity: Conductivity;
}

/** The mean of λ between two temperatures. Kruczek (2013), eq. 11. */
export function meanConductivity({ a0, a1, a2 }: Conductivity, fromK: number, toK: number): number {
  const from = toCelsius(fromK);
  const to = toCelsius(toK);
  return a0 + (a1 * (from + to)) / 2 + (a2 * (from * from + from * to + to * to)) / 3;
}

export function outerDiameterM(pipeDiameterM: number, layers: readonly Layer[]): number {
  return layers.reduce((diameterM, layer) => diameterM + 2 * layer.thicknessM, pipeDiameterM);
}

export interface Conduction {
  /** Per metre of pipe, in m·K/W. */
  resistanceMKPerW: number;
  /** From the pipe to the outer surface: one more than there are layers. */
  temperaturesK: number[];
}

/** Steady conduction through cylindrical layers, innermost first, between known temperatures. Kruczek (2013), eq. 10. */
export function conduct(pipeDiameterM: number, layers: readonly Layer[], innerK: number, outerK: number): Conduction {
  let diameterM = pipeDiameterM;
  const shells = layers.map(({ thicknessM, conductivity }) => {
    const shape = Math.log(1 + (2 * thicknessM) / diameterM) / (2 * Math.PI);
    diameterM += 2 * thicknessM;
    return { shape, conductivity };
  });
  const only = shells.length === 1 ? shells[0] : undefined;
  if (only || innerK === outerK || shells.length === 0) {
    const resistanceMKPerW = shells.reduce(
      (sum, s) => sum + s.shape / meanConductivity(s.conductivity, innerK, outerK),
      0,
    );
    return { resistanceMKPerW, temperaturesK: [innerK, ...shells.map(() => outerK)] };
  }

  // March outwards with a trial heat flow; what the outermost layer then carries must equal that flow.
  const temperaturesK = [innerK, ...shells.map(() => outerK)];
  const carried = (shell: (typeof shells)[number], fromK: number, toK: number): number =>
    (meanConductivity(shell.conductivity, fromK, toK) * (fromK - toK)) / shell.shape;
  const surplus = (flowWPerM: number): number => {
    let fromK = innerK;
    for (const [index, shell] of shells.entries()) {
      if (index === shells.length - 1) return carried(shell, fromK, outerK) - flowWPerM;
      const startK = fromK;
      fromK = findRoot((toK) => carried(shell, startK, toK) - flowWPerM, startK, outerK);
      temperaturesK[index + 1] = fromK;
    }
    return 0;
  };
  const limits = shells.map((shell) => Math.abs(carried(shell, innerK, outerK)));
  const mostWPerM = Math.sign(innerK - outerK) * Math.min(...limits);
  const flowWPerM = findRoot(surplus, 0, mostWPerM, Math.abs(mostWPerM) * 1e-11);
  surplus(flowWPerM);
  return { resistanceMKPerW: (innerK - outerK) / flowWPerM, temperaturesK };
}
