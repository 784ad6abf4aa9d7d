export const HISTORY = `
  CREATE TABLE history_hours (startMs INTEGER PRIMARY KEY, data BLOB NOT NULL);
`;
