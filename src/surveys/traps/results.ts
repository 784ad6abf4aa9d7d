/** The surveyed traps and leaks with their losses, set against the steam that each line misses. */

import { sectionList } from '../../base/remarks.js';
import { sum, sumOf } from '../../base/statistics.js';
import { ALL_TIME, DAY_MS, iso, type Span } from '../../base/time.js';
import { operationOf } from '../../insulation/section-state.js';
import { whyNoLeakShows } from '../../monitor/estimator/layout.js';
import type { LeakFlow } from '../../physics/leak.js';
import { lineStatus } from '../../pipeline/record/line-status.js';
import type { Line, Plant } from '../../plant/plant.js';
import { HOURS_A_YEAR, runningShares } from '../../plant/retrofit/operation.js';
import type { Store } from '../../store/store.js';
import type { TrapReading, TrapState } from '../../store/traps.js';
import { GJ_PER_WH } from '../../studies/retrofit/annual-loss.js';
import { heatPriceOf } from '../line-steam.js';
import { type CheckVerdict, COMPARED_DAYS, FEWEST_DAYS, stepAcross, verdictOf } from './check.js';
import { type ItemHistory, itemHistories, losesSteam, type Mended, needsRepair } from './history.js';
import { lossOf } from './loss.js';

type Bounds = [low: number, high: number];

/** Heat, money and CO₂ are for a year. A range is the span of the published methods. An unknown value is null. */
export interface TrapItem {
  id: string;
  line: string;
  section: string | null;
  positionM: number | null;
  location: string | null;
  kind: TrapReading['kind'];
  state: TrapState;
  service: TrapReading['service'] | null;
  survey: string;
  time: string;
  /** Whether it has failed and is not marked as repaired. */
  open: boolean;
  repairedAt: string | null;
  /** Whether it lies behind a consumer's meter, so that the line's balance doesn't miss its steam. */
  metered: boolean;
  /** Absolute. */
  pressurePa: number | null;
  pressureFrom: TrapReading['pressureFrom'] | null;
  method: string | null;
  /** As it was found, like all that follow. */
  flowKgPerS: number | null;
  flowRangeKgPerS: Bounds | null;
  hours: number | null;
  lossGJ: number | null;
  lossRangeGJ: Bounds | null;
  cost: number | null;
  costRange: Bounds | null;
  currency: string | null;
  co2Kg: number | null;
  co2RangeKg: Bounds | null;
  reasons: string[];
}

export interface LineLeaks {
  line: string;
  items: number;
  open: number;
  /** Open items that lose an unknown amount. */
  unsized: number;
  /** The line's estimated leak now, with the half-width of its 95 % interval. */
  missingKgPerS: number | null;
  missingUncertaintyKgPerS: number | null;
  /** What the open items let out ahead of the consumers' meters. */
  surveyedKgPerS: number;
  surveyedRangeKgPerS: Bounds;
  /** And behind them. */
  meteredKgPerS: number;
  /** `partly`: more is missing than both ranges allow. `exceeds`: less is. */
  verdict: 'explained' | 'partly' | 'exceeds' | 'none-seen' | 'unknown';
}

/** Repairs of one line that lie too close together to be told apart are checked as one. */
export interface RepairCheck {
  line: string;
  items: string[];
  repairedAt: string;
  /** Of the items whose steam the line's balance missed. */
  forecastKgPerS: number;
  forecastRangeKgPerS: Bounds;
  achievedKgPerS: number | null;
  /** 95 %. */
  achievedUncertaintyKgPerS: number | null;
  /** Only where the fall exceeds its uncertainty, and for no more of it than the forecast's range allows. */
  achievedGJPerYear: number | null;
  achievedMoneyPerYear: number | null;
  currency: string | null;
  /** Those that a later survey found failed, each with its share of the forecast. */
  failedAgain: { item: string; at: string; share: number }[];
  verdict: CheckVerdict;
  /** Why it is `waiting` or `unchecked`. */
  reason: string | null;
}

export interface TrapResults {
  site: string;
  simulated: boolean;
  lines: LineLeaks[];
  /** The open ones first, by their loss. */
  items: TrapItem[];
  repairs: RepairCheck[];
  notes: string[];
}

/** Null where they depend on a year of weather that is not at hand. */
function hoursOf(plant: Plant, line: Line, sectionId: string | null, airK: Float64Array | undefined): number | null {
  const operation = operationOf(plant, { line, section: line.sections.find(({ id }) => id === sectionId) });
  if (operation.heatingBelowK !== undefined && !airK) return null;
  return sum([...runningShares(operation, airK ?? new Float64Array(HOURS_A_YEAR))]);
}

const timesEach = (bounds: Bounds | undefined, factor: number | null): Bounds | null =>
  bounds && factor !== null ? [bounds[0] * factor, bounds[1] * factor] : null;

/** Sizes and prices the readings of one line. */
function itemMaker(plant: Plant, store: Store, line: Line, { nowMs, airK }: TrapOptions) {
  const price = heatPriceOf(plant, store, line, nowMs);
  const knownHours = new Map<string | null, number | null>();
  return ({ reading, repair }: Pick<ItemHistory, 'reading' | 'repair'>): TrapItem => {
    const { flow, reasons } = lossOf(plant, reading);
    if (flow && !knownHours.has(reading.section))
      knownHours.set(reading.section, hoursOf(plant, line, reading.section, airK));
    const hours = flow && (knownHours.get(reading.section) ?? null);
    const yearGJ = flow && hours !== null ? flow.enthalpyJPerKg * hours * GJ_PER_WH : null;
    const [heat = null, money = null, co2 = null] = [1e-9, price?.amount, plant.site.co2KgPerJ].map((perJ) =>
      yearGJ === null || perJ === undefined ? null : 1e9 * yearGJ * perJ,
    );
    const times = (factor: number | null): number | null => (flow && factor !== null ? flow.kgPerS * factor : null);
    return {
      id: reading.item,
      line: line.id,
      section: reading.section,
      positionM: reading.positionM ?? null,
      location: reading.location ?? null,
      kind: reading.kind,
      state: reading.state,
      service: reading.service ?? null,
      survey: reading.surveyId,
      time: iso(reading.timeMs),
      open: needsRepair(reading) && !repair,
      repairedAt: repair ? iso(repair.startMs) : null,
      metered: reading.metered ?? false,
      pressurePa: reading.pressurePa ?? null,
      pressureFrom: reading.pressureFrom ?? null,
      method: flow?.method ?? null,
      flowKgPerS: times(1),
      flowRangeKgPerS: timesEach(flow?.rangeKgPerS, 1),
      hours,
      lossGJ: times(heat),
      lossRangeGJ: timesEach(flow?.rangeKgPerS, heat),
      cost: times(money),
      costRange: timesEach(flow?.rangeKgPerS, money),
      currency: price?.currency ?? null,
      co2Kg: times(co2),
      co2RangeKg: timesEach(flow?.rangeKgPerS, co2),
      reasons:
        flow && hours === null
          ? [...reasons, "Its hours depend on the weather, so only the repair list has a year's loss."]
          : reasons,
    };
  };
}

/** The methods err alike on every item, so the ends of the ranges add up. */
function flowOf(items: readonly TrapItem[]): LeakFlow {
  const end = (at: 0 | 1): number => sumOf(items, ({ flowRangeKgPerS }) => flowRangeKgPerS?.[at] ?? 0);
  return { kgPerS: sumOf(items, ({ flowKgPerS }) => flowKgPerS ?? 0), rangeKgPerS: [end(0), end(1)] };
}

export type LeakEstimate = { kgPerS: number; uncertaintyKgPerS: number } | null;

export function lineLeaks(line: string, items: readonly TrapItem[], leak: LeakEstimate): LineLeaks {
  const open = items.filter((item) => item.open);
  const { kgPerS, rangeKgPerS } = flowOf(open.filter(({ metered }) => !metered));
  const verdictFor = ({
    kgPerS: missing,
    uncertaintyKgPerS: margin,
  }: NonNullable<LeakEstimate>): LineLeaks['verdict'] => {
    if (missing - margin > rangeKgPerS[1]) return 'partly';
    if (kgPerS > 0 && missing + margin < rangeKgPerS[0]) return 'exceeds';
    return missing > margin ? 'explained' : 'none-seen';
  };
  return {
    line,
    items: items.length,
    open: open.length,
    unsized: open.filter((item) => losesSteam(item) && item.flowKgPerS === null).length,
    missingKgPerS: leak?.kgPerS ?? null,
    missingUncertaintyKgPerS: leak?.uncertaintyKgPerS ?? null,
    surveyedKgPerS: kgPerS,
    surveyedRangeKgPerS: rangeKgPerS,
    meteredKgPerS: flowOf(open.filter(({ metered }) => metered)).kgPerS,
    verdict: leak ? verdictFor(leak) : 'unknown',
  };
}

type Round = Span & { items: (TrapItem & Pick<Mended, 'again'>)[] };

function roundsOf(mended: readonly Mended[], itemOf: (mended: Mended) => TrapItem): Round[] {
  const rounds: Round[] = [];
  for (const each of mended.toSorted((a, b) => a.repair.startMs - b.repair.startMs)) {
    const { startMs, endMs } = each.repair;
    const [last, item] = [rounds.at(-1), { ...itemOf(each), again: each.again }];
    if (last && startMs - last.endMs < FEWEST_DAYS * DAY_MS)
      Object.assign(last, { endMs: Math.max(last.endMs, endMs), items: [...last.items, item] });
    else rounds.push({ startMs, endMs, items: [item] });
  }
  return rounds;
}

function checkOf(plant: Plant, store: Store, line: Line, round: Round, free: Span): RepairCheck {
  const seen = round.items.filter(({ metered, flowKgPerS }) => !metered && flowKgPerS !== null);
  const forecast = flowOf(seen);
  const unchecked = (verdict: CheckVerdict, reason: string | null): RepairCheck => ({
    line: line.id,
    items: round.items.map(({ id }) => id),
    repairedAt: iso(round.endMs - 1),
    forecastKgPerS: forecast.kgPerS,
    forecastRangeKgPerS: forecast.rangeKgPerS,
    achievedKgPerS: null,
    achievedUncertaintyKgPerS: null,
    achievedGJPerYear: null,
    achievedMoneyPerYear: null,
    currency: round.items[0]?.currency ?? null,
    failedAgain: seen.flatMap(({ id, again, flowKgPerS }) =>
      again && flowKgPerS ? { item: id, at: iso(again.timeMs), share: flowKgPerS / forecast.kgPerS } : [],
    ),
    verdict,
    reason,
  });
  if (seen.length === 0) return unchecked('unchecked', "These had no known loss that the line's meters would miss.");
  const blind = whyNoLeakShows(plant, line) ?? (line.streams.some(({ heat }) => heat) && 'it has heat meters');
  if (blind) return unchecked('unchecked', `The balance shows no missing steam on this line: ${blind}.`);
  const step = stepAcross(plant, store, line, round, free);
  if ('after' in step) {
    const isOver = (store.inputs.extent()?.endMs ?? 0) >= Math.min(free.endMs, round.endMs + COMPARED_DAYS * DAY_MS);
    const side = step.before < FEWEST_DAYS ? 'before' : 'after';
    const reason = `The check needs ${FEWEST_DAYS} days of the line's balance ${side} the repair, and has ${step[side]}.`;
    return unchecked(side === 'before' || isOver ? 'unchecked' : 'waiting', reason);
  }
  const verdict = verdictOf(step, forecast);
  const share = Math.min(step.fallKgPerS, forecast.rangeKgPerS[1]) / forecast.kgPerS;
  const achieved = (yearly: (item: TrapItem) => number | null): number | null =>
    ['confirmed', 'partly'].includes(verdict) && seen.every((item) => yearly(item) !== null)
      ? share * sumOf(seen, (item) => yearly(item) ?? 0)
      : null;
  return {
    ...unchecked(verdict, null),
    achievedKgPerS: step.fallKgPerS,
    achievedUncertaintyKgPerS: step.uncertaintyKgPerS,
    achievedGJPerYear: achieved(({ lossGJ }) => lossGJ),
    achievedMoneyPerYear: achieved(({ cost }) => cost),
  };
}

export interface TrapOptions {
  /** The moment whose heat price counts. */
  nowMs: number;
  /** A year of hourly air temperatures, for lines that run only in the cold. */
  airK?: Float64Array | undefined;
}

const worstFirst = (a: TrapItem, b: TrapItem): number =>
  Number(b.open) - Number(a.open) ||
  (b.flowKgPerS ?? 0) - (a.flowKgPerS ?? 0) ||
  a.id.localeCompare(b.id, 'en', { numeric: true });

export function trapItems(plant: Plant, store: Store, options: TrapOptions): TrapItem[] {
  const histories = itemHistories(store);
  return plant.lines
    .flatMap((line) => {
      const own = histories.filter(({ reading }) => reading.line === line.id);
      return own.length > 0 ? own.map(itemMaker(plant, store, line, options)) : [];
    })
    .sort(worstFirst);
}

export function trapResults(plant: Plant, store: Store, options: TrapOptions): TrapResults {
  const histories = itemHistories(store);
  const items = trapItems(plant, store, options);
  const lines: LineLeaks[] = [];
  const repairs: RepairCheck[] = [];
  for (const line of plant.lines.filter(({ fluid }) => fluid === 'steam')) {
    const { leak } = lineStatus(plant, store, line);
    const own = items.filter((item) => item.line === line.id);
    if (own.length > 0 || leak) lines.push(lineLeaks(line.id, own, leak));
    const mended = histories.flatMap((history) => (history.reading.line === line.id ? history.mended : []));
    const rounds = mended.length > 0 ? roundsOf(mended, itemMaker(plant, store, line, options)) : [];
    for (const [index, round] of rounds.entries()) {
      const free = {
        startMs: rounds[index - 1]?.endMs ?? ALL_TIME.startMs,
        endMs: rounds[index + 1]?.startMs ?? ALL_TIME.endMs,
      };
      repairs.push(checkOf(plant, store, line, round, free));
    }
  }
  const gone = new Set(
    histories.map(({ reading }) => reading.line).filter((id) => !plant.lines.some((line) => line.id === id)),
  );
  const notes: [unknown, string][] = [
    [
      items.some(({ flowKgPerS }) => flowKgPerS),
      "A range is the span of the published methods. It leaves out the surveyor's doubt about the state and the size.",
    ],
    [
      items.some(({ lossGJ, cost }) => lossGJ !== null && cost === null),
      'The price of heat is unknown. Add "heatPrice" to "site".',
    ],
    [gone.size > 0, `Surveyed, but not in the plant file: ${sectionList([...gone])}.`],
  ];
  const { name: site, simulated } = plant.site;
  return {
    site,
    simulated,
    lines,
    items,
    repairs,
    notes: notes.filter(([applies]) => applies).map(([, note]) => note),
  };
}
