/** From a case's section and conditions to what the section model takes. */
import { dewPointK } from '../../physics/air.js';
import { type Carrier, constantCarrier, waterCarrier } from '../../physics/carrier.js';
import { conductsBetween, type Layer, outerDiameterM } from '../../physics/conduction.js';
import { celsius } from '../../physics/constants.js';
import type { Correlation } from '../../physics/convection.js';
import { saturationPressurePa } from '../../physics/if97.js';
import { isInWind, isUnderground } from '../../physics/laying.js';
import { innerResistance, type Pipe, STEEL_EMISSIVITY } from '../../physics/pipe.js';
import type { Surroundings } from '../../physics/section.js';
import {
  boilingPointK,
  type FluidState,
  type NoState,
  SATURATION_TOLERANCE_K,
  steamAt,
  waterAt,
} from '../../physics/steam.js';
import { curveTemperatureK } from '../../plant/retrofit/operation.js';
import type { Fail } from './calculator.js';
import type { CaseSection } from './case-section.js';
import { angleFactorOf, type Conditions, type CurvePoint } from './conditions.js';
import { degrees } from './remarks.js';

export interface CaseSetting {
  section: CaseSection;
  /** Null only where the surface was measured. */
  fluidK: number | null;
  around: Surroundings;
  correlation: Correlation;
  /** Null where the case doesn't say what the fluid is. */
  carrier: Carrier | null;
  flowKgPerS: number | undefined;
  dewPointK: number | null;
  conditions: Conditions;
  /** What the fluid was taken to be, where the case leaves that open and it changes the figures. */
  assumptions: string[];
}

export function onCurve(curve: readonly CurvePoint[], airK: number): { fluidK: number; returnK?: number } {
  const returns = curve.flatMap((point) =>
    point.returnK === undefined ? [] : [{ airK: point.airK, fluidK: point.returnK }],
  );
  return {
    fluidK: curveTemperatureK(curve, airK),
    returnK: returns.length > 0 ? curveTemperatureK(returns, airK) : undefined,
  };
}

/** Hotter than this, a fluid with no name or pressure is as likely steam as water. */
const SURELY_WATER_K = celsius(150);
/** A saturation temperature copied from a table is off by less than this. */
const ROUNDING_K = 1;

function stateOf(
  { fluid, pressure, dryness }: Conditions,
  temperatureK: number | undefined,
): FluidState | NoState | null {
  if (pressure !== undefined) {
    const isVapour = (temperatureK ?? 0) >= (boilingPointK(pressure) ?? 0) - ROUNDING_K;
    const isSteam = fluid ? fluid === 'steam' : dryness !== undefined || isVapour;
    return isSteam || temperatureK === undefined
      ? steamAt({ pressurePa: pressure, temperatureK, dryness })
      : waterAt({ pressurePa: pressure, temperatureK });
  }
  if (temperatureK === undefined) return null;
  if (fluid === 'steam' || dryness !== undefined)
    return steamAt({ pressurePa: saturationPressurePa(temperatureK), dryness });
  if (!fluid && (temperatureK > SURELY_WATER_K || temperatureK < celsius(0))) return null;
  return waterAt({ pressurePa: Math.max(1e6, 1.05 * saturationPressurePa(temperatureK)), temperatureK });
}

function fluidOf(
  conditions: Conditions,
  givenK: number | undefined,
  fail: Fail,
): Pick<CaseSetting, 'fluidK' | 'carrier'> {
  const { specificHeat, density, pressure, fluid, dryness } = conditions;
  if (givenK === undefined && (specificHeat !== undefined || fluid === 'water'))
    fail(
      ['conditions', 'fluidTemperature'],
      'Missing. Only saturated steam gets its temperature from its pressure. Write it.',
    );
  if (dryness !== undefined && (specificHeat !== undefined || fluid === 'water'))
    fail(['conditions', 'dryness'], 'Only steam has a dryness. Remove this key.');
  if (specificHeat !== undefined && givenK !== undefined)
    return { fluidK: givenK, carrier: constantCarrier(givenK, specificHeat, density ?? null) };
  const state = stateOf(conditions, givenK);
  if (!state) return { fluidK: givenK ?? null, carrier: null };
  if (dryness !== undefined && dryness < 1 && givenK !== undefined && !(state.ok && state.phase === 'wet'))
    fail(
      ['conditions', 'dryness'],
      `Wet steam is at the boiling point of its pressure, from 0 to 350 °C, and ${degrees(givenK)} is not. Check the temperature and "pressure", or remove this key.`,
    );
  if (!state.ok) {
    const boilingK = pressure === undefined ? null : boilingPointK(pressure);
    if (state.problem === 'wrong-phase' && boilingK !== null)
      fail(
        ['conditions', 'fluidTemperature'],
        `At this pressure water boils at ${degrees(boilingK)}, so this is not ${fluid ?? 'steam'}. Check "fluid", "pressure" and this.`,
      );
    if (givenK === undefined)
      fail(
        ['conditions', 'pressure'],
        'We have saturated steam only from 0.612 kPa to 16.5 MPa. Add "fluidTemperature".',
      );
    return { fluidK: givenK, carrier: null };
  }
  const carrier = waterCarrier(state);
  return {
    fluidK: givenK ?? state.temperatureK,
    carrier: carrier && { ...carrier, densityKgPerM3: density ?? carrier.densityKgPerM3 },
  };
}

function assumptionsOf(conditions: Conditions, { fluidK, carrier }: Pick<CaseSetting, 'fluidK' | 'carrier'>): string[] {
  const { fluid, pressure, dryness, flow } = conditions;
  if (carrier?.name === 'steam' && pressure === undefined && dryness === undefined)
    return ['The steam is taken as saturated. If it is superheated, add its "pressure".'];
  if (fluid || carrier?.name !== 'water' || fluidK === null) return [];
  const boilingK = pressure === undefined ? null : boilingPointK(pressure);
  if (boilingK !== null && boilingK - fluidK <= SATURATION_TOLERANCE_K)
    return [
      `The fluid is taken as water, just below its boiling point of ${degrees(boilingK)}. If it is steam, add "fluid: steam".`,
    ];
  return flow === undefined ? [] : ['The fluid is taken as water. If it is not, add "fluid" or "specificHeat".'];
}

/** Says why a fluid that flows has no properties. */
function refuseFlow({ fluid, pressure }: Conditions, fluidK: number | null, fail: Fail): never {
  if (fluidK === null || (!fluid && pressure === undefined))
    fail(
      ['conditions', 'flow'],
      'What flows? Beside its temperature, write "fluid: water", the "pressure" of steam, or the "specificHeat" of any other fluid.',
    );
  if (fluidK < celsius(0) || fluidK > celsius(fluid === 'water' ? 350 : 800))
    fail(
      ['conditions', 'fluidTemperature'],
      'We have water from 0 to 350 °C and steam up to 800 °C. For any other fluid, write "specificHeat" instead of "fluid".',
    );
  return fail(
    ['conditions', 'pressure'],
    pressure === undefined
      ? 'Missing. A run at this temperature needs it: write it, up to 16.5 MPa.'
      : 'We have runs of water and steam only from 0.612 kPa to 16.5 MPa. Beyond that, write "specificHeat" instead of "fluid".',
  );
}

function surroundingsOf(section: CaseSection, conditions: Conditions, returnK: number | undefined): Surroundings {
  const underground = isUnderground(section.laying);
  const airK = (underground ? conditions.groundTemperature : undefined) ?? conditions.airTemperature ?? Number.NaN;
  return {
    airK,
    radiantK: underground ? airK : (conditions.radiantTemperature ?? airK),
    windMPerS: isInWind(section) ? (conditions.windSpeed ?? 0) : 0,
    windAngleFactor: angleFactorOf(conditions, section.bearingRad),
    atmospherePa: conditions.atmosphere,
    surfaceWPerM2K: underground ? undefined : conditions.surfaceCoefficient,
    convectionWPerM2K: conditions.convectionCoefficient,
    returnK: section.returnPipe && returnK,
  };
}

/** A film on the ground's surface resists like a little more soil. */
function withGroundFilm(section: CaseSection, coefficientWPerM2K: number | undefined): CaseSection {
  const { laying } = section;
  if (laying?.kind !== 'buried' || coefficientWPerM2K === undefined) return section;
  return { ...section, laying: { ...laying, depthM: laying.depthM + laying.soilWPerMK / coefficientWPerM2K } };
}

/** Refuses a λ(T) that isn't positive at all of these temperatures and between them. */
export function checkConductivity(
  section: CaseSection,
  temperaturesK: readonly (number | null | undefined)[],
  fail: Fail,
): void {
  const known = temperaturesK.filter((each) => each != null);
  const [lowK, highK] = [Math.min(...known), Math.max(...known)];
  for (const [pipe, path] of [
    [section, []],
    [section.returnPipe, ['returnPipe']],
  ] as const) {
    const index = pipe?.layers?.findIndex(({ conductivity }) => !conductsBetween(conductivity, lowK, highK)) ?? -1;
    if (index >= 0)
      fail(
        ['section', ...path, 'insulation', index, 'conductivity'],
        `This falls to zero between ${degrees(lowK)} and ${degrees(highK)}. Check the signs; t is in °C.`,
      );
  }
}

/** Whether some heat meets no resistance but the surface's. */
function isExposed(section: CaseSection, conditions: Conditions): boolean {
  const { layers, fittings, supports } = section;
  return (
    conditions.surfaceTemperature !== undefined ||
    (layers?.length === 0 && innerResistance(section) === 0) ||
    Boolean(fittings?.bareM) ||
    (supports !== undefined && 'design' in supports && supports.design.surfaceCoefficientWPerM2K === undefined)
  );
}

export function settingOf(
  section: CaseSection,
  conditions: Conditions,
  correlation: Correlation,
  fail: Fail,
): CaseSetting {
  const { heatingCurve, airTemperature, relativeHumidity, flow } = conditions;
  const curve = heatingCurve && airTemperature !== undefined ? onCurve(heatingCurve, airTemperature) : undefined;
  const { fluidK, carrier } = fluidOf(conditions, curve?.fluidK ?? conditions.fluidTemperature, fail);
  const around = surroundingsOf(section, conditions, conditions.returnTemperature ?? curve?.returnK);
  if (section.returnPipe && around.returnK === undefined)
    fail(['conditions', 'returnTemperature'], 'Missing. The return pipe needs it: write it, such as "48 °C".');
  if (flow !== undefined && !carrier) refuseFlow(conditions, fluidK, fail);
  if (around.surfaceWPerM2K === Number.POSITIVE_INFINITY && isExposed(section, conditions))
    fail(
      ['conditions', 'surfaceCoefficient'],
      'A bare pipe, fitting or support, or a measured surface, would lose heat without limit. Write a finite coefficient, or leave it out.',
    );
  if (around.convectionWPerM2K === 0 && section.emissivity === 0)
    fail(
      ['conditions', 'convectionCoefficient'],
      'With an emissivity of 0 as well, no heat could leave. Raise one of them.',
    );
  checkConductivity(
    section,
    [fluidK, around.airK, around.radiantK, around.returnK, conditions.surfaceTemperature],
    fail,
  );
  const dewK =
    conditions.dewPoint ?? (relativeHumidity === undefined ? null : dewPointK(around.airK, relativeHumidity));
  return {
    section: withGroundFilm(section, conditions.surfaceCoefficient),
    fluidK,
    around,
    correlation,
    carrier,
    flowKgPerS: flow,
    dewPointK: dewK,
    conditions,
    assumptions: assumptionsOf(conditions, { fluidK, carrier }),
  };
}

/** The section on another pipe or with other layers. A return pipe that took the section's build takes the new one. */
export function rebuilt(section: CaseSection, pipeDiameterM: number, all: readonly Layer[]): CaseSection {
  const build = <Old extends Pipe>(old: Old, diameterM: number, layers: readonly Layer[]): Old => ({
    ...old,
    pipeDiameterM: diameterM,
    layers,
    jacketDiameterM: outerDiameterM(diameterM, layers),
  });
  const layers = all.filter(({ thicknessM }) => thicknessM > 0);
  const { returnPipe: other } = section;
  const otherM = other?.pipeDiameterM === section.pipeDiameterM ? pipeDiameterM : other?.pipeDiameterM;
  return {
    ...build(section, pipeDiameterM, layers),
    emissivity: layers.length > 0 ? section.emissivity : (section.pipeEmissivity ?? STEEL_EMISSIVITY),
    returnPipe:
      other && build(other, otherM ?? pipeDiameterM, other.layers === section.layers ? layers : (other.layers ?? [])),
  };
}
