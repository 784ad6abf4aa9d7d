/** `calculate: leak`: the steam that one failed trap or one leak lets out, and what it costs. */
import type { z } from 'zod';
import type { Figure, Sheet } from '../../base/sheet.js';
import { STANDARD_ATMOSPHERE_PA } from '../../physics/constants.js';
import { region2, saturationPressurePa } from '../../physics/if97.js';
import {
  type LeakFlow,
  type Opening,
  ORIFICE_METHODS,
  orificeFlow,
  orificeKgPerS,
  plumeDoubts,
  plumeFlow,
} from '../../physics/leak.js';
import { findRoot } from '../../physics/roots.js';
import { type FluidState, saturatedAt, steamAt } from '../../physics/steam.js';
import { AIR_RANGE, choice, mapping, number, price, quantity, readQuantity, text } from '../../plant/yaml/fields.js';
import type { Outline } from '../../plant/yaml/outline.js';
import type { YamlFile } from '../../plant/yaml/yaml-file.js';
import { type Calculation, type Fail, failIn } from './calculator.js';
import { atmosphere, share } from './conditions.js';
import { stateProblem } from './steam.js';

type Bounds = [low: number, high: number];

/** Amounts are for `hours`. A range is the span of the published methods, not a confidence interval. */
export interface LeakResult {
  method: string;
  flowKgPerS: number;
  flowRangeKgPerS: Bounds;
  /** What each method gives for an orifice. */
  methods: { method: string; flowKgPerS: number }[];
  enthalpyJPerKg: number;
  /** Above the feedwater where that is given, else above water at 0 °C, as in the live account. So is the energy. */
  powerW: number;
  hours: number;
  massKg: number;
  energyGJ: number;
  cost: number | null;
  costRange: Bounds | null;
  currency: string | null;
  co2Kg: number | null;
  co2RangeKg: Bounds | null;
  warnings: string[];
}

const TRAP_KEYS = ['state', 'service', 'backPressure', 'method', 'dischargeCoefficient'] as const;

function leakSchema({ raw }: Outline) {
  const stated = readQuantity(String(raw.atmosphere), 'pressure');
  const pressure = quantity('pressure', {}, typeof stated === 'number' ? stated : undefined);
  const temperature = quantity('temperature');
  const efficiency = share({ above: 0, max: 1 });
  return mapping(
    {
      calculate: text(),
      name: text().optional(),
      method: choice(ORIFICE_METHODS).optional(),
      orifice: quantity('length', { above: 0, max: 0.5 }).optional(),
      plume: quantity('length', { above: 0, max: 20 }).optional(),
      flow: quantity('mass flow', { above: 0 }).optional(),
      pressure,
      backPressure: pressure.optional(),
      temperature: temperature.optional(),
      airTemperature: quantity('temperature', AIR_RANGE).optional(),
      atmosphere: atmosphere.default(STANDARD_ATMOSPHERE_PA),
      state: choice(['blowing', 'leaking', 'cycling']).optional(),
      service: choice(['process', 'drip', 'tracer', 'none']).optional(),
      dischargeCoefficient: number({ above: 0, max: 1 }).optional(),
      hours: quantity('duration', { above: 0 }).prefault('8760 h'),
      heatPrice: price('energy').optional(),
      steamPrice: price('mass').optional(),
      co2: quantity('emission factor', { min: 0 }).optional(),
      feedwaterTemperature: temperature.optional(),
      efficiency: efficiency.optional(),
      turbine: mapping({ pressure, temperature, efficiency, powerPrice: price('energy') }).optional(),
    },
    (has, problem) => {
      if ((['orifice', 'plume', 'flow'] as const).filter(has).length !== 1)
        problem('A leak needs one of "orifice", "plume" and "flow". Write one of them.');
      else if (!has('orifice'))
        for (const key of TRAP_KEYS.filter(has)) problem('This goes with "orifice". Remove it.', key);
      if (has('heatPrice') && has('steamPrice')) problem('Write either "heatPrice" or "steamPrice".', 'steamPrice');
      if (has('turbine') && !has('heatPrice')) problem('This needs "heatPrice". Add it.', 'turbine');
    },
  );
}

type LeakCase = z.output<ReturnType<typeof leakSchema>>;
type Sized = LeakFlow & Pick<LeakResult, 'method' | 'methods' | 'warnings'> & { notes: string[] };

function sizeOf(written: LeakCase, steam: FluidState, fail: Fail): Sized {
  const { orifice, plume, flow = 0, state, service, backPressure = written.atmosphere } = written;
  if (backPressure >= steam.pressurePa)
    fail(['pressure'], 'This must be above the pressure that the steam escapes to. Check both, and gauge or absolute.');
  if (plume !== undefined) {
    const seen = { lengthM: plume, gaugePa: steam.pressurePa - backPressure, airK: written.airTemperature ?? null };
    const notes = ["By MEASUR's plume table. The range is for a plume a quarter shorter or longer."];
    return { ...plumeFlow(seen), method: 'plume', methods: [], warnings: plumeDoubts(seen), notes };
  }
  if (orifice === undefined)
    return { kgPerS: flow, rangeKgPerS: [flow, flow], method: 'given', methods: [], warnings: [], notes: [] };
  const isTrap = (state ?? service) !== undefined;
  const method = written.method ?? (isTrap ? 'am0017' : 'nozzle');
  if (written.dischargeCoefficient !== undefined && method !== 'nozzle')
    fail(['dischargeCoefficient'], 'Only "method: nozzle" uses this. Write that, or remove this key.');
  const opening: Opening = {
    diameterM: orifice,
    steam,
    backPressurePa: backPressure,
    failure: state ?? 'blowing',
    service: service ?? (isTrap ? 'drip' : 'none'),
    dischargeCoefficient: written.dischargeCoefficient,
  };
  const what = isTrap ? `A ${opening.failure} trap, with the service "${opening.service}"` : 'An open hole';
  return {
    ...orificeFlow(method, opening),
    method,
    methods: ORIFICE_METHODS.map((each) => ({ method: each, flowKgPerS: orificeKgPerS(each, opening) })),
    warnings: [],
    notes: [`${what}, by ${method}. The range is the span of the methods.`],
  };
}

/** The worth of the power that a joule of the leaking steam made on its way down through a turbine. As MEASUR has it. */
function powerCredit({ turbine, heatPrice }: LeakCase, steam: FluidState, waterJPerKg: number, fail: Fail): number {
  if (!turbine) return 0;
  const header = steamAt({ pressurePa: turbine.pressure, temperatureK: turbine.temperature });
  if (!header.ok) return fail(['turbine', 'pressure'], stateProblem(header, turbine.pressure, 'steam'));
  const dry = saturatedAt(steam.pressurePa, 1);
  if (!dry.ok || header.pressurePa <= steam.pressurePa)
    return fail(['turbine', 'pressure'], "This is the turbine's inlet, so it must be above the leak's pressure.");
  if (turbine.powerPrice.currency !== heatPrice?.currency)
    fail(['turbine', 'powerPrice'], 'Write this in the currency of "heatPrice".');
  const surplus = header.entropyJPerKgK - dry.entropyJPerKgK;
  const entropyAt = (atK: number): number => region2(dry.pressurePa, atK).entropyJPerKgK - header.entropyJPerKgK;
  const idealJPerKg =
    surplus <= 0
      ? dry.enthalpyJPerKg + dry.temperatureK * surplus
      : region2(dry.pressurePa, findRoot(entropyAt, dry.temperatureK, header.temperatureK)).enthalpyJPerKg;
  const workJPerKg = turbine.efficiency * (header.enthalpyJPerKg - idealJPerKg);
  return (turbine.powerPrice.amount * workJPerKg) / (header.enthalpyJPerKg - waterJPerKg);
}

function sheetOf(result: LeakResult, name: string | undefined, notes: string[]): Sheet {
  const ranged = (label: string, value: number | null, range: Bounds | null, measure: Figure[2]): Figure[] => {
    const ends: Figure[] = [
      ['  at least', range?.[0] ?? null, measure],
      ['  at most', range?.[1] ?? null, measure],
    ];
    return value === null ? [] : [[label, value, measure], ...(range?.[0] === range?.[1] ? [] : ends)];
  };
  return {
    title: name ?? 'Steam leak',
    figures: [
      ...ranged('Steam lost', result.flowKgPerS, result.flowRangeKgPerS, 'mass flow'),
      ['Heat flow', result.powerW, 'heat flow'],
      ['Over', 3600 * result.hours, 'hours'],
      ['Steam', result.massKg, 'mass'],
      ['Heat', 1e9 * result.energyGJ, 'energy'],
      ...ranged('Cost', result.cost, result.costRange, { unit: result.currency ?? '', digits: 0 }),
      ...ranged('CO₂', result.co2Kg, result.co2RangeKg, 'mass'),
    ],
    tables:
      result.methods.length > 0
        ? [
            {
              columns: [['Method'], ['Flow', 'mass flow']],
              rows: result.methods.map((row) => [row.method, row.flowKgPerS]),
            },
          ]
        : [],
    notes,
    warnings: result.warnings,
  };
}

export function calculateLeak(file: YamlFile, outline: Outline): Calculation<LeakResult> {
  const written = file.parse(leakSchema(outline));
  const fail = failIn(file);
  const { pressure: pressurePa, feedwaterTemperature, heatPrice, steamPrice, co2, efficiency = 1 } = written;
  const steam = steamAt({ pressurePa, temperatureK: written.temperature });
  if (!steam.ok) return fail(['pressure'], stateProblem(steam, pressurePa, 'steam'));
  const { kgPerS, rangeKgPerS, notes, ...sized } = sizeOf(written, steam, fail);
  const water =
    feedwaterTemperature === undefined ? undefined : saturatedAt(saturationPressurePa(feedwaterTemperature), 0);
  if (water && !(water.ok && water.pressurePa <= pressurePa))
    return fail(['feedwaterTemperature'], 'This is not liquid water at that pressure. Check both.');
  const waterJPerKg = water?.enthalpyJPerKg ?? 0;
  const heatJPerKg = steam.enthalpyJPerKg - waterJPerKg;
  const perKg = heatPrice
    ? heatJPerKg * (heatPrice.amount / efficiency - powerCredit(written, steam, waterJPerKg, fail))
    : steamPrice?.amount;
  const co2PerKg = co2 === undefined ? undefined : (co2 * heatJPerKg) / efficiency;
  const massKg = kgPerS * written.hours;
  const rangeOf = (each: number | undefined): Bounds | null =>
    each === undefined ? null : [each * rangeKgPerS[0] * written.hours, each * rangeKgPerS[1] * written.hours];
  const result: LeakResult = {
    flowKgPerS: kgPerS,
    flowRangeKgPerS: rangeKgPerS,
    enthalpyJPerKg: steam.enthalpyJPerKg,
    powerW: kgPerS * heatJPerKg,
    hours: written.hours / 3600,
    massKg,
    energyGJ: (massKg * heatJPerKg) / 1e9,
    cost: perKg === undefined ? null : perKg * massKg,
    costRange: rangeOf(perKg),
    currency: (heatPrice ?? steamPrice)?.currency ?? null,
    co2Kg: co2PerKg === undefined ? null : co2PerKg * massKg,
    co2RangeKg: rangeOf(co2PerKg),
    ...sized,
  };
  const heat = `The steam is ${steam.phase}, and its heat counts from ${water ? 'the feedwater' : 'water at 0 °C'}.`;
  return { result, sheet: sheetOf(result, written.name, [...notes, heat]) };
}
