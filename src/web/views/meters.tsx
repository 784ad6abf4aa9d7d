import type { VNode } from 'preact';
import { suspectsOf } from '../../base/suspects.js';
import { MINUTE_MS } from '../../base/time.js';
import type { MeterReply } from '../../http/types.js';
import { useApi, useFormat } from '../common/hooks.js';
import { useLive } from '../common/live.js';
import { href } from '../common/router.js';
import { toneOf } from '../components/alarm-list.js';
import { DownloadButton } from '../components/controls.js';
import { faultOf, gravest } from '../components/diagram/marks.js';
import { Badge, Card, Loaded, Page } from '../components/layout.js';
import { type Column, Table } from '../components/table.js';

const NAMES: Column<MeterReply>[] = [
  {
    title: 'Meter',
    cell: ({ tag }) => <a href={href('tags', tag)}>{tag}</a>,
  },
  { title: 'Lines', cell: ({ lines }) => lines.join(', ') },
];

function Checked({ meters }: { meters: readonly MeterReply[] }): VNode {
  const format = useFormat();
  const alarms = useLive().data?.alarms ?? [];
  const most = Math.max(...meters.map(({ error, errorUncertainty }) => Math.abs(error) + errorUncertainty));
  const at = (share: number): string => `${50 + (50 * share) / most}%`;
  const verdict = ({ tag, error, errorUncertainty }: MeterReply): VNode => {
    const alarm = gravest(alarms, (each) => faultOf(each).tag === tag || (suspectsOf(each)?.includes(tag) ?? false));
    const side = Math.abs(error) <= errorUncertainty ? undefined : error < 0 ? 'Reads low' : 'Reads high';
    if (!alarm) return side ? <strong>{side}</strong> : <span class="muted">No error shown</span>;
    return (
      <a href={href('alarms', alarm.id)}>
        <Badge tone={toneOf(alarm)}>{side ?? 'Suspected'}</Badge>
      </a>
    );
  };
  const columns: Column<MeterReply>[] = [
    NAMES[0] as Column<MeterReply>,
    { ...(NAMES[1] as Column<MeterReply>), minor: true },
    {
      title: 'Error',
      unit: 'of reading',
      numeric: true,
      cell: ({ error, errorUncertainty }) => (
        <>
          {format.percent(error, 1).replace(/^(?=.*[1-9])(?=\d)/, '+')}{' '}
          <small class="margin">± {format.percent(errorUncertainty, 1)}</small>
        </>
      ),
    },
    {
      title: 'Range',
      minor: true,
      cell: ({ error, errorUncertainty }) => (
        <div class="interval" aria-hidden="true">
          <span class="range" style={{ left: at(error - errorUncertainty), right: at(-error - errorUncertainty) }} />
        </div>
      ),
    },
    { title: 'Verdict', cell: verdict },
  ];
  return (
    <Card
      title="Estimated errors"
      hint="Each against the other meters of its lines, with its 95 % range. An error common to them all can't be seen. The loss is already corrected for these."
    >
      <Table label="Estimated errors" columns={columns} rows={meters} rowKey={({ tag }) => tag} />
    </Card>
  );
}

export function MetersView(): VNode {
  const meters = useApi<MeterReply[]>('/meters', { everyMs: MINUTE_MS });
  return (
    <Page title="Meters" actions={<DownloadButton path="/meters.csv">Download CSV</DownloadButton>}>
      <Loaded from={meters}>
        {(all) => {
          const [checked, unchecked] = [
            all.filter(({ checkable }) => checkable),
            all.filter(({ checkable }) => !checkable),
          ];
          return (
            <>
              {all.length === 0 && (
                <p class="card empty">No line has shown a balance yet, so no meter has been judged.</p>
              )}
              {checked.length > 0 && <Checked meters={checked} />}
              {unchecked.length > 0 && (
                <Card
                  title="Can't be checked"
                  hint="Their flow is too small to show in the balance, or their line has no balance that could show an error."
                >
                  <Table label="Can't be checked" columns={NAMES} rows={unchecked} rowKey={({ tag }) => tag} />
                </Card>
              )}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}
