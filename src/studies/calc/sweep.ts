/** A case's `sweep`: every combination of the listed values, as in Table 2 and Fig. 6 of Ciobanca et al. */
import { z } from 'zod';
import type { Dimension } from '../../base/units.js';
import { pipeDiameterSchema } from '../../plant/schema/build.js';
import { mapping, quantity, refuse } from '../../plant/yaml/fields.js';
import { airTemperature, fluidTemperature, windSpeed } from './conditions.js';

const MAX_ROWS = 500;

/** A list, or `{ from, to, step }`. */
function values(value: z.ZodType<number, string | number>, step: Dimension): z.ZodOptional<z.ZodType<number[]>> {
  const range = mapping({ from: value, to: value, step: quantity(step) }).transform(({ from, to, step }, context) => {
    const count = Math.floor(Math.abs((to - from) / step) + 1e-9) + 1;
    if (!(count <= MAX_ROWS))
      return refuse(context, `This makes more than ${MAX_ROWS} rows. Take a larger step.`, 'step');
    return Array.from({ length: count }, (_, index) => from + index * Math.sign(to - from) * Math.abs(step));
  });
  const error = 'Write a list such as [a, b], or { from, to, step }.';
  return z.union([z.array(value).min(1, 'Add a value.'), range], { error }).optional();
}

const fields = () => ({
  pipeDiameter: values(pipeDiameterSchema('case'), 'length'),
  thickness: values(quantity('length', { min: 0, max: 5 }), 'length'),
  flow: values(quantity('mass flow', { above: 0 }), 'mass flow'),
  windSpeed: values(windSpeed, 'speed'),
  fluidTemperature: values(fluidTemperature, 'temperature difference'),
  groundTemperature: values(airTemperature, 'temperature difference'),
  airTemperature: values(airTemperature, 'temperature difference'),
});

export type SweptKey = keyof ReturnType<typeof fields>;
export type SweepPoint = Partial<Record<SweptKey, number>>;

/** Made only for a case that has a sweep, which keeps start-up short. */
export const sweepSchema = (): z.ZodType<SweepPoint[]> =>
  mapping(fields()).transform((lists, context): SweepPoint[] => {
    const given = Object.entries(lists).flatMap(([key, list]) => (list ? [{ key, list }] : []));
    const count = given.reduce((product, { list }) => product * list.length, 1);
    if (given.length === 0) return refuse(context, 'Nothing is swept. Add a list such as "windSpeed: [0 m/s, 5 m/s]".');
    if (count > MAX_ROWS) return refuse(context, `These make ${count} rows. Keep to ${MAX_ROWS}.`);
    return given.reduce<SweepPoint[]>(
      (points, { key, list }) => points.flatMap((point) => list.map((value) => ({ ...point, [key]: value }))),
      [{}],
    );
  });
