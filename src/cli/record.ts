import { Store } from '../store/store.js';

interface Access {
  /** Make the record if the folder has none. */
  create?: boolean;
}

/** Opens the record for the length of a command. */
export async function withRecord<Result>(
  folder: string,
  { create = false }: Access,
  work: (store: Store) => Promise<Result> | Result,
): Promise<Result> {
  const store = new Store(folder, { create });
  try {
    return await work(store);
  } finally {
    store.close();
  }
}
