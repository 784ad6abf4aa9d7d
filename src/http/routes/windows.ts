import { z } from 'zod';
import { type LineWindow, type WindowRecord, windowRecord } from '../../monitor/windows/line-window.js';
import { type Api, lineNamed } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { csvResponse, sendCsv } from '../common/csv.js';
import { HttpError } from '../common/errors.js';
import { paced } from '../common/pacing.js';
import { spanFields, spanOf } from '../common/query.js';
import { windowSchema } from '../common/records.js';

const LONGEST_DAYS = 400;
/** In one JSON reply, which is made in one piece. */
const MOST_WINDOWS = 2000;

function* recordsOf(windows: Iterable<LineWindow>): Generator<WindowRecord> {
  for (const window of windows) yield windowRecord(window);
}

export function windowRoutes(api: Api, { plant, store }: ApiContext): void {
  const range = z.strictObject({ line: z.string().optional(), ...spanFields(plant.site.timezone) });
  const recordsIn = (query: z.output<typeof range>): Iterable<WindowRecord> => {
    const line = query.line === undefined ? undefined : lineNamed(plant, query.line).id;
    return recordsOf(store.windows.between(spanOf(query, 1, LONGEST_DAYS), line));
  };
  const list = { 200: z.array(windowSchema) };

  api.get(
    '/windows/latest',
    { schema: { summary: "Each line's last closed window", tags: ['windows'], response: list } },
    async () => {
      const latest: LineWindow[] = [];
      for await (const { id } of paced(plant.lines)) {
        const window = store.windows.latest(id);
        if (window) latest.push(window);
      }
      return latest.map(windowRecord);
    },
  );

  api.get(
    '/windows',
    {
      schema: {
        summary: 'The windows that start in a range, oldest first; by default, the last day',
        tags: ['windows'],
        querystring: range,
        response: list,
      },
    },
    async ({ query }) => {
      const records: WindowRecord[] = [];
      for await (const record of paced(recordsIn(query))) {
        if (records.push(record) <= MOST_WINDOWS) continue;
        const remedy = 'Ask for a shorter range or one line, or use /api/v1/windows.csv.';
        throw new HttpError(400, `The range holds more than ${MOST_WINDOWS} windows. ${remedy}`);
      }
      return records;
    },
  );

  api.get(
    '/windows.csv',
    {
      schema: {
        summary: `The same as CSV, for up to ${LONGEST_DAYS} days`,
        tags: ['windows'],
        querystring: range,
        response: csvResponse,
      },
    },
    ({ query }, reply) =>
      sendCsv(reply, plant, query.line ? `windows-${query.line}` : 'windows', windowSchema, recordsIn(query)),
  );
}
