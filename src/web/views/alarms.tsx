import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { AlarmReply, ListedAlarm } from '../../http/types.js';
import { apiPath } from '../common/api.js';
import { UNKNOWN } from '../common/format.js';
import { type Resource, useApi, useFormat, useSite } from '../common/hooks.js';
import { useLive, useNowMs } from '../common/live.js';
import { href, type ViewProps } from '../common/router.js';
import { useShared } from '../common/shared-value.js';
import { stoodMs } from '../common/standing.js';
import { AlarmButtons, actionCount } from '../components/alarm-actions.js';
import { AlarmBadge, AlarmList, isSounding, placeOf, stateText, toneOf } from '../components/alarm-list.js';
import { DownloadButton } from '../components/controls.js';
import { Card, Empty, Loaded, Page, Stat } from '../components/layout.js';
import { useLine } from '../components/line-parts.js';
import { type Column, Table } from '../components/table.js';
import { alarmLabel, shortDiagnosis } from '../components/words.js';
import { Diagnosis } from './alarms/diagnosis.js';
import { Evidence } from './alarms/evidence.js';

const HISTORY_LENGTH = 200;
const REFRESH_MS = 10_000;
const DONE = { acknowledge: 'Acknowledged', shelve: 'Shelved', unshelve: 'Unshelved', accept: 'Accepted as normal' };

/** Fetched again at once when an active alarm changes its state, and when someone here acts on one. */
function useAlarmApi<Data>(path: string): Resource<Data> {
  const resource = useApi<Data>(path, { everyMs: REFRESH_MS });
  const states = useLive()
    .data?.alarms.map(({ id, state }) => id + state)
    .join();
  useEffect(resource.reload, [states, useShared(actionCount)]);
  return resource;
}

function History(): VNode {
  const format = useFormat();
  const history = useAlarmApi<ListedAlarm[]>(apiPath(['alarms'], { active: false, limit: HISTORY_LENGTH }));
  const columns: Column<ListedAlarm>[] = [
    { title: 'Raised', cell: ({ id, raisedAt }) => <a href={href('alarms', id)}>{format.dateTime(raisedAt)}</a> },
    { title: 'Kind', cell: (alarm) => alarmLabel(alarm)[0] },
    { title: 'Where', cell: (alarm) => placeOf(alarm) || UNKNOWN },
    { title: 'Outcome', minor: true, cell: (alarm) => stateText(alarm, format) },
    { title: 'Acknowledged by', minor: true, cell: ({ acknowledgedBy }) => acknowledgedBy ?? UNKNOWN },
    {
      title: 'Lasted',
      numeric: true,
      cell: ({ since, clearedAt }) => format.duration(Date.parse(clearedAt ?? since) - Date.parse(since)),
    },
    {
      title: 'Excess',
      unit: format.unit('energy'),
      numeric: true,
      minor: true,
      cell: ({ excessGJ }) => format.value('energy', excessGJ),
    },
  ];
  const cut = history.data?.length === HISTORY_LENGTH;
  return (
    <Card title="History" hint={cut && `The last ${HISTORY_LENGTH}. The CSV has them all.`}>
      <Loaded from={history}>
        {(rows) =>
          rows.length > 0 ? (
            <Table label="History" columns={columns} rows={rows} rowKey={({ id }) => id} />
          ) : (
            <Empty>No alarm has cleared yet.</Empty>
          )
        }
      </Loaded>
    </Card>
  );
}

function AlarmsList(): VNode {
  const hint = useSite().readOnly && 'This daemon is for viewing only, because it has no token and no accounts.';
  return (
    <Page title="Alarms" hint={hint} actions={<DownloadButton path="/alarms.csv">Download CSV</DownloadButton>}>
      <Loaded from={useLive()}>
        {({ alarms }) => {
          const shelved = alarms.filter((alarm) => !isSounding(alarm));
          return (
            <>
              {alarms.length === shelved.length && <p class="card empty">No active alarms.</p>}
              <AlarmList alarms={alarms.filter(isSounding)} allActions most={Number.POSITIVE_INFINITY} />
              {shelved.length > 0 && <h2>Shelved</h2>}
              <AlarmList alarms={shelved} allActions most={Number.POSITIVE_INFINITY} />
            </>
          );
        }}
      </Loaded>
      <History />
    </Page>
  );
}

function Alarm({ alarm }: { alarm: AlarmReply }): VNode {
  const format = useFormat();
  const nowMs = useNowMs();
  const lines = useLive().data?.lines ?? [];
  const line = useLine(alarm.line ?? '');
  const { cause, diagnosis, excessW, excessGJ, costPerHour, currency, since, clearedAt } = alarm;
  const lasted = format.duration(stoodMs(alarm, lines, nowMs));
  const events = [
    { at: alarm.raisedAt, what: 'Raised', by: '', note: null },
    ...alarm.actions.map(({ action, ...rest }) => ({ ...rest, what: DONE[action] })),
    ...(clearedAt && alarm.state === 'cleared' ? [{ at: clearedAt, what: 'Cleared', by: '', note: null }] : []),
  ].sort((a, b) => a.at.localeCompare(b.at));
  const columns: Column<(typeof events)[number]>[] = [
    { title: 'When', cell: ({ at }) => format.dateTime(at) },
    { title: 'What', cell: ({ what }) => what },
    { title: 'Who', cell: ({ by }) => by },
    { title: 'Note', cell: ({ note }) => note },
  ];
  return (
    <>
      <section class={`card stack flagged ${toneOf(alarm)} ${alarm.state}`} aria-label="Alarm">
        <header class="heading">
          <div class="row">
            <AlarmBadge alarm={alarm} /> <span class="state">{stateText(alarm, format)}</span>
          </div>
          <AlarmButtons alarm={alarm} all />
        </header>
        <p class="message">{alarm.message}</p>
        <dl class="stats">
          <Stat label={clearedAt ? 'Lasted' : 'Standing for'} value={lasted} note={`since ${format.dateTime(since)}`} />
          {(cause || diagnosis) && <Stat label="Likely cause" value={shortDiagnosis(alarm)} />}
          {excessW !== null && (
            <Stat
              label={diagnosis?.tag ? 'Shift of the balance' : 'Above normal'}
              note={diagnosis?.tag && 'an error, and no loss'}
              value={format.value('power', excessW)}
              unit={format.unit('power')}
            />
          )}
          {costPerHour !== null && <Stat label="Cost" value={format.money(costPerHour, '')} unit={`${currency}/h`} />}
          {excessGJ !== null && (
            <Stat label="Excess in all" value={format.value('energy', excessGJ)} unit={format.unit('energy')} />
          )}
        </dl>
        {alarm.tag !== null && <a href={href('tags', alarm.tag)}>Open tag {alarm.tag}</a>}
      </section>
      <Diagnosis alarm={alarm} />
      {line && <Evidence alarm={alarm} line={line} />}
      <Card title="Who did what">
        <Table label="Who did what" columns={columns} rows={events} rowKey={({ at, what }) => at + what} />
      </Card>
    </>
  );
}

function OneAlarm({ id }: { id: string }): VNode {
  const resource = useAlarmApi<AlarmReply>(apiPath(['alarms', id]));
  const place = resource.data && placeOf(resource.data);
  return (
    <Page title={place ? `Alarm on ${place}` : 'Alarm'} actions={<a href={href('alarms')}>All alarms</a>}>
      <Loaded from={resource}>{(alarm) => <Alarm alarm={alarm} />}</Loaded>
    </Page>
  );
}

export function AlarmsView({ path: [id] }: ViewProps): VNode {
  return id === undefined ? <AlarmsList /> : <OneAlarm id={id} />;
}
