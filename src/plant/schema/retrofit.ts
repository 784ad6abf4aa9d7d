import { z } from 'zod';
import { splitQuantity } from '../../base/units.js';
import { AIR_RANGE, mapping, number, quantity, refuse, scalar, text } from '../yaml/fields.js';
import type { Outline } from '../yaml/outline.js';
import { repairFields } from './section-retrofit.js';

const kelvins = quantity('temperature difference', { min: 0, max: 100 });

/** Standard uncertainties. The defaults are those of Kruczek (2013), Table 1. */
export const uncertaintySchema = mapping({
  localLossFactor: number({ min: 0, max: 2 }).optional().describe('Of γ. Default: 0.05, or none where γ is 1.'),
  jacketDiameter: quantity('length', { min: 0, max: 1 }).prefault('10 mm').describe("Of the jacket's diameter."),
  emissivity: number({ min: 0, max: 1 }).default(0.02).describe("Of the jacket's emissivity."),
  windSpeed: quantity('speed', { min: 0, max: 20 }).prefault('0.2 m/s').describe('Of the wind at the pipe.'),
  surfaceTemperature: kelvins.prefault('1 K').describe("Of the camera. The scatter of a section's pieces is added."),
  airTemperature: kelvins.prefault('0.2 K').describe('Of the air temperature.'),
  radiantTemperature: kelvins.prefault('1 K').describe('Of the radiant temperature.'),
  convection: quantity('share', { min: 0, max: 2 })
    .optional()
    .describe("Of the convective coefficient, such as `15 %`. Default: the accepted fit's, else none."),
});

export interface Money {
  amount: number;
  /** Absent when only a number was written. */
  currency?: string;
}

/** An amount such as `250000 EUR`, or a sentence that says what is wrong with it. */
export function readMoney(written: string): Money | string {
  const parts = splitQuantity(written.replace(/(?<=\d)[ \u00a0\u202f_](?=\d{3}(?!\d))/g, ''));
  if (!parts || parts.value < 0 || !/^[\p{L}\p{Sc}.]{0,8}$/u.test(parts.symbol))
    return `"${written}" is not an amount of money. Write it without commas, such as "250000 EUR".`;
  return { amount: parts.value, currency: parts.symbol || undefined };
}

export const money = scalar('an amount such as "250000 EUR"').transform((written, context) => {
  const read = readMoney(written);
  return typeof read === 'string' ? refuse(context, read) : read;
});

export const lifeYears = scalar('whole years, such as "15 years"').transform((written, context) => {
  const years = Number(/^(\d+)\s*(?:years?|yr|y|a)?$/.exec(written)?.[1]);
  return years >= 1 && years <= 100 ? years : refuse(context, `"${written}" won't do. Write 1 to 100 whole years.`);
});

function byMonth(value: z.ZodType<number, string | number>): z.ZodType<number[]> {
  const error = 'Write twelve values, from January to December, or one for all.';
  return z.union([value.transform((one) => Array<number>(12).fill(one)), z.array(value).length(12, error)], { error });
}

const monthlyMeans = mapping({
  airTemperature: byMonth(quantity('temperature', AIR_RANGE)).describe('Monthly means, from January.'),
  windSpeed: byMonth(quantity('speed', { min: 0, max: 75 })).describe('Monthly means at the height of the pipes.'),
}).transform(({ airTemperature, windSpeed }) => ({ airK: airTemperature, windMPerS: windSpeed }));

/** The keys of a line that only surveys and the retrofit study read. */
export function lineRetrofitFields(outline: Outline) {
  return { retrofit: mapping(repairFields(outline)).optional().describe("Overrides the plant's `retrofit`.") };
}

/** The top-level keys that only surveys and the retrofit study read. */
export function plantRetrofitFields(outline: Outline) {
  return {
    surveys: mapping({
      uncertainty: uncertaintySchema.prefault({}).describe("Standard uncertainties of a survey's inputs."),
      angleTable: text()
        .optional()
        .describe("A table of the jackets' emissivity against the viewing angle, for rows with a `viewingAngle`."),
    })
      .prefault({})
      .describe('Infrared surveys.'),
    retrofit: mapping({
      weather: z
        .union([text(), monthlyMeans], { error: 'Write the path of a weather file, or monthly means.' })
        .optional()
        .describe("An EPW, TMY3 or PVGIS file, or monthly means. Default: the plant's own record."),
      ...repairFields(outline),
      costEach: mapping({
        trap: money.optional().describe('Of renewing a trap.'),
        leak: money.optional().describe('Of sealing a leak.'),
        hotSpot: money.optional().describe('Of mending a hot spot, beside the `cost` of its length.'),
        fitting: money.optional().describe('Of a cover for a bare valve or flange.'),
      })
        .optional()
        .describe('What one small repair costs, such as `{ trap: 400 EUR }`.'),
      discountRate: quantity('share', { min: 0, max: 1 })
        .prefault('8 %')
        .describe('A year, for NPV and discounted payback.'),
      priceGrowth: quantity('share', { min: -0.5, max: 1 })
        .prefault('0 %')
        .describe('Yearly change of the heat price.'),
      life: lifeYears.prefault('15 years').describe('Of new insulation, for NPV and IRR.'),
      budget: money.optional().describe('The money at hand. The set of repairs that saves most with it is marked.'),
    })
      .prefault({})
      .describe('The repair list.'),
  };
}
