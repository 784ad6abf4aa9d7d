/** The record as InfluxDB line protocol. Every number is a float, and an unknown one is left out. */
import { Point } from '@influxdata/influxdb-client';
import { alarmRecord } from '../monitor/alarms/alarm.js';
import type { Fit } from '../monitor/fit/fit.js';
import { type LineWindow, WINDOW_NUMBERS } from '../monitor/line-window.js';
import type { Plant } from '../plant/plant.js';
import { heatPriceAt } from '../plant/schema/heat-price.js';
import type { Store } from '../store/store.js';

type Fields = Record<string, number | string | boolean | null | undefined>;

function point(measurement: string, timeMs: number, tags: Record<string, string | null>, fields: Fields): string[] {
  const built = new Point(measurement).timestamp(String(Math.round(timeMs)));
  for (const [key, value] of Object.entries(tags)) if (value) built.tag(key, value);
  for (const [key, value] of Object.entries(fields)) {
    if (typeof value === 'string') built.stringField(key, value.replace(/[\r\n]+/g, ' '));
    else if (typeof value === 'boolean') built.booleanField(key, value);
    else if (Number.isFinite(value)) built.floatField(key, value);
  }
  const line = built.toLineProtocol();
  return line ? [line] : [];
}

function windowPoints(plant: Plant, window: LineWindow): string[] {
  const { line, startMs, endMs, quality, reasons, measuredW, airC, radiantC, windMPerS, windDirectionDeg } = window;
  const site = plant.site.name;
  const price = heatPriceAt(plant.site, plant.lines.find(({ id }) => id === line) ?? {}, startMs);
  const fields: Fields = {
    quality,
    reasons: reasons.join('; '),
    fit: window.fit ?? '',
    durationS: (endMs - startMs) / 1000,
    costPerHour: price && measuredW !== null ? measuredW * 3600 * price.amount : null,
  };
  for (const key of WINDOW_NUMBERS) fields[key] = window[key];
  return [
    ...point('steam_line', startMs, { site, line }, fields),
    ...window.sections.flatMap(({ id, ...section }) =>
      point('steam_section', startMs, { site, line, section: id }, section),
    ),
    ...point('weather', startMs, { site }, { airC, radiantC, windMPerS, windDirectionDeg }),
  ];
}

function fitPoints(
  plant: Plant,
  { scope, atMs, method, n, c, m, cInterval, mInterval, r2, reMin, reMax, accepted, reasons }: Fit,
): string[] {
  const intervals = { cLow: cInterval?.[0], cHigh: cInterval?.[1], mLow: mInterval?.[0], mHigh: mInterval?.[1] };
  const fields = { method, n, c, m, ...intervals, r2, reMin, reMax, accepted, reasons: reasons.join('; ') };
  return point('steam_fit', atMs, { site: plant.site.name, scope }, fields);
}

/** The points for an outbox key, as the record has them now. */
export function pointsFor(plant: Plant, store: Store, key: string): string[] {
  const [kind = '', ...rest] = key.split('/');
  if (kind === 'window') {
    const window = store.windows.get(rest[1] ?? '', Number(rest[0]));
    return window ? windowPoints(plant, window) : [];
  }
  if (kind === 'fit') {
    const fit = store.fits.get(rest.join('/'));
    return fit ? fitPoints(plant, fit) : [];
  }
  const alarm = store.alarms.get(rest.join('/'));
  if (!alarm) return [];
  const { kind: alarmKind, line, ...fields } = alarmRecord(alarm);
  // The condition keeps apart alarms that are raised at the same moment.
  const tags = { site: plant.site.name, line, kind: alarmKind, condition: alarm.condition.replaceAll('\\', '/') };
  return point('steam_alarm', alarm.raisedAtMs, tags, {
    ...fields,
    active: alarm.clearedAtMs === null,
    clearedAtMs: alarm.clearedAtMs,
  });
}
