import { lockDataFolder } from '../store/lock.js';
import { Store } from '../store/store.js';

interface Access {
  /** Make the record if the folder has none. */
  create?: boolean;
  /** For work that computes windows, which can't go on beside a daemon. */
  lock?: boolean;
}

/** Opens the record for the length of a command. */
export async function withRecord<Result>(
  folder: string,
  { create = false, lock = false }: Access,
  work: (store: Store) => Promise<Result> | Result,
): Promise<Result> {
  const store = new Store(folder, { create });
  let unlock: (() => void) | undefined;
  try {
    if (lock) unlock = lockDataFolder(folder);
    return await work(store);
  } finally {
    store.close();
    unlock?.();
  }
}
