import { z } from 'zod';
import { markRepaired, unmarkRepaired } from '../../surveys/traps/history.js';
import { trapSurveyList, unknownTrapSurvey } from '../../surveys/traps/import.js';
import { type Api, FILE_TYPE, fileSchema } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { HttpError } from '../common/errors.js';
import { importQuery, type surveyJobs, UPLOAD_LIMIT_BYTES } from './survey-jobs.js';

const tags = ['traps'];

const listSchema = z.array(z.object({ id: z.string(), file: z.string(), start: z.string(), items: z.number() }));

const marking = z.object({
  items: z.array(z.string()).min(1).describe('The ids of the traps or leaks.'),
  line: z.string().optional().describe('Needed only where two lines use an id.'),
});

export function trapRoutes(api: Api, { plant, store }: ApiContext, run: ReturnType<typeof surveyJobs>): void {
  api.get(
    '/traps',
    { schema: { summary: 'Traps, leaks and the checks of their repairs, as `traps show --json` prints them', tags } },
    () => run('traps'),
  );

  api.get(
    '/traps/surveys',
    { schema: { summary: 'The surveys of traps and leaks, oldest first', tags, response: { 200: listSchema } } },
    () => trapSurveyList(store),
  );

  api.post(
    '/traps/surveys',
    {
      bodyLimit: UPLOAD_LIMIT_BYTES,
      schema: {
        summary: 'Import a survey of traps and leaks. Refused rows are listed, and the others are stored',
        tags,
        consumes: [FILE_TYPE],
        querystring: importQuery.extend({ date: z.string().optional().describe('For a table that gives none.') }),
        body: fileSchema,
      },
    },
    ({ query: { name, ...options }, body }) => run('importTraps', { name, bytes: body }, options),
  );

  api.delete(
    '/traps/surveys/:id',
    { schema: { summary: 'Remove a survey of traps and leaks', tags, params: z.object({ id: z.string() }) } },
    ({ params: { id } }, reply) => {
      const problem = unknownTrapSurvey(store, id);
      if (problem) throw new HttpError(404, problem);
      store.traps.remove(id);
      return reply.code(204).send();
    },
  );

  const config = { access: 'operate' } as const;
  const on = z.string().optional().describe("The day or the time, on the site's clock. Default: now.");
  api.post(
    '/traps/repaired',
    { config, schema: { summary: 'Mark traps or leaks as repaired', tags, body: marking.extend({ on }) } },
    ({ body }) => ({ items: markRepaired(plant, store, body, Date.now()).map(({ item }) => item) }),
  );
  api.post(
    '/traps/repaired/undo',
    { config, schema: { summary: 'Take the mark of a repair back', tags, body: marking } },
    ({ body }) => ({ items: unmarkRepaired(store, body).map(({ item }) => item) }),
  );
}
