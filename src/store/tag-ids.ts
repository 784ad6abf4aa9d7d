import type { Db } from './database.js';

/** Packed samples and stats name their tag by a number that never changes. */
export class TagIds {
  readonly #db: Db;
  readonly #ids = new Map<string, number>();
  readonly #names: string[] = [];
  readonly #others = new Map<number, number[]>();

  constructor(db: Db) {
    this.#db = db;
  }

  /** Call it outside any transaction that may be undone, before the names are used. */
  register(names: Iterable<string>): void {
    this.#db.transaction(() => {
      for (const name of names) this.#db.sql('INSERT OR IGNORE INTO tags (name) VALUES (?)').run(name);
    });
    this.load();
  }

  idOf(name: string): number {
    if (!this.#ids.has(name)) this.load();
    const id = this.#ids.get(name);
    if (id === undefined) throw new Error(`Tag "${name}" is not registered`);
    return id;
  }

  nameOf(id: number): string {
    if (this.#names[id] === undefined) this.load();
    const name = this.#names[id];
    if (name === undefined) throw new Error(`The record names a tag ${id} that it doesn't list`);
    return name;
  }

  /** Every id whose samples are this tag's, the oldest name's first. */
  idsOf(name: string): readonly number[] {
    const id = this.idOf(name);
    return this.#others.has(id) ? [...(this.#others.get(id) ?? []), id] : [id];
  }

  names(): string[] {
    return this.#db.sql<string>('SELECT name FROM tags WHERE sameAs IS NULL').pluck().all();
  }

  /** Gives a tag's samples another name, which may have some of its own already. */
  rename(old: string, name: string): void {
    const idOf = this.#db.sql<number>('SELECT id FROM tags WHERE name = ?').pluck();
    const [oldId, id] = [idOf.get(old), idOf.get(name)];
    if (id === undefined) this.#db.sql('UPDATE tags SET name = ? WHERE name = ?').run(name, old);
    // No tag's name has a line break, so the old one is free again.
    else
      this.#db
        .sql('UPDATE tags SET name = char(10) || id, sameAs = ? WHERE id = ? OR sameAs = ?')
        .run(id, oldId ?? null, oldId ?? null);
    this.load();
  }

  /** A name that has been replaced keeps its id here, for a daemon that still has the old plant file. */
  load(): void {
    const rows = this.#db
      .sql<{ id: number; name: string; sameAs: number | null }>('SELECT id, name, sameAs FROM tags')
      .all();
    this.#others.clear();
    for (const { id, name } of rows.filter(({ sameAs }) => sameAs === null)) {
      this.#ids.set(name, id);
      this.#names[id] = name;
    }
    for (const { id, sameAs } of rows) {
      if (sameAs === null) continue;
      this.#names[id] = this.#names[sameAs] as string;
      this.#others.set(sameAs, [...(this.#others.get(sameAs) ?? []), id]);
    }
  }
}
