/** From the API's numbers to what people read. An unknown value is a dash, never 0. */

import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../base/time.js';
import { type Dimension, findUnit, fromSi, toSi, type Unit } from '../../base/units.js';

export type UnitSystem = 'metric' | 'us';
type Maybe = number | null | undefined;
type TimeInput = string | number | null | undefined;

export const UNKNOWN = '–';

type Shown = readonly [symbol: string, decimals: number];

/** The dimension, the unit in which the API gives it, and how it is shown in metric and in US units. */
const QUANTITIES = {
  power: ['heat flow', 'W', ['kW', 0], ['MMBtu/h', 2]],
  energy: ['energy', 'GJ', ['GJ', 0], ['MMBtu', 0]],
  temperature: ['temperature', '°C', ['°C', 1], ['°F', 1]],
  temperatureDifference: ['temperature difference', 'K', ['K', 1], ['°F', 1]],
  pressure: ['pressure', 'Pa', ['barg', 2], ['psig', 1]],
  flow: ['mass flow', 'kg/s', ['t/h', 2], ['klb/h', 2]],
  mass: ['mass', 'kg', ['t', 1], ['klb', 1]],
  enthalpy: ['specific energy', 'J/kg', ['kJ/kg', 1], ['Btu/lb', 1]],
  length: ['length', 'm', ['m', 0], ['ft', 0]],
  thickness: ['length', 'm', ['mm', 0], ['in', 2]],
  speed: ['speed', 'm/s', ['m/s', 1], ['mph', 1]],
  lossPerLength: ['loss per length', 'W/m', ['W/m', 0], ['Btu/(h·ft)', 0]],
  coefficient: ['heat transfer coefficient', 'W/(m²·K)', ['W/(m²·K)', 1], ['Btu/(h·ft²·°F)', 2]],
} as const satisfies Record<string, readonly [Dimension, string, Shown, Shown]>;

export type Quantity = keyof typeof QUANTITIES;

const numberFormats = new Map<number, Intl.NumberFormat>();

/** With a decimal point and narrow spaces between thousands, which no reader takes for a decimal comma. */
export function formatNumber(value: Maybe, decimals = 0): string {
  if (value == null || !Number.isFinite(value)) return UNKNOWN;
  let format = numberFormats.get(decimals);
  if (!format) {
    format = new Intl.NumberFormat('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
    numberFormats.set(decimals, format);
  }
  const digits = format.format(Math.abs(value)).replaceAll(',', '\u202f');
  return value < 0 && /[1-9]/.test(digits) ? `−${digits}` : digits;
}

/** Enough decimals, up to six, to show a number of significant digits. */
export function decimalsFor(value: number, digits: number): number {
  return value === 0 ? 0 : Math.min(6, Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(value)))));
}

/** To the place of an uncertainty's first digit, or of its second where the first is 1 or 2. */
function formatKnown(value: Maybe, uncertainty: number): string {
  const power = Math.floor(Math.log10(uncertainty / 3));
  return formatNumber(value && Math.round(value / 10 ** power) * 10 ** power, Math.min(Math.max(-power, 0), 6));
}

/** A forecast, of which only the first digits mean anything. */
export function rough(value: Maybe, digits = 2): number | null {
  return value == null ? null : Number(value.toPrecision(digits));
}

const withUnit = (number: string, unit: string): string => (number === UNKNOWN ? number : `${number}\u00a0${unit}`);

export class Format {
  readonly system: UnitSystem;
  readonly timezone: string;
  readonly #atmospherePa: number;
  readonly #clock: Intl.DateTimeFormat;
  readonly #units = new Map<Quantity, [given: Unit, shown: Unit]>();

  constructor(system: UnitSystem, timezone: string, atmospherePa: number) {
    this.system = system;
    this.timezone = timezone;
    this.#atmospherePa = atmospherePa;
    // Swedish writes ISO 8601: 2026-03-01 06:00:00.
    this.#clock = new Intl.DateTimeFormat('sv-SE', { timeZone: timezone, dateStyle: 'short', timeStyle: 'medium' });
  }

  unit(quantity: Quantity): string {
    return this.#shown(quantity)[0];
  }

  /** The number in the shown unit, for charts. */
  convert(quantity: Quantity, value: number): number;
  convert(quantity: Quantity, value: Maybe): number | null;
  convert(quantity: Quantity, value: Maybe): number | null {
    const [given, shown] = this.#unitsOf(quantity);
    return value == null ? null : fromSi(toSi(value, given), shown);
  }

  /** Without its unit, for a column whose heading has it. A small amount gets the decimals for two digits. */
  value(quantity: Quantity, value: Maybe, decimals?: number): string {
    const shown = this.convert(quantity, value);
    const usual = this.#shown(quantity)[1];
    const hasTrueZero = quantity !== 'temperature' && quantity !== 'pressure';
    const needed = shown && hasTrueZero ? Math.min(decimalsFor(shown, 2), usual + 2) : 0;
    return formatNumber(shown, decimals ?? Math.max(usual, needed));
  }

  /** `text('power', 1.2e6)` is `1 200 kW`. */
  text(quantity: Quantity, value: Maybe, decimals?: number): string {
    return withUnit(this.value(quantity, value, decimals), this.unit(quantity));
  }

  /** Rounded to what is known of it: `1 340 ± 180 kW`. */
  known(quantity: Quantity, value: Maybe, uncertainty: Maybe): { value: string; margin?: string; text: string } {
    const half = this.convert(quantity, uncertainty);
    if (!half || value == null) return { value: this.value(quantity, value), text: this.text(quantity, value) };
    const [shown, margin] = [formatKnown(this.convert(quantity, value), half), `± ${formatKnown(half, half)}`];
    return { value: shown, margin, text: withUnit(`${shown} ${margin}`, this.unit(quantity)) };
  }

  /** A forecast, to two digits. */
  roughly(quantity: Quantity, value: Maybe): string {
    const shown = rough(this.convert(quantity, value));
    return formatNumber(shown, Math.min(decimalsFor(shown ?? 0, 2), 2));
  }

  /** With three digits, which is as well as a flow meter knows it. */
  flow(kgPerS: Maybe): string {
    return this.text('flow', kgPerS, Math.min(decimalsFor(this.convert('flow', kgPerS) ?? 0, 3), 2));
  }

  money(amount: Maybe, currency: string | null | undefined): string {
    const decimals = amount && Math.abs(amount) < 10 ? 2 : 0;
    return withUnit(formatNumber(amount, decimals), currency ?? '').trim();
  }

  /** Without its currency. A cost is known no better than the loss that it is of. */
  cost(amount: Maybe, loss: Maybe, lossUncertainty: Maybe): string {
    const uncertainty = amount && loss && lossUncertainty && Math.abs((amount * lossUncertainty) / loss);
    return uncertainty ? formatKnown(amount, uncertainty) : this.money(amount, '');
  }

  /** Of a share from 0 to 1. */
  percent(share: Maybe, decimals = 0): string {
    return withUnit(formatNumber(share == null ? null : share * 100, decimals), '%');
  }

  /** `2026-03-01 06:00:00` on the site's clock. */
  timestamp(moment: TimeInput): string {
    return moment == null ? UNKNOWN : this.#clock.format(new Date(moment));
  }

  dateTime(moment: TimeInput): string {
    return this.timestamp(moment).slice(0, 16);
  }

  date(moment: TimeInput): string {
    return this.timestamp(moment).slice(0, 10);
  }

  time(moment: TimeInput, withSeconds = false): string {
    return this.timestamp(moment).slice(11, withSeconds ? 19 : 16) || UNKNOWN;
  }

  duration(ms: Maybe): string {
    if (ms == null) return UNKNOWN;
    const count = (unitMs: number): string => formatNumber(Math.floor(Math.max(ms, 0) / unitMs));
    if (ms < 2 * MINUTE_MS) return withUnit(count(SECOND_MS), 's');
    if (ms < 2 * HOUR_MS) return withUnit(count(MINUTE_MS), 'min');
    return ms < 2 * DAY_MS ? withUnit(count(HOUR_MS), 'h') : withUnit(count(DAY_MS), 'days');
  }

  #shown(quantity: Quantity): Shown {
    return QUANTITIES[quantity][this.system === 'metric' ? 2 : 3];
  }

  #unitsOf(quantity: Quantity): [given: Unit, shown: Unit] {
    let units = this.#units.get(quantity);
    if (!units) {
      const [dimension, given] = QUANTITIES[quantity];
      const find = (symbol: string): Unit => findUnit(symbol, [dimension], this.#atmospherePa) as Unit;
      units = [find(given), find(this.unit(quantity))];
      this.#units.set(quantity, units);
    }
    return units;
  }
}
