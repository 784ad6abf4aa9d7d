/** The plant's tags, by the names that files give them. */
import type { Plant, Tag } from '../../plant/plant.js';
import { nameFinder } from '../../tables/names.js';

export type Role = 'value' | 'mean' | 'min' | 'max' | 'quality' | 'time';

/** Where a file has several names for one tag, the earlier kind counts. */
export const FITS = ['column', 'name', 'path'] as const;

export interface Match {
  tag: Tag;
  /** `path` is a name or a column behind a server's prefix. */
  fit: (typeof FITS)[number];
  role: Role;
}

const ROLE_WORDS: readonly [Role, string][] = [
  ['value', String.raw`value\s?y?|val|wert|(?:ai\d/|daca\.)?pv(?:\.cv|\.value)?|f_cv|inst`],
  ['mean', 'avg|ave|average|mean|mittel(?:wert)?'],
  ['min', 'min(?:imum)?'],
  ['max', 'max(?:imum)?'],
  [
    'quality',
    String.raw`(?:opc\s?)?quality(?:\s?detail)?|status(?:\s?code)?|validity|conf(?:idence)?|questionable|(?:is|percent|pct|%)?\s?good`,
  ],
  ['time', String.raw`(?:date\s?)?time(?:\s?stamp)?|date|ts`],
];
const GAP = String.raw`[\s._:|/-]`;
const ROLES = ROLE_WORDS.map(([role, words]) => ({
  role,
  alone: new RegExp(`^(?:${words})\\.?$`, 'i'),
  after: new RegExp(`^(.*?[^\\s._:|/-])${GAP}+(?:${words})\\.?$`, 'i'),
  before: role === 'min' || role === 'max' ? new RegExp(`^(?:${words})${GAP}+(.+)$`, 'i') : undefined,
}));

/** The role that a word such as "Max" names. */
export function roleNamed(word: string): Role | undefined {
  return ROLES.find(({ alone }) => alone.test(word))?.role;
}

/** The plant with the tags that a file can hold: also under their former names, and none that a formula gives. */
export function asInFiles(plant: Plant): Plant {
  const read = [...plant.tags.values()].filter(({ formula }) => formula === undefined);
  const former = read.flatMap((tag) => tag.formerly.map((name): Tag => ({ ...tag, name, column: undefined })));
  return { ...plant, tags: new Map([...read, ...former].map((tag) => [tag.name, tag])) };
}

export class TagNames {
  readonly #plant: Plant;
  readonly #byColumn = new Map<string, Tag>();
  readonly #findName: (written: string) => string | undefined;
  readonly #findColumn: (written: string) => string | undefined;
  /** The header is sought in many rows with the same words. */
  readonly #known = new Map<string, Match | undefined>();

  constructor(plant: Plant) {
    this.#plant = plant;
    for (const tag of plant.tags.values())
      if (tag.column !== undefined && !this.#byColumn.has(tag.column)) this.#byColumn.set(tag.column, tag);
    this.#findName = nameFinder(plant.tags.keys());
    this.#findColumn = nameFinder(this.#byColumn.keys());
  }

  /** As a file would hold them. */
  get words(): string[] {
    return [...this.#plant.tags.keys(), ...this.#byColumn.keys()];
  }

  /** Which tag a heading is about, and what it holds: `FI-101`, `FI-101.Quality`, `\\SERVER\FI-101 Max`. */
  match(written: string): Match | undefined {
    if (written === '' || written.length > 400) return undefined;
    if (this.#known.size > 100_000) this.#known.clear();
    if (!this.#known.has(written)) this.#known.set(written, this.#match(written));
    return this.#known.get(written);
  }

  /** The tag whose values go by this name. */
  tagOf(written: string): Tag | undefined {
    const match = this.match(written);
    return match?.role === 'value' ? match.tag : undefined;
  }

  #match(written: string): Match | undefined {
    const stems: [string, Role][] = [[written, 'value']];
    for (const { role, after, before } of ROLES) {
      const stem = after.exec(written)?.[1] ?? before?.exec(written)?.[1];
      if (stem) stems.push([stem, role]);
    }
    for (const find of [this.#plain, this.#behindPrefix]) {
      for (const [stem, role] of stems) {
        const found = find.call(this, stem);
        if (found) return { ...found, role };
      }
    }
    return undefined;
  }

  #plain(written: string): Omit<Match, 'role'> | undefined {
    const byColumn = this.#byColumn.get(this.#findColumn(written) ?? '');
    const tag = byColumn ?? this.#plant.tags.get(this.#findName(written) ?? '');
    return tag && { tag, fit: byColumn ? 'column' : 'name' };
  }

  /** A dot or a slash may be part of a plain name, as in "Soil.Temp", so what follows one must have a digit. */
  #behindPrefix(written: string): Omit<Match, 'role'> | undefined {
    for (const { 0: mark, index } of written.matchAll(/[\\/.:|!\]]|;s=/g)) {
      const rest = written.slice(index + mark.length).trim();
      const found = /^\\\\|^\[|^ns=/.test(written) || /\p{L}.*\d|\d.*\p{L}/u.test(rest) ? this.#plain(rest) : undefined;
      const column = found?.tag.column;
      // A tag's `column` may be there just to keep other paths away from it.
      if (found && (column === undefined || (found.fit === 'column' && column !== found.tag.name)))
        return { tag: found.tag, fit: 'path' };
    }
    return undefined;
  }
}
