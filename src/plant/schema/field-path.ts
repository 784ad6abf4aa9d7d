/** The paths in `field`, `timeField` and `qualityField`: keys with dots between, and the brackets of JSONPath (RFC 9535). */
import { createRequire } from 'node:module';
import type * as JsonP3 from 'json-p3';

/** A value that tells an entry from its neighbours, and the keys that lead to it within the entry. */
export interface EntryId {
  keys: string[];
  id: string | number | boolean;
}

export type PathStep =
  | { type: 'key'; key: string }
  | { type: 'every' }
  | { type: 'anywhere' }
  /** A filter that only asks for ids. Such steps can share an index, however many there are. */
  | { type: 'ids'; ids: EntryId[] }
  | { type: 'filter' | 'slice'; written: string; select(value: unknown, root: unknown): (string | number)[] };

/** A bracket that starts in any other way holds a plain key, as in `values[0]`. */
const TOKEN = /(\[\s*(?:[?*'":]|-\d|\d+\s*[:,]))|(\.\.)|((?:\\.|[^.[\]\\])+)/gs;
const IN_BRACKET = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[[\]]/gs;
const PLAIN_NAME = /^[\p{L}_][\p{L}\d_]*$/u;

let loaded: typeof JsonP3 | undefined;

/** Most plant files have no brackets, and start sooner without it. */
function library(): typeof JsonP3 {
  loaded ??= createRequire(import.meta.url)('json-p3') as typeof JsonP3;
  return loaded;
}

function bracketAt(path: string, start: number): string {
  let depth = 0;
  for (const { 0: token, index } of path.slice(start).matchAll(IN_BRACKET)) {
    if (token === '[') depth++;
    else if (token === ']' && --depth === 0) return path.slice(start, start + index + 1);
  }
  throw new Error('a bracket or a quote is not closed');
}

/** Undefined unless the expression is `@.key == literal`, or several of them joined by `&&`. */
function idsIn(expression: JsonP3.jsonpath.expressions.FilterExpression): EntryId[] | undefined {
  const { expressions, selectors } = library().jsonpath;
  if (expression instanceof expressions.LogicalExpression) return idsIn(expression.expression);
  if (!(expression instanceof expressions.InfixExpression)) return undefined;
  const { left, operator, right } = expression;
  if (operator === '&&') {
    const [first, second] = [idsIn(left), idsIn(right)];
    return first && second && [...first, ...second];
  }
  if (operator !== '==' || !(left instanceof expressions.RelativeQuery) || !('value' in right)) return undefined;
  const keys = left.path.segments.flatMap(({ selectors: [only] }) =>
    only instanceof selectors.NameSelector ? [only.name] : [],
  );
  return keys.length === left.path.segments.length ? [{ keys, id: right.value as EntryId['id'] }] : undefined;
}

function bracketStep(written: string): PathStep {
  const { compile, jsonpath, JSONPathNode } = library();
  const [segment] = compile(`$${written}`).segments as [JsonP3.jsonpath.JSONPathSegment];
  const only = segment.selectors.length === 1 ? segment.selectors[0] : undefined;
  if (only instanceof jsonpath.selectors.NameSelector) return { type: 'key', key: only.name };
  if (only instanceof jsonpath.selectors.WildcardSelector) return { type: 'every' };
  const isFilter = only instanceof jsonpath.selectors.FilterSelector;
  const ids = isFilter ? idsIn(only.expression) : undefined;
  if (ids) return { type: 'ids', ids };
  return {
    type: isFilter ? 'filter' : 'slice',
    written: segment.toString({ form: 'canonical' }),
    select: (value, root) =>
      segment
        .resolve([new JSONPathNode(value as JsonP3.JSONValue, [], root as JsonP3.JSONValue)])
        .flatMap(({ location }) => location),
  };
}

/** Outside brackets, a backslash makes the next character part of a key. Throws when a bracket is not JSONPath. */
export function parsePath(written: string): PathStep[] {
  const path = written.replace(/^\$(?=[.[])/, '');
  const steps: PathStep[] = [];
  const tokens = new RegExp(TOKEN);
  for (let token = tokens.exec(path); token; token = tokens.exec(path)) {
    const [, bracket, dots, key = ''] = token;
    if (bracket) {
      const whole = bracketAt(path, token.index);
      steps.push(bracketStep(whole));
      tokens.lastIndex = token.index + whole.length;
    } else if (dots) steps.push({ type: 'anywhere' });
    else steps.push(key === '*' ? { type: 'every' } : { type: 'key', key: key.replace(/\\(.)/gs, '$1') });
  }
  return steps;
}

/** The keys of a path that names a single place. */
export function plainKeys(steps: readonly PathStep[]): string[] | undefined {
  const keys = steps.flatMap((step) => (step.type === 'key' ? [step.key] : []));
  return keys.length === steps.length ? keys : undefined;
}

function literal(value: EntryId['id']): string {
  if (typeof value !== 'string') return String(value);
  return `'${JSON.stringify(value).slice(1, -1).replace(/\\"/g, '"').replaceAll("'", "\\'")}'`;
}

function member(key: string): string {
  if (PLAIN_NAME.test(key)) return `.${key}`;
  return /^(0|[1-9]\d{0,5})$/.test(key) ? `[${key}]` : `[${literal(key)}]`;
}

/** The same text for the same step, however it was spelt. */
export function writeStep(step: PathStep): string {
  if (step.type === 'key') return member(step.key);
  if (step.type === 'every') return '[*]';
  if (step.type === 'anywhere') return '..';
  if (step.type !== 'ids') return step.written;
  const test = ({ keys, id }: EntryId): string =>
    `@${keys.map((key) => (PLAIN_NAME.test(key) ? `.${key}` : `[${literal(key)}]`)).join('')}==${literal(id)}`;
  return `[?${step.ids.map(test).join(' && ')}]`;
}

export function writePath(steps: readonly PathStep[]): string {
  const plain = plainKeys(steps)?.map((key) => key.replace(/[.[\]\\]|^[$*]$/g, '\\$&'));
  return plain?.join('.') ?? `$${steps.map(writeStep).join('')}`;
}
