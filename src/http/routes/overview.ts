import { z } from 'zod';
import { iso } from '../../base/time.js';
import { isInstrumentError } from '../../monitor/alarms/alarm.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import { hasReason } from '../../monitor/windows/reasons.js';
import type { Api } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import type { Costs } from '../common/cost.js';
import { costFields, costOf } from '../common/cost.js';
import { paced, shared } from '../common/pacing.js';
import type { GetPresent, LineNow } from '../common/present.js';
import { accountSchema, maybeTime, numberFields, statusFields, time } from '../common/records.js';
import { totalsOf, totalsSchema } from '../common/totals.js';
import { type ListedAlarm, listedAlarm, listedAlarmSchema } from './alarms.js';
import { troubleSchema, troublesOf } from './health.js';

const FIGURES = [
  'reconciledW',
  'reconciledUncertaintyW',
  'ventedW',
  'measuredW',
  'measuredUncertaintyW',
  'expectedW',
  'modelW',
  'modelUncertaintyW',
  'baselineW',
  'airC',
  'windMPerS',
] as const;

const stateSchema = z.enum([
  'alarm',
  'no-data',
  'stale',
  'incomplete',
  'instrument',
  'shelved',
  'out-of-service',
  'learning',
  'normal',
]);

const lineSchema = z.object({
  id: z.string(),
  state: stateSchema.describe('The first of these that applies. Any excess-loss or insulation alarm gives "alarm".'),
  diagnosedState: stateSchema.describe(
    'The same, but an alarm that is put down to a meter or a thermometer gives "instrument".',
  ),
  stale: z.boolean().describe('Whether the figures are from the past, because nothing comes in.'),
  open: z.boolean().describe('Whether the figures are those of the open window, so far.'),
  start: maybeTime,
  end: maybeTime,
  reasons: z.array(z.string()),
  ...numberFields(FIGURES),
  account: accountSchema.nullable(),
  ...costFields,
  learnedShare: z.number(),
  ...statusFields,
});

const overviewSchema = z.object({
  at: time,
  troubles: z.array(troubleSchema),
  totals: totalsSchema,
  lines: z.array(lineSchema),
  alarms: z.array(listedAlarmSchema).describe('Those that have not cleared, newest first.'),
});

export type OverviewReply = z.output<typeof overviewSchema>;
export type OverviewLine = z.output<typeof lineSchema>;

const isExcess = ({ kind }: ListedAlarm): boolean => kind === 'excess-loss' || kind === 'insulation';
const isLoss = (alarm: ListedAlarm): boolean => isExcess(alarm) && !isInstrumentError(alarm);

function stateOf(
  { shown, stale, status }: LineNow,
  alarms: readonly ListedAlarm[],
  isAlarm: (alarm: ListedAlarm) => boolean,
): OverviewLine['state'] {
  const sounding = alarms.filter(({ state }) => state !== 'shelved');
  if (sounding.some(isAlarm)) return 'alarm';
  if (!shown) return 'no-data';
  if (stale) return 'stale';
  if (shown.quality === 'missing') return 'incomplete';
  if (sounding.length > 0) return 'instrument';
  if (alarms.length > 0) return 'shelved';
  if (hasReason(shown, 'out-of-service')) return 'out-of-service';
  return status.learning ? 'learning' : 'normal';
}

function figuresOf(window: LineWindow | undefined): Pick<OverviewLine, (typeof FIGURES)[number]> {
  return Object.fromEntries(FIGURES.map((name) => [name, window?.[name] ?? null])) as ReturnType<typeof figuresOf>;
}

function summary(now: LineNow & Costs, alarms: readonly ListedAlarm[]): OverviewLine {
  const { line, shown, open, stale, status, costPerHour, reconciledCostPerHour, currency } = now;
  return {
    id: line.id,
    state: stateOf(now, alarms, isExcess),
    diagnosedState: stateOf(now, alarms, isLoss),
    stale,
    open,
    start: shown ? iso(shown.startMs) : null,
    end: shown ? iso(shown.endMs) : null,
    reasons: shown?.reasons ?? [],
    ...figuresOf(shown),
    account: shown?.account ?? null,
    costPerHour,
    reconciledCostPerHour,
    currency,
    learnedShare: status.learnedShare,
    findings: status.findings,
    caveats: status.caveats,
  };
}

/** Every open page asks for this all the time, so its text is made once for all. Returns what discards that text. */
export function overviewRoutes(api: Api, context: ApiContext, present: GetPresent): () => void {
  const { store, health } = context;
  const make = async (): Promise<string> => {
    const lines: (LineNow & Costs)[] = [];
    for await (const now of paced((await present()).lines.values()))
      lines.push({ ...now, ...costOf(context, now.line, now.shown) });
    const alarms = store.alarms.active().map(listedAlarm).reverse();
    const byLine = new Map<string | null, ListedAlarm[]>();
    for (const alarm of alarms) byLine.set(alarm.line, [...(byLine.get(alarm.line) ?? []), alarm]);
    const overview: OverviewReply = {
      at: iso(Date.now()),
      troubles: troublesOf(health),
      totals: totalsOf(lines),
      lines: lines.map((now) => summary(now, byLine.get(now.line.id) ?? [])),
      alarms,
    };
    return JSON.stringify(overviewSchema.parse(overview));
  };
  let text = shared(make);
  api.get(
    '/overview',
    {
      schema: {
        summary: "Each line's state and present loss, the active alarms, and the daemon's troubles",
        tags: ['site'],
        response: { 200: overviewSchema },
      },
    },
    // Fastify sends a text of this type as it is.
    async (_request, reply) => reply.type('application/json').send((await text()) as never),
  );
  return () => {
    text = shared(make);
  };
}
