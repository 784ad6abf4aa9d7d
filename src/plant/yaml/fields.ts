/**
 * The building blocks of every YAML schema. Numbers reach them as the text that was written, so that `007` stays a
 * name and `${PORT}` can be a number: use `number()` and `flag()`, not `z.number()` and `z.boolean()`.
 */
import { z } from 'zod';
import { suggest } from '../../base/suggest.js';
import { type Dimension, findUnit, fromSi, splitQuantity, toSi, unitProblem, unitSymbols } from '../../base/units.js';
import { celsius } from '../../physics/constants.js';

/** Bounds in SI. */
export interface Range {
  min?: number;
  above?: number;
  max?: number;
}

/** Outdoor air. */
export const AIR_RANGE = { min: celsius(-70), max: celsius(65) };

export type Problem = (message: string, ...path: (string | number)[]) => void;

/** Reports a problem from inside a transform. */
export function refuse(context: z.RefinementCtx, message: string, ...path: (string | number)[]): never {
  context.addIssue({ code: 'custom', message, path });
  return z.NEVER;
}

/**
 * A mapping in which unknown keys are errors. `rules` says which keys go together. It sees only which keys were
 * written, so it runs even when some of their values are wrong, and all errors come at once.
 */
export function mapping<Shape extends z.ZodRawShape>(
  shape: Shape,
  rules?: (has: (key: keyof Shape & string) => boolean, problem: Problem) => void,
): z.ZodObject<Shape, z.core.$strict> {
  const strict = z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map((key) => `Unknown key. ${suggest(key, Object.keys(shape))}`).join('\n')
        : undefined,
  });
  if (!rules) return strict;
  return strict.superRefine(
    (value, context) =>
      rules(
        (key) => key in value,
        (message, ...path) => refuse(context, message, ...path),
      ),
    { when: ({ value }) => typeof value === 'object' && value !== null && !Array.isArray(value) },
  );
}

/** Making a schema is slow enough to show in a command's start-up, and most fields want one of a few things. */
const scalars = new Map<string, z.ZodType<string, string | number>>();
const SCALAR_KINDS = [z.string(), z.number()] as const;

/** Any single value, as text. `wanted` completes the sentence "Write …". */
export function scalar(wanted: string): z.ZodType<string, string | number> {
  const schema =
    scalars.get(wanted) ??
    z
      .union(SCALAR_KINDS, {
        error: ({ input }) => `${input == null ? 'Missing' : 'This must be a single value'}. Write ${wanted}.`,
      })
      .transform(String);
  scalars.set(wanted, schema);
  return schema;
}

export function text(): z.ZodType<string, string | number> {
  return scalar('some text').refine((value) => value.trim() !== '', 'Empty. Write some text.');
}

/** Ids become InfluxDB tags, URL segments and Grafana variables, which each mangle other characters. */
export function identifier(): z.ZodType<string, string | number> {
  return scalar('an id such as "MP-1"').refine((id) => /^[\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]{0,63}$/u.test(id), {
    error: ({ input }) =>
      `${JSON.stringify(input)} can't be an id. Use up to 64 letters, digits, "_", "." or "-", starting with a letter or digit.`,
  });
}

/** A day of the calendar, as it was written. */
export function date(): z.ZodType<string, string | number> {
  return scalar('a date such as 2026-03-15').refine(
    (written) => /^\d{4}-\d\d-\d\d$/.test(written) && new Date(written).getUTCDate() === Number(written.slice(8)),
    { error: ({ input }) => `"${input}" is not a date. Write it as 2026-03-15.` },
  );
}

export function flag(): z.ZodType<boolean, boolean | string> {
  return z
    .union([z.boolean(), z.enum(['true', 'false'])], { error: 'Write true or false.' })
    .transform((value) => value === true || value === 'true');
}

export function choice<const Names extends readonly [string, ...string[]]>(
  names: Names,
): z.ZodType<Names[number], string> {
  return z.enum(names, {
    error: ({ input }) =>
      typeof input === 'string'
        ? `"${input}" is not allowed here. ${suggest(input, names)}`
        : `Write one of: ${names.join(', ')}.`,
  });
}

function rangeProblem(value: number, { min, above, max }: Range, show: (si: number) => string): string | undefined {
  if (above !== undefined && value <= above) return `It must be more than ${show(above)}.`;
  if (min !== undefined && value < min) return `It must be at least ${show(min)}.`;
  if (max !== undefined && value > max) return `It must be at most ${show(max)}.`;
  return undefined;
}

export function number(range: Range & { whole?: boolean } = {}): z.ZodType<number, string | number> {
  const wanted = range.whole ? 'a whole number' : 'a number without a unit, with a decimal point';
  return scalar(wanted).transform((written, context) => {
    const parts = splitQuantity(written);
    if (parts?.symbol !== '' || (range.whole && !Number.isInteger(parts.value))) {
      return refuse(context, `"${written}" won't do. Write ${wanted}.`);
    }
    const problem = rangeProblem(parts.value, range, String);
    return problem ? refuse(context, `${written} is out of range. ${problem}`) : parts.value;
  });
}

/** The SI value of a text such as `2990 m`, or a sentence that says what is wrong with it. */
export function readQuantity(
  written: string,
  dimension: Dimension,
  range: Range = {},
  atmospherePa?: number,
): number | string {
  const parts = splitQuantity(written);
  const example = unitSymbols(dimension)[0];
  if (!parts)
    return `"${written}" is not a quantity. Write a number with a decimal point and a unit, such as "1.5 ${example}".`;
  if (parts.symbol === '') return `${written} has no unit. Write it with one, such as "${written} ${example}".`;
  const unit = findUnit(parts.symbol, [dimension], atmospherePa);
  if (!unit) return unitProblem(parts.symbol, [dimension]);
  const value = toSi(parts.value, unit);
  if (!Number.isFinite(value)) return `${written} is too large. Check the exponent.`;
  const bounds = dimension === 'temperature' || dimension === 'pressure' ? { above: 0, ...range } : range;
  const problem = rangeProblem(value, bounds, (si) => `${Number(fromSi(si, unit).toPrecision(5))} ${unit.symbol}`);
  return problem ? `${written} is out of range. ${problem}` : value;
}

/** A number with its unit, converted to SI. */
export function quantity(
  dimension: Dimension,
  range: Range = {},
  atmospherePa?: number,
): z.ZodType<number, string | number> {
  return scalar(`a ${dimension} with its unit, such as "10 ${unitSymbols(dimension)[0]}"`).transform(
    (written, context) => {
      const value = readQuantity(written, dimension, range, atmospherePa);
      return typeof value === 'string' ? refuse(context, value) : value;
    },
  );
}

/** A duration such as `10 min`, in milliseconds. The range is in seconds. */
export function milliseconds(range: Range = { min: 0 }): z.ZodType<number, string | number> {
  return quantity('duration', range).transform((seconds) => Math.round(seconds * 1000));
}

export interface Price {
  /** Per SI unit: per joule, or per metre. */
  amount: number;
  currency: string;
  /** For steam that is priced by its mass. */
  perKg?: true;
}

/** A price such as `9.5 EUR/GJ` or `120 USD/ft`. */
export function price(...per: [Dimension, ...Dimension[]]): z.ZodType<Price, string | number> {
  const wanted = `an amount, a currency and a unit, such as "9.5 EUR/${unitSymbols(per[0])[0]}"`;
  return scalar(wanted).transform((written, context): Price => {
    const parts = splitQuantity(written);
    const [, currency, symbol] = /^([\p{L}\p{Sc}.]{1,8})\s*\/\s*(.+)$/u.exec(parts?.symbol ?? '') ?? [];
    if (!parts || parts.value < 0 || !currency || !symbol)
      return refuse(context, `"${written}" is not a price. Write ${wanted}.`);
    const unit = findUnit(symbol, per);
    if (!unit) return refuse(context, unitProblem(symbol, per));
    return { amount: parts.value / unit.factor, currency, ...(unit.dimension === 'mass' && { perKg: true }) };
  });
}

/** The names that something had before, as one or as a list. */
export function formerly(): z.ZodType<string[]> {
  return z
    .union([text().transform((one) => [one]), z.array(text())], {
      error: 'Write the old name, or a list of old names.',
    })
    .default([])
    .describe('Its old name, or names. Its history, learning and alarms carry over.');
}

export function url(schemes: readonly string[], example: string): z.ZodType<string, string | number> {
  const valid = (value: string): boolean => {
    const parsed = URL.canParse(value) ? new URL(value) : undefined;
    return parsed !== undefined && parsed.hostname !== '' && schemes.includes(parsed.protocol.slice(0, -1));
  };
  // The value is not repeated in the message, because it may hold a password.
  const starts = schemes.map((scheme) => `${scheme}://`).join(' or ');
  return scalar(`an address such as "${example}"`).refine(
    valid,
    `Not a valid address. Start it with ${starts}, as in "${example}".`,
  );
}
