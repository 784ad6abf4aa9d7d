/** `store/into-rows.ts` fills these, and drops the tables that they replace. */
export const ROWS = `
  CREATE TABLE recent (
    kind TEXT NOT NULL, series TEXT NOT NULL, startMs INTEGER NOT NULL, lastMs INTEGER NOT NULL, stepMs INTEGER NOT NULL,
    labels TEXT NOT NULL, data BLOB NOT NULL
  );
  CREATE UNIQUE INDEX recent_by_series ON recent (kind, series, lastMs);
  CREATE INDEX recent_by_time ON recent (kind, lastMs);
  CREATE TABLE packed (
    id INTEGER PRIMARY KEY, kind TEXT NOT NULL, series TEXT NOT NULL,
    startMs INTEGER NOT NULL, lastMs INTEGER NOT NULL, stepMs INTEGER NOT NULL,
    stamp INTEGER NOT NULL, labels TEXT NOT NULL, data BLOB NOT NULL
  );
  CREATE UNIQUE INDEX packed_by_series ON packed (kind, series, lastMs);
  CREATE INDEX packed_by_time ON packed (kind, lastMs);
`;
