/** Where the heat went over a period. */

import { z } from 'zod';
import { sumOf, sumOfKnown } from '../../base/statistics.js';
import { DAY_MS, iso, SECOND_MS, type Span } from '../../base/time.js';
import { timelineOf } from '../../pipeline/record/line-status.js';
import { HEAT_NUMBERS, type HeatSums, heatOf } from '../../store/trend.js';
import type { Api } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { paced } from '../common/pacing.js';
import { spanFields, spanOf } from '../common/query.js';
import { maybeNumber, numberFields, time } from '../common/records.js';
import { hasTurbine } from '../common/streams.js';
import { suppliedW } from '../common/totals.js';

const PARTS = [
  'suppliedGJ',
  'deliveredGJ',
  'ventedGJ',
  'wallGJ',
  'leakGJ',
  'unmeteredGJ',
  'condensateGJ',
  'storedGJ',
  'meterErrorGJ',
] as const;

const lineSchema = z.object({
  id: z.string(),
  coverage: z.number().describe('The share of the period in which the loss is known. The figures are for that time.'),
  balanceCoverage: z.number().describe("The same for the balance, whose gaps are filled with the line's means."),
  ...numberFields([...PARTS, 'linkInGJ', 'linkOutGJ']),
});

const heatSchema = z.object({
  from: time,
  to: time,
  lines: z.array(lineSchema).describe('What is supplied and comes in by links equals the sum of the other parts.'),
  total: z
    .object({
      ...numberFields(PARTS),
      workGJ: maybeNumber.describe('What the links take in and do not give back, on a site with a turbine.'),
    })
    .describe('Steam that passes a link is supplied once.'),
});

export type HeatReply = z.output<typeof heatSchema>;
type LineHeat = z.output<typeof lineSchema>;

const GJ = 1e9;
/** A query of this much takes a few milliseconds. */
const SLICE_MS = 7 * DAY_MS;

function lineHeat(id: string, slices: readonly HeatSums[], { startMs, endMs }: Span): LineHeat {
  const [lossS, balanceS] = [sumOf(slices, (each) => each.lossS), sumOf(slices, (each) => each.balanceS)];
  const sums = Object.fromEntries(
    HEAT_NUMBERS.map(([name, over]) => {
      const joules = sumOfKnown(slices, (each) => each[name]);
      return [name, joules === null ? null : (joules / GJ) * (over === 'balance' ? lossS / balanceS : 1)];
    }),
  ) as Omit<HeatSums, 'lossS' | 'balanceS'>;
  const { measuredW, consumersW, reconciledW, leakW, unmeteredW, condensateW, storedW, ventedW, linkOutW } = sums;
  const less = (whole: number | null, ...parts: (number | null)[]): number | null =>
    whole === null ? null : whole - sumOf(parts, (part) => part ?? 0);
  const periodS = (endMs - startMs) / SECOND_MS;
  return {
    id,
    coverage: Math.min(lossS / periodS, 1),
    balanceCoverage: Math.min(balanceS / periodS, 1),
    suppliedGJ: suppliedW(sums),
    linkInGJ: sums.linkInW,
    linkOutGJ: linkOutW,
    deliveredGJ: less(consumersW, ventedW, linkOutW),
    ventedGJ: ventedW,
    wallGJ: less(reconciledW, leakW),
    leakGJ: leakW,
    unmeteredGJ: unmeteredW,
    condensateGJ: condensateW,
    storedGJ: storedW,
    meterErrorGJ: less(measuredW, reconciledW, unmeteredW, condensateW, storedW),
  };
}

export function heatRoutes(api: Api, { plant, store }: ApiContext): void {
  api.get(
    '/heat',
    {
      schema: {
        summary: "Where each line's heat went over a range; by default, the last day",
        tags: ['site'],
        querystring: z.strictObject(spanFields(plant.site.timezone)),
        response: { 200: heatSchema },
      },
    },
    async ({ query }) => {
      const span = spanOf(query, 1);
      const plants = timelineOf(plant, store)
        .spans()
        .flatMap((each) => (each.startMs < span.endMs && each.endMs > span.startMs ? each.plant : []));
      const lines: LineHeat[] = [];
      for (const id of new Set([plant, ...plants].flatMap((each) => each.lines.map((line) => line.id)))) {
        const slices: HeatSums[] = [];
        for await (const slice of paced(heatOf(store.db, id, span, SLICE_MS))) slices.push(slice);
        lines.push(lineHeat(id, slices, span));
      }
      const total = Object.fromEntries(PARTS.map((name) => [name, sumOfKnown(lines, (line) => line[name])]));
      const linked = sumOfKnown(lines, ({ linkInGJ, linkOutGJ }) =>
        linkOutGJ === null ? null : linkOutGJ - (linkInGJ ?? 0),
      );
      return {
        from: iso(span.startMs),
        to: iso(span.endMs),
        lines,
        total: { ...total, workGJ: plants.some(hasTurbine) ? linked : null } as HeatReply['total'],
      };
    },
  );
}
