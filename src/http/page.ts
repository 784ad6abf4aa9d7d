/** The page's files, as the build left them in dist/web. They hold no data, so they need no token. */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { FastifyInstance } from 'fastify';

const FOLDER = fileURLToPath(new URL('../../dist/web', import.meta.url));

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
};

function addFile(app: FastifyInstance, name: string): void {
  const plain = readFileSync(join(FOLDER, name));
  const etag = `W/"${createHash('sha256').update(plain).digest('base64url').slice(0, 16)}"`;
  let packed: Promise<Buffer> | undefined;
  const path = name === 'index.html' ? '/' : `/${name}`;
  app.get(path, { config: { access: 'public' }, schema: { hide: true } }, async ({ headers }, reply) => {
    reply.headers({ etag, 'cache-control': 'no-cache', vary: 'accept-encoding' });
    if (headers['if-none-match'] === etag) return reply.code(304).send();
    reply.type(TYPES[extname(name)] ?? 'application/octet-stream');
    if (!/\bgzip\b(?!;q=0)/.test(headers['accept-encoding'] ?? '')) return plain;
    packed ??= promisify(gzip)(plain);
    return reply.header('content-encoding', 'gzip').send(await packed);
  });
}

export function addPage(app: FastifyInstance): void {
  for (const name of existsSync(FOLDER) ? readdirSync(FOLDER) : []) addFile(app, name);
}
