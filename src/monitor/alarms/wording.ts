/** What an alarm says: what is wrong, since when, what it costs, and what to check. */

import { LRUCache } from 'lru-cache';
import { DateTime } from 'luxon';
import type { Line, Plant } from '../../plant/plant.js';
import { heatPriceAt } from '../../plant/schema/heat-price.js';
import type { Alarm, Explanation } from './alarm.js';

/** A fault on a line, and its size. */
export interface About {
  plant: Plant;
  line: Line;
  sinceMs: number;
  nowMs: number;
  excessW: number;
  /** Of the line's steam, where it has flow meters. */
  enthalpyJPerKg: number | null;
}

/** A standing alarm is worded anew for each window, and a time zone's rules are slow to look up. */
const times = new LRUCache<string, string>({ max: 1000 });

export function siteTime({ site }: Plant, timeMs: number): string {
  const key = `${timeMs} ${site.timezone}`;
  const text =
    times.get(key) ?? DateTime.fromMillis(timeMs, { zone: site.timezone, locale: 'en' }).toFormat('d LLL HH:mm');
  times.set(key, text);
  return text;
}

export function listed(names: readonly string[], joiner = 'and'): string {
  const shown = names.length > 8 ? [...names.slice(0, 7), `${names.length - 7} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} ${joiner} ${shown.at(-1)}` : (shown[0] ?? 'of the line');
}

export const rounded = (value: number): string => (Math.abs(value) < 9.95 ? value.toFixed(1) : value.toFixed(0));

/** Nothing here is certain enough for 100 %. */
export const percent = (probability: number): string => `${Math.min(Math.round(100 * probability), 99)} %`;

export function costOf({
  plant,
  line,
  nowMs,
  excessW,
  enthalpyJPerKg,
}: Omit<About, 'sinceMs'>): Pick<Alarm, 'costPerHour' | 'currency'> {
  const price = heatPriceAt(plant.site, line, nowMs, enthalpyJPerKg);
  return { costPerHour: price ? excessW * 3600 * price.amount : null, currency: price?.currency ?? null };
}

export function sizeText(about: Omit<About, 'sinceMs'>): string {
  const { costPerHour, currency } = costOf(about);
  return `${rounded(about.excessW / 1000)} kW${costPerHour === null ? '' : `, ${rounded(costPerHour)} ${currency}/h`}`;
}

const sinceAndSize = (about: About): string => `since ${siteTime(about.plant, about.sinceMs)} (${sizeText(about)})`;

export function tonnesText({ excessW, enthalpyJPerKg }: Pick<About, 'excessW' | 'enthalpyJPerKg'>): string | undefined {
  const tPerH = enthalpyJPerKg ? Math.abs((3.6 * excessW) / enthalpyJPerKg) : undefined;
  return tPerH === undefined ? undefined : `${tPerH < 0.095 ? tPerH.toFixed(2) : rounded(tPerH)} t/h`;
}

/** An explanation with what the message needs of it. */
export interface Worded extends Explanation {
  /** A share of the reading, or kelvin. */
  size: number;
  /** Where to look for bad insulation. */
  sections: string[];
}

export const leakText = ({ fluid }: Line): string => (fluid === 'steam' ? 'a leak or a failed trap' : 'a leak');

export function nameOf(line: Line, { what, tag, sections, size }: Worded): string {
  if (tag === null && size < 0) return what === 'leak' ? 'a leak that has stopped' : 'insulation that has improved';
  if (what === 'leak') return leakText(line);
  return what === 'insulation'
    ? `the insulation${sections.length > 0 ? ` of ${listed(sections, 'or')}` : ''}`
    : `${what} ${tag}`;
}

export function readsText({ what, size }: Worded): string {
  return `${what === 'meter' ? `${rounded(100 * Math.abs(size))} %` : `${rounded(Math.abs(size))} K`} ${size < 0 ? 'low' : 'high'}`;
}

/** What the instruments show, whatever its cause. */
function observation(about: About, inBalance: boolean): string {
  const { plant, line, sinceMs, excessW } = about;
  const since = `since ${siteTime(plant, sinceMs)}`;
  if (excessW < 0)
    return inBalance
      ? `the balance is ${rounded(-excessW / 1000)} kW below its normal ${since}`
      : `the ${line.fluid} cools less than it should ${since}`;
  if (!inBalance) return `the ${line.fluid} cools more than the model explains ${sinceAndSize(about)}`;
  const tonnes = tonnesText(about);
  return `${tonnes ? `${tonnes} more ${line.fluid}` : 'more heat'} goes in than comes out, beyond the normal, ${sinceAndSize(about)}`;
}

/** `ranking` is likeliest first, and `decided` says whether its first is the diagnosis. */
export function caseMessage(about: About, inBalance: boolean, ranking: readonly Worded[], decided: boolean): string {
  const { plant, line, sinceMs } = about;
  const [best] = ranking;
  if (!best || !decided) {
    const choices = ranking.slice(0, 3).map((each) => `${nameOf(line, each)} (${percent(each.probability)})`);
    const first =
      ranking.some(({ what }) => what === 'leak') && about.excessW > 0 ? ` Look for ${leakText(line)} first.` : '';
    return `${line.id}: ${observation(about, inBalance)}. It may be ${listed(choices, 'or')}.${first}`;
  }
  const sure = `${percent(best.probability)} sure`;
  if (best.tag !== null)
    return `${line.id}: probably ${best.tag}. It reads ${readsText(best)} since ${siteTime(plant, sinceMs)}, ${sure}. No ${best.what === 'meter' ? line.fluid : 'heat'} is being lost by it. Have the ${best.what} checked.`;
  const advice = best.what === 'leak' ? 'Walk the line to find it.' : 'Look for wet or damaged insulation.';
  return `${line.id}: probably ${nameOf(line, best)}, ${sure}: ${observation(about, inBalance)}. ${advice}`;
}

export function sectionMessage(about: About, section: string, fall: number, sensors: readonly string[]): string {
  const then = sensors.length > 0 ? `, then check sensor ${listed(sensors)}` : ' where the survey shows it warmest';
  return `${about.line.id}: the insulation of ${section} has lost ${Math.round(100 * fall)} % of its resistance ${sinceAndSize(about)}. Look for wet or damaged insulation${then}.`;
}

export function looseSensorMessage(
  { plant, line, sinceMs }: About,
  section: string,
  sensors: readonly string[],
): string {
  return `${line.id}: the jacket of ${section} has read almost as cold as the air since ${siteTime(plant, sinceMs)}, so the reading is not used. Check that sensor ${listed(sensors)} is still in place. If the insulation was renewed, accept the new normal.`;
}
