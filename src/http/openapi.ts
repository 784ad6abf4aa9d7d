import { createRequire } from 'node:module';
import { fastifySwagger } from '@fastify/swagger';
import type { FastifyInstance } from 'fastify';
import { jsonSchemaTransform } from 'fastify-type-provider-zod';
import { type Access, accessOf } from './access/guards.js';
import { API_ROOT } from './common/api.js';
import { errorSchema } from './common/errors.js';

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

const SECURITY: Record<Access, Record<string, string[]>[]> = {
  public: [],
  view: [{}, { token: [] }],
  operate: [{ token: [] }],
  engineer: [{ token: [] }],
};

/** Describes every route that is added after it, from the route's own schema. */
export async function addOpenApi(app: FastifyInstance): Promise<void> {
  await app.register(fastifySwagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'steamloss',
        version,
        description: "Times are ISO 8601 in UTC. A field's name ends in its unit. An unknown value is null, never 0.",
      },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    },
    transform: (document) => {
      const { schema = {}, route } = document;
      const response = { ...(schema.response as object | undefined), '4xx': errorSchema };
      const described = jsonSchemaTransform({
        ...document,
        schema: { ...schema, response },
      });
      const responses = described.schema.response as Record<string, unknown> | undefined;
      if (responses && !Object.keys(responses).some((status) => status.startsWith('2')))
        responses[200] = { description: 'Done', type: 'null' };
      const access = accessOf(String(route.method), route.config?.access);
      return { ...described, schema: { ...described.schema, security: SECURITY[access], 'x-access': access } };
    },
  });
  app.get(`${API_ROOT}/openapi.json`, { schema: { summary: 'This description', tags: ['daemon'] } }, () =>
    app.swagger(),
  );
}
