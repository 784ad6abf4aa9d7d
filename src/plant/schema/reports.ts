import { suggest } from '../../base/suggest.js';
import { choice, flag, identifier, mapping, milliseconds } from '../yaml/fields.js';
import { keysOf, type Outline } from '../yaml/outline.js';
import { addressesSchema } from './notifications.js';

export const ENERGY_UNITS = ['GJ', 'MWh', 'Gcal', 'MMBtu'] as const;

export type EnergyUnit = (typeof ENERGY_UNITS)[number];

function emailSchema({ raw }: Outline) {
  const channels = Object.entries(keysOf(raw.notifications))
    .filter(([, channel]) => keysOf(channel).type === 'email')
    .map(([name]) => name);
  const advice = (name: string): string =>
    channels.length > 0 ? suggest(name, channels) : 'Add one there, with "type: email".';
  return mapping({
    channel: identifier()
      .refine((name) => channels.includes(name), {
        error: ({ input }) => `"notifications" has no e-mail channel called "${input}". ${advice(String(input))}`,
      })
      .describe('The e-mail channel of `notifications` whose server and sender to use.'),
    to: addressesSchema.optional().describe("Who gets the report. Default: the channel's recipients."),
    revisions: flag().default(false).describe('Also send each later revision of a month that has been sent.'),
  });
}

/** The top-level keys of the monthly report. */
export function reportFields(outline: Outline) {
  return {
    reports: mapping({
      energyUnit: choice(ENERGY_UNITS).default('GJ').describe('The unit that reports show. JSON is always in GJ.'),
      paper: choice(['A4', 'letter']).default('A4').describe("The PDF's page size."),
      delay: milliseconds({ min: 0, max: 20 * 86_400 })
        .prefault('1 h')
        .describe("How long after a month's end the daemon waits for late data before it makes the report."),
      email: emailSchema(outline).optional().describe("Sends each month's report once."),
    })
      .prefault({})
      .describe('The monthly report.'),
  };
}
