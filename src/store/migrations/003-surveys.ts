export const SURVEYS = `
  CREATE TABLE surveys (id TEXT PRIMARY KEY, file TEXT NOT NULL) WITHOUT ROWID;

  CREATE TABLE survey_readings (
    surveyId TEXT NOT NULL, section TEXT NOT NULL, timeMs INTEGER NOT NULL, body TEXT NOT NULL, PRIMARY KEY (section, timeMs)
  );
  CREATE INDEX survey_readings_by_survey ON survey_readings (surveyId);
`;
