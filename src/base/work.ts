/** A long calculation that yields wherever it may pause, so that the daemon can do it in slices. */
export type Work<Result = void> = Generator<void, Result, void>;

export function finish<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** So many lines take some milliseconds. */
const ITEMS_PER_PAUSE = 20;

/** Like `map`, with pauses. */
export function* mapping<Item, Result>(items: readonly Item[], of: (item: Item) => Result): Work<Result[]> {
  const results: Result[] = [];
  for (const item of items) if (results.push(of(item)) % ITEMS_PER_PAUSE === 0) yield;
  return results;
}
