import { z } from 'zod';
import type { Api } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { paced, shared } from '../common/pacing.js';
import { type GetPresent, inputsOf } from '../common/present.js';
import { streamSchema, streamsIn } from '../common/streams.js';

const networkSchema = z.object({
  lines: z.array(
    z.object({
      id: z.string(),
      stale: z.boolean(),
      streams: z.array(streamSchema).describe("In the window of the overview's figures."),
    }),
  ),
});

export type NetworkReply = z.output<typeof networkSchema>;

export function networkRoutes(api: Api, context: ApiContext, present: GetPresent): void {
  const text = shared(async () => {
    const now = await present();
    const inputs = inputsOf(context.store, now);
    const lines: NetworkReply['lines'] = [];
    for await (const each of paced(now.lines.values())) {
      const { line, stale } = each;
      lines.push({ id: line.id, stale, streams: streamsIn(context.plant, line, inputs(each)).streams });
    }
    return JSON.stringify({ lines });
  });
  api.get(
    '/network',
    {
      schema: {
        summary: "Every line's sources, consumers, vents and links, with their present flows",
        tags: ['site'],
        response: { 200: networkSchema },
      },
    },
    async (_request, reply) => reply.type('application/json').send((await text()) as never),
  );
}
