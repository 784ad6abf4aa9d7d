export const SUPERVISION = `
  CREATE TABLE fits (id TEXT PRIMARY KEY, scope TEXT NOT NULL, atMs INTEGER NOT NULL, accepted INTEGER NOT NULL, body TEXT NOT NULL);
  CREATE INDEX fits_by_scope ON fits (scope, atMs);

  CREATE TABLE alarms (
    id TEXT PRIMARY KEY, line TEXT, condition TEXT NOT NULL, raisedAtMs INTEGER NOT NULL, clearedAtMs INTEGER, body TEXT NOT NULL
  );
  CREATE INDEX alarms_by_condition ON alarms (condition, raisedAtMs);
  CREATE INDEX alarms_by_end ON alarms (clearedAtMs);

  CREATE TABLE alarm_actions (
    id INTEGER PRIMARY KEY, alarmId TEXT NOT NULL, action TEXT NOT NULL, "by" TEXT NOT NULL, atMs INTEGER NOT NULL, note TEXT
  );
  CREATE INDEX alarm_actions_by_alarm ON alarm_actions (alarmId);

  CREATE TABLE acceptances (
    id INTEGER PRIMARY KEY, line TEXT NOT NULL, subject TEXT NOT NULL, fromMs INTEGER NOT NULL,
    "by" TEXT NOT NULL, atMs INTEGER NOT NULL, note TEXT
  );

  CREATE TABLE hours (line TEXT NOT NULL, startMs INTEGER NOT NULL, body TEXT NOT NULL);
  CREATE UNIQUE INDEX hours_by_line ON hours (line, startMs);

  -- The watch's state at each daily job, from which a recompute starts. learnedFrom marks the job as done.
  CREATE TABLE checkpoints (atMs INTEGER PRIMARY KEY, learnedFrom TEXT, state BLOB NOT NULL);

  CREATE TABLE knowledge (line TEXT NOT NULL, atMs INTEGER NOT NULL, body TEXT NOT NULL);
  CREATE UNIQUE INDEX knowledge_by_line ON knowledge (line, atMs);
`;
