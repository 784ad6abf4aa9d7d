import type { z } from 'zod';
import { suggest } from '../../base/suggest.js';
import { DIMENSIONS, type Dimension, findUnit, splitQuantity, unitSymbols } from '../../base/units.js';
import { type Range, readQuantity, refuse, scalar } from '../yaml/fields.js';
import type { Outline } from '../yaml/outline.js';

/** A tag, or a constant in SI that stands in for one. */
export type Signal = { tag: string } | { constant: number };

export function signal(outline: Outline, dimension: Dimension, range: Range = {}): z.ZodType<Signal, string | number> {
  const example = `"10 ${unitSymbols(dimension)[0]}"`;
  return scalar(`a tag's name, or a constant such as ${example}`).transform((written, context): Signal => {
    if (outline.tags.has(written)) {
      const measures = outline.tags.get(written) ?? dimension;
      if (measures === dimension) return { tag: written };
      return refuse(
        context,
        `Tag "${written}" measures ${measures}, but ${dimension} is needed here. Name another tag, or correct its unit.`,
      );
    }
    const symbol = splitQuantity(written)?.symbol;
    if (symbol === '' || (symbol && (findUnit(symbol, DIMENSIONS) || /\s/.test(written)))) {
      const constant = readQuantity(written, dimension, range, outline.atmospherePa);
      return typeof constant === 'string' ? refuse(context, constant) : { constant };
    }
    const fitting = [...outline.tags].filter(([, measures]) => measures === dimension).map(([name]) => name);
    return refuse(
      context,
      `No tag is called "${written}". Add it under "tags", or write a constant such as ${example}. ${suggest(written, fitting)}`.trim(),
    );
  });
}

/** A signal, or a word that has a meaning of its own there. A tag of that name comes first. */
export function signalOr<Word extends string>(
  word: Word,
  outline: Outline,
  dimension: Dimension,
  range: Range = {},
): z.ZodType<Signal | Word, string | number> {
  const plain = signal(outline, dimension, range);
  return scalar(`a tag's name, a constant, or "${word}"`).transform((written, context) => {
    if (written === word && !outline.tags.has(word)) return word;
    const { data, error } = plain.safeParse(written);
    return data ?? refuse(context, error?.issues[0]?.message ?? '');
  });
}

export function tagsOf(signals: readonly (Signal | undefined)[]): string[] {
  const names = new Set<string>();
  for (const each of signals) if (each && 'tag' in each) names.add(each.tag);
  return [...names];
}
