import { z } from 'zod';
import { ALARM_ACTION_ROLES } from '../../base/roles.js';
import { HOUR_MS, iso } from '../../base/time.js';
import { type Alarm, type AlarmAction, alarmRecord } from '../../monitor/alarms/alarm.js';
import { actOnAlarm, canBeAccepted, LONGEST_SHELVING_MS } from '../../pipeline/record/alarm-actions.js';
import { personSchema } from '../access/gate.js';
import { type Api, lineNamed } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { csvResponse, sendCsv } from '../common/csv.js';
import { HttpError } from '../common/errors.js';
import { idParams, LONGEST_DAYS, spanFields, spanOf, whole } from '../common/query.js';
import { alarmSchema, maybeText, time } from '../common/records.js';

export const listedAlarmSchema = alarmSchema.extend({
  state: z.enum(['unacknowledged', 'acknowledged', 'shelved', 'cleared', 'accepted']),
  acceptable: z.boolean().describe('Whether its state can be accepted as the new normal.'),
});

const ACTIONS = {
  acknowledge: 'Note that a person has seen an alarm',
  shelve: 'Silence an alarm for a time',
  unshelve: "End an alarm's shelving",
  accept: "Accept an alarm's state as the new normal, which clears it",
} satisfies Record<AlarmAction['action'], string>;

const ACTION_NAMES = Object.keys(ACTIONS) as AlarmAction['action'][];

const detailSchema = listedAlarmSchema.extend({
  actions: z
    .array(z.object({ action: z.enum(ACTION_NAMES), by: z.string(), at: time, note: maybeText }))
    .describe('Who did what, oldest first.'),
});

export type ListedAlarm = z.output<typeof listedAlarmSchema>;
export type AlarmReply = z.output<typeof detailSchema>;

const actionSchema = z.strictObject(
  {
    by: personSchema.optional().describe('Who does it. Needed from a caller who has not signed in, and else ignored.'),
    note: z.string().trim().max(1000).nullish(),
  },
  { error: ({ code }) => (code === 'invalid_type' ? 'Send JSON such as {"by": "Control room"}.' : undefined) },
);

const LONGEST_HOURS = LONGEST_SHELVING_MS / HOUR_MS;
const HOURS = `Say for how long: a number of hours, more than 0 and up to ${LONGEST_HOURS}.`;
const shelvingSchema = actionSchema.extend({
  hours: z.number({ error: HOURS }).positive(HOURS).max(LONGEST_HOURS, HOURS),
});

function stateOf(alarm: Alarm, nowMs: number): ListedAlarm['state'] {
  if (alarm.clearedAtMs !== null) return alarm.acceptedAtMs === null ? 'cleared' : 'accepted';
  if ((alarm.shelvedUntilMs ?? 0) > nowMs) return 'shelved';
  return alarm.acknowledgedAtMs === null ? 'unacknowledged' : 'acknowledged';
}

export function listedAlarm(alarm: Alarm): ListedAlarm {
  const acceptable = alarm.clearedAtMs === null && canBeAccepted(alarm);
  return { ...alarmRecord(alarm), state: stateOf(alarm, Date.now()), acceptable };
}

function listRoutes(api: Api, { plant, store }: ApiContext): void {
  const filter = z.strictObject({
    active: z.enum(['true', 'false']).optional().describe('Only those that have not cleared, or only those that have.'),
    line: z.string().optional(),
    ...spanFields(plant.site.timezone),
  });
  const find = ({ active, line, ...range }: z.output<typeof filter>): Alarm[] => {
    if (line !== undefined) lineNamed(plant, line);
    const span = spanOf(range, LONGEST_DAYS);
    // A source's clock may run ahead of ours, and an alarm's time with it.
    if (range.to === undefined) span.endMs = Number.MAX_SAFE_INTEGER;
    return (active === 'true' ? store.alarms.active() : store.alarms.between(span))
      .filter((alarm) => alarm.raisedAtMs < span.endMs && (line === undefined || alarm.line === line))
      .filter((alarm) => active !== 'false' || alarm.clearedAtMs !== null)
      .reverse();
  };
  api.get(
    '/alarms',
    {
      schema: {
        summary: 'The alarms that were active at some moment of a range, newest first',
        tags: ['alarms'],
        querystring: filter.extend({ limit: whole(1, 2000, 500) }),
        response: { 200: z.array(listedAlarmSchema) },
      },
    },
    ({ query }) => find(query).slice(0, query.limit).map(listedAlarm),
  );
  api.get(
    '/alarms.csv',
    { schema: { summary: 'The same as CSV', tags: ['alarms'], querystring: filter, response: csvResponse } },
    ({ query }, reply) => sendCsv(reply, plant, 'alarms', alarmSchema, find(query).map(alarmRecord)),
  );
}

/** `onChange` is told after a person has changed an alarm. */
export function alarmRoutes(api: Api, context: ApiContext, onChange: () => void): void {
  const { plant, store, log } = context;
  const detail = (id: string, alarm: Alarm | undefined): AlarmReply => {
    if (!alarm) throw new HttpError(404, `There is no alarm "${id}". /api/v1/alarms lists them.`);
    const actions = store.alarms
      .actionsOn(id)
      .map(({ action, by, atMs, note }) => ({ action, by, at: iso(atMs), note }));
    return { ...listedAlarm(alarm), actions };
  };
  const one = { tags: ['alarms'], params: idParams, response: { 200: detailSchema } };

  listRoutes(api, context);
  api.get('/alarms/:id', { schema: { ...one, summary: 'An alarm, and who did what to it' } }, ({ params: { id } }) =>
    detail(id, store.alarms.get(id)),
  );
  for (const action of ACTION_NAMES) {
    const body: z.ZodType<z.output<typeof actionSchema> & { hours?: number }> =
      action === 'shelve' ? shelvingSchema : actionSchema;
    const config = { access: ALARM_ACTION_ROLES[action] };
    api.post(`/alarms/:id/${action}`, { config, schema: { ...one, summary: ACTIONS[action], body } }, (request) => {
      const { note, hours = 0 } = request.body;
      const by = api.gate.signature(request.caller, request.body.by);
      const alarmId = request.params.id;
      const done = { alarmId, action, by, note: note || null, atMs: Date.now(), forMs: Math.ceil(hours * HOUR_MS) };
      const reply = detail(alarmId, actOnAlarm(plant, store, done));
      log.info({ alarm: alarmId, action, by, address: request.ip }, 'A person acted on an alarm');
      onChange();
      return reply;
    });
  }
}
