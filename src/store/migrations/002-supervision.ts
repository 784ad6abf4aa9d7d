export const SUPERVISION = `
  CREATE TABLE fits (id TEXT PRIMARY KEY, scope TEXT NOT NULL, atMs INTEGER NOT NULL, accepted INTEGER NOT NULL, body TEXT NOT NULL);
  CREATE INDEX fits_by_scope ON fits (scope, atMs);

  CREATE TABLE alarms (id TEXT PRIMARY KEY, line TEXT, raisedAtMs INTEGER NOT NULL, clearedAtMs INTEGER, body TEXT NOT NULL);
  CREATE INDEX alarms_by_end ON alarms (clearedAtMs);

  CREATE TABLE alarm_actions (
    id INTEGER PRIMARY KEY, alarmId TEXT NOT NULL, action TEXT NOT NULL, "by" TEXT NOT NULL, atMs INTEGER NOT NULL, note TEXT
  );
  CREATE INDEX alarm_actions_by_alarm ON alarm_actions (alarmId);
`;
