import { z } from 'zod';
import { iso, SECOND_MS } from '../../base/time.js';
import { TREND_NUMBERS, trendOf } from '../../store/trend.js';
import { accountIn } from '../../store/windows.js';
import { type Api, lineNamed } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { costOf } from '../common/cost.js';
import { paced } from '../common/pacing.js';
import { idParams, spanFields, spanOf, whole } from '../common/query.js';
import { accountSchema, maybeNumber, maybeText, numberFields, time } from '../common/records.js';

const trendSchema = z.object({
  line: z.string(),
  from: time,
  to: time,
  stepS: z.number(),
  points: z
    .array(
      z.object({
        start: time,
        end: time,
        ...numberFields(TREND_NUMBERS),
        account: accountSchema.nullable(),
        reconciledCostPerHour: maybeNumber.describe("At the price of the step's start."),
        currency: maybeText,
      }),
    )
    .describe('Time-weighted means of the closed windows in each step. A step without windows is left out.'),
});

export type TrendReply = z.output<typeof trendSchema>;

export function trendRoutes(api: Api, context: ApiContext): void {
  const { plant, store } = context;
  api.get(
    '/lines/:id/trend',
    {
      schema: {
        summary: "A line's losses and weather over a range; by default, the last day",
        tags: ['lines'],
        params: idParams,
        querystring: z.strictObject({
          ...spanFields(plant.site.timezone),
          points: whole(1, 2000, 500).describe('About how many steps to divide the range into, at most.'),
        }),
        response: { 200: trendSchema },
      },
    },
    async ({ params, query }) => {
      const line = lineNamed(plant, params.id);
      const { id } = line;
      const span = spanOf(query, 1);
      const stepMs = Math.ceil((span.endMs - span.startMs) / query.points / plant.windowMs) * plant.windowMs;
      const points: TrendReply['points'] = [];
      for await (const point of paced(trendOf(store.db, id, span, stepMs))) {
        const { reconciledCostPerHour, currency } = costOf(context, line, point);
        const [start, end] = [iso(point.startMs), iso(point.endMs)];
        points.push({ ...point, start, end, account: accountIn(point), reconciledCostPerHour, currency });
      }
      return { line: id, from: iso(span.startMs), to: iso(span.endMs), stepS: stepMs / SECOND_MS, points };
    },
  );
}
