/** What a repair aims at, costs and saves over. The plant, a line and a section may each set these. */

import { z } from 'zod';
import { celsius } from '../../physics/constants.js';
import { DAYS_IN_MONTH, dayOfYear, HOURS_A_YEAR, type Operation } from '../retrofit/operation.js';
import type { Standard } from '../retrofit/standard.js';
import { AIR_RANGE, date, mapping, number, price, quantity, readQuantity, refuse, scalar } from '../yaml/fields.js';
import type { Outline } from '../yaml/outline.js';
import { pipeDiameterSchema } from './build.js';
import { layerSchemaFor } from './insulation.js';

const FLUID_RANGE = { min: celsius(0), max: celsius(800) };

const rowLimits = {
  upTo: pipeDiameterSchema().optional().describe('The largest pipe that this row is for.'),
  upToTemperature: quantity('temperature').optional().describe('The hottest fluid that this row is for.'),
};

export function standardRowSchema(outline: Pick<Outline, 'raw'>): z.ZodType<Standard> {
  return mapping(
    {
      ...rowLimits,
      loss: quantity('loss per length', { above: 0 }).optional().describe('The permitted loss of the plain jacket.'),
      fluidTemperature: quantity('temperature', FLUID_RANGE)
        .optional()
        .describe('For which `loss` is stated. Default: the fluid as it runs.'),
      airTemperature: quantity('temperature', AIR_RANGE).prefault('20 °C').describe('For which `loss` is stated.'),
      windSpeed: quantity('speed', { min: 0, max: 75 }).prefault('0 m/s').describe('For which `loss` is stated.'),
      insulation: z
        .array(layerSchemaFor(outline))
        .min(1, 'Add a layer.')
        .max(10, 'Use at most ten layers.')
        .optional()
        .describe('The new layers, innermost first.'),
      thickness: quantity('length', { above: 0, max: 2 })
        .optional()
        .describe("The new thickness, of the section's own material."),
      jacketDiameter: quantity('length', { above: 0, max: 10 })
        .optional()
        .describe('Of the new jacket. Default: what the layers give, else the present one.'),
      emissivity: number({ min: 0, max: 1 }).optional().describe('Of the new jacket. Default: the present one.'),
    },
    (has, problem) => {
      if ((['loss', 'insulation', 'thickness'] as const).filter(has).length !== 1)
        problem('A standard needs one of "loss", "insulation" and "thickness". Write one of them.');
    },
  ).transform(
    (row): Standard => ({
      upToM: row.upTo,
      upToK: row.upToTemperature,
      lossWPerM: row.loss,
      rated: { fluidK: row.fluidTemperature, airK: row.airTemperature, windMPerS: row.windSpeed },
      layers: row.insulation,
      thicknessM: row.thickness,
      jacketDiameterM: row.jacketDiameter,
      emissivity: row.emissivity,
    }),
  );
}

const costRow = mapping({
  ...rowLimits,
  cost: price('length').describe('Per length, such as `120 EUR/m`.'),
}).transform(({ upTo, upToTemperature, cost }) => ({ upToM: upTo, upToK: upToTemperature, cost }));

export type CostRow = Partial<z.output<typeof costRow>> & Pick<z.output<typeof costRow>, 'cost'>;

const calendarDay = scalar('a month and a day, such as 10-01').transform((written, context) => {
  const [, month = 0, day = 0] = (/^(\d\d?)-(\d\d?)$/.exec(written) ?? []).map(Number);
  const exists = day >= 1 && day <= (DAYS_IN_MONTH[month - 1] ?? 0) + Number(month === 2);
  return exists
    ? dayOfYear(month, day)
    : refuse(context, `"${written}" is not a day of the year. Write the month and then the day, such as 10-01.`);
});

const hours = scalar('hours a year, such as "8000 h"').transform((written, context) => {
  const range = { above: 0, max: (HOURS_A_YEAR + 24) * 3600 };
  const seconds = readQuantity(/^[\d.]+$/.test(written) ? `${written} h` : written, 'duration', range);
  return typeof seconds === 'string' ? refuse(context, seconds) : seconds / 3600;
});

const curvePoint = mapping({
  air: quantity('temperature', AIR_RANGE).describe('Outdoor air.'),
  fluid: quantity('temperature', FLUID_RANGE).describe('The fluid at that air temperature.'),
}).transform(({ air, fluid }) => ({ airK: air, fluidK: fluid }));

/** The points by rising air temperature. */
export function heatingCurveOf<Point extends { airK: number }>(point: z.ZodType<Point>): z.ZodType<Point[]> {
  return z
    .array(point)
    .min(2, 'A heating curve needs two points or more, such as { air: 0 °C, fluid: 104 °C }.')
    .transform((points, context) =>
      new Set(points.map(({ airK }) => airK)).size < points.length
        ? refuse(context, 'Two points have the same "air". Remove one.')
        : points.toSorted((a, b) => a.airK - b.airK),
    );
}

const operationSchema = mapping(
  {
    hours: hours.optional().describe('Hours a year in which the pipe is hot, spread evenly. Default: all.'),
    season: mapping({
      from: calendarDay.describe('The first day, as month-day.'),
      to: calendarDay.describe('The last day, as month-day.'),
    })
      .optional()
      .describe('The heating season, such as `{ from: 10-01, to: 04-30 }`.'),
    heatingBelow: quantity('temperature', AIR_RANGE)
      .optional()
      .describe('The pipe is hot only on days whose mean air temperature is below this.'),
    fluidTemperature: quantity('temperature', FLUID_RANGE)
      .optional()
      .describe("All year round. Default: the record's mean, else the survey's."),
    heatingCurve: heatingCurveOf(curvePoint).optional().describe('The fluid temperature against the air temperature.'),
  },
  (has, problem) => {
    if (has('fluidTemperature') && has('heatingCurve'))
      problem('Write either "fluidTemperature" or "heatingCurve".', 'heatingCurve');
  },
).transform(
  ({ hours, season, heatingBelow, fluidTemperature, heatingCurve }): Operation => ({
    hours,
    season: season && { firstDay: season.from, lastDay: season.to },
    heatingBelowK: heatingBelow,
    fluidK: fluidTemperature,
    heatingCurve,
  }),
);

export function repairFields(outline: Outline) {
  const standard = standardRowSchema(outline);
  return {
    standard: z
      .union([standard.transform((row) => [row]), z.array(standard).min(1, 'Add a row.')], {
        error: 'Write a standard such as { loss: 120 W/m } or { thickness: 150 mm }, or a list of them.',
      })
      .optional()
      .describe(
        'What new insulation must achieve; or a list, by size and temperature. Default: the design insulation.',
      ),
    cost: z
      .union([price('length').transform((cost): CostRow[] => [{ cost }]), z.array(costRow).min(1, 'Add a row.')], {
        error: 'Write a price such as "120 EUR/m", or a list of { upTo: DN 200, cost: 120 EUR/m }.',
      })
      .optional()
      .describe('Of stripping, insulating and cladding a length of pipe; or a list, by size and temperature.'),
    insulatedIn: number({ min: 1900, max: 2200, whole: true })
      .optional()
      .describe('The year of the present insulation, for the order in which to survey.'),
    operation: operationSchema.optional().describe('When the pipe is hot, and how hot.'),
  };
}

/** The keys of a section that only surveys and the retrofit study read. */
export function sectionRetrofitFields(outline: Outline) {
  return {
    retrofit: mapping({
      ...repairFields(outline),
      repairStartedOn: date().optional().describe('The day on which the repair began. Default: `repairedOn`.'),
      repairedOn: date().optional().describe('The day on which a repair was finished. Its saving is then followed up.'),
      hotSpots: z
        .array(
          mapping({
            position: quantity('length', { min: 0 })
              .optional()
              .describe("As on the repair list. Default: all of the section's hot spots."),
            repairedOn: date().describe('The day on which it was mended.'),
          }),
        )
        .optional()
        .describe('Those that have been mended. They leave the repair list, unless a later survey finds them again.'),
    })
      .refine(({ repairStartedOn = '', repairedOn }) => repairedOn === undefined || repairStartedOn <= repairedOn, {
        error: 'The repair began after it was finished. Check both dates.',
        path: ['repairStartedOn'],
      })
      .optional()
      .describe("Overrides the line's and the plant's `retrofit`."),
  };
}
