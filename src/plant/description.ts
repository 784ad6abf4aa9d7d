/** The part of a plant file that says what the plant is, as it was written. The record keeps it, so it holds no secret. */
import { itemsOf, keysOf } from './yaml/outline.js';

export type Description = Record<string, unknown>;

export type NameKind = 'line' | 'section' | 'tag';

const ELSEWHERE = ['connections', 'influx', 'http', 'notifications', 'reports'];
const TAG_KEYS = [
  'unit',
  'scale',
  'offset',
  'formula',
  'meter',
  'accuracy',
  'totalizer',
  'rollover',
  'min',
  'max',
  'staleAfter',
  'from',
];

/** The keys whose value is the name of such a thing, apart from its own `id`. */
const NAMING_KEYS: Record<NameKind, RegExp> = {
  line: /^(from|to)$/,
  section: /^(after|enters)$/,
  tag: /^(flow|pressure|heat|standby|rain|windSpeed|windDirection|temperature|\w+Temperature)$/,
};

type Entry = [key: string, value: unknown];

/** A copy in which each mapping's entries have been through `change`, and are sorted. `owner` is the key above them. */
function rewritten(
  value: unknown,
  change: (entry: Entry, path: readonly string[]) => Entry[],
  path: string[] = [],
): unknown {
  if (Array.isArray(value)) return value.map((item) => rewritten(item, change, path));
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).flatMap((entry) => change(entry, path));
  entries.sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(entries.map(([key, inner]) => [key, rewritten(inner, change, [...path, key])]));
}

export function descriptionOf(raw: Record<string, unknown>): Description {
  return rewritten(raw, (entry, path) => {
    const [key] = entry;
    if (path.length === 0) return ELSEWHERE.includes(key) ? [] : [entry];
    if (path[0] === 'tags') return path.length !== 2 || TAG_KEYS.includes(key) ? [entry] : [];
    return key === 'formerly' ? [] : [entry];
  }) as Description;
}

export function namesIn(description: Description, kind: NameKind): string[] {
  if (kind === 'tag') return Object.keys(keysOf(description.tags));
  const lines = itemsOf(description.lines);
  return (kind === 'line' ? lines : lines.flatMap(({ sections }) => itemsOf(sections))).map(({ id }) => String(id));
}

/** `names` gives the new name for each old one. */
export function renamed(description: Description, kind: NameKind, names: ReadonlyMap<string, string>): Description {
  const rename = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(rename) : (names.get(value as string) ?? value);
  return rewritten(description, ([key, value], path): Entry[] => {
    if (path[0] !== 'tags')
      return [[key, (key === 'id' ? path.at(-1) === `${kind}s` : NAMING_KEYS[kind].test(key)) ? rename(value) : value]];
    if (kind !== 'tag') return [[key, value]];
    if (path.length === 1) return [[names.get(key) ?? key, value]];
    return [
      [
        key,
        key === 'formula' ? String(value).replace(/\{([^{}]*)\}/g, (_, name: string) => `{${rename(name)}}`) : value,
      ],
    ];
  }) as Description;
}
