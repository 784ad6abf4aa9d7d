import { z } from 'zod';
import { type MeterRecord, meterList } from '../../pipeline/record/line-status.js';
import type { Api } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { csvResponse, sendCsv } from '../common/csv.js';
import { timeField } from '../common/query.js';

const meterSchema = z.object({
  tag: z.string(),
  lines: z.array(z.string()),
  error: z.number().describe('A share of the reading. Positive where the meter reads high.'),
  errorUncertainty: z.number(),
  checkable: z.boolean().describe("False where the balance can't show an error of this meter."),
}) satisfies z.ZodType<MeterRecord>;

export type MeterReply = z.output<typeof meterSchema>;

export function meterRoutes(api: Api, { plant, store }: ApiContext): void {
  const at = timeField(plant.site.timezone).optional().describe('As known at the end of that day. Default: now.');
  const common = { tags: ['tags'], querystring: z.strictObject({ at }) };
  const summary = "Each flow or heat meter's estimated error, the clearest first";
  api.get('/meters', { schema: { ...common, summary, response: { 200: z.array(meterSchema) } } }, ({ query }) =>
    meterList(plant, store, query.at),
  );
  api.get(
    '/meters.csv',
    { schema: { ...common, summary: 'The same as CSV', response: csvResponse } },
    ({ query }, reply) => sendCsv(reply, plant, 'meters', meterSchema, meterList(plant, store, query.at)),
  );
}
