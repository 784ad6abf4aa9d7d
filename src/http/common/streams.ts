/** A line's shape, and its streams in one window. */

import { z } from 'zod';
import { leaves } from '../../monitor/balance/balance.js';
import { densityExponent, massFlowKgPerS } from '../../monitor/windows/flow-meter.js';
import { balanceIntegral, signalValue, type WindowInputs } from '../../monitor/windows/inputs.js';
import { readerOf } from '../../monitor/windows/line-reader.js';
import type { StreamMeans } from '../../monitor/windows/stream-integral.js';
import { type StreamReading, streamState } from '../../monitor/windows/stream-reading.js';
import { toCelsius } from '../../physics/constants.js';
import { isUnderground } from '../../physics/laying.js';
import { timelineOf } from '../../pipeline/record/line-status.js';
import { nodeAfter } from '../../plant/catalogue/tree.js';
import type { Line, Plant, Signal, Stream } from '../../plant/plant.js';
import { STREAM_LISTS } from '../../plant/schema/line.js';
import { borrows } from '../../plant/streams.js';
import type { ApiContext } from './context.js';
import { maybeNumber, maybeText, numberFields } from './records.js';

const position = z.number().describe('Where it joins: 0 is the head, and i + 1 the end of section i.');

export const shapeFields = {
  sections: z.array(
    z.object({
      id: z.string(),
      lengthM: z.number(),
      underground: z.boolean(),
      position,
      standby: z.boolean().describe('Whether it is a standby section, at some times or always.'),
    }),
  ),
  unmetered: z.array(z.object({ id: z.string(), position: position.nullable() })),
};

export function shapeOf({ sections, parents, unmetered }: Line): z.output<z.ZodObject<typeof shapeFields>> {
  return {
    sections: sections.map(({ id, lengthM, laying, standby }, index) => ({
      id,
      lengthM,
      underground: isUnderground(laying),
      position: parents[index] as number,
      standby: standby !== undefined,
    })),
    unmetered: unmetered.map(({ id, after }) => ({
      id,
      position: after === undefined ? null : nodeAfter(sections, after),
    })),
  };
}

const origin = z.enum(['tag', 'constant', 'line', 'saturation']).nullable();

export const streamSchema = z.object({
  id: z.string(),
  role: z.enum(STREAM_LISTS).describe('A link is a consumer of the line that it leaves, and a source of the other.'),
  position,
  kind: z.enum(['vent', 'letdown', 'turbine', 'tie', 'spray']).nullable(),
  link: z.object({ id: z.string(), line: z.string().describe('At its other end.') }).nullable(),
  reversed: z.boolean().describe('Whether a tie runs backwards. Its flow and its power are then negative.'),
  ...numberFields(['flowKgPerS', 'pressurePa', 'temperatureC']),
  indicatedKgPerS: maybeNumber.describe('What the meter shows, where flowKgPerS is corrected for the density.'),
  enthalpyJPerKg: maybeNumber.describe(
    'Weighted by flow, as pressure and temperature are: times the flow, it is powerW.',
  ),
  phase: maybeText,
  powerW: maybeNumber,
  tags: z.object({ flow: maybeText, pressure: maybeText, temperature: maybeText, heat: maybeText }),
  origins: z.object({
    flow: z
      .enum(['tag', 'compensated', 'constant', 'rest', 'outlet'])
      .nullable()
      .describe("`rest` closes the mass balance. `outlet` is the spray that gives a link's outlet its state."),
    pressure: origin,
    temperature: origin,
  }),
});

export type StreamReply = z.output<typeof streamSchema>;

const tagOf = (signal: Signal | undefined): string | null => (signal && 'tag' in signal ? signal.tag : null);
const originOf = (signal: Signal | undefined): 'tag' | 'constant' | undefined =>
  signal && ('tag' in signal ? 'tag' : 'constant');
const orNull = (value: number | undefined): number | null => (Number.isFinite(value) ? (value as number) : null);

/** Whether a link has a turbine is written at the end that gets its steam. */
function kindOf({ lines }: Plant, { kind, link }: Stream): StreamReply['kind'] {
  if (!link || link.end === 'spray') return link ? 'spray' : (kind ?? null);
  if (link.reversible) return 'tie';
  const far = lines.find(({ id }) => id === link.line)?.streams.find((each) => each.link?.id === link.id)?.link;
  return (link.outlet ?? far?.outlet) && !link.sprayed ? 'turbine' : 'letdown';
}

export function hasTurbine(plant: Plant): boolean {
  return plant.lines.some(({ streams }) => streams.some((stream) => kindOf(plant, stream) === 'turbine'));
}

interface Evidence {
  read(signal: Signal | undefined): number | null;
  means: StreamMeans | undefined;
  /** From the tags' own means. Where the balance is unknown, it shows which of them is lacking. */
  reading(): StreamReading | undefined;
}

function explain(plant: Plant, line: Line, stream: Stream, { read, means, reading }: Evidence): StreamReply {
  const { link, flow, heat } = stream;
  const kind = kindOf(plant, stream);
  // A turbine's steam enters with the state of its outlet, and not with the one in which it is metered.
  const outlet = kind === 'turbine' ? link?.outlet : undefined;
  const { pressure, temperature } = outlet ?? stream;
  const fromLine = !outlet && (stream.takesLineTemperature || (borrows(stream) && !temperature && !pressure));
  const metered = outlet ? undefined : means;
  const nearby = (of: 'pressurePa' | 'temperatureK'): number | null => {
    const state = outlet || heat ? undefined : reading()?.state;
    return state?.ok ? state[of] : null;
  };
  const pressurePa = metered?.pressurePa ?? read(pressure) ?? nearby('pressurePa');
  const temperatureK = metered?.temperatureK ?? read(temperature) ?? nearby('temperatureK');
  const known = means?.pressurePa != null && pressurePa !== null && (temperatureK !== null || !temperature);
  const state = known
    ? streamState(line, stream, pressurePa, temperature || fromLine ? (temperatureK ?? undefined) : undefined)
    : undefined;
  const tag = plant.tags.get(tagOf(flow) ?? '');
  const compensated = densityExponent(tag) > 0;
  const unmeasured = stream.rest ? 'rest' : kind === 'spray' ? 'outlet' : null;
  const shown = compensated ? read(flow) : null;
  const isKnown = flow || unmeasured;
  return {
    id: stream.id,
    role: stream.role,
    position: stream.position,
    kind,
    link: link ? { id: link.id, line: link.line } : null,
    reversed: means !== undefined && leaves(stream, means) !== (stream.role === 'consumers'),
    flowKgPerS: means?.flowKgPerS ?? (isKnown ? orNull(reading()?.flowKgPerS) : null),
    indicatedKgPerS: shown === null ? null : orNull(massFlowKgPerS(tag, line.fluid, shown, Number.NaN)),
    pressurePa,
    temperatureC: temperatureK === null ? null : toCelsius(temperatureK),
    enthalpyJPerKg: means?.flowKgPerS ? means.powerW / means.flowKgPerS : null,
    phase: state?.ok ? state.phase : null,
    powerW: means?.powerW ?? read(heat),
    tags: { flow: tagOf(flow), pressure: tagOf(pressure), temperature: tagOf(temperature), heat: tagOf(heat) },
    origins: {
      flow: compensated ? 'compensated' : (originOf(flow) ?? unmeasured),
      pressure: originOf(pressure) ?? (heat ? null : 'line'),
      temperature: originOf(temperature) ?? (heat ? null : fromLine ? 'line' : 'saturation'),
    },
  };
}

/** `balanced` says whether the inputs give the line a balance. */
export function streamsIn(
  plant: Plant,
  line: Line,
  inputs?: WindowInputs,
): { streams: StreamReply[]; balanced: boolean } {
  const all = inputs && line.streams.length > 0 ? balanceIntegral(plant, line, inputs).streams : [];
  const read = (signal: Signal | undefined): number | null => (inputs ? signalValue(plant, inputs, signal) : null);
  let readings: StreamReading[] | undefined;
  const streams = line.streams.map((stream, index) => {
    const reading = (): StreamReading | undefined => {
      readings ??= inputs ? readerOf(plant, line, read).readings : [];
      return readings[index];
    };
    return explain(plant, line, stream, { read, means: all[index], reading });
  });
  return { streams, balanced: all.length > 0 };
}

/** A line in the plant as it was at a time; today's, where that plant had no such line. */
export function lineAt({ plant, store }: ApiContext, line: Line, timeMs: number): { plant: Plant; line: Line } {
  const then = timelineOf(plant, store).at(timeMs);
  const found = then.lines.find(({ id }) => id === line.id);
  return found ? { plant: then, line: found } : { plant, line };
}
