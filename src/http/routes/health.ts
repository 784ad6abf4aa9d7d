import { z } from 'zod';
import type { Health } from '../../base/health.js';
import { iso } from '../../base/time.js';
import type { Api } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { time } from '../common/records.js';

export const troubleSchema = z.object({ part: z.string(), problem: z.string(), since: time });

export function troublesOf(health: Health): z.output<typeof troubleSchema>[] {
  return health.troubles().map(({ part, problem, sinceMs }) => ({ part, problem, since: iso(sinceMs) }));
}

const readinessSchema = z.object({
  ready: z.boolean(),
  troubles: z.array(troubleSchema).optional().describe('Left out for a caller who may not view.'),
});

export function healthRoutes(api: Api, { health }: ApiContext): void {
  api.get(
    '/health',
    {
      config: { access: 'public' },
      schema: {
        summary: 'Whether the daemon answers',
        tags: ['daemon'],
        response: { 200: z.object({ status: z.literal('ok') }) },
      },
    },
    () => ({ status: 'ok' as const }),
  );

  api.get(
    '/ready',
    {
      config: { access: 'public' },
      schema: {
        summary: 'Whether the sources, the record and the outputs all work',
        tags: ['daemon'],
        response: { 200: readinessSchema, 503: readinessSchema },
      },
    },
    (request, reply) => {
      const troubles = troublesOf(health);
      const ready = troubles.length === 0;
      reply.code(ready ? 200 : 503);
      return api.gate.callerOf(request).role !== null ? { ready, troubles } : { ready };
    },
  );
}
