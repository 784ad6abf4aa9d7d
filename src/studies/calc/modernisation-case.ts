/** The keys of `calculate: modernisation`. Schemas are made when they are needed, which keeps start-up short. */
import { z } from 'zod';
import { splitQuantity } from '../../base/units.js';
import { DAYS_IN_MONTH } from '../../plant/retrofit/operation.js';
import { money } from '../../plant/schema/retrofit.js';
import { monthlyTemperatures } from '../../plant/schema/seasonal.js';
import { choice, mapping, number, price, quantity, readQuantity, refuse, scalar } from '../../plant/yaml/fields.js';
import type { Outline } from '../../plant/yaml/outline.js';
import { caseSectionSchema } from './case-section.js';
import { airTemperature, caseFields, fluidTemperature, heatingCurveSchema, windSpeed } from './conditions.js';
import { financeFields } from './economic.js';

export const METHODS = ['exact', 'simplified', 'nfosigw'] as const;
export type Method = (typeof METHODS)[number];

const investment = money.transform(({ amount, currency }, context) =>
  currency ? { amount, currency } : refuse(context, `Add the currency, such as "${amount} EUR".`),
);

/** `242` or `242 d`; `30` or `30 h`. The result is in that unit. */
function count(symbol: 'd' | 'h', most: number): z.ZodType<number, string | number> {
  const seconds = symbol === 'd' ? 86_400 : 3600;
  return scalar(`a number of ${symbol === 'd' ? 'days' : 'hours'}`).transform((written, context) => {
    const withUnit = splitQuantity(written)?.symbol === '' ? `${written} ${symbol}` : written;
    const value = readQuantity(withUnit, 'duration', { min: 0, max: most * seconds });
    return typeof value === 'string' ? refuse(context, value) : value / seconds;
  });
}

function twelve<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return z.array(item).length(12, 'Write twelve entries, from January to December.');
}

/** A month's hours at each air temperature, such as `{ -2 °C: 120, 3 °C: 400 }`. */
const hoursByTemperature = () =>
  z.record(z.string(), count('h', 1e6)).transform((written, context) =>
    Object.entries(written).map(([key, hours]) => {
      const airK = readQuantity(key, 'temperature');
      return { airK: typeof airK === 'string' ? refuse(context, airK, key) : airK, hours };
    }),
  );

const climate = () =>
  mapping({
    airTemperature: monthlyTemperatures.optional(),
    hoursAt: twelve(hoursByTemperature()).optional(),
    heatingDays: twelve(count('d', 31)).transform((days, context) =>
      days.map((each, month) =>
        each > (DAYS_IN_MONTH[month] ?? 0)
          ? refuse(context, `This month has ${DAYS_IN_MONTH[month]} days.`, month)
          : each,
      ),
    ),
    groundTemperature: z
      .union([airTemperature.transform((one) => DAYS_IN_MONTH.map(() => one)), monthlyTemperatures], {
        error: 'Write a temperature such as "8 °C", or a list of twelve.',
      })
      .optional(),
    roomTemperature: airTemperature.prefault('20 °C'),
    windSpeed: windSpeed.optional(),
  });

const nfosigwSeason = () =>
  mapping({
    heatingDays: count('d', 366),
    otherDays: count('d', 366).optional(),
    fluidTemperature,
    returnTemperature: fluidTemperature,
  }).transform((season, context) => {
    const otherDays = season.otherDays ?? Math.max(365 - season.heatingDays, 0);
    return season.heatingDays + otherDays > 366
      ? refuse(context, 'With "heatingDays", this is more than a year.', 'otherDays')
      : { ...season, otherDays };
  });

const nfosigwPart = () =>
  mapping({
    length: quantity('length', { above: 0 }),
    lossCoefficient: quantity('conductivity', { above: 0 }),
    ageing: number({ above: 0, max: 10 }).default(1),
    surroundingTemperature: airTemperature,
  });

export function modernisationSchema(outline: Outline) {
  const sections = z
    .array(caseSectionSchema(outline))
    .min(1, 'Add a section.')
    .max(200, 'Use at most 200 sections.')
    .optional();
  const network = mapping({
    sections,
    returnSections: sections,
    nfosigw: z
      .union([nfosigwPart().transform((part) => [part]), z.array(nfosigwPart()).min(1, 'Add a part.')], {
        error: 'Write { length, lossCoefficient, ageing, surroundingTemperature }, or a list of them.',
      })
      .optional(),
  });
  return mapping({
    ...caseFields,
    method: choice(METHODS).optional(),
    before: network,
    after: network,
    nfosigw: nfosigwSeason().optional(),
    climate: climate().optional(),
    heatingCurve: heatingCurveSchema.optional(),
    summer: mapping({ fluid: fluidTemperature, return: fluidTemperature.optional() }).optional(),
    investment: investment.optional(),
    heatPrice: price('energy').optional(),
    ...financeFields,
  });
}

export type ModernisationCase = z.output<ReturnType<typeof modernisationSchema>>;
export type Network = ModernisationCase['before'];
export type Climate = NonNullable<ModernisationCase['climate']>;
