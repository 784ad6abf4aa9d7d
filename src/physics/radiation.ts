export const STEFAN_BOLTZMANN = 5.670374419e-8;

/** Net radiation of a grey surface to wide surroundings, W/m²: εσ(T_s⁴ − T_r⁴). Kostov et al. (2022), eq. 13. */
export function radiantFluxWPerM2(emissivity: number, surfaceK: number, radiantK: number): number {
  return radiationCoefficient(emissivity, surfaceK, radiantK) * (surfaceK - radiantK);
}

/** α_r in W/(m²·K), factored so that it holds at zero temperature difference. Kostov et al. (2022), eq. 2. */
export function radiationCoefficient(emissivity: number, surfaceK: number, radiantK: number): number {
  return emissivity * STEFAN_BOLTZMANN * (surfaceK * surfaceK + radiantK * radiantK) * (surfaceK + radiantK);
}
