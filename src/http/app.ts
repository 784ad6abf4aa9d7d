import { type FastifyInstance, fastify } from 'fastify';
import { windowRecord } from '../monitor/line-window.js';
import type { ApiContext } from './context.js';

/** Builds the server without listening. */
export async function buildApp({ plant, store, health }: ApiContext): Promise<FastifyInstance> {
  const app = fastify({ forceCloseConnections: true });
  app.get('/api/v1/health', () => ({ status: 'ok' }));
  app.get('/api/v1/ready', (_request, reply) => {
    const troubles = health.troubles();
    return reply.code(troubles.length === 0 ? 200 : 503).send({ ready: troubles.length === 0, troubles });
  });
  app.get('/api/v1/windows/latest', () =>
    plant.lines.flatMap(({ id }) => store.windows.latest(id) ?? []).map(windowRecord),
  );
  return app;
}
