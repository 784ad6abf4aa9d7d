import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { csvLines } from '../../outputs/common/csv.js';
import type { Plant } from '../../plant/plant.js';
import { sendDownload } from './api.js';
import { paced } from './pacing.js';

/** For `schema.response` of a route that uses `sendCsv`. */
export const csvResponse = { 200: { description: 'A CSV file', content: { 'text/csv': { schema: z.unknown() } } } };

const CHUNK_CHARACTERS = 32_768;

async function* chunksOf(records: Iterable<object>, columns: readonly string[]): AsyncGenerator<string> {
  // Without the byte-order mark, Excel reads UTF-8 in the machine's code page.
  let chunk = '\ufeff';
  let empty = true;
  for await (const line of paced(csvLines(records))) {
    empty = false;
    chunk += line;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = '';
  }
  yield empty ? `${chunk}${columns.join(',')}\n` : chunk;
}

/** Streams records as a file, never holding them all. The schema gives the header when there are none. */
export function sendCsv(
  reply: FastifyReply,
  { site }: Plant,
  name: string,
  schema: z.ZodObject,
  records: Iterable<object>,
): FastifyReply {
  const content = Readable.from(chunksOf(records, Object.keys(schema.shape)), { objectMode: false });
  return sendDownload(reply, `${site.simulated ? 'simulated-' : ''}${name}.csv`, 'text/csv; charset=utf-8', content);
}
