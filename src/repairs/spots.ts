/** The repairs of one spot: hot spots, bare valves and flanges, traps and leaks. */
import { iso } from '../base/time.js';
import { observationOf, type Placed } from '../insulation/observation.js';
import { splitJacket } from '../insulation/parts.js';
import { operationOf } from '../insulation/section-state.js';
import { toCelsius } from '../physics/constants.js';
import { type PipeSection, stripped } from '../physics/section.js';
import type { Plant } from '../plant/plant.js';
import { repairOf } from '../plant/repair.js';
import type { Price } from '../plant/yaml/fields.js';
import { annualLoss } from '../studies/retrofit/annual-loss.js';
import { costPerMetre, paybackOf, type Terms } from '../studies/retrofit/appraisal.js';
import type { TrapItem } from '../surveys/traps/results.js';
import { isMended } from './evidence.js';
import { fluidOf, type Sources } from './known.js';
import type { RepairItem } from './work-list.js';

/** Our assumption of a removable cover: 50 mm of mineral wool in a fabric jacket. */
const COVER = { thicknessM: 0.05, conductivity: { a0: 0.06, a1: 0, a2: 0 }, emissivity: 0.9 };
/** Traps and packings wear out long before insulation does. */
export const TRAP_LIFE_YEARS = 5;

type Spot = Pick<RepairItem, 'kind' | 'id' | 'line' | 'section' | 'positionM' | 'task' | 'seenAt' | 'savingGJ'> &
  Partial<Pick<RepairItem, 'location' | 'savingRangeGJ' | 'reasons'>>;

const COST_KEYS = { trap: 'trap', leak: 'leak', 'hot-spot': 'hotSpot', fitting: 'fitting' } as const;

interface Outlay {
  heat: Price | undefined;
  count?: number;
  /** Of insulation, beside the cost of each. */
  material?: Price | undefined;
}

function investmentOf(plant: Plant, kind: RepairItem['kind'], { heat, count = 1, material }: Outlay): Price | string {
  const key = COST_KEYS[kind as keyof typeof COST_KEYS];
  const each = plant.retrofit.costEach?.[key];
  if (!each && !material)
    return `The cost of the repair is unknown, and so is the payback. Add "costEach: { ${key}: … }" under "retrofit".`;
  const [currency = '', other] = new Set([heat?.currency, each?.currency, material?.currency].filter(Boolean));
  if (other) return `The repair is priced in ${other} and the heat in ${currency}. Write both in one currency.`;
  return { amount: count * (each?.amount ?? 0) + (material?.amount ?? 0), currency };
}

function priced(plant: Plant, spot: Spot, outlay: Outlay, { finance }: Terms): RepairItem {
  const { savingGJ, savingRangeGJ = null, location = null, reasons = [], kind } = spot;
  const { heat } = outlay;
  const cost = investmentOf(plant, kind, outlay);
  const investment = typeof cost === 'string' ? null : cost.amount;
  const perGJ = heat && 1e9 * heat.amount;
  const savingMoney = savingGJ === null || perGJ === undefined ? null : savingGJ * perGJ;
  const lifeYears = Math.min(
    finance.lifeYears,
    kind === 'trap' || kind === 'leak' ? TRAP_LIFE_YEARS : finance.lifeYears,
  );
  const moneyRange =
    savingRangeGJ && perGJ !== undefined ? ([savingRangeGJ[0] * perGJ, savingRangeGJ[1] * perGJ] as const) : null;
  const worth =
    investment !== null && savingMoney !== null
      ? paybackOf(investment, savingMoney, moneyRange, { ...finance, lifeYears })
      : {};
  const { co2KgPerJ } = plant.site;
  return {
    rank: null,
    stop: null,
    ...spot,
    location,
    savingRangeGJ,
    savingMoney,
    savingCo2Kg: savingGJ === null || co2KgPerJ === undefined ? null : savingGJ * 1e9 * co2KgPerJ,
    currency: heat?.currency ?? (typeof cost === 'string' ? null : cost.currency || null),
    investment,
    paybackYears: worth.paybackYears ?? null,
    paybackRangeYears: worth.paybackRangeYears ?? null,
    class: worth.class ?? null,
    npv: worth.npv ?? null,
    chosen: null,
    reasons: [...reasons, ...(typeof cost === 'string' && savingGJ !== null ? [cost] : [])],
  };
}

const plain = (section: PipeSection, lengthM: number): PipeSection => ({
  ...section,
  lengthM,
  localLossFactor: 1,
  supports: undefined,
  fittings: undefined,
});

/** Those of the newest survey, each brought back to the sound jacket beside it. */
export function hotSpotRepairs(
  plant: Plant,
  placed: Placed,
  { finder, recorded, year }: Sources,
  terms: Terms,
): RepairItem[] {
  const { line, section } = placed;
  const reading = finder.readings.get(section.id)?.at(-1);
  if (!reading?.summed || reading.timeMs < (repairOf(plant, section)?.endMs ?? reading.timeMs)) return [];
  const { correlation } = finder.inUse(line);
  const seen = observationOf(plant, section, reading, correlation);
  const { hotSpots, soundResistanceMKPerW } = splitJacket(section, reading, seen, correlation);
  if (hotSpots.length === 0) return [];
  const periods = year.periods(
    section,
    operationOf(plant, placed),
    fluidOf(plant, placed, recorded, seen.fluidK)?.[0] ?? seen.fluidK,
  );
  const perMetre = costPerMetre(plant, placed, seen, terms);
  return hotSpots.flatMap(({ standsForM, lengthM, resistanceMKPerW, positionM = null, surfaceK }, index) => {
    if (isMended(plant, section, reading.timeMs, positionM)) return [];
    const lossGJ = (resistance: number): number =>
      annualLoss({ section: plain(section, standsForM), resistance }, periods, correlation).totalGJ;
    const metres = `${Number(standsForM.toPrecision(3))} m`;
    const spot: Spot = {
      kind: 'hot-spot',
      id: `${section.id} hot spot ${index + 1}`,
      line: line.id,
      section: section.id,
      positionM,
      task: `Mend a hot spot of ${toCelsius(surfaceK).toFixed(0)} °C, ${lengthM === undefined ? 'up to ' : ''}${metres} long`,
      seenAt: iso(reading.timeMs),
      savingGJ: lossGJ(resistanceMKPerW) - lossGJ(soundResistanceMKPerW),
      reasons: lengthM === undefined ? ['Its length was not measured, so the saving may be far smaller.'] : [],
    };
    const material = perMetre && { ...perMetre, amount: perMetre.amount * standsForM };
    return priced(plant, spot, { heat: terms.heatPrice(line), material }, terms);
  });
}

/** The plant file's bare valves and flanges, each under a cover. */
export function fittingRepairs(
  plant: Plant,
  placed: Placed,
  { finder, recorded, year }: Sources,
  terms: Terms,
): RepairItem[] {
  const { line, section } = placed;
  const bare = stripped(section);
  if (!bare || !section.fittings?.bare?.length) return [];
  const [fluidK] = fluidOf(plant, placed, recorded, finder.readings.get(section.id)?.at(-1)?.fluidK) ?? [];
  const periods = fluidK === undefined ? undefined : year.periods(section, operationOf(plant, placed), fluidK);
  const covered = {
    ...bare,
    layers: [COVER],
    jacketDiameterM: bare.jacketDiameterM + 2 * COVER.thicknessM,
    emissivity: COVER.emissivity,
  };
  const [bareGJ = 0, coveredGJ = 0] = [bare, covered].map(
    (pipe) =>
      periods && annualLoss({ section: plain(pipe, 1), resistance: 'design' }, periods, { name: 'churchill' }).totalGJ,
  );
  return section.fittings.bare.map(({ name = 'fitting', count, equivalentM, positionM = null }, index) => {
    const spot: Spot = {
      kind: 'fitting',
      id: `${section.id} fitting ${index + 1}`,
      line: line.id,
      section: section.id,
      positionM,
      task: `Cover ${count > 1 ? `${count} × ` : 'the '}bare ${name}`,
      seenAt: null,
      savingGJ: periods ? count * equivalentM * (bareGJ - coveredGJ) : null,
      reasons: periods ? [] : ['The fluid temperature is unknown. Add "fluidTemperature" to its line.'],
    };
    return priced(plant, spot, { heat: terms.heatPrice(line), count }, terms);
  });
}

export function trapRepairs(plant: Plant, items: readonly TrapItem[], terms: Terms): RepairItem[] {
  return plant.lines.flatMap((line) =>
    items
      .filter((item) => item.open && item.line === line.id)
      .map(({ kind, id, section, positionM, location, state, time, lossGJ, lossRangeGJ, reasons }) => {
        const task = kind === 'leak' ? `Seal leak ${id}` : `Repair trap ${id} (${state})`;
        const spot = { kind, id, line: line.id, section, positionM, location, task, seenAt: time, reasons };
        return priced(
          plant,
          { ...spot, savingGJ: lossGJ, savingRangeGJ: lossRangeGJ },
          { heat: terms.heatPrice(line) },
          terms,
        );
      }),
  );
}
