import { z } from 'zod';
import { fitRecord, SITE_SCOPE } from '../../monitor/fit/fit.js';
import { type Api, lineNamed } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { LONGEST_DAYS, spanFields, spanOf, whole } from '../common/query.js';
import { fitSchema } from '../common/records.js';

export function fitRoutes(api: Api, { plant, store }: ApiContext): void {
  api.get(
    '/fits',
    {
      schema: {
        summary: 'The fits of a line or of the site, accepted or not, newest first',
        tags: ['calibration'],
        querystring: z.strictObject({
          scope: z.string().default(SITE_SCOPE).describe("A line's id, or `site`."),
          ...spanFields(plant.site.timezone),
          limit: whole(1, 2000, 500),
        }),
        response: { 200: z.array(fitSchema) },
      },
    },
    ({ query: { scope, limit, ...range } }) => {
      if (scope !== SITE_SCOPE) lineNamed(plant, scope);
      return store.fits.between(spanOf(range, LONGEST_DAYS), scope).slice(-limit).reverse().map(fitRecord);
    },
  );
}
