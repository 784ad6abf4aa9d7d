import { z } from 'zod';
import { flag, mapping, milliseconds } from '../yaml/fields.js';
import type { Outline } from '../yaml/outline.js';
import { plantAlarmsSchema } from './alarms.js';
import { connectionsSchema } from './connections.js';
import { convectionSchema } from './convection.js';
import { httpSchema } from './http.js';
import { influxSchema } from './influx.js';
import { lineSchema, linkSchema } from './line.js';
import { materialFields } from './materials.js';
import { notificationsSchema } from './notifications.js';
import { reportFields } from './reports.js';
import { plantRetrofitFields } from './retrofit.js';
import { siteSchema } from './site.js';
import { tagsSchema } from './tags.js';
import { weatherSchema } from './weather.js';

export function plantSchema(outline: Outline) {
  return mapping({
    site: siteSchema.describe('Where the plant is, and what its heat costs.'),
    window: milliseconds({ min: 1, max: 3600 }).prefault('10 min').describe('Length of a window, from 1 s to 1 h.'),
    lateness: milliseconds({ min: 0, max: 3600 })
      .prefault('30 s')
      .describe('How long a window waits for late values before it is first calculated.'),
    staleAfter: milliseconds({ min: 1, max: 86_400 })
      .prefault('15 min')
      .describe(
        'How long a value from a file or plain MQTT holds if no newer one comes. Set it to the longest pause between values.',
      ),
    keepSamples: milliseconds({ min: 3600 })
      .prefault('48 h')
      .describe('How long raw samples are kept, and so how late a sample may come.'),
    convection: convectionSchema.prefault('kostov').describe('The correlation in use until a fit is accepted.'),
    pinConvection: flag()
      .default(false)
      .describe('Keep `convection` in use on every line. Fits are still made and shown.'),
    http: httpSchema.prefault({}).describe('The page and the API.'),
    influx: influxSchema.optional().describe('Where to write the series. Leave it out to run on SQLite alone.'),
    connections: connectionsSchema.default({}).describe('Sources of live values, by name.'),
    tags: tagsSchema(outline).default({}).describe('Instruments, by name. History files use the same names.'),
    weather: weatherSchema(outline).optional().describe('Without it, lines get the balance alone.'),
    lines: z
      .array(lineSchema(outline))
      .min(1, 'A plant needs a line. Add one.')
      .describe('The steam and hot-water lines.'),
    links: z.array(linkSchema(outline)).default([]).describe('Letdown stations, turbines and ties between lines.'),
    alarms: plantAlarmsSchema.prefault({}).describe('Alarm thresholds for all lines.'),
    notifications: notificationsSchema.default({}).describe('Where alarms are sent, by name.'),
    ...materialFields,
    ...reportFields(outline),
    ...plantRetrofitFields(outline),
  });
}

export type PlantSettings = z.output<ReturnType<typeof plantSchema>>;
