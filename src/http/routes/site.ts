import { z } from 'zod';
import { SECOND_MS } from '../../base/time.js';
import { isModelled } from '../../monitor/model/surroundings.js';
import type { Api } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { shapeFields, shapeOf } from '../common/streams.js';

const siteSchema = z.object({
  name: z.string(),
  timezone: z.string(),
  simulated: z.boolean(),
  atmospherePa: z.number(),
  windowS: z.number(),
  hasWeather: z.boolean(),
  readOnly: z
    .boolean()
    .describe('Whether no one can make changes, because viewing is anonymous and there is no token or account.'),
  lines: z.array(
    z.object({
      id: z.string(),
      fluid: z.enum(['steam', 'water']),
      hasBalance: z.boolean().describe('Whether it has sources and consumers, and so a measured loss.'),
      hasModel: z.boolean().describe('Whether it has sections and their surroundings, and so a modelled loss.'),
      ...shapeFields,
    }),
  ),
});

export type SiteReply = z.output<typeof siteSchema>;

export function siteRoutes(api: Api, { plant }: ApiContext): void {
  const { name, timezone, simulated, atmospherePa } = plant.site;
  const hasWeather = plant.weather !== undefined;
  const lines = plant.lines.map((line) => ({
    id: line.id,
    fluid: line.fluid,
    hasBalance: line.streams.length > 0,
    hasModel: isModelled(plant, line),
    ...shapeOf(line),
  }));
  api.get(
    '/site',
    { schema: { summary: 'The site, its lines and their sections', tags: ['site'], response: { 200: siteSchema } } },
    () => ({
      name,
      timezone,
      simulated,
      atmospherePa,
      windowS: plant.windowMs / SECOND_MS,
      hasWeather,
      readOnly: api.gate.isReadOnly,
      lines,
    }),
  );
}
