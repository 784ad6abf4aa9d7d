import { z } from 'zod';
import { type Dimension, findUnit, splitQuantity, type Unit, unitProblem } from '../../base/units.js';
import { flag, formerly, mapping, milliseconds, number, readQuantity, refuse, scalar, text } from '../yaml/fields.js';
import { measuredBy, type Outline, rateOf, TAG_DIMENSIONS, tagUnit } from '../yaml/outline.js';
import { addressFields } from './addresses.js';
import type { Formula } from './formula.js';
import { readFormula } from './formula.js';
import type { FlowMeter } from './meter.js';
import { meterSchema } from './meter.js';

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

function readAccuracy(written: string | undefined, measures: Dimension, dimension: Dimension): Accuracy | string {
  if (written === undefined) return DEFAULT_ACCURACY[measures] ?? { amount: 0 };
  const bare = written.replace(/^\s*(±|\+\/?-)/, '');
  const isShare = splitQuantity(bare)?.symbol === '%';
  const value = readQuantity(bare, isShare ? 'share' : (DIFFERENCES[dimension] ?? dimension), { min: 0 });
  if (typeof value === 'string') return value;
  return isShare ? { share: value } : { amount: value };
}

/** What is wrong with the keys that say how a reading is made, and with which of them. */
function misfitOfTag(tag: {
  unit: Unit;
  scale: number;
  offset: number;
  totalizer: boolean;
  formula?: Formula;
  meter?: FlowMeter;
  from?: string;
}): [message: string, key: string] | undefined {
  if (tag.scale === 0) return ['With a scale of 0, every value would be the same. Correct it.', 'scale'];
  if (tag.totalizer && tag.offset !== 0)
    return ["An offset doesn't change what a totalizer counts. Remove this key.", 'offset'];
  if (tag.totalizer && tag.scale < 0) return ['A totalizer counts upwards. Write a scale above 0.', 'scale'];
  if (tag.formula !== undefined && tag.from !== undefined)
    return ['A formula is worked out, not read. Remove this key, or "formula".', 'from'];
  if (tag.formula !== undefined && tag.totalizer)
    return [
      'In a formula, a totalizer stands for its count in an hour. Remove this key, and use a unit such as t/h.',
      'totalizer',
    ];
  if (tag.meter && measuredBy(tag.unit) !== 'mass flow')
    return ['Only a flow has a meter. For a raw pressure drop, add "differential" to it.', 'meter'];
  return undefined;
}

function tagSchema(outline: Outline) {
  return mapping({
    unit: scalar('the unit in which values arrive, such as t/h, barg or °C')
      .refine((symbol) => findUnit(symbol, [...TAG_DIMENSIONS, 'pressure difference']), {
        error: ({ input }) => unitProblem(String(input), TAG_DIMENSIONS.slice(0, 6)),
      })
      .describe('The unit in which values arrive.'),
    scale: number()
      .default(1)
      .describe('For a raw signal such as 4 to 20 mA: the value in `unit` is raw × `scale` + `offset`.'),
    offset: number().default(0).describe('See `scale`.'),
    formula: text()
      .transform((written, context) => {
        const formula = readFormula(written);
        return typeof formula === 'string' ? refuse(context, formula) : formula;
      })
      .optional()
      .describe(
        'Works the tag out from others, each in its own unit: `"{FI-101} - {FI-102}"`, with `+ - * / ^`, `min`, `max`, `abs` and `sqrt`.',
      ),
    meter: meterSchema(outline)
      .optional()
      .describe('The kind of flow meter, for compensation and for its error at low flow.'),
    formerly: formerly(),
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
  }).transform(({ staleAfter, accuracy: written, ...keys }, context) => {
    const unit = tagUnit(
      { unit: keys.unit, meter: keys.meter?.differentialPa && { differential: true } },
      outline.atmospherePa,
    );
    if (!unit)
      return refuse(
        context,
        unitProblem(keys.unit, keys.meter?.differentialPa ? ['pressure difference'] : TAG_DIMENSIONS.slice(0, 6)),
        'unit',
      );
    const tag = { ...keys, unit };
    const misfit = misfitOfTag(tag);
    if (misfit) return refuse(context, ...misfit);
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
    const measures = measuredBy(unit);
    const accuracy = readAccuracy(written, measures, rate ?? unit.dimension);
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
