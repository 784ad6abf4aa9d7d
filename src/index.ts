/**
 * The library: the section model, water and steam, and the calculators. Everything is in SI, with the unit in the
 * name. What is exported here is kept stable; the other modules are not.
 */
export { InputError } from './base/errors.js';
export { type AirProperties, airAt, dewPointK } from './physics/air.js';
export { type Conductivity, type Layer, meanConductivity, outerDiameterM } from './physics/conduction.js';
export { celsius, toCelsius } from './physics/constants.js';
export { type Convection, type Correlation, convection, type Exposure, KOSTOV } from './physics/convection.js';
export type { Buried, Duct, Laying } from './physics/laying.js';
export { radiantFluxWPerM2 } from './physics/radiation.js';
export {
  impliedResistance,
  lossPerMetreW,
  type PipeSection,
  type ReturnPipe,
  type SectionLoss,
  type SurfaceLoss,
  type Surroundings,
  sectionLoss,
  solveSurface,
  surfaceLoss,
} from './physics/section.js';
export {
  boilingPointK,
  type FluidState,
  fluidAt,
  type NoState,
  saturatedAt,
  steamAt,
  waterAt,
} from './physics/steam.js';
export type { Supports } from './physics/supports.js';
export { windAngleFactor } from './physics/wind.js';
export { MATERIALS, type Material } from './plant/catalogue/materials.js';
export { nominalDiameterM } from './plant/catalogue/nominal-sizes.js';
export { type Case, calculate, type Results } from './studies/calc/calculate.js';
export type { LeakResult } from './studies/calc/leak.js';
export type { LossResult } from './studies/calc/loss.js';
export type { ModernisationResult } from './studies/calc/modernisation.js';
export type { PressureDropResult } from './studies/calc/pressure-drop.js';
export type { SteamResult } from './studies/calc/steam.js';
export type { SurveyResult } from './studies/calc/survey.js';
export type { ThicknessResult } from './studies/calc/thickness.js';
