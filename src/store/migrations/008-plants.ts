const HEAD = '(SELECT max(endMs) FROM inputs)';

export const PLANTS = `
  CREATE TABLE plants (fromMs INTEGER PRIMARY KEY, body TEXT NOT NULL);
  -- A tag that was renamed when its new name already had samples is another id of that name.
  ALTER TABLE tags ADD COLUMN sameAs INTEGER;

  ALTER TABLE windows ADD COLUMN reconciledW REAL;
  ALTER TABLE windows ADD COLUMN reconciledUncertaintyW REAL;
  ALTER TABLE windows ADD COLUMN ventedW REAL;
  ALTER TABLE windows ADD COLUMN linkInW REAL;
  ALTER TABLE windows ADD COLUMN linkOutW REAL;
  ALTER TABLE windows ADD COLUMN unlinkedUncertaintyW REAL;
  -- The rest of the account follows from these.
  ALTER TABLE windows ADD COLUMN leakW REAL;
  ALTER TABLE windows ADD COLUMN unmeteredW REAL;
  ALTER TABLE windows ADD COLUMN condensateW REAL;

  INSERT INTO rewrites (part, line, startMs, endMs, erase)
    SELECT 'events', NULL, raisedAtMs, raisedAtMs + 1, 1 FROM alarms WHERE condition LIKE 'line/%/gross';
  UPDATE alarms SET condition = substr(condition, 1, length(condition) - 5) || 'balance' WHERE condition LIKE 'line/%/gross';
  UPDATE alarms SET body = json_set(body, '$.condition', condition);
  UPDATE alarms SET body = json_set(body, '$.inheritedUntilMs', ${HEAD} + 3 * 86400000)
    WHERE clearedAtMs IS NULL AND condition LIKE 'line/%' AND ${HEAD} NOTNULL;

  -- An action belongs to whichever alarm of its condition stands between sinceMs and dataMs, on the data's clock.
  ALTER TABLE alarm_actions ADD COLUMN condition TEXT;
  ALTER TABLE alarm_actions ADD COLUMN sinceMs INTEGER;
  ALTER TABLE alarm_actions ADD COLUMN dataMs INTEGER;
  ALTER TABLE alarm_actions ADD COLUMN untilMs INTEGER;
  UPDATE alarm_actions SET (condition, sinceMs, dataMs, untilMs) = (
    SELECT condition, raisedAtMs,
      max(raisedAtMs, min(
        ifnull((SELECT min(fromMs) FROM acceptances WHERE atMs = alarm_actions.atMs), alarm_actions.atMs),
        ifnull(clearedAtMs, alarm_actions.atMs),
        ifnull(${HEAD}, alarm_actions.atMs)
      )),
      json_extract(body, '$.shelvedUntilMs')
    FROM alarms WHERE id = alarmId
  );
  CREATE INDEX alarm_actions_by_condition ON alarm_actions (condition);

  CREATE INDEX hours_by_time ON hours (startMs);
  CREATE INDEX knowledge_by_time ON knowledge (atMs);
  UPDATE knowledge SET body = json_object(
    'learnedShare', ifnull(json_extract(body, '$.references.total.share'), 1),
    'meterOffsetShare', json_extract(body, '$.meterOffsetShare'),
    'findings', json_extract(body, '$.findings'),
    'ownFit', json_set(json_extract(body, '$.ownFit'), '$.atMs', (SELECT atMs FROM fits WHERE id = json_extract(knowledge.body, '$.ownFit.id'))),
    'siteFit', json_set(json_extract(body, '$.siteFit'), '$.atMs', (SELECT atMs FROM fits WHERE id = json_extract(knowledge.body, '$.siteFit.id')))
  );
  DROP TABLE checkpoints;
  CREATE TABLE checkpoints (atMs INTEGER PRIMARY KEY, version INTEGER NOT NULL, state BLOB NOT NULL);
  DELETE FROM state WHERE key = 'supervisor';
  INSERT INTO state SELECT 'progress', json_object('untilMs', endMs, 'publishedMs', endMs, 'revision', 1, 'upgrading', json('true'))
    FROM inputs ORDER BY startMs DESC LIMIT 1;
`;
