import { z } from 'zod';
import { suggest } from '../../base/suggest.js';
import { isInWind, isUnderground } from '../../physics/laying.js';
import { formerly, identifier, mapping, quantity, refuse, scalar } from '../yaml/fields.js';
import { keysOf, type Outline } from '../yaml/outline.js';
import { buildFields, buildOf, buildRules, problemsTo, returnPipeFields } from './build.js';
import { UNDERGROUND_KEYS } from './laying.js';
import { seasonalTemperature } from './seasonal.js';
import { sectionRetrofitFields } from './section-retrofit.js';
import { signal } from './signal.js';

/** The keys of `value` that `fields` names. */
function pick<Value, Fields extends Partial<Record<keyof Value, unknown>>>(
  value: Value,
  fields: Fields,
): Pick<Value, keyof Fields & keyof Value> {
  const entries = Object.entries(keysOf(value)).filter(([key]) => key in fields);
  return Object.fromEntries(entries) as Pick<Value, keyof Fields & keyof Value>;
}

function standbySchema({ tags }: Outline): z.ZodType<'hot' | 'cold' | { tag: string }, string | number> {
  return scalar('hot, cold, or a tag').transform((written, context) => {
    if (written === 'hot' || written === 'cold') return written;
    return tags.has(written)
      ? { tag: written }
      : refuse(
          context,
          `"${written}" is neither hot, cold nor a tag. ${suggest(written, ['hot', 'cold', ...tags.keys()])}`,
        );
  });
}

export function sectionSchema(outline: Outline) {
  const surface = signal(outline, 'temperature');
  const seasonal = seasonalTemperature(outline);
  const kept = {
    formerly: formerly(),
    after: identifier()
      .optional()
      .describe('The section at whose end it starts, or `head`. Default: the section before it in the list.'),
    standby: standbySchema(outline)
      .optional()
      .describe(
        'For a section without flow: `hot` under steam, `cold`, or a tag that says which: on/off, a temperature or a pressure.',
      ),
    bearing: quantity('angle').optional().describe("The section's direction, clockwise from north."),
    surfaceTemperature: z
      .union([surface.transform((one) => [one]), z.array(surface)], { error: 'Write a tag, or a list of tags.' })
      .default([])
      .describe('One jacket sensor, or several, which are averaged.'),
    roomTemperature: seasonal
      .optional()
      .describe('Around an indoor section: a tag, a constant, or twelve monthly values.'),
    groundTemperature: seasonal.optional().describe('Replaces `weather.groundTemperature` for this section.'),
    ...sectionRetrofitFields(outline),
  };
  return mapping(
    {
      id: identifier().describe('Unique in the plant.'),
      length: quantity('length', { above: 0 }).describe('Length along the route.'),
      ...buildFields(outline, 'plant'),
      returnPipe: mapping({
        temperature: seasonal.describe('Of its fluid: a tag, a constant, or twelve monthly values.'),
        ...returnPipeFields(outline, 'plant'),
      })
        .optional()
        .describe('The other pipe in the same trench, duct or chamber.'),
      ...kept,
    },
    (has, problem) => {
      buildRules(has, problem);
      if (has('pipeDiameter') && !has('jacketDiameter') && !has('insulation'))
        problem(
          'What covers this pipe? Add "insulation" or "jacketDiameter", or write "insulation: []" for a bare pipe.',
        );
      const place = UNDERGROUND_KEYS.find(has);
      if (place && !has('groundTemperature') && !('groundTemperature' in keysOf(outline.raw.weather)))
        problem(
          'How warm is the ground? Add "groundTemperature" to this section or to "weather": a tag, a constant, or twelve monthly values.',
          place,
        );
    },
  ).transform((written, context) => {
    const problem = problemsTo(context);
    const build = buildOf(written, written.length, problem);
    const { bearing, ...rest } = pick(written, kept);
    const indoor = !isInWind(build) && !isUnderground(build.laying);
    if (indoor && !rest.roomTemperature)
      problem('How warm is the room? Add "roomTemperature": a tag, a constant, or twelve monthly values.', 'indoor');
    if (!indoor && rest.roomTemperature)
      problem('Only an indoor section has a room. Add "indoor: true", or remove this key.', 'roomTemperature');
    if (!isUnderground(build.laying) && rest.groundTemperature)
      problem(
        'This section is not in the ground. Add "buried", "duct" or "chamber", or remove this key.',
        'groundTemperature',
      );
    return {
      id: written.id,
      /** See `Plant`. */
      key: written.id,
      ...rest,
      ...build,
      bearingRad: bearing,
      returnTemperature: written.returnPipe?.temperature,
    };
  });
}

export type Section = z.output<ReturnType<typeof sectionSchema>>;
