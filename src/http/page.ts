/** The page's files, as the build left them in dist/web. They hold no data, so anyone may have them. */
import { fileURLToPath } from 'node:url';
import { fastifyStatic } from '@fastify/static';
import type { FastifyInstance } from 'fastify';

export async function page(app: FastifyInstance): Promise<void> {
  app.addHook('onRoute', (route) => {
    route.config = { ...route.config, access: 'public' };
  });
  await app.register(fastifyStatic, {
    root: fileURLToPath(new URL('../../dist/web', import.meta.url)),
    wildcard: false,
    preCompressed: true,
    setHeaders: (response) => response.setHeader('vary', 'accept-encoding'),
    globIgnore: ['*.gz'],
  });
}
