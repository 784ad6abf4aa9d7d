import { FixedOffsetZone, IANAZone, type Zone } from 'luxon';
import { InputError } from '../base/errors.js';
import { DAY_MS, MINUTE_MS } from '../base/time.js';
import { offsetOf } from './dates.js';

/** Turns what a zone's clocks showed into moments. Asking the zone is slow, so it is asked about once a day. */
export class WallClock {
  readonly name: string;
  readonly #zone: Zone;
  readonly #offsets = new Map<number, number>();

  /** An IANA name, or a fixed offset such as `UTC+1`. */
  constructor(name: string) {
    const offsetMs = offsetOf(name);
    const isNamed = !/^[+-]/.test(name) && IANAZone.isValidZone(name);
    if (!isNamed && Number.isNaN(offsetMs))
      throw new InputError(`"${name}" is not a time zone. Write a name such as Europe/Sofia, or an offset: UTC+2.`);
    this.name = name;
    this.#zone = isNamed ? IANAZone.create(name) : FixedOffsetZone.instance(offsetMs / MINUTE_MS);
  }

  /** One moment as a rule; none in the hour that spring skips; two, the earlier first, in the hour that autumn repeats. */
  momentsOf(wallMs: number): number[] {
    const day = Math.floor(wallMs / DAY_MS);
    const before = this.#offsetAtMidnight(day - 1);
    const after = this.#offsetAtMidnight(day + 2);
    if (before === after) return [wallMs - before];
    return [wallMs - before, wallMs - after].filter((timeMs) => timeMs + this.#offsetAt(timeMs) === wallMs);
  }

  /** The moment at which a clock that never changes to summer time shows this. */
  standardMomentOf(wallMs: number): number {
    const year = new Date(wallMs).getUTCFullYear();
    return wallMs - Math.min(...[0, 6].map((month) => this.#offsetAtMidnight(Date.UTC(year, month) / DAY_MS)));
  }

  #offsetAt(timeMs: number): number {
    return Math.round(this.#zone.offset(timeMs) * MINUTE_MS);
  }

  #offsetAtMidnight(day: number): number {
    let offsetMs = this.#offsets.get(day);
    if (offsetMs === undefined) {
      offsetMs = this.#offsetAt(day * DAY_MS);
      this.#offsets.set(day, offsetMs);
    }
    return offsetMs;
  }
}
