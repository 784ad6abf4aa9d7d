import { InputError } from '../base/errors.js';
import { DAY_MS, HOUR_MS } from '../base/time.js';
import { type DateOrder, isShortCompact, ordersOf, parseTime } from './dates.js';
import { quoted } from './row.js';

export const ORDER_NAMES: Record<DateOrder, string> = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

/** Works out from a column's dates whether the day or the month comes first. */
export class DateOrderFinder {
  /** The orders that every date so far allows. */
  #possible: DateOrder[] | undefined;
  #doubtful: { text: string; line: number } | undefined;
  #previous = new Map<DateOrder, number>();
  /** Orders in which the rows ran on through a midnight, where another order would have them jump by weeks. */
  readonly #unbroken = new Set<DateOrder>();
  readonly #isDotted: boolean;
  /** How many more changes of date leap by a year than don't, when read day first. */
  #yearLeaps = 0;

  /** Dates with dots are day first, unless they can't be or it makes no sense of them. */
  constructor(isDotted: boolean) {
    this.#isDotted = isDotted;
  }

  /** Whether further dates can add nothing. */
  get isSure(): boolean {
    return this.#possible?.length === 1 || (this.#isDotted && this.#unbroken.has('dmy'));
  }

  see(text: string, line: number): void {
    const readings = new Map<DateOrder, number>();
    for (const order of ordersOf(text)) {
      const time = this.#possible?.includes(order) === false ? undefined : parseTime(text, order);
      if (time) readings.set(order, time.wallMs);
    }
    if (readings.size === 0) return;
    this.#possible = [...readings.keys()];
    if (new Set(readings.values()).size > 1) this.#doubtful ??= { text, line };
    const steps = [...readings].map(([order, wallMs]) => ({
      order,
      stepMs: Math.abs(wallMs - (this.#previous.get(order) ?? wallMs)),
    }));
    if (steps.some(({ stepMs }) => stepMs > 20 * DAY_MS))
      for (const { order, stepMs } of steps) if (stepMs <= HOUR_MS) this.#unbroken.add(order);
    const dayOf = (each: Map<DateOrder, number>): number => Math.floor((each.get('dmy') ?? Number.NaN) / DAY_MS);
    const days = Math.abs(dayOf(readings) - dayOf(this.#previous));
    if (days > 0) this.#yearLeaps += days > 300 && readings.has('ymd') ? 1 : -1;
    this.#previous = readings;
  }

  /** As in 14/03/26. Few write it so, and read that way the date is the older one, or still to come. */
  #isYearFirstUnlikely(nowMs: number): boolean {
    const { text = '' } = this.#doubtful ?? {};
    const [first = 0, last = 0] = [parseTime(text, 'ymd'), parseTime(text, 'dmy') ?? parseTime(text, 'mdy')].map(
      (time) => time?.wallMs,
    );
    const isOlderOrAhead = last < nowMs + DAY_MS && (first < last || first > nowMs + DAY_MS);
    return /\d\/\d/.test(text) && this.#yearLeaps <= 0 && !this.#unbroken.has('ymd') && isOlderOrAhead;
  }

  /** Six digits come in every order. The days count up, not the years; and a file is neither from the future, nor ten years older than it need be. */
  #likelyOfCompact(text: string, nowMs: number): DateOrder[] {
    const possible = this.#possible ?? [];
    if (this.#yearLeaps !== 0)
      return possible.filter((order) => (order === 'ymd') === this.#yearLeaps > 0 || possible.length === 1);
    const timeOf = (order: DateOrder): number => parseTime(text, order)?.wallMs ?? 0;
    const past = possible.filter((order) => timeOf(order) < nowMs + DAY_MS);
    const newestMs = Math.max(...past.map(timeOf));
    return past.length === 0 ? possible : past.filter((order) => newestMs - timeOf(order) < 3650 * DAY_MS);
  }

  /** Undefined when no date needs an order. Throws when the dates can't tell. */
  order(name: string, nowMs = Number.POSITIVE_INFINITY): DateOrder | undefined {
    const isUsual = this.#isDotted && this.#yearLeaps <= 0;
    const isYearLast = isUsual || (this.#possible?.length !== 1 && this.#isYearFirstUnlikely(nowMs));
    const first = this.#doubtful?.text ?? '';
    const possible =
      isShortCompact(first) && this.#unbroken.size !== 1
        ? this.#likelyOfCompact(first, nowMs)
        : (this.#possible ?? []).filter((order) => !isYearLast || order !== 'ymd');
    if (isUsual && possible.includes('dmy') && (this.#unbroken.has('dmy') || !this.#unbroken.has('mdy')))
      return undefined;
    if (possible.length <= 1 || !this.#doubtful) return possible[0];
    const unbroken = possible.filter((order) => this.#unbroken.has(order));
    if (unbroken.length === 1) return unbroken[0];
    const { text, line } = this.#doubtful;
    const choices = possible.map((order) => {
      const day = new Date(parseTime(text, order)?.wallMs ?? 0);
      return `--date-order ${order} if it is ${day.toLocaleDateString('en-GB', { dateStyle: 'long', timeZone: 'UTC' })}`;
    });
    throw new InputError(
      `${name}:${line}  Day and month can't be told apart in ${quoted(text)}. Add ${choices.join(', or ')}.`,
    );
  }
}
