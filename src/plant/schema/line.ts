import { z } from 'zod';
import { choice, flag, formerly, identifier, mapping, number, quantity } from '../yaml/fields.js';
import type { Outline } from '../yaml/outline.js';
import { lineAlarmsSchema } from './alarms.js';
import { convectionSchema } from './convection.js';
import { heatPriceSchema } from './heat-price.js';
import { lineRetrofitFields } from './retrofit.js';
import { sectionSchema } from './section.js';
import { signal, signalOr } from './signal.js';

export const STREAM_LISTS = ['sources', 'boilers', 'consumers'] as const;

function streamSchema(outline: Outline) {
  return mapping(
    {
      id: identifier().describe('Unique in its list.'),
      flow: signalOr('rest', outline, 'mass flow', { min: 0 })
        .optional()
        .describe('The flow, or `rest` for whatever closes the mass balance.'),
      pressure: signal(outline, 'pressure').optional().describe("Pressure. Without it, the line's at that point."),
      temperature: signalOr('line', outline, 'temperature')
        .optional()
        .describe(
          "Temperature, or `line` for the line's at that point. Without it, steam that has a `pressure` is saturated.",
        ),
      kind: choice(['vent']).optional().describe('`vent` for a consumer that throws its steam away.'),
      dryness: number({ min: 0, max: 1 })
        .optional()
        .describe('Mass share of vapour when the steam is saturated. Default: 1.'),
      heat: signal(outline, 'heat flow')
        .optional()
        .describe('A heat meter, instead of flow, pressure and temperature.'),
      after: identifier().optional().describe('The section at whose end the stream joins or leaves, or `head`.'),
    },
    (has, problem) => {
      if (has('heat')) {
        const extra = (['flow', 'pressure', 'temperature', 'dryness'] as const).find(has);
        if (extra) problem('A heat meter stands alone. Remove this key, or "heat".', extra);
      } else if (!has('flow')) problem('A stream needs "flow" or "heat". Add one.');
    },
  );
}

function unmeteredSchema(outline: Outline) {
  return mapping(
    {
      id: identifier().describe('Unique in its list.'),
      follows: choice(['cold'])
        .optional()
        .describe('`cold` for tracing and heating. How much it takes is learned from the record.'),
      flow: quantity('mass flow', { min: 0 }, outline.atmospherePa)
        .optional()
        .describe('An estimate of a steady flow.'),
      accuracy: quantity('share', { min: 0 }).prefault('50 %').describe('Half-width of the 95 % interval of `flow`.'),
      after: identifier().optional().describe('The section at whose end it takes its steam. Default: half-way along.'),
    },
    (has, problem) => {
      if (!has('follows') && !has('flow'))
        problem('How much does it take? Add "follows: cold", or an estimate such as "flow: 2 t/h".');
    },
  );
}

export function linkSchema(outline: Outline) {
  const state = {
    pressure: signal(outline, 'pressure').describe('Its pressure.'),
    temperature: signal(outline, 'temperature').describe('Its temperature.'),
  };
  return mapping(
    {
      id: identifier().describe('Unique among the links.'),
      from: identifier().describe('The line that gives the steam.'),
      after: identifier()
        .optional()
        .describe(
          'The section of that line at whose end it leaves, or `head`. Default: the end of a line without branches, else the head.',
        ),
      to: identifier().describe('The line that gets it.'),
      enters: identifier().optional().describe('The section of that line at whose end it enters. Default: the head.'),
      flow: signalOr('rest', outline, 'mass flow').describe(
        'The flow before any spray. On a reversible link, backwards is negative.',
      ),
      pressure: state.pressure.optional().describe("Upstream. Without it, the line's at that point."),
      temperature: signalOr('line', outline, 'temperature').optional().describe('Upstream, as for a stream.'),
      outlet: mapping({
        ...state,
        temperature: state.temperature.optional().describe('Without it, the steam is saturated.'),
      })
        .optional()
        .describe('The state after a turbine, or after a spray without a flow meter.'),
      spray: mapping({
        flow: signal(outline, 'mass flow', { min: 0 }).optional().describe('Without it, `outlet` gives it.'),
        ...state,
      })
        .optional()
        .describe('The water that cools the steam of a letdown station.'),
      reversible: flag().optional().describe('A tie in which the steam may flow either way.'),
    },
    (has, problem) => {
      if (has('reversible') && (has('outlet') || has('spray')))
        problem("A turbine or a spray can't run backwards. Remove this key.", 'reversible');
    },
  );
}

export type LinkSettings = z.output<ReturnType<typeof linkSchema>>;

export function lineSchema(outline: Outline) {
  const streams = z.array(streamSchema(outline)).default([]);
  return mapping({
    id: identifier().describe("The line's name."),
    formerly: formerly(),
    fluid: choice(['steam', 'water']).default('steam').describe('What the line carries.'),
    fluidTemperature: signal(outline, 'temperature')
      .optional()
      .describe('For a line whose streams give no temperature.'),
    sources: streams.describe(
      'Steam that enters the line, as from the power station. It enters at the head, unless `after` is given.',
    ),
    boilers: streams.describe('Further sources, such as waste-heat boilers, which are summed apart.'),
    consumers: streams.describe('Steam that goes to metered users. It leaves at the end, unless `after` is given.'),
    unmetered: z.array(unmeteredSchema(outline)).default([]).describe('Users without a meter, whose steam is no loss.'),
    sections: z.array(sectionSchema(outline)).default([]).describe('The pipe, in the order of flow.'),
    idleFlow: quantity('mass flow', { min: 0 })
      .prefault('0.5 t/h')
      .describe('The meter of a shut stream may read this much and still mean no flow.'),
    convection: convectionSchema.optional().describe('Pins a correlation for this line: no fit replaces it.'),
    heatPrice: heatPriceSchema.optional(),
    alarms: lineAlarmsSchema.optional().describe("Overrides the plant's `alarms`."),
    ...lineRetrofitFields(outline),
  });
}

export type LineSettings = z.output<ReturnType<typeof lineSchema>>;
