/** A long calculation that yields wherever it may pause, so that the daemon can do it in slices. */
export type Work<Result = void> = Generator<void, Result, void>;

export function finish<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
