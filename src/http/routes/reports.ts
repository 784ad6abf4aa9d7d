import { z } from 'zod';
import { FORMATS } from '../../base/conventions.js';
import { ENERGY_UNITS } from '../../plant/schema/reports.js';
import { MONTH_PATTERN, periodOf } from '../../report/common/month.js';
import { isNoData } from '../../report/gather.js';
import { MONTH_STATES, type ReportListing, reportListing } from '../../report/listing.js';
import { ReportMaker } from '../../report/maker.js';
import { CONTENT_TYPES, type Format } from '../../store/report.js';
import { ReportStore } from '../../store/reports.js';
import { type Api, sendDownload } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { HttpError } from '../common/errors.js';

const revisionSchema = z.object({
  revision: z.number(),
  madeAt: z.string(),
  lossGJ: z.number().nullable().describe('Measured plus estimated.'),
  reconciledGJ: z.number().nullable().optional().describe('The loss. Absent from a report of an earlier version.'),
  reconciledUncertaintyGJ: z.number().nullable().optional(),
  reconciledCosts: z.array(z.object({ amount: z.number(), currency: z.string() })).optional(),
  reconciledCo2Kg: z.number().nullable().optional(),
  avoidableGJ: z.number().nullable(),
  costs: z.array(z.object({ amount: z.number(), currency: z.string() })),
  co2Kg: z.number().nullable(),
  coverage: z.number(),
  mail: z.enum(['due', 'sent', 'refused']).nullable().describe('Null when it is not to be sent.'),
  mailedAt: z.string().nullable(),
  mailProblem: z.string().nullable(),
});

const listingSchema = z.object({
  energyUnit: z.enum(ENERGY_UNITS),
  simulated: z.boolean(),
  months: z.array(
    z.object({ month: z.string(), name: z.string(), state: z.enum(MONTH_STATES), revisions: z.array(revisionSchema) }),
  ),
}) satisfies z.ZodType<ReportListing>;

const params = z.object({ month: z.string().regex(MONTH_PATTERN, 'Write a month such as 2026-03.') });

const querystring = z.object({
  revision: z.coerce.number('Write a whole number from 1.').int().min(1).optional().describe('Default: the latest.'),
});

export function reportRoutes(api: Api, { plant, store }: ApiContext): void {
  const reports = new ReportStore(store.db);
  const maker = new ReportMaker(plant, store);
  api.addHook('preClose', () => maker.stop());

  /** The filed file; for a month without one, a file made now. */
  async function fileOf(month: string, format: Format, wanted?: number): Promise<[Buffer, revision: number | null]> {
    const isOver = periodOf(plant, month, Date.now()).complete;
    const filed = reports.list(month).find(({ revision }) => (wanted === undefined ? isOver : revision === wanted));
    if (filed) return [reports.file(filed, format), filed.revision];
    if (wanted !== undefined)
      throw new HttpError(404, `The report for ${month} has no revision ${wanted}. Leave it out for the latest.`);
    const { files, report } = await maker.make(month).catch((error: unknown) => {
      throw isNoData(error) ? new HttpError(404, error.message) : error;
    });
    return [files[format], report.revision];
  }

  api.get(
    '/reports',
    {
      schema: {
        summary: "The record's months and their filed reports, newest first",
        tags: ['reports'],
        response: { 200: listingSchema },
      },
    },
    () => reportListing(plant, store, Date.now()),
  );

  api.get(
    '/reports/:month',
    { schema: { summary: "A month's report.json, or the month's to date", tags: ['reports'], params, querystring } },
    async ({ params: { month }, query }, reply) => {
      const [content] = await fileOf(month, 'json', query.revision);
      return reply.type(CONTENT_TYPES.json).send(content);
    },
  );

  api.get(
    '/reports/:month/report.:format',
    {
      schema: {
        summary: "A month's report as a file",
        tags: ['reports'],
        params: params.extend({ format: z.enum(FORMATS, `Ask for one of: ${FORMATS.join(', ')}.`) }),
        querystring,
      },
    },
    async ({ params: { month, format }, query }, reply) => {
      const [content, revision] = await fileOf(month, format, query.revision);
      const name = `report-${month}-${revision === null ? 'to-date' : `r${revision}`}.${format}`;
      return sendDownload(reply, name, CONTENT_TYPES[format], content);
    },
  );
}
