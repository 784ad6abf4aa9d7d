import { expect, it } from 'vitest';
import { InfluxSender } from '../../../src/outputs/influx/sender.js';
import { Answer } from '../../../src/outputs/influx/server.js';

/** As InfluxDB 2.7.12 and later word it. */
function retentionRefusal(count) {
  const point =
    'point steam_line,line=HP,site=dropped=1 at 2020-01-01T00:00:00Z dropped because it violates a Retention Policy Lower Bound at 2026-05-20T19:06:17.612973Z';
  const message =
    `failure writing points to database: partial write: dropped ${count} points outside retention policy of duration 24h0m0s` +
    ` - oldest ${point}, newest ${point} dropped=${count} for database: 9f282d63c7d3a5c0 for retention policy: autogen`;
  return new Answer(422, JSON.stringify({ code: 'unprocessable entity', message }));
}

it.each([
  [1000, 10],
  [600, 30],
])('sets %i old points of 1000 aside within %i requests', async (old, most) => {
  let requests = 0;
  const server = {
    async write(lines) {
      requests++;
      const count = lines.filter((line) => line.startsWith('old')).length;
      if (count > 0) throw retentionRefusal(count);
    },
  };
  const lines = Array.from({ length: 1000 }, (_, index) => `${index < old ? 'old' : 'new'} ${index}`);
  const refusals = await new InfluxSender(server, () => ['witness']).send(lines);
  expect(refusals.map(({ line }) => line)).toEqual(lines.slice(0, old));
  expect(requests).toBeLessThanOrEqual(most);
});
