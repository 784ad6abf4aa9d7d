import { z } from 'zod';
import { celsius } from '../../physics/constants.js';
import { surveyList, unknownSurvey } from '../../surveys/listing.js';
import { type Api, FILE_TYPE, fileSchema } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { HttpError } from '../common/errors.js';
import { fileName, importQuery, surveyJobs, UPLOAD_LIMIT_BYTES } from './survey-jobs.js';
import { trapRoutes } from './traps.js';

const tags = ['surveys'];

const base64 = z.string().min(1).describe("The file's bytes in base64.");

const bundle = z.object({
  table: base64,
  images: z.array(z.object({ name: fileName.describe('As the table names it.'), content: base64 })).max(2000),
});

const thermogramQuery = z.object({
  name: fileName.default('The image'),
  region: z.string().optional().describe('x,y,width,height in pixels of the thermal image.'),
  emissivity: z.coerce.number('Write a number from 0.01 to 1.').optional(),
  reflectedC: z.coerce.number('Write a temperature in °C.').optional(),
});

const listSchema = z.array(
  z.object({ id: z.string(), file: z.string().nullable(), start: z.string(), end: z.string(), sections: z.number() }),
);

export function surveyRoutes(api: Api, context: ApiContext): void {
  const { store } = context;
  const run = surveyJobs(api, context);
  const mustExist = (id: string | undefined): void => {
    const problem = id === undefined ? undefined : unknownSurvey(store, id);
    if (problem) throw new HttpError(404, problem);
  };

  api.get('/surveys', { schema: { summary: 'The surveys, oldest first', tags, response: { 200: listSchema } } }, () =>
    surveyList(store),
  );

  trapRoutes(api, context, run);

  api.get(
    '/surveys/plan',
    { schema: { summary: 'The sections to survey first, as `survey plan --json` prints them', tags } },
    () => run('plan'),
  );

  api.get(
    '/surveys/results',
    {
      schema: {
        summary: "Each section's loss, uncertainty budget and trend, as `survey show --json` prints them",
        tags,
        querystring: z.object({
          survey: z.string().optional().describe("Default: each section's newest."),
          section: z.string().optional(),
        }),
      },
    },
    ({ query }) => {
      mustExist(query.survey);
      return run('results', { ...query });
    },
  );

  api.post(
    '/surveys',
    {
      bodyLimit: UPLOAD_LIMIT_BYTES,
      schema: {
        summary: 'Import a survey table. Refused rows are listed, and the others are stored',
        tags,
        consumes: [FILE_TYPE],
        querystring: importQuery,
        body: fileSchema,
      },
    },
    ({ query: { name, ...options }, body }) => run('import', { name, bytes: body }, options),
  );

  api.post(
    '/surveys/with-images',
    {
      bodyLimit: 2 * UPLOAD_LIMIT_BYTES,
      schema: {
        summary: 'Import a survey table with the camera files that it names',
        tags,
        querystring: importQuery,
        body: bundle,
      },
    },
    ({ query: { name, ...options }, body }) => {
      const images = new Map(body.images.map((image) => [image.name, Buffer.from(image.content, 'base64')]));
      return run('import', { name, bytes: Buffer.from(body.table, 'base64') }, { ...options, images });
    },
  );

  api.delete(
    '/surveys/:id',
    { schema: { summary: 'Remove a survey', tags, params: z.object({ id: z.string() }) } },
    ({ params: { id } }, reply) => {
      mustExist(id);
      store.surveys.remove(id);
      return reply.code(204).send();
    },
  );

  api.post(
    '/thermograms',
    {
      bodyLimit: UPLOAD_LIMIT_BYTES,
      config: { access: 'view' },
      schema: {
        summary: 'Measure a camera file or a region of it. Nothing is stored',
        tags,
        consumes: [FILE_TYPE],
        querystring: thermogramQuery,
        body: fileSchema,
      },
    },
    ({ query: { name, region, emissivity, reflectedC }, body }) => {
      const reflectedK = reflectedC === undefined ? undefined : celsius(reflectedC);
      return run('thermogram', { name, bytes: body }, { emissivity, reflectedK }, region);
    },
  );
}
