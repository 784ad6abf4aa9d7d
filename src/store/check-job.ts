/** Reading every page of the record takes long, so the daemon leaves it to another process. */
import { answerJobs } from '../base/job-runner.js';
import { checkFile, checkPages } from './damage.js';
import { connect } from './sqlite.js';

export interface CheckJob {
  check(): Promise<void>;
}

export default answerJobs(
  (path: string): CheckJob => ({
    check: async () => {
      checkFile(path);
      const connection = connect(path, { readonly: true, timeout: 10_000 });
      try {
        checkPages(connection, path);
      } finally {
        connection.close();
      }
    },
  }),
);
