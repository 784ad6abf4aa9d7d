export const ACCOUNTS = `
  -- The key is the name without its case.
  CREATE TABLE accounts (key TEXT PRIMARY KEY, name TEXT NOT NULL, role TEXT NOT NULL, secretHash TEXT) WITHOUT ROWID;

  CREATE TABLE sessions (digest TEXT PRIMARY KEY, key TEXT NOT NULL, endMs INTEGER NOT NULL) WITHOUT ROWID;

  CREATE TABLE audit (id INTEGER PRIMARY KEY, atMs INTEGER NOT NULL, by TEXT NOT NULL, what TEXT NOT NULL);
`;
