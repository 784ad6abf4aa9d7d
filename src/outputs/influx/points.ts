/**
 * The record as InfluxDB line protocol. Every number is a float, and an unknown one is left out.
 * InfluxDB merges a rewritten point into the old one, so the writer first deletes a point whose value became unknown.
 * Not every server deletes, so each point also lists the fields that it omits in `unknown`, which the dashboards heed.
 */

import { Point } from '@influxdata/influxdb-client';
import { HOUR_MS, SECOND_MS } from '../../base/time.js';
import { type Alarm, alarmRecord } from '../../monitor/alarms/alarm.js';
import type { Fit } from '../../monitor/fit/fit.js';
import { ACCOUNT_PARTS, inletEnthalpy, type LineWindow, WINDOW_NUMBERS } from '../../monitor/windows/line-window.js';
import { timelineOf } from '../../pipeline/record/line-status.js';
import type { Plant } from '../../plant/plant.js';
import { datedPriceAt, heatPriceAt } from '../../plant/schema/heat-price.js';
import type { Price } from '../../plant/yaml/fields.js';
import type { Store } from '../../store/store.js';
import { startFrom } from '../../store/trend.js';
import { dayAround, splitAtMidnight } from './site-days.js';

type Fields = Record<string, number | string | boolean | null | undefined>;

const J_PER_GJ = 1e9;

const times = (value: number | null, factor: number | undefined): number | null =>
  value === null || factor === undefined ? null : value * factor;

function point(measurement: string, timeMs: number, tags: Record<string, string | null>, fields: Fields): string[] {
  const built = new Point(measurement).timestamp(String(Math.round(timeMs)));
  const unknown: string[] = [];
  for (const [key, value] of Object.entries(tags)) if (value) built.tag(key, value);
  for (const [key, value] of Object.entries(fields)) {
    if (typeof value === 'string') built.stringField(key, value.replace(/[\r\n]+/g, ' '));
    else if (typeof value === 'boolean') built.booleanField(key, value);
    else if (Number.isFinite(value)) built.floatField(key, value);
    else unknown.push(key);
  }
  const line = built.stringField('unknown', unknown.join(' ')).toLineProtocol();
  return line ? [line] : [];
}

/** The price of a joule and its CO₂ on a window's line, as they were at a time. */
function termsAt(
  plant: Plant,
  store: Store,
  window: LineWindow,
  timeMs: number,
): { price?: Price; co2KgPerJ?: number } {
  const timeline = timelineOf(plant, store);
  const site = timeline.siteAt(timeMs);
  const line = { heatPrice: timeline.pricesOf(window.line) };
  // Without a flow of its own, a window takes the enthalpy that the line last showed.
  const enthalpyJPerKg = datedPriceAt(site, line, timeMs)?.price.perKg
    ? (inletEnthalpy(window) ?? store.learning.day(timeline.keyOf('line', window.line), timeMs)?.enthalpyJPerKg)
    : null;
  return { price: heatPriceAt(site, line, timeMs, enthalpyJPerKg), co2KgPerJ: site.co2KgPerJ };
}

/** Amounts that add up over any span of days. A window that crosses the site's midnight gives a point to each day. */
function energyPoints(plant: Plant, store: Store, window: LineWindow): string[] {
  const { line, measuredW, modelW, reconciledW, account, coverage } = window;
  return splitAtMidnight(window, plant.site.timezone).flatMap(({ startMs, endMs, day, timezone }) => {
    const durationS = (endMs - startMs) / SECOND_MS;
    const coveredS = measuredW === null ? 0 : durationS * (coverage ?? 1);
    const [measuredJ, reconciledJ] = [times(measuredW, coveredS), times(reconciledW, durationS)];
    const wholeGJ = (powerW: number | null = null): number | null => times(powerW, durationS / J_PER_GJ);
    const { price, co2KgPerJ } = termsAt(plant, store, window, startMs);
    const fields = {
      day,
      timezone,
      coveredS,
      measuredGJ: times(measuredJ, 1 / J_PER_GJ),
      modelGJ: wholeGJ(modelW),
      cost: times(measuredJ, price?.amount),
      currency: price?.currency,
      co2Kg: times(measuredJ, co2KgPerJ),
      reconciledS: reconciledW === null ? 0 : durationS,
      reconciledGJ: wholeGJ(reconciledW),
      reconciledUncertaintyGJ: wholeGJ(window.reconciledUncertaintyW),
      reconciledCost: times(reconciledJ, price?.amount),
      reconciledCo2Kg: times(reconciledJ, co2KgPerJ),
      wallGJ: wholeGJ(account?.wallW),
      leakGJ: wholeGJ(account?.leakW),
      ventedGJ: times(window.ventedW, coveredS / J_PER_GJ),
    };
    return point('steam_energy', startMs, { site: plant.site.name, line }, fields);
  });
}

/** One point for each meter and day, at the day's first window. It is written again every hour. */
function meterPoints(plant: Plant, store: Store, { line, startMs, endMs }: LineWindow): string[] {
  const isFirst = startFrom(store.db, line, dayAround(startMs, plant.site.timezone).startMs) === startMs;
  if (!isFirst && Math.floor(startMs / HOUR_MS) === Math.floor(endMs / HOUR_MS)) return [];
  const day = store.learning.day(timelineOf(plant, store).keyOf('line', line), startMs);
  const timeMs = startFrom(store.db, line, day?.startMs ?? startMs) ?? startMs;
  return (day?.meters ?? []).flatMap(({ tag, ...estimate }) =>
    point('steam_meter', timeMs, { site: plant.site.name, line, tag: tag.replaceAll('\\', '/') }, estimate),
  );
}

function windowPoints(plant: Plant, store: Store, window: LineWindow): string[] {
  const { line, startMs, endMs, quality, reasons, measuredW, airC, radiantC, windMPerS, windDirectionDeg } = window;
  const site = plant.site.name;
  const { price } = termsAt(plant, store, window, startMs);
  const { weather } = timelineOf(plant, store).at(startMs);
  const account = Object.fromEntries(ACCOUNT_PARTS.map((part) => [part, window.account?.[part]]));
  const fields: Fields = {
    quality,
    reasons: reasons.join('; '),
    fit: window.fit ?? '',
    simulated: plant.site.simulated,
    startMs,
    durationS: (endMs - startMs) / SECOND_MS,
    nextDueS: (endMs - startMs + plant.windowMs + plant.latenessMs) / SECOND_MS,
    costPerHour: times(measuredW, price && 3600 * price.amount),
    reconciledCostPerHour: times(window.reconciledW, price && 3600 * price.amount),
    currency: price?.currency,
  };
  for (const key of WINDOW_NUMBERS) fields[key] = window[key];
  return [
    ...point('steam_line', startMs, { site, line }, fields),
    ...point('steam_account', startMs, { site, line }, account),
    ...energyPoints(plant, store, window),
    ...meterPoints(plant, store, window),
    ...window.sections.flatMap(({ id, ...section }) =>
      point('steam_section', startMs, { site, line, section: id }, section),
    ),
    ...(weather ? point('weather', startMs, { site }, { airC, radiantC, windMPerS, windDirectionDeg }) : []),
  ];
}

function alarmPoints(plant: Plant, alarm: Alarm): string[] {
  const { kind, line, diagnosis, ...fields } = alarmRecord(alarm);
  const state = stateOf(alarm, Date.now());
  // The condition keeps apart alarms that are raised at the same moment.
  const tags = { site: plant.site.name, line, kind, condition: alarm.condition.replaceAll('\\', '/') };
  return point('steam_alarm', alarm.raisedAtMs, tags, {
    ...fields,
    diagnosis: diagnosis?.what ?? '',
    diagnosisTag: diagnosis?.tag ?? '',
    diagnosisSection: diagnosis?.section ?? '',
    diagnosisProbability: diagnosis?.probability,
    active: state !== 'cleared',
    state,
    alerting: state === 'cleared' || state === 'shelved' ? 0 : 1,
    clearedAtMs: alarm.clearedAtMs,
    // Grafana shows an annotation's text as HTML.
    messageHtml: alarm.message.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`),
  });
}

/** An alarm is written again with each window that bears it out, so a shelving that has run out soon shows. */
function stateOf({ clearedAtMs, shelvedUntilMs, acknowledgedAtMs }: Alarm, nowMs: number): string {
  if (clearedAtMs !== null) return 'cleared';
  if ((shelvedUntilMs ?? 0) > nowMs) return 'shelved';
  return acknowledgedAtMs === null ? 'unacknowledged' : 'acknowledged';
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
    return window ? windowPoints(plant, store, window) : [];
  }
  if (kind === 'fit') {
    const fit = store.fits.get(rest.join('/'));
    return fit ? fitPoints(plant, fit) : [];
  }
  const alarm = store.alarms.get(rest.join('/'));
  return alarm ? alarmPoints(plant, alarm) : [];
}
