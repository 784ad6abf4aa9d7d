import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { readTerms } from '../../repairs/terms.js';
import { CONTENT_TYPES } from '../../store/report.js';
import { type Api, FILE_TYPE, fileSchema, sendDownload } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import type { RepairRequest } from '../jobs/jobs.js';
import { fileName, surveyJobs, UPLOAD_LIMIT_BYTES } from './survey-jobs.js';

const querystring = z.object({
  cost: z.string().optional().describe("Such as `120 EUR/m`, instead of the plant file's."),
  budget: z.string().optional().describe("Such as `250000 EUR`, instead of the plant file's."),
});

export function retrofitRoutes(api: Api, context: ApiContext): void {
  const run = surveyJobs(api, context);

  /** GET takes the plant file's weather, and POST the weather file that is sent. */
  function route(
    path: string,
    summary: string,
    answer: (request: RepairRequest, reply: FastifyReply) => Promise<unknown>,
  ): void {
    const tags = ['retrofit'];
    api.get(path, { schema: { summary, tags, querystring } }, ({ query }, reply) => answer(readTerms(query), reply));
    api.post(
      path,
      {
        bodyLimit: UPLOAD_LIMIT_BYTES,
        config: { access: 'view' },
        schema: {
          summary: `${summary}, for the weather file that is sent`,
          tags,
          consumes: [FILE_TYPE],
          querystring: querystring.extend({ name: fileName.default('the weather file') }),
          body: fileSchema,
        },
      },
      ({ query, body }, reply) => answer({ ...readTerms(query), weather: { name: query.name, bytes: body } }, reply),
    );
  }

  route('/retrofit', 'The repair list, as `retrofit --json` prints it', (request) =>
    run('repairs', { ...request, curves: true }),
  );
  route('/retrofit/repairs.xlsx', 'The repair list as a workbook', async (request, reply) =>
    sendDownload(reply, 'repairs.xlsx', CONTENT_TYPES.xlsx, Buffer.from(await run('workbook', request))),
  );
}
