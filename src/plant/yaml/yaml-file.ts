import { type Document, isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import type { z } from 'zod';
import { InputError, messageOf } from '../../base/errors.js';

export type Path = readonly PropertyKey[];

export interface Finding {
  path: Path;
  message: string;
  /** Point at the key rather than its value. */
  atKey?: boolean;
}

const KINDS: Record<string, string> = {
  object: 'a mapping of keys to values',
  record: 'a mapping of names to settings',
  array: 'a list, such as [a, b] or lines that start with "- "',
  string: 'some text',
};

function defaultMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'invalid_type') return undefined;
  return `${issue.input == null ? 'Missing' : 'Wrong kind of value'}. Write ${KINDS[issue.expected] ?? issue.expected}.`;
}

/** Whether a branch of a union failed merely because the value is of another kind. */
function isOtherKind(branch: readonly z.core.$ZodIssue[]): boolean {
  return branch.some(
    (issue) =>
      issue.path.length === 0 &&
      (issue.code === 'invalid_type' || (issue.code === 'invalid_union' && issue.errors.every(isOtherKind))),
  );
}

function findingsOf(issue: z.core.$ZodIssue, parent: Path): Finding[] {
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    const messages = issue.message.split('\n');
    return issue.keys.map((key, index) => ({
      path: [...path, key],
      message: messages[index] ?? 'Unknown key.',
      atKey: true,
    }));
  }
  if (issue.code === 'invalid_key') return issue.issues.map(({ message }) => ({ path, message, atKey: true }));
  if (issue.code === 'invalid_union') {
    const [meant, ...others] = issue.errors.filter((branch) => !isOtherKind(branch));
    const deeper = meant?.some((inner) => inner.code !== 'invalid_value' || inner.path.length > 0);
    if (meant && others.length === 0 && (deeper || issue.message === 'Invalid input')) {
      return meant.flatMap((inner) => findingsOf(inner, path));
    }
  }
  return [{ path, message: issue.message }];
}

function pathText(path: Path): string {
  return path
    .map((key, index) => (typeof key === 'number' ? `[${key}]` : `${index ? '.' : ''}${String(key)}`))
    .join('');
}

/** The offset of the deepest node that exists along a path. */
function offsetOf(document: Document, { path, atKey }: Finding): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const [index, key] of path.entries()) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
      : undefined;
    const child: unknown = isSeq(node) && typeof key === 'number' ? node.items[key] : pair?.value;
    const onKey = pair && (!isScalar(child) || child.value === null || (atKey && index === path.length - 1));
    const start = ((onKey ? pair.key : child) as { range?: number[] } | null | undefined)?.range?.[0];
    if (start === undefined) break;
    offset = start;
    node = child;
  }
  return offset;
}

/** A screenful. The wrong file altogether has a mistake in each of its lines. */
const MOST_SHOWN = 20;
/** Finding a key's line takes a search through its mapping. */
const MOST_LOCATED = 500;
const LONGEST_MESSAGE = 500;

/** A message quotes what is wrong, which can be the whole of a wrong file. Its remedy is at its end. */
function shortened(message: string): string {
  const short = message.length > LONGEST_MESSAGE ? `${message.slice(0, 80)} … ${message.slice(-160)}` : message;
  return short.replace(/\p{Cc}/gu, ' ');
}

type Located = [offset: number, message: string];

function repeatedKeys(items: readonly { key: unknown }[]): Located[] {
  const seen = new Set<string>();
  return items.flatMap(({ key }): Located[] => {
    if (!isScalar(key) || typeof key.value === 'symbol') return [];
    const name = key.source ?? String(key.value);
    const repeated = seen.has(name);
    seen.add(name);
    return repeated ? [[key.range?.[0] ?? 0, `"${name}" is written twice here. Remove or rename one.`]] : [];
  });
}

/** A YAML file whose mistakes are reported together, each with file, line and column. */
export class YamlFile {
  /** The contents, with `${NAME}` filled in and numbers as the text that was written. */
  readonly data: unknown;
  readonly #name: string;
  readonly #lines = new LineCounter();
  readonly #document: Document;
  readonly #unset = new Map<number, string>();
  readonly #mistakes: Located[] = [];

  constructor(name: string, source: string, environment: NodeJS.ProcessEnv) {
    this.#name = name;
    this.#document = parseDocument(source.replace(/\r\n?/g, '\n'), {
      lineCounter: this.#lines,
      prettyErrors: false,
      merge: true,
      // The library's own check takes seconds on ten thousand tags.
      uniqueKeys: false,
    });
    const { errors } = this.#document;
    const tab = errors.length > 0 ? /^ *\t/m.exec(source.replace(/\r\n?/g, '\n')) : null;
    if (tab) throw this.#error([[tab.index, 'This line is indented with a tab, which YAML forbids. Use spaces.']]);
    if (errors.length > 0) {
      const hint = 'Check the indentation and brackets, and put quotes around text with ":", "#" or "${".';
      throw this.#error(errors.map(({ pos, message }) => [pos[0], `Not valid YAML: ${message}. ${hint}`]));
    }
    visit(this.#document, {
      Map: (_, { items }) => {
        this.#mistakes.push(...repeatedKeys(items));
      },
      Scalar: (_, node) => {
        if (typeof node.value === 'number') node.value = node.source ?? String(node.value);
        if (typeof node.value === 'string') node.value = this.#expand(node.value, node.range?.[0] ?? 0, environment);
      },
    });
    try {
      this.data = this.#document.toJS({ maxAliasCount: 100_000 });
    } catch (error) {
      throw new InputError(`${name}: Not valid YAML: ${messageOf(error)}`);
    }
  }

  /** The contents as the schema reads them. `more` adds findings that the schema can't make itself. */
  parse<Output>(schema: z.ZodType<Output>, more: readonly Finding[] = []): Output {
    // Compiling the schema to functions doesn't pay for one parse.
    const result = schema.safeParse(this.data, { error: defaultMessage, jitless: true });
    const findings = [...(result.error?.issues.flatMap((issue) => findingsOf(issue, [])) ?? []), ...more];
    if (result.success && findings.length === 0 && this.#unset.size + this.#mistakes.length === 0) return result.data;
    throw this.errorFor(findings);
  }

  errorFor(findings: readonly Finding[]): InputError {
    const located = findings
      .slice(0, MOST_LOCATED)
      .map((finding): [number, string] => [
        offsetOf(this.#document, finding),
        finding.path.length > 0 ? `${pathText(finding.path)}: ${finding.message}` : finding.message,
      ])
      .filter(([offset]) => !this.#unset.has(offset));
    return this.#error([...this.#unset, ...this.#mistakes, ...located]);
  }

  #expand(value: string, offset: number, environment: NodeJS.ProcessEnv): string {
    return value.replace(/\$(\$?)\{(\w+)\}/g, (whole, escaped: string, name: string) => {
      if (escaped) return whole.slice(1);
      const found = environment[name];
      if (found === undefined)
        this.#unset.set(offset, `The environment variable ${name} is not set. Set it, or write the value here.`);
      return found ?? whole;
    });
  }

  #error(located: Located[]): InputError {
    const lines = located
      .sort((a, b) => a[0] - b[0])
      .map(([offset, message]) => {
        const { line, col } = this.#lines.linePos(offset);
        return `${this.#name}:${line}:${col}  ${shortened(message)}`;
      });
    const distinct = [...new Set(lines)];
    const rest = `There are more mistakes. Mend these first, or check that ${this.#name} is the right file.`;
    return new InputError(
      [...distinct.slice(0, MOST_SHOWN), ...(distinct.length > MOST_SHOWN ? [rest] : [])].join('\n'),
    );
  }
}
