/** The library's declarations as they were released. They never change. */

export declare class InputError extends Error {
  readonly name: string;
}
export interface AirProperties {
  densityKgPerM3: number;
  conductivityWPerMK: number;
  kinematicViscosityM2PerS: number;
  prandtl: number;
}
export declare function airAt(temperatureK: number, pressurePa?: number): AirProperties;
export declare function dewPointK(airK: number, relativeHumidity: number): number;
export interface Conductivity {
  a0: number;
  a1: number;
  a2: number;
  a3?: number;
  knownC?: readonly [from: number, to: number];
}
export interface Layer {
  thicknessM: number;
  conductivity: Conductivity;
  material?: string;
  minK?: number;
  maxK?: number;
}
export declare function meanConductivity({ a0, a1, a2, a3 }: Conductivity, fromK: number, toK: number): number;
export declare function outerDiameterM(pipeDiameterM: number, layers: readonly Layer[]): number;
export declare function celsius(degrees: number): number;
export declare function toCelsius(kelvin: number): number;
export interface Convection {
  coefficientWPerM2K: number;
  regime: 'forced' | 'free';
  outOfRange: boolean;
}
export type Correlation =
  | PowerLaw
  | {
      name: 'iso-12241' | 'churchill' | 'ciobanca';
    }
  | {
      name: 'astm-c680';
      shapeFactor: number;
    };
interface PowerLaw {
  name: 'kostov' | 'power-law';
  c: number;
  m: number;
  reMin?: number;
  reMax?: number;
}
export declare function convection(
  correlation: Correlation,
  at: Exposure & {
    surfaceK: number;
  },
): Convection;
export interface Exposure {
  diameterM: number;
  airK: number;
  windMPerS: number;
  windAngleFactor: number;
  atmospherePa?: number;
  emissivity?: number;
  bare?: boolean;
}
export declare const KOSTOV: PowerLaw;
export interface Buried {
  kind: 'buried';
  depthM: number;
  soilWPerMK: number;
}
export interface Duct {
  kind: 'duct' | 'chamber';
  depthM: number;
  soilWPerMK: number;
  widthM: number;
  heightM: number;
  wallThicknessM: number;
  wallWPerMK: number;
  surfaceWPerM2K: number;
}
export type Laying =
  | {
      kind: 'overhead';
    }
  | {
      kind: 'indoor';
    }
  | Underground;
type Underground = Buried | Duct;
export declare function radiantFluxWPerM2(emissivity: number, surfaceK: number, radiantK: number): number;
export declare function impliedResistance(fluidK: number, surface: SurfaceLoss): number;
export interface SurfaceLoss {
  surfaceK: number;
  convectiveWPerM: number;
  radiativeWPerM: number;
  convectionWPerM2K: number;
  regime: 'forced' | 'free';
  outOfRange: boolean;
  returnPipe?: {
    surfaceK: number;
    lossWPerM: number;
  };
}
export declare function lossPerMetreW(surface: SurfaceLoss): number;
export interface PipeSection extends Pipe {
  lengthM: number;
  emissivity: number;
  pipeEmissivity?: number;
  supports?: Supports;
  localLossFactor: number;
  fittings?: {
    insulatedM: number;
    bareM: number;
  };
  laying?: Laying;
  returnPipe?: ReturnPipe;
}
interface Pipe {
  jacketDiameterM: number;
  pipeDiameterM?: number;
  wallThicknessM?: number;
  wallWPerMK?: number;
  innerWPerM2K?: number;
  layers?: readonly Layer[];
}
export type Supports =
  | {
      count: number;
      lossW: number;
    }
  | {
      count: number;
      design: SupportDesign;
    };
interface SupportDesign {
  thicknessM: number;
  areaM2: number;
  conductivityWPerMK: number;
  surfaceCoefficientWPerM2K?: number;
  exponents: {
    b: number;
    d: number;
    e: number;
  };
}
export interface ReturnPipe extends Pipe {
  spacingM: number;
  counted: boolean;
}
export interface SectionLoss {
  lossW: number;
  convectiveW: number;
  radiativeW: number;
  supportsW: number;
}
export interface Surroundings {
  airK: number;
  radiantK: number;
  windMPerS: number;
  windAngleFactor: number;
  atmospherePa?: number;
  surfaceWPerM2K?: number;
  convectionWPerM2K?: number;
  returnK?: number;
}
export declare function sectionLoss(
  section: PipeSection,
  surface: SurfaceLoss,
  fluidK: number | null,
  around: Surroundings,
): SectionLoss | null;
export declare function solveSurface(
  section: PipeSection,
  fluidK: number,
  resistance: number | 'design',
  around: Surroundings,
  correlation: Correlation,
): SurfaceLoss | null;
export declare function surfaceLoss(
  section: PipeSection,
  surfaceK: number,
  around: Surroundings,
  correlation: Correlation,
): SurfaceLoss;
export declare function boilingPointK(pressurePa: number): number | null;
export interface FluidState {
  ok: true;
  phase: 'liquid' | 'wet' | 'saturated' | 'superheated';
  pressurePa: number;
  temperatureK: number;
  enthalpyJPerKg: number;
  volumeM3PerKg: number;
  entropyJPerKgK: number;
  heatCapacityJPerKgK: number | null;
}
export declare function fluidAt(at: { pressurePa: number; temperatureK: number }): FluidState | NoState;
export interface NoState {
  ok: false;
  problem: 'out-of-range' | 'wrong-phase';
}
export declare function saturatedAt(pressurePa: number, dryness: number): FluidState | NoState;
export declare function steamAt(at: {
  pressurePa: number;
  temperatureK?: number;
  dryness?: number;
}): FluidState | NoState;
export declare function waterAt(at: { pressurePa: number; temperatureK: number }): FluidState | NoState;
export declare function windAngleFactor(angleToAxisRad: number): number;
export declare const MATERIALS: ReadonlyMap<string, Material>;
export interface Material {
  conductivity: Conductivity;
  minK?: number;
  maxK?: number;
  points?: readonly ConductivityPoint[];
  source: string;
}
type ConductivityPoint = readonly [temperatureC: number, conductivityWPerMK: number];
export declare function nominalDiameterM(size: string): number | undefined;
export interface Case<Name extends keyof Results = keyof Results> {
  calculate: Name;
  [key: string]: unknown;
}
export interface Results {
  loss: LossResult;
  thickness: ThicknessResult;
  modernisation: ModernisationResult;
  steam: SteamResult;
  survey: SurveyResult;
}
export interface LossResult extends PipeLoss {
  sweep?: SweepRow[];
}
interface PipeLoss extends RunResult {
  lossWPerM: number;
  convectiveWPerM: number | null;
  radiativeWPerM: number | null;
  localWPerM: number;
  supplyLossWPerM: number | null;
  returnLossWPerM: number | null;
  heatFluxWPerM2: number;
  surfaceC: number;
  fluidC: number | null;
  ductAirC: number | null;
  dewPointC: number | null;
  jacketDiameterM: number;
  resistanceMKPerW: number | null;
  surfaceCoefficientWPerM2K: number | null;
  layers: LayerResult[];
  bareLossWPerM: number | null;
  efficiency: number | null;
  convection: string;
  regime: 'forced' | 'free' | null;
  outOfRange: boolean;
  warnings: string[];
}
interface RunResult {
  lossW: number | null;
  velocityMPerS: number | null;
  outletC: number | null;
  temperatureDropK: number | null;
  outletDryness: number | null;
  condensateKgPerS: number | null;
}
interface LayerResult {
  material: string | null;
  thicknessM: number;
  innerC: number;
  outerC: number;
  conductivityWPerMK: number;
}
interface SweepRow extends PipeLoss {
  pipeDiameterM: number | null;
  thicknessM: number | null;
  airC: number | null;
  groundC: number | null;
  windMPerS: number;
  flowKgPerS: number | null;
}
export interface ThicknessResult extends PipeLoss {
  thicknessM: number;
  commercialThicknessM: number | null;
  governedBy: CriterionName;
  criteria: {
    name: CriterionName;
    thicknessM: number;
  }[];
  annualCostPerM: number | null;
  currency: string | null;
  commercial: PipeLoss | null;
}
type CriterionName =
  | 'loss'
  | 'heatFlux'
  | 'norm'
  | 'surfaceTemperature'
  | 'noCondensation'
  | 'temperatureDrop'
  | 'outletTemperature'
  | 'timeToFreeze'
  | 'efficiency'
  | 'minimum'
  | 'economic';
export interface ModernisationResult extends Omit<Effect, 'sections'> {
  method: Method;
  currency: string | null;
  methods: Record<Method, Effect | null>;
  warnings: string[];
}
interface Effect {
  beforeGJ: number;
  afterGJ: number;
  savingGJ: number;
  relativeSaving: number | null;
  savingPerYear: number | null;
  paybackYears: number | null;
  netPresentValue: number | null;
  sections: {
    network: 'before' | 'after';
    id: string;
    lossGJ: number;
    monthlyGJ: number[];
  }[];
}
type Method = 'exact' | 'simplified' | 'nfosigw';
export interface SteamResult {
  phase: FluidState['phase'];
  pressurePa: number;
  temperatureC: number;
  saturationC: number | null;
  superheatK: number | null;
  dryness: number | null;
  enthalpyJPerKg: number;
  entropyJPerKgK: number;
  volumeM3PerKg: number;
  densityKgPerM3: number;
  heatCapacityJPerKgK: number | null;
  latentHeatJPerKg: number | null;
  warnings: string[];
}
export interface SurveyResult extends Assessment {
  correlation: string;
  outOfRange: boolean;
  standardDeviationOfMeanK: number | null;
  warnings: string[];
}
interface Assessment extends Budget {
  surfaceC: number;
  airC: number;
  radiantC: number;
  fluidC: number | null;
  windMPerS: number;
  windAngleFactor: number;
  differenceK: number;
  convectionWPerM2K: number;
  surfaceResistanceMKPerW: number;
  jacketLossWPerM: number;
  lossW: number | null;
  resistanceMKPerW: number | null;
  standard: StandardResult | null;
  relativeLoss: number | null;
  bareLossWPerM: number | null;
  efficiency: number | null;
  meetsEfficiency: boolean | null;
  reasons: string[];
}
interface Budget {
  lossWPerM: number;
  standardUncertaintyWPerM: number;
  coverageFactor: number;
  expandedUncertaintyWPerM: number;
  contributions: Contribution[];
}
interface Contribution {
  input: BudgetInput;
  value: number;
  standardUncertainty: number;
  contributionWPerM: number;
  share: number;
}
type BudgetInput =
  | 'localLossFactor'
  | 'jacketDiameter'
  | 'emissivity'
  | 'windSpeed'
  | 'surfaceTemperature'
  | 'airTemperature'
  | 'radiantTemperature'
  | 'convection';
interface StandardResult {
  basis: ToStandard['basis'];
  resistanceMKPerW: number | null;
  surfaceC: number;
  differenceK: number;
  jacketLossWPerM: number;
  lossWPerM: number;
}
interface ToStandard extends Insulated {
  basis: 'permitted-loss' | 'thickness' | 'design';
}
interface Insulated {
  section: PipeSection;
  resistance: number | 'design';
}
export declare function calculate<Name extends keyof Results>(input: Case<Name> | string): Results[Name];
