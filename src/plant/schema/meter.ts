/** What kind of flow meter a tag is, which says how its reading becomes a mass flow. */

import type { z } from 'zod';
import { fluidAt, steamAt } from '../../physics/steam.js';
import { choice, mapping, quantity, refuse } from '../yaml/fields.js';
import type { Outline } from '../yaml/outline.js';

export interface FlowMeter {
  type: 'orifice' | 'vortex';
  rangeKgPerS?: number;
  /** The differential pressure at the full range, where the tag sends that and not a flow. */
  differentialPa?: number;
  /** The state that the reading assumes. Without it, the reading is compensated already. */
  designPa?: number;
  designK?: number;
}

export function meterSchema({ atmospherePa }: Outline): z.ZodType<FlowMeter> {
  return mapping(
    {
      type: choice(['orifice', 'vortex']).describe(
        '`orifice` for any meter that works by a pressure drop, or `vortex`.',
      ),
      range: quantity('mass flow', { above: 0 })
        .optional()
        .describe("The flow at full scale. It sizes an orifice's error at low flow, and what counts as no flow."),
      differential: quantity('pressure difference', { above: 0 })
        .optional()
        .describe('The pressure drop at full scale, for a tag that sends the raw pressure drop.'),
      designPressure: quantity('pressure', {}, atmospherePa)
        .optional()
        .describe('The pressure that the reading assumes. Leave it out if the reading is compensated already.'),
      designTemperature: quantity('temperature')
        .optional()
        .describe('The temperature that the reading assumes. Default: saturated.'),
    },
    (has, problem) => {
      if (has('designTemperature') && !has('designPressure'))
        problem('The design state needs its pressure too. Add "designPressure".', 'designTemperature');
      if (has('differential') && !(has('range') && has('designPressure')))
        problem(
          'A raw pressure drop needs "range" and "designPressure" to give a flow. Add them from the data sheet.',
          'differential',
        );
    },
  ).transform(({ type, range, differential, designPressure, designTemperature }, context): FlowMeter => {
    if (type === 'vortex' && differential !== undefined)
      return refuse(
        context,
        'A vortex meter has no pressure drop. Remove this key, or write "type: orifice".',
        'differential',
      );
    const at =
      designPressure === undefined ? undefined : { pressurePa: designPressure, temperatureK: designTemperature ?? 0 };
    if (at && !(designTemperature === undefined ? steamAt({ pressurePa: at.pressurePa }) : fluidAt(at)).ok)
      return refuse(
        context,
        'This design state is outside the steam tables. Check both values and their units.',
        'designPressure',
      );
    return {
      type,
      rangeKgPerS: range,
      differentialPa: differential,
      designPa: designPressure,
      designK: designTemperature,
    };
  });
}
