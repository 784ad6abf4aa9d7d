import type { z } from 'zod';
import { mapping, quantity } from '../fields.js';
import type { Outline } from '../outline.js';
import { signal } from './signal.js';

export function weatherSchema(outline: Outline) {
  return mapping({
    airTemperature: signal(outline, 'temperature').describe('Outdoor air, in the shade.'),
    windSpeed: signal(outline, 'speed', { min: 0 }).describe('Wind speed.'),
    windDirection: signal(outline, 'angle').optional().describe('Where the wind comes from, clockwise from north.'),
    rain: signal(outline, 'rain rate', { min: 0 })
      .optional()
      .describe('Rain rate. Jacket readings are not used in rain.'),
    radiantTemperature: signal(outline, 'temperature')
      .optional()
      .describe('Mean radiant temperature of sky and ground. Default: the air temperature.'),
    windHeight: quantity('length', { min: 1, max: 300 })
      .optional()
      .describe("The anemometer's height. With it, the wind is scaled to `pipeHeight`."),
    pipeHeight: quantity('length', { min: 0.2, max: 300 }).prefault('6 m').describe('Height of the pipe rack.'),
  }).transform(({ windHeight, pipeHeight, ...rest }) => ({
    ...rest,
    windHeightM: windHeight,
    pipeHeightM: pipeHeight,
  }));
}

export type Weather = z.output<ReturnType<typeof weatherSchema>>;
