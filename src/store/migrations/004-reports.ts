export const REPORTS = `
  CREATE TABLE reports (
    month TEXT NOT NULL, revision INTEGER NOT NULL, madeAtMs INTEGER NOT NULL, digest TEXT NOT NULL,
    windowsDigest TEXT NOT NULL, headline TEXT NOT NULL, mail TEXT, mailedAtMs INTEGER, mailProblem TEXT,
    PRIMARY KEY (month, revision)
  ) WITHOUT ROWID;

  CREATE TABLE report_files (
    month TEXT NOT NULL, revision INTEGER NOT NULL, format TEXT NOT NULL, content BLOB NOT NULL,
    UNIQUE (month, revision, format)
  );
`;
