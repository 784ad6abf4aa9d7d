export const RECORD = `
  CREATE TABLE state (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

  CREATE TABLE tags (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, lastMs INTEGER);

  CREATE TABLE sample_journal (id INTEGER PRIMARY KEY, firstMs INTEGER NOT NULL, lastMs INTEGER NOT NULL, data BLOB NOT NULL);
  CREATE TABLE sample_batches (id INTEGER PRIMARY KEY, firstMs INTEGER NOT NULL, lastMs INTEGER NOT NULL);
  CREATE INDEX sample_batches_by_time ON sample_batches (lastMs, firstMs);
  -- The id is the batch's times 2^24 plus the tag's, so that rows are only ever appended and need no index.
  CREATE TABLE sample_runs (id INTEGER PRIMARY KEY, firstMs INTEGER NOT NULL, lastMs INTEGER NOT NULL, data BLOB NOT NULL);

  CREATE TABLE reopened (id INTEGER PRIMARY KEY AUTOINCREMENT, tag TEXT NOT NULL, startMs INTEGER NOT NULL, endMs INTEGER NOT NULL);

  CREATE TABLE inputs (startMs INTEGER PRIMARY KEY, endMs INTEGER NOT NULL, tags BLOB NOT NULL, balances TEXT NOT NULL);

  CREATE TABLE windows (
    line TEXT NOT NULL, startMs INTEGER NOT NULL, endMs INTEGER NOT NULL, quality TEXT NOT NULL, reasons TEXT NOT NULL,
    coverage REAL, sourcesW REAL, boilersW REAL, consumersW REAL, measuredW REAL, measuredUncertaintyW REAL,
    wallW REAL, wallUncertaintyW REAL, imbalanceW REAL, imbalanceKgPerS REAL, inflowKgPerS REAL, storedW REAL,
    modelW REAL, modelUncertaintyW REAL, convectiveW REAL, radiativeW REAL, supportsW REAL, baselineW REAL,
    expectedW REAL, airC REAL, radiantC REAL, windMPerS REAL, windDirectionDeg REAL, fit TEXT,
    PRIMARY KEY (line, startMs)
  ) WITHOUT ROWID;

  -- Apart from the windows, so that a year's trend reads few pages.
  CREATE TABLE window_sections (startMs INTEGER NOT NULL, line TEXT NOT NULL, sections TEXT NOT NULL);
  CREATE UNIQUE INDEX window_sections_by_time ON window_sections (startMs, line);

  CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT, channel TEXT NOT NULL, key TEXT NOT NULL, payload TEXT, UNIQUE (channel, key)
  );
  CREATE INDEX outbox_in_order ON outbox (channel, id);

  CREATE TABLE rewrites (
    id INTEGER PRIMARY KEY AUTOINCREMENT, part TEXT NOT NULL, line TEXT,
    startMs INTEGER NOT NULL, endMs INTEGER NOT NULL, erase INTEGER NOT NULL
  );
  CREATE INDEX rewrites_by_end ON rewrites (endMs, line);

  CREATE TABLE set_aside (id INTEGER PRIMARY KEY, channel TEXT NOT NULL, atMs INTEGER NOT NULL, payload TEXT NOT NULL, reason TEXT NOT NULL);
`;
