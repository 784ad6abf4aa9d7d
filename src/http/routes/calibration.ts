/** Kostov et al. (2022), Figs. 3 and 4, from the line's own nights. */

import { z } from 'zod';
import { showsStoredHeat } from '../../base/conventions.js';
import { mean, meanOf } from '../../base/statistics.js';
import { DAY_MS, iso, type Span } from '../../base/time.js';
import { type Fit, fitRecord, SITE_SCOPE } from '../../monitor/fit/fit.js';
import { type NusseltPoint, nusseltPoint } from '../../monitor/fit/nusselt-points.js';
import { MIN_FIT_WIND_M_PER_S } from '../../monitor/model/surroundings.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import { airAt } from '../../physics/air.js';
import { celsius } from '../../physics/constants.js';
import { type Correlation, convection, KOSTOV } from '../../physics/convection.js';
import { isInWind } from '../../physics/laying.js';
import { lineStatus } from '../../pipeline/record/line-status.js';
import type { Line, Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import { startFrom } from '../../store/trend.js';
import { type Api, lineNamed } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { paced } from '../common/pacing.js';
import { idParams, LONGEST_DAYS, whole } from '../common/query.js';
import { fitSchema, maybeNumber, time } from '../common/records.js';

/** A month of 10-minute windows. Of more, evenly spaced ones are looked at. */
const MOST_WINDOWS = 4320;
const CURVE_POINTS = 24;

const STANDARDS: readonly Correlation[] = [
  KOSTOV,
  { name: 'iso-12241' },
  { name: 'astm-c680', shapeFactor: 1.016 },
  { name: 'churchill' },
];

const onCurve = z.object({
  windMPerS: z.number(),
  reynolds: z.number(),
  nusselt: z.number().describe('Nu / εψ.'),
  convectionWPerM2K: z.number().describe('α / εψ.'),
});

const conditionsSchema = z.object({ diameterM: z.number(), airC: z.number(), surfaceC: z.number() });

const calibrationSchema = z.object({
  line: z.string(),
  correlation: z.object({ name: z.string(), c: z.number().optional(), m: z.number().optional() }).describe('In use.'),
  pinned: z.boolean().describe('Whether the plant file keeps fits from replacing it.'),
  fit: fitSchema.nullable().describe("The fit that the correlation comes from; null for the plant file's."),
  latestFits: z.array(fitSchema).describe("The line's and the site's latest, accepted or not."),
  points: z.array(onCurve.extend({ start: time, inAlarm: z.boolean() })),
  conditions: conditionsSchema.nullable().describe('For which the curves hold. Null when no section is in the wind.'),
  curve: z.array(onCurve.extend({ lnUncertainty: maybeNumber.describe("The fit's 95 % half-width of ln Nu.") })),
  standards: z.array(z.object({ name: z.string(), curve: z.array(onCurve) })),
});

export type CalibrationReply = z.output<typeof calibrationSchema>;
type CurveConditions = z.output<typeof conditionsSchema>;
type Night = { point: NusseltPoint; window: LineWindow };

function* spacedWindows(store: Store, line: string, { startMs, endMs }: Span): Generator<LineWindow> {
  const strideMs = Math.max(1, Math.floor((endMs - startMs) / MOST_WINDOWS));
  for (let at = startFrom(store.db, line, startMs); at !== undefined && at < endMs; ) {
    yield store.windows.get(line, at) as LineWindow;
    at = startFrom(store.db, line, at + strideMs);
  }
}

const meanOr = (values: readonly (number | null)[], fallback: number): number => {
  const known = values.filter((value) => value !== null);
  return known.length > 0 ? mean(known) : fallback;
};

/** The means of the points, so that curves and points can be compared; without points, a mild night. */
function conditionsOf(line: Line, nights: readonly Night[]): CurveConditions | null {
  const outdoors = line.sections.filter(isInWind);
  const sensed = outdoors.filter(({ surfaceTemperature }) => surfaceTemperature.length > 0);
  const exposed = sensed.length > 0 ? sensed : outdoors;
  if (exposed.length === 0) return null;
  const diameterM = meanOf(
    exposed,
    (section) => section.jacketDiameterM,
    (section) => section.lengthM,
  );
  const airC = meanOr(
    nights.map(({ window }) => window.airC),
    10,
  );
  const jackets = nights.flatMap(({ window }) =>
    window.sections.filter(({ id }) => sensed.some((section) => section.id === id)),
  );
  return {
    diameterM,
    airC,
    surfaceC: meanOr(
      jackets.map(({ surfaceC }) => surfaceC),
      airC + 10,
    ),
  };
}

/** Forced convection in a cross wind, where εψ is 1, at speeds evenly spaced in their logarithm. */
function curveOf(
  { site }: Plant,
  correlation: Correlation,
  at: CurveConditions,
  topMPerS: number,
): z.output<typeof onCurve>[] {
  const { diameterM } = at;
  const { atmospherePa } = site;
  const airK = celsius(at.airC);
  const air = airAt(airK, atmospherePa);
  const steps = Array.from({ length: CURVE_POINTS }, (_, index) => index / (CURVE_POINTS - 1));
  return steps.flatMap((step) => {
    const windMPerS = MIN_FIT_WIND_M_PER_S * (topMPerS / MIN_FIT_WIND_M_PER_S) ** step;
    const exposure = { diameterM, surfaceK: celsius(at.surfaceC), airK, windMPerS, windAngleFactor: 1, atmospherePa };
    const { coefficientWPerM2K: convectionWPerM2K, regime } = convection(correlation, exposure);
    const reynolds = (windMPerS * diameterM) / air.kinematicViscosityM2PerS;
    const nusselt = (convectionWPerM2K * diameterM) / air.conductivityWPerMK;
    return regime === 'forced' ? [{ windMPerS, reynolds, nusselt, convectionWPerM2K }] : [];
  });
}

function lnUncertaintyAt(fit: Fit | null, reynolds: number): number | null {
  if (fit?.nuUncertainty == null || fit.rePivot === null) return null;
  const [low, high] = fit.mInterval ?? [0, 0];
  return Math.hypot(fit.nuUncertainty, ((high - low) / 2) * Math.log(reynolds / fit.rePivot));
}

async function calibrationOf({ plant, store }: ApiContext, line: Line, days: number): Promise<CalibrationReply> {
  const endMs = store.windows.latest(line.id)?.endMs ?? Date.now();
  const span = { startMs: startFrom(store.db, line.id, endMs - days * DAY_MS) ?? endMs, endMs };
  const nights: Night[] = [];
  for await (const window of paced(spacedWindows(store, line.id, span))) {
    const point = nusseltPoint(plant, line, showsStoredHeat(window) ? window : { ...window, storedW: null }, 'wall');
    if (point) nights.push({ point, window });
  }
  const alarms = store.alarms.between(span).filter((alarm) => alarm.line === line.id);
  const { correlation, fit } = lineStatus(plant, store, line);
  const conditions = conditionsOf(line, nights);
  const topMPerS = Math.ceil(Math.max(8, ...nights.map(({ point }) => point.windMPerS)));
  const along = (of: Correlation): z.output<typeof onCurve>[] =>
    conditions ? curveOf(plant, of, conditions, topMPerS) : [];
  return {
    line: line.id,
    correlation,
    pinned: plant.pinConvection || line.convection !== undefined,
    fit: fit && fitRecord(fit),
    latestFits: [line.id, SITE_SCOPE].flatMap((scope) => store.fits.latest(scope) ?? []).map(fitRecord),
    points: nights.map(({ point: { startMs, ...point } }) => ({
      ...point,
      start: iso(startMs),
      inAlarm: alarms.some(({ sinceMs, clearedAtMs }) => startMs >= sinceMs && startMs < (clearedAtMs ?? endMs)),
    })),
    conditions,
    curve: along(correlation).map((point) => ({ ...point, lnUncertainty: lnUncertaintyAt(fit, point.reynolds) })),
    standards: STANDARDS.map((standard) => ({ name: standard.name, curve: along(standard) })),
  };
}

export function calibrationRoutes(api: Api, context: ApiContext): void {
  api.get(
    '/lines/:id/calibration',
    {
      schema: {
        summary: "The Nusselt numbers of a line's nights, the fit in use with its band, and the standards",
        tags: ['calibration'],
        params: idParams,
        querystring: z.strictObject({ days: whole(1, LONGEST_DAYS, 30).describe("Up to the line's last window.") }),
        response: { 200: calibrationSchema },
      },
    },
    ({ params, query }) => calibrationOf(context, lineNamed(context.plant, params.id), query.days),
  );
}
