import type { z } from 'zod';
import { mapping, milliseconds, quantity } from '../yaml/fields.js';

const share = quantity('share', { above: 0, max: 10 }).optional();
const delay = milliseconds({ min: 0, max: 30 * 86_400 }).optional();

const lineFields = {
  missingSteam: share.describe(
    'The least share of the inflow that must go missing, beyond the normal, for an alarm. The default is under [alarms](alarms.md#settings).',
  ),
  wallExcess: share.describe(
    "The least rise in the steam's cooling, as a share of it, for an alarm. The default is under [alarms](alarms.md#settings).",
  ),
  resistanceFall: quantity('share', { above: 0, max: 0.99 })
    .optional()
    .describe(
      "Alarm when a section's insulation resistance has fallen by this much. Default: from its scatter, and at least 15 %.",
    ),
  onDelay: delay.describe(
    'How long a fault must last before its alarm. Default: until the evidence is enough for a line, and 2 h of night for a section.',
  ),
  offDelay: delay.describe(
    'How long a fault must be gone before its alarm clears. Default: until the evidence is enough for a line, and 7 h of night for a section.',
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
