import { IANAZone } from 'luxon';
import type { z } from 'zod';
import { flag, mapping, number, quantity, scalar, text } from '../yaml/fields.js';
import { heatPriceSchema } from './heat-price.js';

export const siteSchema = mapping(
  {
    name: text()
      .refine(
        (name) => !/[\p{Cc}\\]/u.test(name),
        'InfluxDB tags can hold no line break or backslash. Take it out of the name.',
      )
      .describe("The site's name. It is the `site` tag in InfluxDB."),
    timezone: scalar('a time zone such as Europe/Sofia')
      .refine((zone) => IANAZone.isValidZone(zone), {
        error: ({ input }) =>
          `"${input}" is not a time zone. Write an IANA name such as Europe/Sofia or America/Chicago.`,
      })
      .prefault('UTC')
      .describe('IANA time zone, for months, schedules and times written without a zone.'),
    latitude: number({ min: -90, max: 90 })
      .optional()
      .describe('Degrees north. With `longitude`, it tells night from day.'),
    longitude: number({ min: -180, max: 180 }).optional().describe('Degrees east.'),
    atmosphere: quantity('pressure', { min: 50e3, max: 120e3 })
      .prefault('101.325 kPa')
      .describe('Absolute air pressure at the site, added to gauge readings.'),
    heatPrice: heatPriceSchema.optional(),
    co2: quantity('emission factor', { min: 0 })
      .optional()
      .describe('CO₂ emitted per unit of heat, such as `62 kg/GJ`.'),
    simulated: flag().default(false).describe('Marks every page, report and message as simulated data.'),
  },
  (has, problem) => {
    if (has('latitude') !== has('longitude'))
      problem('A position needs both "latitude" and "longitude". Add the other.');
  },
).transform(({ atmosphere, co2, ...rest }) => ({ ...rest, atmospherePa: atmosphere, co2KgPerJ: co2 }));

export type Site = z.output<typeof siteSchema>;
