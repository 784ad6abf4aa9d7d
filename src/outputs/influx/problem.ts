import { messageOf } from '../../base/errors.js';
import { type Remedies, remedyFor } from '../../base/remedies.js';
import { Answer } from './server.js';

/** By the status of its answer. The first that fits counts. */
const ANSWERS: Remedies = [
  [/^40[13]/, 'Check the token, or the user name and password, under "influx".'],
  [/^404/, 'Check the bucket or database under "influx", and the path in "influx.url".'],
  [/^407/, 'A proxy on the way wants a login.'],
  [/^(402|413|429)/, 'Check its limits, and those of any proxy in front of it.'],
  // InfluxDB 1 answers 500 to this.
  [/retention policy not found/, 'Check "influx.retentionPolicy".'],
  [/^50[24]/, "A proxy in front of it can't reach it. Check that InfluxDB runs."],
  [/^(408|503)/, 'It is starting or overloaded. Check its log.'],
  [/^5/, 'The fault is in the server. Check its log, its disk and its memory.'],
  [/^3/, 'Redirects are not followed: write the final address as "influx.url".'],
  [/^(2|405)/, 'Something else answers here, such as a login page. Check "influx.url".'],
  [/HTTP request to an HTTPS server|sent to HTTPS port/, 'This port speaks TLS. Write https:// in "influx.url".'],
  [/^4/, 'Check the organisation, bucket or database under "influx", and the server\'s log.'],
];

const NO_ANSWER: Remedies = [
  [/altnames/i, 'Write a name that is in its certificate in "influx.url".'],
  [/self.signed|unable to (verify|get)/i, 'Name the certificate of its CA in the variable NODE_EXTRA_CA_CERTS.'],
  [/expired|not yet valid/i, "Renew its certificate, or check this machine's clock."],
  [/wrong version number|packet length too long/i, 'This port does not speak TLS. Check the port, or use http://.'],
  [/parse error/i, 'What answers on this port does not speak HTTP. Check the port.'],
];

/** What went wrong with a write, and what to check. */
export function influxProblem(error: unknown): string {
  const problem = messageOf(error).trim();
  const remedy =
    error instanceof Answer ? remedyFor(`${error.status} ${problem}`, ANSWERS) : remedyFor(problem, NO_ANSWER);
  return `InfluxDB doesn't take writes: ${problem}. ${remedy}`;
}
