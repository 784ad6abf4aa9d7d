/** What an alarm says: what is wrong, since when, what it costs, and what to check. */
import { DateTime } from 'luxon';
import type { Line, Plant } from '../../plant/plant.js';
import { heatPriceAt } from '../../plant/schema/heat-price.js';
import { tagsOf } from '../../plant/schema/signal.js';
import type { Flows } from '../hours/flows.js';
import type { AlarmCause } from './alarm.js';

export interface Circumstances {
  plant: Plant;
  line: Line;
  sinceMs: number;
  nowMs: number;
  excessW: number;
}

export function siteTime({ site }: Plant, timeMs: number): string {
  return DateTime.fromMillis(timeMs, { zone: site.timezone, locale: 'en' }).toFormat('d LLL HH:mm');
}

function listed(names: readonly string[]): string {
  const shown = names.length > 8 ? [...names.slice(0, 7), `${names.length - 7} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : (shown[0] ?? 'of the line');
}

const rounded = (value: number): string => (Math.abs(value) < 9.95 ? value.toFixed(1) : value.toFixed(0));

function sinceAndSize({ plant, line, sinceMs, nowMs, excessW }: Circumstances): string {
  const price = heatPriceAt(plant.site, line, nowMs);
  const money = price ? `, ${rounded(excessW * 3600 * price.amount)} ${price.currency}/h` : '';
  return `since ${siteTime(plant, sinceMs)} (${rounded(excessW / 1000)} kW${money})`;
}

const meters = ({ streams }: Line): string => listed(tagsOf(streams.map(({ flow, heat }) => flow ?? heat)));
const thermometers = ({ streams }: Line): string => listed(tagsOf(streams.map(({ temperature }) => temperature)));

/** `wallNormal` says that the temperatures have been judged and found normal. */
export function excessMessage(about: Circumstances, cause: AlarmCause, flows: Flows, wallNormal: boolean): string {
  const { line, excessW } = about;
  const size = sinceAndSize(about);
  if (cause === 'insulation') {
    const unwatched = line.sections
      .filter(({ surfaceTemperature }) => surfaceTemperature.length === 0)
      .map(({ id }) => id);
    const where =
      unwatched.length > 0 && unwatched.length < line.sections.length
        ? `, first on ${listed(unwatched)}, where no jacket sensor watches`
        : '';
    return `${line.id}: the ${line.fluid} cools more than the model explains ${size}. Look for wet or damaged insulation${where}. Then check thermometers ${thermometers(line)}.`;
  }
  const tPerH = ((3.6 * excessW * flows.inflowKgPerS) / flows.inflowW).toFixed(1);
  const beyond = flows.drainShare > 0 ? ', beyond the normal condensate,' : '';
  const what = flows.splits
    ? `${tPerH} t/h more ${line.fluid} goes in than comes out${beyond}`
    : 'more heat goes in than comes out, beyond the model,';
  const leak = line.fluid === 'steam' ? 'a leak or a failed trap' : 'a leak';
  if (cause === 'unknown') {
    return `${line.id}: ${what} ${size}. On this line a leak and bad insulation look alike. Look for ${leak}, and for wet insulation, then check meters ${meters(line)}.`;
  }
  return `${line.id}: ${what} ${size}.${wallNormal ? ' Temperatures are normal.' : ''} Look for ${leak}, then check meters ${meters(line)}.`;
}

export function lowMessage({ plant, line, sinceMs, excessW }: Circumstances, byWall: boolean): string {
  const check = byWall
    ? `thermometers ${thermometers(line)}`
    : `meters ${meters(line)}, and look for a source without a meter`;
  return `${line.id}: the balance is ${rounded(Math.abs(excessW) / 1000)} kW below what the line must lose since ${siteTime(plant, sinceMs)}. Check ${check}. After a repair or a calibration, accept the new normal.`;
}

export function sectionMessage(
  about: Circumstances,
  section: string,
  fall: number,
  sensors: readonly string[],
): string {
  const then = sensors.length > 0 ? `, then check sensor ${listed(sensors)}` : ' where the survey shows it warmest';
  return `${about.line.id}: the insulation of ${section} has lost ${Math.round(100 * fall)} % of its resistance ${sinceAndSize(about)}. Look for wet or damaged insulation${then}.`;
}

export function looseSensorMessage(
  { plant, line, sinceMs }: Circumstances,
  section: string,
  sensors: readonly string[],
): string {
  return `${line.id}: the jacket of ${section} has read almost as cold as the air since ${siteTime(plant, sinceMs)}, so the reading is not used. Check that sensor ${listed(sensors)} is still in place. If the insulation was renewed, accept the new normal.`;
}
