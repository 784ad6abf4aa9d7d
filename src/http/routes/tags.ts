import { z } from 'zod';
import { isoOrNull, SECOND_MS } from '../../base/time.js';
import { scaled } from '../../plant/plant.js';
import { formulaTags } from '../../plant/schema/formula.js';
import { type Api, lineNamed } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { csvResponse, sendCsv } from '../common/csv.js';
import { whole } from '../common/query.js';
import { type GetReadings, type Reading, TAG_QUALITIES } from '../common/readings.js';
import { maybeNumber, maybeText, maybeTime } from '../common/records.js';

const tagSchema = z.object({
  name: z.string(),
  value: maybeNumber.describe(
    "The newest sample, in the tag's own unit: after `scale` and `offset`, or by its formula.",
  ),
  unit: z.string(),
  time: maybeTime,
  ageS: maybeNumber,
  quality: z
    .enum(TAG_QUALITIES)
    .describe('`stale`: older than `staleAfter`. `bad`: so marked by its source. `impossible`: out of range.'),
  connection: maybeText.describe('Null for a tag that only history files feed, and for a formula.'),
  raw: maybeNumber.describe('As it arrived, for a tag with `scale` or `offset`.'),
  inputs: z.array(z.string()).describe('The tags from which a formula works it out.'),
});

const tagsSchema = z.object({
  total: z.number().describe('How many match, on all pages.'),
  tags: z.array(tagSchema),
  connections: z.array(z.object({ name: z.string(), accepted: z.number(), rejected: z.number(), problem: maybeText })),
});

export type TagsReply = z.output<typeof tagsSchema>;
export type TagReply = z.output<typeof tagSchema>;

function tagRecord({ tag, sample, quality }: Reading): TagReply {
  const raw = sample && Number.isFinite(sample.value) ? sample.value : null;
  return {
    name: tag.name,
    value: raw === null ? null : scaled(tag, raw),
    unit: tag.unit.symbol,
    time: isoOrNull(sample?.timeMs ?? null),
    ageS: sample ? (Date.now() - sample.timeMs) / SECOND_MS : null,
    quality,
    connection: tag.from ?? null,
    raw: tag.scale === 1 && tag.offset === 0 ? null : raw,
    inputs: formulaTags(tag.formula),
  };
}

export function tagRoutes(api: Api, { plant, live, health }: ApiContext, readings: GetReadings): void {
  const filter = z.strictObject({
    search: z.string().max(200).optional().describe('Part of the name, in any case.'),
    line: z.string().optional().describe('Only the tags that this line reads.'),
    quality: z.enum([...TAG_QUALITIES, 'not-good']).optional(),
  });
  const find = async ({ search = '', line, quality }: z.output<typeof filter>): Promise<Reading[]> => {
    const ofLine = line === undefined ? plant.tags : new Set(lineNamed(plant, line).tags);
    const part = search.toLowerCase();
    return (await readings())
      .filter((each) => (quality === 'not-good' ? each.quality !== 'good' : each.quality === (quality ?? each.quality)))
      .filter(({ tag: { name } }) => ofLine.has(name) && name.toLowerCase().includes(part));
  };

  api.get(
    '/tags',
    {
      schema: {
        summary:
          "Tags with their newest value, its age and its quality, in the plant file's order; and the connections",
        tags: ['tags'],
        querystring: filter.extend({ offset: whole(0, 1e7, 0), limit: whole(1, 2000, 500) }),
        response: { 200: tagsSchema },
      },
    },
    async ({ query }) => {
      const found = await find(query);
      const troubles = health.troubles();
      const connections = live.connections().map(({ name, accepted, rejected }) => {
        const problem = troubles.find(({ part }) => part === `source:${name}`)?.problem ?? null;
        return { name, accepted, rejected, problem };
      });
      const tags = found.slice(query.offset, query.offset + query.limit).map(tagRecord);
      return { total: found.length, tags, connections };
    },
  );

  api.get(
    '/tags.csv',
    { schema: { summary: 'The same tags as CSV', tags: ['tags'], querystring: filter, response: csvResponse } },
    async ({ query }, reply) => sendCsv(reply, plant, 'tags', tagSchema, (await find(query)).map(tagRecord)),
  );
}
