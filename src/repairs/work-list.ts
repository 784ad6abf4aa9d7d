/** Repairs of every kind in one order of payback, and those worth doing in the order in which a crew passes them. */
import { routeOf } from '../insulation/route.js';
import type { Plant } from '../plant/plant.js';
import type { RepairRow } from '../studies/retrofit/appraisal.js';
import type { Worth } from '../studies/retrofit/ranking.js';

/** Savings are for a year, and add up: a section's is without its hot spots. */
export interface RepairItem
  extends Worth,
    Pick<RepairRow, 'seenAt' | 'paybackYears' | 'paybackRangeYears' | 'class' | 'reasons'> {
  rank: number | null;
  /** Its place on the work list, from 1. Null where it is not worth doing, or not within the budget. */
  stop: number | null;
  kind: 'section' | 'hot-spot' | 'fitting' | 'trap' | 'leak';
  /** A section's or a trap's own. */
  id: string;
  line: string;
  section: string | null;
  /** From the section's start. */
  positionM: number | null;
  location: string | null;
  /** What to do. */
  task: string;
  savingRangeGJ: [low: number, high: number] | null;
}

/** Those whose new insulation would save anything. */
export function sectionRepairs(rows: readonly RepairRow[]): RepairItem[] {
  return rows.flatMap((row) => {
    const {
      section,
      line,
      savingGJ,
      savingUncertaintyGJ: margin,
      savingMoney,
      savingCo2Kg,
      currency,
      investment,
    } = row;
    const { seenAt, paybackYears, paybackRangeYears, npv, chosen, reasons } = row;
    if (savingGJ === null || savingGJ <= 0) return [];
    return {
      rank: null,
      stop: null,
      kind: 'section',
      id: section,
      line,
      section,
      positionM: null,
      location: null,
      task: `Re-insulate ${section}`,
      seenAt,
      savingGJ,
      savingRangeGJ: margin === null ? null : [savingGJ - margin, savingGJ + margin],
      savingMoney,
      savingCo2Kg,
      currency,
      investment,
      paybackYears,
      paybackRangeYears,
      class: row.class,
      npv,
      chosen,
      reasons,
    };
  });
}

/** Without a price, a small repair is taken as worth doing, and a whole section only if its saving is beyond doubt. */
function isToDo({ kind, npv, chosen, savingRangeGJ }: RepairItem): boolean {
  if (npv !== null) return chosen ?? npv > 0;
  return kind !== 'section' || (savingRangeGJ?.[0] ?? 0) > 0;
}

const LAST = Number.MAX_VALUE;

/** By payback. Where that is unknown, small repairs come first, by their saving, and sections keep their order. */
export function inOrder(plant: Plant, repairs: readonly RepairItem[]): RepairItem[] {
  const unpriced = ({ kind, savingGJ }: RepairItem): number =>
    kind === 'section' ? 1 : savingGJ === null ? 2 : -savingGJ;
  const lines = plant.lines.map(({ id }) => id);
  const legs = new Map(plant.lines.flatMap(routeOf).map(({ section }, index) => [section.id, index]));
  // What has no place comes last in its section or line. New insulation begins at the section's start.
  const placeOf = ({ line, section, positionM, kind }: RepairItem): number[] => [
    lines.indexOf(line),
    legs.get(section ?? '') ?? LAST,
    kind === 'section' ? -1 : (positionM ?? LAST),
  ];
  const walk = repairs
    .filter(isToDo)
    .map((repair) => ({ repair, place: placeOf(repair) }))
    .sort(
      (a, b) =>
        a.place.map((value, at) => value - (b.place[at] ?? 0)).find(Boolean) ??
        a.repair.id.localeCompare(b.repair.id, 'en', { numeric: true }),
    );
  const stops = new Map(walk.map(({ repair }, index) => [repair, index + 1]));
  return repairs
    .toSorted((a, b) => (a.paybackYears ?? LAST) - (b.paybackYears ?? LAST) || unpriced(a) - unpriced(b))
    .map((repair, index) => ({
      ...repair,
      rank: repair.savingGJ === null ? null : index + 1,
      stop: stops.get(repair) ?? null,
    }));
}

export function workList(repairs: readonly RepairItem[]): RepairItem[] {
  return repairs.filter(({ stop }) => stop !== null).sort((a, b) => (a.stop ?? 0) - (b.stop ?? 0));
}
