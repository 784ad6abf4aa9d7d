export interface Trouble {
  /** `source:NAME`, `influx`, `disk`, `record`, `clock`, `windows`, `reports`, `reports:email` or `notification:NAME`. */
  part: string;
  problem: string;
  sinceMs: number;
}

/** Which parts of the daemon are in trouble now. Readiness and the `system` alarms both read it. */
export class Health {
  readonly #troubles = new Map<string, Trouble>();

  /** A sentence that says what is wrong and what to check, or null when the part works. Returns whether that is news. */
  report(part: string, problem: string | null, nowMs: number = Date.now()): boolean {
    const before = this.#troubles.get(part);
    if (problem === null) return this.#troubles.delete(part);
    this.#troubles.set(part, { part, problem, sinceMs: before?.sinceMs ?? nowMs });
    return before?.problem !== problem;
  }

  /** Of the parts with a prefix, forgets those that the plant file no longer names. */
  retain(prefix: string, names: readonly string[]): void {
    for (const part of this.#troubles.keys())
      if (part.startsWith(prefix) && !names.includes(part.slice(prefix.length))) this.#troubles.delete(part);
  }

  troubles(): Trouble[] {
    return [...this.#troubles.values()];
  }
}
