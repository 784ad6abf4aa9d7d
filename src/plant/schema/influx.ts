import type { z } from 'zod';
import { mapping, text, url } from '../yaml/fields.js';

export const influxSchema = mapping(
  {
    url: url(['http', 'https'], 'http://influxdb:8086').describe("The server's address."),
    org: text().optional().describe('InfluxDB 2: the organisation.'),
    bucket: text().optional().describe('InfluxDB 2: the bucket. InfluxDB 3: the database.'),
    token: text().optional().describe('InfluxDB 2 and 3: a token that may write.'),
    database: text().optional().describe('InfluxDB 1: the database, which must exist.'),
    retentionPolicy: text().optional().describe('InfluxDB 1: the retention policy, if not the default.'),
    username: text().optional().describe('InfluxDB 1: user name.'),
    password: text().optional().describe('InfluxDB 1: password.'),
  },
  (has, problem) => {
    if (has('bucket') === has('database')) {
      problem('Write "bucket" for InfluxDB 2 and 3, or "database" for InfluxDB 1, but not both.');
      return;
    }
    const foreign = has('bucket')
      ? (['retentionPolicy', 'username', 'password'] as const)
      : (['org', 'token'] as const);
    for (const key of foreign.filter(has))
      problem(`This key goes with "${has('bucket') ? 'database' : 'bucket'}". Remove it.`, key);
  },
);

export type InfluxSettings = z.output<typeof influxSchema>;
