import type { z } from 'zod';
import type { PipeSection } from '../../physics/section.js';
import { buildFields, buildOf, buildRules, problemsTo, returnPipeFields } from '../../plant/schema/build.js';
import { identifier, mapping, quantity } from '../../plant/yaml/fields.js';
import type { Outline } from '../../plant/yaml/outline.js';

export interface CaseSection extends PipeSection {
  id?: string;
  bearingRad?: number;
  /** Without a length, the section is one metre long and there are no totals. */
  hasLength: boolean;
}

/** A case's `section`: a plant's section without its tags. A pipe with nothing said of its cover is bare. */
export function caseSectionSchema(
  outline: Pick<Outline, 'raw'>,
  use: 'case' | 'sizing' = 'case',
): z.ZodType<CaseSection> {
  return mapping(
    {
      id: identifier().optional(),
      length: quantity('length', { above: 0 }).optional(),
      bearing: quantity('angle').optional(),
      ...buildFields(outline, use),
      returnPipe: mapping(returnPipeFields(outline, use)).optional(),
    },
    (has, problem) => {
      buildRules(has, problem);
      const counted = (['supports', 'fittings'] as const).find(has);
      if (counted && !has('length')) problem('These are spread over the section. Add its "length".', counted);
    },
  ).transform((written, context) => {
    const insulation = written.insulation ?? (written.jacketDiameter === undefined ? [] : undefined);
    const build = buildOf({ ...written, insulation }, written.length ?? 1, problemsTo(context));
    return { ...build, id: written.id, bearingRad: written.bearing, hasLength: written.length !== undefined };
  });
}
