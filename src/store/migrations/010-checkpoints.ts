export const CHECKPOINTS = `
  DELETE FROM checkpoints;
  -- A checkpoint's typed arrays, one after another. Parts without a checkpoint wait to be deleted.
  CREATE TABLE checkpoint_parts (id INTEGER PRIMARY KEY, atMs INTEGER NOT NULL, data BLOB NOT NULL);
  CREATE INDEX checkpoint_parts_by_time ON checkpoint_parts (atMs);
`;
