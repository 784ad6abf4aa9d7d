/** The windows around an alarm, in the terms that tell a leak from a meter. */

import { z } from 'zod';
import { DAY_MS, iso } from '../../base/time.js';
import type { Alarm } from '../../monitor/alarms/alarm.js';
import { startFrom } from '../../store/trend.js';
import type { Api } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { HttpError } from '../common/errors.js';
import { paced } from '../common/pacing.js';
import { idParams } from '../common/query.js';
import { maybeNumber, numberFields, time } from '../common/records.js';
import { lineAt, streamsIn } from '../common/streams.js';

const pointSchema = z.object({
  start: time,
  ...numberFields(['imbalanceKgPerS', 'inflowKgPerS', 'wallW', 'baselineW']),
  flowsKgPerS: z.array(maybeNumber).describe('Through each of `meters`.'),
});

const evidenceSchema = z.object({
  meters: z.array(z.string()).describe('Those that the diagnosis names, the likeliest first.'),
  before: z.array(pointSchema).describe('Evenly spaced windows of the week before the cause began.'),
  since: z.array(pointSchema).describe('The same from then until the alarm cleared, or until now.'),
});

export type EvidenceReply = z.output<typeof evidenceSchema>;
type Point = z.output<typeof pointSchema>;

const BEFORE_MS = 7 * DAY_MS;
const MOST_POINTS = 200;

function* pointsOf(
  context: ApiContext,
  alarm: Alarm,
  meters: readonly string[],
  fromMs: number,
  toMs: number,
): Generator<Point | undefined> {
  const { plant, store } = context;
  const today = plant.lines.find(({ id }) => id === alarm.line);
  if (!today) return;
  const stepMs = Math.max((toMs - fromMs) / MOST_POINTS, 1);
  let atMs = startFrom(store.db, today.id, fromMs);
  for (; atMs !== undefined && atMs < toMs; atMs = startFrom(store.db, today.id, Math.ceil(atMs + stepMs))) {
    const window = store.windows.get(today.id, atMs);
    if (!window?.inflowKgPerS) {
      yield;
      continue;
    }
    const then = lineAt(context, today, atMs);
    const streams = meters.length > 0 ? streamsIn(then.plant, then.line, store.inputs.at(atMs)).streams : [];
    const { imbalanceKgPerS, inflowKgPerS, wallW, baselineW } = window;
    const flowsKgPerS = meters.map((tag) => streams.find(({ tags }) => tags.flow === tag)?.flowKgPerS ?? null);
    yield { start: iso(atMs), imbalanceKgPerS, inflowKgPerS, wallW, baselineW, flowsKgPerS };
  }
}

export function evidenceRoutes(api: Api, context: ApiContext): void {
  api.get(
    '/alarms/:id/evidence',
    {
      schema: {
        summary: "The missing mass before and since an alarm's cause, beside the flows of the meters in doubt",
        tags: ['alarms'],
        params: idParams,
        response: { 200: evidenceSchema },
      },
    },
    async ({ params: { id } }) => {
      const alarm = context.store.alarms.get(id);
      if (!alarm) throw new HttpError(404, `There is no alarm "${id}". /api/v1/alarms lists them.`);
      const { diagnosis, sinceMs, clearedAtMs, line } = alarm;
      const named = diagnosis ? [diagnosis, ...diagnosis.others] : [];
      const meters = named.flatMap(({ what, tag }) => (what === 'meter' && tag !== null ? tag : []));
      const gather = async (fromMs: number, toMs: number): Promise<Point[]> => {
        const points: Point[] = [];
        for await (const point of paced(pointsOf(context, alarm, meters, fromMs, toMs))) if (point) points.push(point);
        return points;
      };
      const endMs = clearedAtMs ?? context.store.windows.latest(line ?? '')?.endMs ?? sinceMs;
      return { meters, before: await gather(sinceMs - BEFORE_MS, sinceMs), since: await gather(sinceMs, endMs) };
    },
  );
}
