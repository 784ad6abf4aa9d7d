export const SURVEYS = `
  CREATE TABLE survey_readings (surveyId TEXT NOT NULL, section TEXT NOT NULL, timeMs INTEGER NOT NULL, body TEXT NOT NULL, PRIMARY KEY (surveyId, section, timeMs));
`;
