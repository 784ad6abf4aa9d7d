import { STATUS_CODES } from 'node:http';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { InputError } from '../../base/errors.js';
import { reportDamage } from '../../store/damage-watch.js';
import type { ApiContext } from './context.js';

/** A refusal with a status of its own. A plain InputError becomes a 400. */
export class HttpError extends InputError {
  readonly statusCode: number;

  constructor(statusCode: number, message: string) {
    super(message);
    this.statusCode = statusCode;
  }
}

export const errorSchema = z
  .object({ statusCode: z.number(), error: z.string(), message: z.string().describe('The cause and the remedy.') })
  .describe('A refusal');

function explain(error: FastifyError, request: FastifyRequest): [status: number, message: string] {
  if (error instanceof InputError) return [error instanceof HttpError ? error.statusCode : 400, error.message];
  if (error.validation) {
    const part = error.validationContext === 'querystring' ? 'query' : error.validationContext;
    const problems = error.validation.map(
      ({ instancePath, message }) => `${instancePath.slice(1).replaceAll('/', '.') || part}: ${message}`,
    );
    return [400, problems.slice(0, 20).join('\n')];
  }
  switch (error.code) {
    case 'FST_ERR_CTP_BODY_TOO_LARGE':
      return [413, `The body is too large. This route takes up to ${request.routeOptions.bodyLimit} bytes.`];
    case 'FST_ERR_CTP_INVALID_MEDIA_TYPE':
      return [415, 'Send the body with Content-Type: application/json, or application/octet-stream for a file.'];
    case 'SQLITE_BUSY':
      return [503, 'Another command is writing to the record. Try again when it has finished.'];
    case 'SQLITE_FULL':
      return [507, "The record can't be written. Check the space in the data folder."];
  }
  const status = error.statusCode ?? 500;
  return status >= 400 && status < 500 ? [status, error.message] : [500, "The request failed. See the daemon's log."];
}

export function errorHandler(
  context: ApiContext,
): (error: FastifyError, request: FastifyRequest, reply: FastifyReply) => void {
  return (error, request, reply) => {
    const damage = reportDamage(context, error);
    const [statusCode, message] = damage ? [500, damage] : explain(error, request);
    // The route's pattern is logged and not the URL, where a careless client may have put a secret.
    if (statusCode >= 500)
      context.log.error({ err: error, method: request.method, route: request.routeOptions.url }, 'A request failed');
    if (statusCode === 401) reply.header('www-authenticate', 'Bearer realm="steamloss"');
    reply.removeHeader('content-disposition');
    reply.code(statusCode).type('application/json').send({ statusCode, error: STATUS_CODES[statusCode], message });
  };
}
