/** What every file of routes builds on. */
import type { Readable } from 'node:stream';
import type {
  FastifyBaseLogger,
  FastifyInstance,
  FastifyReply,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import { z } from 'zod';
import { suggest } from '../../base/suggest.js';
import type { Line, Plant } from '../../plant/plant.js';
import { HttpError } from './errors.js';

export const API_ROOT = '/api/v1';

/**
 * The server below /api/v1. A route's zod `schema` validates, types and documents it. A body sent as
 * `application/octet-stream` arrives as a Buffer; the route's `bodyLimit` lifts the limit for such uploads.
 */
export type Api = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

/** For `schema.body` of an upload. The route also sets `schema.consumes` to `[FILE_TYPE]`. */
export const fileSchema = z
  .custom<Buffer>(
    (body) => Buffer.isBuffer(body) && body.length > 0,
    "Send the file's bytes as the body, with Content-Type: application/octet-stream.",
  )
  .meta({ type: 'string', format: 'binary' });

export const FILE_TYPE = 'application/octet-stream';

export function lineNamed(plant: Plant, id: string): Line {
  const line = plant.lines.find((each) => each.id === id);
  if (line) return line;
  const ids = plant.lines.map((each) => each.id);
  throw new HttpError(404, `The plant has no line "${id}". ${suggest(id, ids)}`.trim());
}

/** Replies with a file to be saved under a name, which may hold any characters (RFC 6266). */
export function sendDownload(
  reply: FastifyReply,
  name: string,
  type: string,
  content: string | Uint8Array | Readable,
): FastifyReply {
  const plain = name.replace(/[^\w.-]/g, '_');
  const encoded = [...Buffer.from(name)].map((byte) => `%${byte.toString(16).padStart(2, '0')}`).join('');
  const exact = plain === name ? '' : `; filename*=UTF-8''${encoded}`;
  return reply.type(type).header('content-disposition', `attachment; filename="${plain}"${exact}`).send(content);
}
