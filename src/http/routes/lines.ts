/** "Why this number": one window of one line, down to its streams. */

import { z } from 'zod';
import { sumOf } from '../../base/statistics.js';
import { isoOrNull } from '../../base/time.js';
import { balanceIntegral, signalValue, type WindowInputs } from '../../monitor/windows/inputs.js';
import { streamState } from '../../monitor/windows/line-reader.js';
import { type LineWindow, windowRecord } from '../../monitor/windows/line-window.js';
import type { StreamMeans } from '../../monitor/windows/stream-integral.js';
import { toCelsius } from '../../physics/constants.js';
import type { Line, Plant, Signal, Stream } from '../../plant/plant.js';
import { STREAM_LISTS } from '../../plant/schema/line.js';
import { startBefore, startFrom } from '../../store/trend.js';
import { type Api, lineNamed } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { costFields, costOf } from '../common/cost.js';
import type { GetPresent, LineNow } from '../common/present.js';
import { idParams, timeField } from '../common/query.js';
import { maybeNumber, maybeText, maybeTime, numberFields, windowSchema } from '../common/records.js';

const streamSchema = z.object({
  id: z.string(),
  role: z.enum(STREAM_LISTS),
  position: z.number().describe('How many sections lie upstream of it.'),
  ...numberFields(['flowKgPerS', 'pressurePa', 'temperatureC']),
  enthalpyJPerKg: maybeNumber.describe(
    'Weighted by flow, as pressure and temperature are: times the flow, it is powerW.',
  ),
  phase: maybeText,
  powerW: maybeNumber,
  tags: z.object({ flow: maybeText, pressure: maybeText, temperature: maybeText, heat: maybeText }),
});

const lineSchema = z.object({
  id: z.string(),
  window: windowSchema.nullable(),
  open: z.boolean(),
  ...costFields,
  previous: maybeTime.describe('The start of the closed window before this one.'),
  next: maybeTime,
  streams: z.array(streamSchema),
  outdated: z.boolean().describe("Whether the plant file's streams have changed since the window was calculated."),
  learning: z.boolean(),
  learnedShare: z.number(),
  meterOffsetShare: maybeNumber.describe('The missing mass that the meters show on a tight line, over the inflow.'),
  findings: z.array(z.string()),
});

export type LineReply = z.output<typeof lineSchema>;
export type StreamReply = z.output<typeof streamSchema>;

const tagOf = (signal: Signal | undefined): string | null => (signal && 'tag' in signal ? signal.tag : null);

/** Where the balance is unknown, the tags' own means show which of them is lacking. */
function explain(plant: Plant, line: Line, stream: Stream, inputs?: WindowInputs, means?: StreamMeans): StreamReply {
  const read = (signal: Signal | undefined): number | null => (inputs ? signalValue(plant, inputs, signal) : null);
  const flowKgPerS = means?.flowKgPerS ?? read(stream.flow);
  const pressurePa = means?.pressurePa ?? read(stream.pressure);
  const temperatureK = means?.temperatureK ?? read(stream.temperature);
  const known = means?.pressurePa != null && temperatureK !== null && pressurePa !== null;
  const state = known ? streamState(line, stream, pressurePa, stream.temperature && temperatureK) : undefined;
  return {
    id: stream.id,
    role: stream.role,
    position: stream.position,
    flowKgPerS,
    pressurePa,
    temperatureC: temperatureK === null ? null : toCelsius(temperatureK),
    enthalpyJPerKg: means?.flowKgPerS ? means.powerW / means.flowKgPerS : null,
    phase: state?.ok ? state.phase : null,
    powerW: means?.powerW ?? read(stream.heat),
    tags: {
      flow: tagOf(stream.flow),
      pressure: tagOf(stream.pressure),
      temperature: tagOf(stream.temperature),
      heat: tagOf(stream.heat),
    },
  };
}

function streamsOf(
  plant: Plant,
  line: Line,
  window?: LineWindow,
  inputs?: WindowInputs,
): Pick<LineReply, 'streams' | 'outdated'> {
  const means = inputs && line.streams.length > 0 ? balanceIntegral(plant, line, inputs).streams : [];
  const streams = line.streams.map((stream, index) => explain(plant, line, stream, inputs, means[index]));
  const balanceW = sumOf(streams, ({ role, powerW }) => (role === 'consumers' ? -1 : 1) * (powerW ?? 0));
  const recordedW = window?.measuredW ?? null;
  return { streams, outdated: recordedW === null ? means.length > 0 : Math.abs(balanceW - recordedW) > 1 };
}

export function lineRoutes(api: Api, { plant, store }: ApiContext, present: GetPresent): void {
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
      const { learning, learnedShare, meterOffsetShare, findings } = now.status;
      return {
        id: line.id,
        window: window ? windowRecord(window) : null,
        open,
        ...costOf(plant, line, window),
        previous: isoOrNull((window && startBefore(store.db, line.id, window.startMs)) ?? null),
        next: isoOrNull((window && startFrom(store.db, line.id, window.startMs + 1)) ?? null),
        ...streamsOf(plant, line, window, inputs),
        learning,
        learnedShare,
        meterOffsetShare,
        findings,
      };
    },
  );
}
