import type { Db } from './database.js';

/** Packed samples and stats name their tag by a number that never changes. */
export class TagIds {
  readonly #db: Db;
  readonly #ids = new Map<string, number>();
  readonly #names: string[] = [];

  constructor(db: Db) {
    this.#db = db;
  }

  /** Call it outside any transaction that may be undone, before the names are used. */
  register(names: Iterable<string>): void {
    this.#db.transaction(() => {
      for (const name of names) this.#db.sql('INSERT OR IGNORE INTO tags (name) VALUES (?)').run(name);
    });
    this.#load();
  }

  idOf(name: string): number {
    if (!this.#ids.has(name)) this.#load();
    const id = this.#ids.get(name);
    if (id === undefined) throw new Error(`Tag "${name}" is not registered`);
    return id;
  }

  nameOf(id: number): string {
    if (this.#names[id] === undefined) this.#load();
    const name = this.#names[id];
    if (name === undefined) throw new Error(`The record names a tag ${id} that it doesn't list`);
    return name;
  }

  #load(): void {
    for (const { id, name } of this.#db.sql<{ id: number; name: string }>('SELECT id, name FROM tags').all()) {
      this.#ids.set(name, id);
      this.#names[id] = name;
    }
  }
}
