/** The repairs that save most for a budget: a 0/1 knapsack, solved by branch and bound. */

export interface Candidate {
  investment: number;
  saving: number;
}

export interface BestSet<Item> {
  chosen: Item[];
  /** False when the search was cut short. The set is then the best found, and never worse than going down the ranking. */
  proven: boolean;
}

const MOST_STEPS = 300_000;
/** A set must be better by this share to count. Without it, many alike sections would be tried in every combination. */
const TOLERANCE = 1e-9;

export function bestSet<Item extends Candidate>(candidates: readonly Item[], budget: number): BestSet<Item> {
  const limit = budget * (1 + 1e-12);
  const items = candidates
    .filter(({ investment, saving }) => saving > 0 && investment <= limit)
    .sort((a, b) => a.investment / a.saving - b.investment / b.saving);

  /** What the items from one onwards would save if the last could be bought in part. */
  const bound = (from: number, left: number): number => {
    let saving = 0;
    let rest = left;
    for (let index = from; index < items.length; index++) {
      const item = items[index] as Item;
      if (item.investment > rest) return saving + (item.saving * rest) / item.investment;
      rest -= item.investment;
      saving += item.saving;
    }
    return saving;
  };

  let best = { saving: 0, taken: [] as number[] };
  const taken: { index: number; left: number; saving: number }[] = [];
  let at = { index: 0, left: limit, saving: 0 };
  for (let step = 0; step < MOST_STEPS; step++) {
    let { left, saving } = at;
    for (let index = at.index; index < items.length; index++) {
      const item = items[index] as Item;
      const fits = item.investment <= left;
      if ((index === at.index || !fits) && saving + bound(index, left) <= best.saving * (1 + TOLERANCE)) break;
      if (!fits) continue;
      taken.push({ index, left, saving });
      left -= item.investment;
      saving += item.saving;
    }
    if (saving > best.saving) best = { saving, taken: taken.map(({ index }) => index) };
    const last = taken.pop();
    if (!last) return { chosen: best.taken.map((index) => items[index] as Item), proven: true };
    at = { ...last, index: last.index + 1 };
  }
  return { chosen: best.taken.map((index) => items[index] as Item), proven: false };
}
