import type { z } from 'zod';
import { mapping, milliseconds, quantity } from '../yaml/fields.js';

const share = quantity('share', { above: 0, max: 10 }).optional();
const delay = milliseconds({ min: 0, max: 30 * 86_400 }).optional();

const lineFields = {
  missingSteam: share.describe(
    "Alarm when this share of the inflow goes missing beyond the normal. Default: from the line's scatter and its meters' accuracy.",
  ),
  wallExcess: share.describe(
    "Alarm when the wall loss is this much above the normal. Default: from the line's scatter, and at least 6 %.",
  ),
  resistanceFall: quantity('share', { above: 0, max: 0.99 })
    .optional()
    .describe(
      "Alarm when a section's insulation resistance has fallen by this much. Default: from its scatter, and at least 15 %.",
    ),
  onDelay: delay.describe(
    'How long a loss must stay above its threshold. Default: 30 min for missing steam, 3 h for the wall, 2 h of night for a section.',
  ),
  offDelay: delay.describe(
    'How long it must stay below the deadband to clear. Default: 1 h for missing steam, 3 h for the wall and for a section.',
  ),
  missingAfter: delay.describe('How long a tag may be missing or impossible. Default: 30 min.'),
  frozenAfter: delay.describe(
    'How long a tag that normally moves must at least stand still to count as frozen. Default: 1 h.',
  ),
};

export const lineAlarmsSchema = mapping(lineFields);

export const plantAlarmsSchema = mapping({
  ...lineFields,
  systemDelay: milliseconds({ min: 0, max: 86_400 })
    .prefault('15 s')
    .describe('How long a source or InfluxDB must be in trouble for a `system` alarm.'),
});

export type AlarmSettings = z.output<typeof lineAlarmsSchema>;
