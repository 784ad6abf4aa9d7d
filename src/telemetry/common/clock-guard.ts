const LEAST_STEP_MS = 5000;

/** Notices when this machine's clock is set, or the machine has slept. No value can be held across that. */
export class ClockGuard {
  readonly #originMs = Date.now() - performance.now();

  /** A sentence once the clock has stepped since this guard was made. */
  problem(): string | undefined {
    const stepMs = Date.now() - performance.now() - this.#originMs;
    return Math.abs(stepMs) < LEAST_STEP_MS
      ? undefined
      : `this machine's clock stepped by ${Math.round(stepMs / 1000)} s`;
  }
}
