import { z } from 'zod';
import { suggest } from '../../base/suggest.js';
import { choice, identifier, mapping, number, quantity } from '../yaml/fields.js';
import { itemsOf, type Outline, repeatedIds } from '../yaml/outline.js';
import type { Finding } from '../yaml/yaml-file.js';
import { lineAlarmsSchema } from './alarms.js';
import { convectionSchema } from './convection.js';
import { heatPriceSchema } from './heat-price.js';
import { lineRetrofitFields } from './retrofit.js';
import { sectionSchema } from './section.js';
import { signal } from './signal.js';

export const STREAM_LISTS = ['sources', 'boilers', 'consumers'] as const;

function streamSchema(outline: Outline) {
  return mapping(
    {
      id: identifier().describe('Unique in its list.'),
      flow: signal(outline, 'mass flow', { min: 0 }).optional().describe('Mass flow.'),
      pressure: signal(outline, 'pressure').optional().describe('Pressure.'),
      temperature: signal(outline, 'temperature').optional().describe('Temperature. Without it, steam is saturated.'),
      dryness: number({ min: 0, max: 1 })
        .optional()
        .describe('Mass share of vapour when the steam is saturated. Default: 1.'),
      heat: signal(outline, 'heat flow')
        .optional()
        .describe('A heat meter, instead of flow, pressure and temperature.'),
      after: identifier().optional().describe('The section at whose end the stream joins or leaves.'),
    },
    (has, problem) => {
      if (has('heat')) {
        const extra = (['flow', 'pressure', 'temperature', 'dryness'] as const).find(has);
        if (extra) problem('A heat meter stands alone. Remove this key, or "heat".', extra);
      } else if (!has('flow')) problem('A stream needs "flow" with "pressure", or "heat". Add them.');
      else if (!has('pressure'))
        problem('A flow needs its "pressure" for the enthalpy. Add a tag, or a constant such as "10 barg".');
    },
  );
}

export function lineSchema(outline: Outline) {
  const streams = z.array(streamSchema(outline)).default([]);
  return mapping({
    id: identifier().describe("The line's name."),
    fluid: choice(['steam', 'water']).default('steam').describe('`steam` or `water`.'),
    fluidTemperature: signal(outline, 'temperature')
      .optional()
      .describe('For a line whose streams give no temperature.'),
    sources: streams.describe('Q0: steam from the power station. It enters at the head, unless `after` is given.'),
    boilers: streams.describe('Qbu: steam from waste-heat boilers.'),
    consumers: streams.describe('ΣDh: steam to its users. It leaves at the end, unless `after` is given.'),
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

function streamFindings(line: Record<string, unknown>, at: number): Finding[] {
  const sectionIds = itemsOf(line.sections).map(({ id }) => String(id));
  return STREAM_LISTS.flatMap((list) => {
    const streams = itemsOf(line[list]).map((item, index) => ({ item, path: ['lines', at, list, index] }));
    const findings = repeatedIds('stream in this list', streams);
    for (const { item, path } of streams) {
      if (typeof item.after === 'string' && !sectionIds.includes(item.after)) {
        const advice = suggest(item.after, sectionIds) || 'Add the section, or remove this key.';
        findings.push({ path: [...path, 'after'], message: `This line has no section "${item.after}". ${advice}` });
      }
      if (line.fluid === 'water' && 'flow' in item && !('temperature' in item)) {
        findings.push({ path, message: 'Water has no enthalpy without its "temperature". Add a tag or a constant.' });
      }
    }
    return findings;
  });
}

/** Checks what spans several entries: ids, the sections that streams name, and that a balance has both its sides. */
export function lineFindings({ raw }: Outline): Finding[] {
  const lines = itemsOf(raw.lines).map((item, index) => ({ item, path: ['lines', index] }));
  const sections = lines.flatMap(({ item, path }) =>
    itemsOf(item.sections).map((section, index) => ({ item: section, path: [...path, 'sections', index] })),
  );
  const findings = [...repeatedIds('line', lines), ...repeatedIds('section', sections)];
  for (const [index, { item: line, path }] of lines.entries()) {
    const fed = itemsOf(line.sources).length + itemsOf(line.boilers).length > 0;
    const drawn = itemsOf(line.consumers).length > 0;
    if (line.id === 'site')
      findings.push({ path: [...path, 'id'], message: '"site" names the fit of all lines. Choose another id.' });
    if (fed !== drawn)
      findings.push({ path, message: `A balance needs both sides. Add "${fed ? 'consumers' : 'sources'}".` });
    else if (!fed && itemsOf(line.sections).length === 0) {
      findings.push({
        path,
        message: 'This line has nothing to calculate. Add "sources" and "consumers", or "sections".',
      });
    }
    findings.push(...streamFindings(line, index));
  }
  return findings;
}
