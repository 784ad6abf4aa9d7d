/** Seeded random numbers (mulberry32), so that a simulated plant is the same every time. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = Math.imul(seed + 1, 0x9e3779b1);
  }

  uniform(low = 0, high = 1): number {
    this.#state = (this.#state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 15), this.#state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return low + ((high - low) * ((bits ^ (bits >>> 14)) >>> 0)) / 2 ** 32;
  }

  normal(deviation = 1): number {
    return deviation * Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** Student's t with four degrees of freedom, scaled to the deviation. */
  heavy(deviation: number): number {
    return this.normal(deviation) / Math.sqrt(-Math.log((1 - this.uniform()) * (1 - this.uniform())));
  }

  whole(low: number, high: number): number {
    return Math.round(this.uniform(low, high));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.uniform(0, items.length))] as Item;
  }
}

/** A quantity that wanders about 0 with a given deviation and memory (an Ornstein–Uhlenbeck process). */
export class Wander {
  readonly #random: Pick<Random, 'normal'>;
  readonly #deviation: number;
  readonly #memoryMs: number;
  #value: number;

  constructor(random: Pick<Random, 'normal'>, deviation: number, memoryMs: number) {
    this.#random = random;
    this.#deviation = deviation;
    this.#memoryMs = memoryMs;
    this.#value = random.normal(deviation);
  }

  step(stepMs: number): number {
    if (this.#deviation === 0) return 0;
    const kept = Math.exp(-stepMs / this.#memoryMs);
    this.#value = kept * this.#value + this.#random.normal(this.#deviation * Math.sqrt(1 - kept * kept));
    return this.#value;
  }
}
