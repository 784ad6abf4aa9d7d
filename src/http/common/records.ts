/** The record's windows, fits and alarms as the API describes them: the same fields as `steamloss export` prints. */

import { z } from 'zod';
import type { AlarmRecord } from '../../monitor/alarms/alarm.js';
import type { FitRecord } from '../../monitor/fit/fit.js';
import { ACCOUNT_PARTS, WINDOW_NUMBERS, type WindowRecord } from '../../monitor/windows/line-window.js';
import { ALARM_KINDS } from '../../plant/schema/notifications.js';

export const maybeNumber = z.number().nullable();
export const maybeText = z.string().nullable();
export const time = z.string().meta({ format: 'date-time' });
export const maybeTime = time.nullable();

export function numberFields<Name extends string>(names: readonly Name[]): Record<Name, typeof maybeNumber> {
  return Object.fromEntries(names.map((name) => [name, maybeNumber])) as Record<Name, typeof maybeNumber>;
}

export const accountSchema = z
  .object({ ...numberFields(ACCOUNT_PARTS), wallW: z.number(), leakW: z.number() })
  .describe('What measuredW is made of. The wall and the leak are the loss, reconciledW.');

const explanation = z.object({
  what: z.enum(['leak', 'meter', 'thermometer', 'insulation']),
  tag: maybeText,
  section: maybeText,
  probability: z.number(),
});

export const windowSchema = z.object({
  line: z.string(),
  start: time,
  end: time,
  quality: z.enum(['good', 'partial', 'missing']),
  reasons: z.array(z.string()),
  ...numberFields(WINDOW_NUMBERS),
  fit: maybeText,
  sections: z.array(
    z.object({
      id: z.string(),
      ...numberFields(['lossW', 'surfaceC']),
      basis: z.enum(['sensor', 'last-night', 'survey', 'design']).nullable(),
      ...numberFields(['baselineW', 'resistanceMKPerW', 'fluidC', 'windAngleFactor']),
    }),
  ),
  account: accountSchema.nullable(),
}) satisfies z.ZodType<WindowRecord>;

const interval = z.tuple([z.number(), z.number()]).nullable();

export const fitSchema = z.object({
  id: z.string(),
  scope: z.string(),
  at: time,
  method: z.enum(['log-linear', 'robust']),
  n: z.number(),
  ...numberFields(['c', 'm']),
  cInterval: interval,
  mInterval: interval,
  ...numberFields(['mStandardError', 'rePivot', 'nuUncertainty', 'r2', 'reMin', 'reMax']),
  adequacy: z.object({ f: z.number(), p: z.number(), adequate: z.boolean() }).nullable(),
  accepted: z.boolean(),
  reasons: z.array(z.string()),
}) satisfies z.ZodType<FitRecord>;

export const alarmSchema = z.object({
  id: z.string(),
  kind: z.enum(ALARM_KINDS),
  line: maybeText,
  section: maybeText,
  tag: maybeText,
  cause: z.enum(['leak-or-meter', 'insulation', 'unknown']).nullable(),
  since: time,
  raisedAt: time,
  clearedAt: maybeTime,
  acknowledgedAt: maybeTime,
  acknowledgedBy: maybeText,
  shelvedUntil: maybeTime,
  acceptedAt: maybeTime,
  ...numberFields(['excessW', 'excessGJ', 'costPerHour']),
  currency: maybeText,
  message: z.string(),
  diagnosis: explanation
    .extend({ what: z.enum([...explanation.shape.what.options, 'undecided']), at: time, others: z.array(explanation) })
    .nullable(),
}) satisfies z.ZodType<AlarmRecord>;

export const statusFields = {
  findings: z.array(z.string()).describe('Losses and gaps that have stood from the first day, and so raise no alarm.'),
  caveats: z.array(z.string()).describe("What can't be known or watched on this line, and why."),
};
