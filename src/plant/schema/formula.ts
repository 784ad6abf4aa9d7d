/** Arithmetic over other tags. It is parsed into plain data, and never evaluated as code. */
import { suggest } from '../../base/suggest.js';
import { keysOf, type Outline } from '../yaml/outline.js';
import type { Finding } from '../yaml/yaml-file.js';

const OPERATIONS = {
  '+': (a: number, b: number): number => a + b,
  '-': (a: number, b: number): number => a - b,
  '*': (a: number, b: number): number => a * b,
  '/': (a: number, b: number): number => a / b,
  '^': (a: number, b: number): number => a ** b,
  min: Math.min,
  max: Math.max,
  abs: Math.abs,
  sqrt: Math.sqrt,
} satisfies Record<string, (...values: number[]) => number>;

type Operation = keyof typeof OPERATIONS;

export type Formula = number | { tag: string } | { operation: Operation; of: Formula[] };

const LONGEST_FORMULA = 2000;
const TOKEN = /\{[^{}]*\}|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|\w+|\S/gi;

class Mistake extends Error {}

function parsed(tokens: string[]): Formula {
  const take = (...wanted: string[]): string | undefined =>
    wanted.includes(tokens[0] ?? '') ? tokens.shift() : undefined;
  const chain = (operand: () => Formula, ...operations: Operation[]): Formula => {
    let left = operand();
    for (let found = take(...operations); found; found = take(...operations))
      left = { operation: found as Operation, of: [left, operand()] };
    return left;
  };
  const bracketed = (most: number): Formula[] => {
    const items = [terms()];
    while (items.length < most && take(',')) items.push(terms());
    if (!take(')')) throw new Mistake(`A ")" is missing${tokens[0] ? ` before "${tokens[0]}"` : ''}`);
    return items;
  };
  const atom = (): Formula => {
    const token = tokens.shift();
    if (token === undefined) throw new Mistake('The formula ends too soon');
    if (token === '(') return bracketed(1)[0] as Formula;
    if (/^\{.*\}$/s.test(token)) return { tag: token.slice(1, -1) };
    if (Number.isFinite(Number(token))) return Number(token);
    if (!['min', 'max', 'abs', 'sqrt'].includes(token) || !take('(')) throw new Mistake(`"${token}" can't stand here`);
    return { operation: token as Operation, of: bracketed(token.startsWith('m') ? Number.POSITIVE_INFINITY : 1) };
  };
  const signed = (): Formula => {
    const sign = take('-', '+');
    if (sign) return { operation: sign as Operation, of: [0, signed()] };
    const base = atom();
    return take('^') ? { operation: '^', of: [base, signed()] } : base;
  };
  const terms = (): Formula => chain(() => chain(signed, '*', '/'), '+', '-');
  const formula = terms();
  if (tokens[0]) throw new Mistake(`"${tokens[0]}" can't stand here`);
  return formula;
}

/** The formula, or a sentence that says what is wrong with it. */
export function readFormula(written: string): Formula | string {
  if (written.length > LONGEST_FORMULA)
    return `A formula has at most ${LONGEST_FORMULA} characters. Split it into several tags.`;
  try {
    return parsed(written.replaceAll('−', '-').match(TOKEN) ?? []);
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    return `${error.message}. Write tags in braces, as in "{FI-101} - {FI-102}", with numbers, + - * / ^, min, max, abs and sqrt.`;
  }
}

export function formulaTags(formula: Formula | undefined): string[] {
  if (typeof formula !== 'object') return [];
  return 'tag' in formula ? [formula.tag] : [...new Set(formula.of.flatMap(formulaTags))];
}

/** NaN where an input is, or where the result is no number. */
export function formulaValue(formula: Formula, read: (tag: string) => number): number {
  if (typeof formula === 'number') return formula;
  if ('tag' in formula) return read(formula.tag);
  const values = formula.of.map((part) => formulaValue(part, read));
  const result = (OPERATIONS[formula.operation] as (...values: number[]) => number)(...values);
  return Number.isFinite(result) && !values.some(Number.isNaN) ? result : Number.NaN;
}

/** Checks that each formula's tags exist, and that none rests on itself. */
export function formulaFindings({ raw, tags }: Outline): Finding[] {
  const inputs = new Map<string, string[]>();
  for (const [name, tag] of Object.entries(keysOf(raw.tags))) {
    const { formula } = keysOf(tag);
    const read = typeof formula === 'string' ? readFormula(formula) : '';
    if (typeof read !== 'string') inputs.set(name, formulaTags(read));
  }
  const circle = (path: string[], seen: Set<string>): string[] | undefined => {
    for (const next of inputs.get(path.at(-1) ?? '') ?? []) {
      const found =
        next === path[0] ? [...path, next] : seen.has(next) ? undefined : circle([...path, next], seen.add(next));
      if (found) return found;
    }
    return undefined;
  };
  return [...inputs].flatMap(([name, used]) => {
    const messages = used
      .filter((tag) => !tags.has(tag))
      .map((tag) => `No tag is called "${tag}". Add it under "tags". ${suggest(tag, tags.keys())}`);
    const path = circle([name], new Set());
    if (path) messages.push(`This formula is circular: ${path.join(' needs ')}. Take one of them from an instrument.`);
    if (used.length === 0)
      messages.push('A formula needs a tag, in braces. For a constant, write the quantity where it is used.');
    return messages.map((message) => ({ path: ['tags', name, 'formula'], message }));
  });
}
