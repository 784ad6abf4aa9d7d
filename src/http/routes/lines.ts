/** "Why this number": one window of one line, down to its streams. */

import { z } from 'zod';
import { sumOf } from '../../base/statistics.js';
import { isoOrNull } from '../../base/time.js';
import { type LineWindow, windowRecord } from '../../monitor/windows/line-window.js';
import { hasReason } from '../../monitor/windows/reasons.js';
import { startBefore, startFrom } from '../../store/trend.js';
import { type Api, lineNamed } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { costFields, costOf } from '../common/cost.js';
import type { GetPresent, LineNow } from '../common/present.js';
import { idParams, timeField } from '../common/query.js';
import { maybeNumber, maybeTime, statusFields, windowSchema } from '../common/records.js';
import type { StreamReply } from '../common/streams.js';
import { lineAt, shapeFields, shapeOf, streamSchema, streamsIn } from '../common/streams.js';

const lineSchema = z.object({
  id: z.string(),
  window: windowSchema.nullable(),
  open: z.boolean(),
  ...costFields,
  previous: maybeTime.describe('The start of the closed window before this one.'),
  next: maybeTime,
  ...shapeFields,
  streams: z.array(streamSchema).describe('Like the sections, as the plant was at the time of the window.'),
  outdated: z
    .boolean()
    .describe("Whether the window was calculated from other streams than these, so that they don't add up to it."),
  learning: z.boolean(),
  learnedShare: z.number(),
  meterOffsetShare: maybeNumber.describe('The missing mass that the meters show on a tight line, over the inflow.'),
  ...statusFields,
});

export type LineReply = z.output<typeof lineSchema>;

/** These make a window a gap although its tags all have values. */
const FAILURES = ['frozen-tag', 'dead-meter'] as const;

/** Whether the streams fail to add up to the recorded balance. */
function isOutdated(streams: readonly StreamReply[], balanced: boolean, window: LineWindow | undefined): boolean {
  if (window?.measuredW == null) return balanced && !(window && FAILURES.some((code) => hasReason(window, code)));
  const balanceW = sumOf(streams, ({ role, powerW }) => (role === 'consumers' ? -1 : 1) * (powerW ?? 0));
  return Math.abs(balanceW - window.measuredW) > 1;
}

export function lineRoutes(api: Api, context: ApiContext, present: GetPresent): void {
  const { plant, store } = context;
  const windowAt = (id: string, timeMs: number): LineWindow | undefined => {
    const startMs = startBefore(store.db, id, timeMs + 1) ?? startFrom(store.db, id, timeMs);
    return startMs === undefined ? undefined : store.windows.get(id, startMs);
  };
  api.get(
    '/lines/:id',
    {
      schema: {
        summary: "One window of a line, with each stream's flow, pressure, temperature and enthalpy",
        tags: ['lines'],
        params: idParams,
        querystring: z.strictObject({
          at: timeField(plant.site.timezone)
            .optional()
            .describe("The last closed window to start by this moment, else the first. Default: the overview's."),
        }),
        response: { 200: lineSchema },
      },
    },
    async ({ params, query: { at } }) => {
      const line = lineNamed(plant, params.id);
      const { lines, openInputs } = await present();
      const now = lines.get(line.id) as LineNow;
      const open = at === undefined && now.open;
      const window = at === undefined ? now.shown : windowAt(line.id, at);
      const inputs = open ? openInputs : window && store.inputs.at(window.startMs);
      const { learning, learnedShare, meterOffsetShare, findings, caveats } = now.status;
      const then = lineAt(context, line, window?.startMs ?? Date.now());
      const { streams, balanced } = streamsIn(then.plant, then.line, inputs);
      return {
        id: line.id,
        window: window ? windowRecord(window) : null,
        open,
        ...costOf(context, then.line, window),
        previous: isoOrNull((window && startBefore(store.db, line.id, window.startMs)) ?? null),
        next: isoOrNull((window && startFrom(store.db, line.id, window.startMs + 1)) ?? null),
        ...shapeOf(then.line),
        streams,
        outdated: isOutdated(streams, balanced, window),
        learning,
        learnedShare,
        meterOffsetShare,
        findings,
        caveats,
      };
    },
  );
}
