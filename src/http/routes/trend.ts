import { z } from 'zod';
import { iso, SECOND_MS } from '../../base/time.js';
import { TREND_NUMBERS, trendOf } from '../../store/trend.js';
import { type Api, lineNamed } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { paced } from '../common/pacing.js';
import { idParams, spanFields, spanOf, whole } from '../common/query.js';
import { numberFields, time } from '../common/records.js';

const trendSchema = z.object({
  line: z.string(),
  from: time,
  to: time,
  stepS: z.number(),
  points: z
    .array(z.object({ start: time, end: time, ...numberFields(TREND_NUMBERS) }))
    .describe('Time-weighted means of the closed windows in each step. A step without windows is left out.'),
});

export type TrendReply = z.output<typeof trendSchema>;

export function trendRoutes(api: Api, { plant, store }: ApiContext): void {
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
      const { id } = lineNamed(plant, params.id);
      const span = spanOf(query, 1);
      const stepMs = Math.ceil((span.endMs - span.startMs) / query.points / plant.windowMs) * plant.windowMs;
      const points: TrendReply['points'] = [];
      for await (const { startMs, endMs, ...means } of paced(trendOf(store.db, id, span, stepMs)))
        points.push({ start: iso(startMs), end: iso(endMs), ...means });
      return { line: id, from: iso(span.startMs), to: iso(span.endMs), stepS: stepMs / SECOND_MS, points };
    },
  );
}
