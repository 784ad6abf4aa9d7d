import { z } from 'zod';
import { type Dimension, findUnit, splitQuantity, type Unit, unitProblem } from '../../base/units.js';
import { flag, mapping, milliseconds, number, readQuantity, refuse, scalar, text } from '../yaml/fields.js';
import { type Outline, rateOf, TAG_DIMENSIONS } from '../yaml/outline.js';
import { addressFields } from './addresses.js';

/** The half-width of an instrument's 95 % interval: a share of the reading in the tag's unit, or an amount in SI. */
export type Accuracy = { share: number } | { amount: number };

/** Typical of plant instruments in service. */
const DEFAULT_ACCURACY: Partial<Record<Dimension, Accuracy>> = {
  'mass flow': { share: 0.015 },
  'heat flow': { share: 0.02 },
  pressure: { share: 0.005 },
  temperature: { amount: 1 },
  speed: { amount: 0.3 },
};

const DIFFERENCES: Partial<Record<Dimension, Dimension>> = {
  temperature: 'temperature difference',
  pressure: 'pressure difference',
};

function readAccuracy(written: string | undefined, measures: Dimension): Accuracy | string {
  if (written === undefined) return DEFAULT_ACCURACY[measures] ?? { amount: 0 };
  const bare = written.replace(/^\s*(±|\+\/?-)/, '');
  const isShare = splitQuantity(bare)?.symbol === '%';
  const value = readQuantity(bare, isShare ? 'share' : (DIFFERENCES[measures] ?? measures), { min: 0 });
  if (typeof value === 'string') return value;
  return isShare ? { share: value } : { amount: value };
}

function tagSchema(outline: Outline) {
  return mapping({
    unit: scalar('the unit in which values arrive, such as t/h, barg or °C')
      .transform((symbol, context): Unit => {
        const unit = findUnit(symbol, TAG_DIMENSIONS, outline.atmospherePa);
        return unit ?? refuse(context, unitProblem(symbol, TAG_DIMENSIONS.slice(0, 6)));
      })
      .describe('The unit in which values arrive.'),
    accuracy: scalar('a share such as "1.5 %", or an amount such as "0.5 K"')
      .optional()
      .describe(
        'Half-width of the 95 % interval. Defaults: flow 1.5 %, heat 2 %, pressure 0.5 %, temperature 1 K, wind 0.3 m/s.',
      ),
    totalizer: flag().default(false).describe('The value is a running count of mass, energy or rain, not a rate.'),
    rollover: number({ above: 0 }).optional().describe('The count at which a totalizer starts again from 0.'),
    min: number().optional().describe("Lower values, in the tag's unit, are treated as faulty. Not for a totalizer."),
    max: number().optional().describe("Higher values, in the tag's unit, are treated as faulty. Not for a totalizer."),
    staleAfter: milliseconds({ min: 1, max: 86_400 }).optional().describe("Overrides the plant's `staleAfter`."),
    column: text().optional().describe("The tag's heading or name in history files, where that differs from the tag."),
    ...addressFields,
  }).transform(({ staleAfter, accuracy: written, ...tag }, context) => {
    const rate = rateOf(tag.unit);
    if (rate && !tag.totalizer) {
      return refuse(
        context,
        `"${tag.unit.symbol}" is an amount, not a rate. Add "totalizer: true", or use a unit of ${rate}.`,
        'unit',
      );
    }
    if (!rate && tag.totalizer) {
      return refuse(
        context,
        `A totalizer counts an amount, and "${tag.unit.symbol}" is none. Use a unit such as t, kg, GJ or MWh.`,
        'unit',
      );
    }
    if (tag.rollover !== undefined && !rate)
      return refuse(context, 'Only a totalizer rolls over. Remove this key.', 'rollover');
    const bound = (['min', 'max'] as const).find((key) => tag[key] !== undefined);
    if (bound && rate)
      return refuse(context, "A totalizer's count has no limits but its rollover. Remove this key.", bound);
    if (tag.min !== undefined && tag.max !== undefined && tag.min > tag.max)
      return refuse(context, 'This is above "max", so every value would be faulty. Check both.', 'min');
    const measures = rate ?? tag.unit.dimension;
    const accuracy = readAccuracy(written, measures);
    if (typeof accuracy === 'string') return refuse(context, accuracy, 'accuracy');
    return { ...tag, measures, accuracy, staleAfterMs: staleAfter };
  });
}

export function tagsSchema(outline: Outline) {
  const name = z.string().regex(/^[^\p{Cc}]{1,200}$/u, "A tag's name has 1 to 200 characters and no line breaks.");
  return z.record(name, tagSchema(outline)).superRefine((tags, context) => {
    const owners = new Map<string, string>();
    for (const [tag, { column }] of Object.entries(tags)) {
      if (column === undefined) continue;
      const message = `${owners.get(column)} has this column too. Give each tag its own.`;
      if (owners.has(column)) context.addIssue({ code: 'custom', message, path: [tag, 'column'] });
      owners.set(column, tag);
    }
  });
}

export type TagSettings = z.output<ReturnType<typeof tagSchema>>;
