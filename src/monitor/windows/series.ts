/** For how many readings a totalizer is followed through a drop-out. */
export const LOOK_BACK = 32;

/** One tag's samples in time order, in the tag's own unit. NaN is a sample of bad quality. */
export class Series {
  readonly times: number[] = [];
  readonly values: number[] = [];

  /** A second sample at the same time replaces the first, so repeats change nothing. */
  add(timeMs: number, value: number): void {
    const { times, values } = this;
    if (times.length === 0 || timeMs > (times[times.length - 1] as number)) {
      times.push(timeMs);
      values.push(value);
      return;
    }
    const index = this.indexAt(timeMs);
    if (times[index] === timeMs) {
      values[index] = value;
    } else {
      times.splice(index + 1, 0, timeMs);
      values.splice(index + 1, 0, value);
    }
  }

  has(timeMs: number, value: number): boolean {
    const index = this.indexAt(timeMs);
    return this.times[index] === timeMs && Object.is(this.values[index], value);
  }

  /** The index of the last sample at or before a time, or −1. */
  indexAt(timeMs: number): number {
    let low = 0;
    let high = this.times.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.times[middle] as number) <= timeMs) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  /** The time of the first sample at or after a time, or Infinity. */
  firstFrom(timeMs: number): number {
    const index = this.indexAt(timeMs);
    return this.times[index] === timeMs ? timeMs : (this.times[index + 1] ?? Number.POSITIVE_INFINITY);
  }

  /** Forgets what can't affect any time from here on. */
  dropBefore(timeMs: number): void {
    const count = this.indexAt(timeMs) - LOOK_BACK;
    if (count <= 0) return;
    this.times.splice(0, count);
    this.values.splice(0, count);
  }
}

/** The samples of all tags, by name. */
export class SampleBuffer {
  readonly series = new Map<string, Series>();

  of(tag: string): Series {
    let series = this.series.get(tag);
    if (!series) {
      series = new Series();
      this.series.set(tag, series);
    }
    return series;
  }

  dropBefore(timeMs: number): void {
    for (const series of this.series.values()) series.dropBefore(timeMs);
  }

  /** The time of the first sample at or after a time, or Infinity. */
  firstFrom(timeMs: number): number {
    let first = Number.POSITIVE_INFINITY;
    for (const series of this.series.values()) first = Math.min(first, series.firstFrom(timeMs));
    return first;
  }
}
