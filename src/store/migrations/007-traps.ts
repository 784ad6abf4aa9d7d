export const TRAPS = `
  CREATE TABLE trap_readings (
    surveyId TEXT NOT NULL, file TEXT NOT NULL, line TEXT NOT NULL, section TEXT, item TEXT NOT NULL,
    timeMs INTEGER NOT NULL, body TEXT NOT NULL, PRIMARY KEY (line, item, timeMs)
  );
  CREATE INDEX trap_readings_by_survey ON trap_readings (surveyId);

  CREATE TABLE trap_repairs (
    line TEXT NOT NULL, item TEXT NOT NULL, startMs INTEGER NOT NULL, endMs INTEGER NOT NULL, PRIMARY KEY (line, item, startMs)
  );
`;
