import type { z } from 'zod';
import { mapping, quantity } from '../yaml/fields.js';
import { itemsOf, type Outline } from '../yaml/outline.js';
import { isWrittenOverhead } from './laying.js';
import { seasonalTemperature } from './seasonal.js';
import { signal } from './signal.js';

export const PIPE_HEIGHT_M = 6;

export function weatherSchema(outline: Outline) {
  const sections = itemsOf(outline.raw.lines).flatMap((line) => itemsOf(line.sections));
  return mapping(
    {
      airTemperature: signal(outline, 'temperature')
        .optional()
        .describe('Outdoor air, in the shade. Overhead sections need it.'),
      windSpeed: signal(outline, 'speed', { min: 0 }).optional().describe('Wind speed. Overhead sections need it.'),
      windDirection: signal(outline, 'angle').optional().describe('Where the wind comes from, clockwise from north.'),
      rain: signal(outline, 'rain rate', { min: 0 })
        .optional()
        .describe('Rain rate. Jacket readings are not used in rain.'),
      radiantTemperature: signal(outline, 'temperature')
        .optional()
        .describe('Mean radiant temperature of sky and ground. Default: the air temperature.'),
      groundTemperature: seasonalTemperature(outline)
        .optional()
        .describe('Undisturbed soil at the depth of the pipes: a tag, a constant, or twelve monthly values.'),
      windHeight: quantity('length', { min: 1, max: 300 })
        .optional()
        .describe("The anemometer's height. With it, the wind is scaled to `pipeHeight`."),
      pipeHeight: quantity('length', { min: 0.2, max: 300 })
        .prefault(`${PIPE_HEIGHT_M} m`)
        .describe('Height of the pipe rack.'),
    },
    (has, problem) => {
      if (!sections.some(isWrittenOverhead)) return;
      if (!has('airTemperature'))
        problem('Missing. Overhead sections need it: write a tag, or a constant such as "10 °C".', 'airTemperature');
      if (!has('windSpeed'))
        problem('Missing. Overhead sections need it: write a tag, or a constant such as "3 m/s".', 'windSpeed');
    },
  ).transform(({ windHeight, pipeHeight, ...rest }) => ({
    ...rest,
    windHeightM: windHeight,
    pipeHeightM: pipeHeight,
  }));
}

export type Weather = z.output<ReturnType<typeof weatherSchema>>;
