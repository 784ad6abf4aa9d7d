import { z } from 'zod';
import { type Correlation, KOSTOV } from '../../physics/convection.js';
import { choice, mapping, number, refuse } from '../yaml/fields.js';

const name = choice(['kostov', 'iso-12241', 'astm-c680', 'churchill', 'ciobanca']);

function named(which: z.output<typeof name>, shapeFactor = 1.016): Correlation {
  if (which === 'kostov') return KOSTOV;
  return which === 'astm-c680' ? { name: which, shapeFactor } : { name: which };
}

const settings = mapping(
  {
    c: number({ above: 0, max: 100 }).optional().describe('C of Nu = C·Re^m·εψ.'),
    m: number({ above: 0, max: 1 }).optional().describe('m of Nu = C·Re^m·εψ.'),
    name: name.optional().describe('A named correlation, when it needs a setting.'),
    shapeFactor: number({ above: 0, max: 3 })
      .optional()
      .describe('C of `astm-c680` for a horizontal pipe: 1.016 by default; some programs use 1.235.'),
  },
  (has, problem) => {
    if (has('name') ? has('c') || has('m') : !has('c') || !has('m'))
      problem('Write both "c" and "m", or a "name" without them.');
  },
);

export const convectionSchema = z
  .union([z.string().pipe(name), settings], { error: 'Write a name such as kostov, or { c: 0.3, m: 0.6 }.' })
  .transform((written, context): Correlation => {
    if (typeof written === 'string') return named(written);
    if (written.shapeFactor !== undefined && written.name !== 'astm-c680') {
      return refuse(context, 'Only astm-c680 has a shape factor. Remove this key.', 'shapeFactor');
    }
    if (written.name) return named(written.name, written.shapeFactor);
    return { name: 'power-law', c: written.c ?? KOSTOV.c, m: written.m ?? KOSTOV.m };
  });
