/** A case's `limit`: the criteria that Krashchenko et al. list, and the papers' norms. */
import type { z } from 'zod';
import { findUnit, splitQuantity } from '../../base/units.js';
import { coolingTimeS, isSaturatedSteam, outletEnthalpy } from '../../physics/carrier.js';
import { celsius } from '../../physics/constants.js';
import { isUnderground } from '../../physics/laying.js';
import { conductionOf } from '../../physics/pipe.js';
import { wallHeatCapacityJPerMK } from '../../physics/steel.js';
import { choice, flag, mapping, quantity, readQuantity, refuse, scalar } from '../../plant/yaml/fields.js';
import type { Fail } from './calculator.js';
import { fluidTemperature, share } from './conditions.js';
import { economicSchema } from './economic.js';
import { MINIMUM_CONDUCTIVITY_W_PER_MK, minimumThicknessM, NORM_RANGE, normLossWPerM } from './norms.js';
import { type Solved, solveAt, solveBare } from './pipe-loss.js';
import { degrees } from './remarks.js';
import type { CaseSetting } from './setting.js';

const FUSION_J_PER_KG = 333.4e3;

/** Per length, or per area of the outer surface. A gain may be written with its sign. */
const loss = scalar('a loss such as "30 W/m" or "90 W/m²"').transform((written, context) => {
  const perArea = findUnit(splitQuantity(written)?.symbol ?? '', ['heat flux']) !== undefined;
  const value = readQuantity(written, perArea ? 'heat flux' : 'loss per length');
  if (typeof value === 'string') return refuse(context, value);
  return value === 0
    ? refuse(context, 'No insulation stops all heat. Write a loss above 0.')
    : { most: Math.abs(value), perArea };
});

const CRITERIA = {
  loss: loss.optional(),
  heatFlux: loss.optional(),
  norm: choice(['krashchenko']).optional(),
  surfaceTemperature: fluidTemperature.optional(),
  noCondensation: flag().optional(),
  temperatureDrop: quantity('temperature difference', { above: 0 }).optional(),
  outletTemperature: fluidTemperature.optional(),
  timeToFreeze: quantity('duration', { above: 0 }).optional(),
  efficiency: share({ above: 0, max: 1 }).optional(),
  minimum: choice(['ciobanca']).optional(),
  economic: economicSchema.optional(),
};

export type CriterionName = keyof typeof CRITERIA;
const NAMES = Object.keys(CRITERIA) as CriterionName[];

export const limitSchema = mapping(
  { ...CRITERIA, frozenShare: share().optional(), freezingPoint: fluidTemperature.optional() },
  (has, problem) => {
    if (!NAMES.some(has)) problem(`Write at least one of: ${NAMES.join(', ')}.`);
    for (const key of ['frozenShare', 'freezingPoint'] as const)
      if (has(key) && !has('timeToFreeze'))
        problem('This goes with "timeToFreeze". Add that, or remove this key.', key);
  },
);

export type Limits = z.output<typeof limitSchema>;

/** A trial thickness, solved. */
export type Trial = CaseSetting & Solved & { fluidK: number };

export interface Criterion {
  name: CriterionName;
  /** Above zero while the insulation is too thin. */
  excess: (trial: Trial) => number;
  note?: string;
}

/** Makes a criterion, or says what the case lacks for it. `base` has no thickness in the layer to size. */
type Maker = (
  limits: Limits,
  base: CaseSetting & { fluidK: number },
  fail: Fail,
) => Omit<Criterion, 'name'> | undefined;

function lossAtMost({ most, perArea }: { most: number; perArea: boolean }): Criterion['excess'] {
  return ({ lossWPerM, ownWPerM, section }) =>
    Math.abs(perArea ? ownWPerM / (Math.PI * section.jacketDiameterM) : lossWPerM) / most - 1;
}

function needsSurface({ around }: CaseSetting, fail: Fail): void {
  if (around.surfaceWPerM2K === Number.POSITIVE_INFINITY)
    fail(
      ['conditions', 'surfaceCoefficient'],
      'This holds the surface at the air temperature, whatever the thickness. Write a finite coefficient, or leave it out.',
    );
}

const surfaceTemperature: Maker = ({ surfaceTemperature: limitK }, base, fail) => {
  if (limitK === undefined) return undefined;
  needsSurface(base, fail);
  const { airK, radiantK } = base.around;
  const side = base.fluidK >= airK ? 1 : -1;
  if (side * (limitK - airK) <= 0 && side * (limitK - radiantK) <= 0)
    fail(
      ['limit', 'surfaceTemperature'],
      `No thickness reaches this. The surface stays ${side > 0 ? 'above' : 'below'} its surroundings' ${degrees(airK)}, so the limit must too.`,
    );
  return { excess: ({ surface }) => side * (surface.surfaceK - limitK) };
};

const noCondensation: Maker = (limits, base, fail) => {
  if (!limits.noCondensation) return undefined;
  if (isUnderground(base.section.laying))
    fail(['limit', 'noCondensation'], 'This is for a pipe in the open air or indoors. Remove it.');
  needsSurface(base, fail);
  const dewK =
    base.dewPointK ??
    fail(
      ['conditions', 'relativeHumidity'],
      'Missing. Condensation depends on it: write it, such as "80 %", or "dewPoint".',
    );
  return { excess: ({ surface }) => dewK - surface.surfaceK };
};

/** Compares enthalpies, because the temperature stands still while water freezes or steam condenses. */
function dropAtMost(
  name: CriterionName,
  mostK: number,
  base: CaseSetting & { fluidK: number },
  fail: Fail,
): Criterion['excess'] {
  const { section, carrier, flowKgPerS, fluidK } = base;
  if (!section.hasLength) fail(['section', 'length'], `Missing. "${name}" needs it: write it, such as "500 m".`);
  if (flowKgPerS === undefined || !carrier)
    fail(['conditions', 'flow'], `Missing. "${name}" needs it: write it, such as "10 t/h".`);
  if (isSaturatedSteam(carrier))
    fail(['limit', name], 'Saturated steam condenses and keeps its temperature. Limit its "loss" instead.');
  const outletK = fluidK >= base.around.airK ? fluidK - mostK : fluidK + mostK;
  const { boilingK = Number.NaN } = carrier.saturation ?? {};
  if (carrier.name === 'steam' && outletK <= boilingK)
    fail(
      ['limit', name],
      `The steam condenses at ${degrees(boilingK)} and gets no colder. Keep the outlet above that, or limit its "loss" instead.`,
    );
  if (carrier.name === 'water' && (outletK < celsius(0) - 1e-9 || outletK > boilingK))
    fail(
      ['limit', name],
      `The water freezes at ${degrees(celsius(0))} and boils at ${degrees(boilingK)}. Keep the outlet between them.`,
    );
  const [least, most] = [carrier.enthalpyJPerKg(fluidK - mostK), carrier.enthalpyJPerKg(fluidK + mostK)];
  return (trial) => {
    if (!Number.isFinite(trial.lossWPerM)) return Number.POSITIVE_INFINITY;
    const outlet = outletEnthalpy(carrier, flowKgPerS, section.lengthM, (atK) => solveAt(trial, atK).ownWPerM);
    return Math.max(least - outlet, outlet - most) / (most - least);
  };
}

const outletTemperature: Maker = ({ outletTemperature: outletK }, base, fail) => {
  if (outletK === undefined) return undefined;
  const cools = base.fluidK >= base.around.airK;
  const mostK = cools ? base.fluidK - outletK : outletK - base.fluidK;
  if (mostK <= 0)
    fail(
      ['limit', 'outletTemperature'],
      `No thickness reaches this. The fluid ${cools ? 'cools' : 'warms'} from ${degrees(base.fluidK)}.`,
    );
  return { excess: dropAtMost('outletTemperature', mostK, base, fail) };
};

/** The contents and the steel cool to the freezing point; then a share of the contents freezes. */
const timeToFreeze: Maker = (
  { timeToFreeze: wantedS, frozenShare = 0, freezingPoint: freezingK = celsius(0) },
  base,
  fail,
) => {
  if (wantedS === undefined) return undefined;
  const { carrier, section, fluidK } = base;
  if (!carrier?.heatCapacityJPerKgK || carrier.name === 'steam')
    return fail(
      ['limit', 'timeToFreeze'],
      'This is for a standing liquid. Under "conditions", write "fluid: water", or "specificHeat" and "density".',
    );
  const density =
    carrier.densityKgPerM3 ??
    fail(['conditions', 'density'], 'Missing. The time to freeze needs it: write it, such as "1000 kg/m³".');
  if (fluidK < freezingK || (fluidK === freezingK && frozenShare === 0))
    fail(['conditions', 'fluidTemperature'], `The fluid must start above its freezing point of ${degrees(freezingK)}.`);
  const { pipeDiameterM = 0, wallThicknessM = 0 } = section;
  const kgPerM = (density * Math.PI * (pipeDiameterM - 2 * wallThicknessM) ** 2) / 4;
  const capacity = kgPerM * carrier.heatCapacityJPerKgK + wallHeatCapacityJPerMK(pipeDiameterM, wallThicknessM, fluidK);
  const excess = (trial: Trial): number => {
    const lossAt = (atK: number): number => solveAt(trial, atK).ownWPerM;
    const timeS = coolingTimeS(capacity, fluidK, freezingK, lossAt);
    return timeS === Number.POSITIVE_INFINITY
      ? -1
      : wantedS / (timeS + (frozenShare * kgPerM * FUSION_J_PER_KG) / lossAt(freezingK)) - 1;
  };
  const until =
    frozenShare > 0 ? `${Number((frozenShare * 100).toPrecision(3))} % of the contents is ice` : 'the first ice';
  return {
    excess,
    note: `The time to freeze runs until ${until}${wallThicknessM ? '' : ', and takes the outside diameter as the bore'}.`,
  };
};

const norm: Maker = (limits, { section, fluidK }, fail) => {
  if (!limits.norm) return undefined;
  const most =
    normLossWPerM(section.pipeDiameterM ?? 0, fluidK) ??
    fail(['limit', 'norm'], `The norm covers ${NORM_RANGE}. Write a "loss" instead.`);
  const note = `The norm permits ${most.toFixed(1)} W/m (Krashchenko et al., Table 1). It covers ${NORM_RANGE}.`;
  return { excess: ({ ownWPerM }) => Math.abs(ownWPerM) / most - 1, note };
};

/** Another material must give the same resistance as the table's thickness of the table's conductivity. */
const minimum: Maker = (limits, { section: { pipeDiameterM = 0 } }) => {
  if (!limits.minimum) return undefined;
  const leastM = minimumThicknessM(pipeDiameterM);
  const least = Math.log(1 + (2 * leastM) / pipeDiameterM) / (2 * Math.PI * MINIMUM_CONDUCTIVITY_W_PER_MK);
  return {
    excess: ({ section, fluidK, surface }) =>
      1 - (conductionOf(section, fluidK, surface.surfaceK)?.resistanceMKPerW ?? 0) / least,
    note: `The minimum is the resistance of ${leastM * 1000} mm at ${MINIMUM_CONDUCTIVITY_W_PER_MK} W/(m·K) (Ciobanca et al., Table 1).`,
  };
};

const efficiency: Maker = ({ efficiency: least }, _base, fail) => {
  if (least === undefined) return undefined;
  const bareWPerM = (setting: CaseSetting): number =>
    solveBare(setting)?.lossWPerM ||
    fail(['limit', 'efficiency'], 'The bare pipe has no finite loss to compare with. Check "conditions".');
  return { excess: (trial) => least - (1 - trial.lossWPerM / bareWPerM(trial)) };
};

const MAKERS: Record<Exclude<CriterionName, 'economic'>, Maker> = {
  loss: (limits) => limits.loss && { excess: lossAtMost(limits.loss) },
  heatFlux: (limits) => limits.heatFlux && { excess: lossAtMost(limits.heatFlux) },
  norm,
  surfaceTemperature,
  noCondensation,
  temperatureDrop: ({ temperatureDrop: mostK }, base, fail) =>
    mostK === undefined ? undefined : { excess: dropAtMost('temperatureDrop', mostK, base, fail) },
  outletTemperature,
  timeToFreeze,
  efficiency,
  minimum,
};

/** All but the economic one, which is an optimum and not a limit. */
export function criteriaOf(limits: Limits, base: CaseSetting & { fluidK: number }, fail: Fail): Criterion[] {
  return NAMES.flatMap((name) => {
    const made = name === 'economic' ? undefined : MAKERS[name](limits, base, fail);
    return made ? [{ name, ...made }] : [];
  });
}
