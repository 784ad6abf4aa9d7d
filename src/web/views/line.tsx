import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { LineReply } from '../../http/types.js';
import { apiPath } from '../common/api.js';
import { useApi, useFormat, useSite } from '../common/hooks.js';
import { LIVE_MS, useLive } from '../common/live.js';
import type { ViewProps } from '../common/router.js';
import { AlarmList } from '../components/alarm-list.js';
import { Card, Loaded, NotFound, Notice, Page } from '../components/layout.js';
import { Freshness, LineFigures, LinePicker, type SiteLine, StateBadge, useLine } from '../components/line-parts.js';
import { middleOf } from '../components/trend-option.js';
import { explainReasons } from '../components/words.js';
import { AccountBreakdown, BalanceBreakdown, ModelBreakdown } from './line/breakdown.js';
import { Sections } from './line/sections.js';
import { Streams } from './line/streams.js';
import { Trends } from './line/trends.js';

interface WindowProps {
  line: SiteLine;
  detail: LineReply;
  /** Whether the view follows the present. */
  following: boolean;
  onPick(at: string | null): void;
}

function WindowHeading({ detail: { window, open, previous, next }, following, onPick }: WindowProps): VNode {
  const format = useFormat();
  const seconds = useSite().windowS % 60 !== 0;
  const start = `${format.date(window?.start)} ${format.time(window?.start, seconds)}`;
  return (
    <header class="heading part">
      <div>
        <h2>
          {open
            ? `The open window, since ${start}`
            : `The window from ${start} to ${format.time(window?.end, seconds)}`}
        </h2>
        <p class="hint">Click a trend to look at another moment.</p>
      </div>
      <div class="row">
        <button type="button" disabled={!previous} onClick={() => onPick(previous)}>
          Previous
        </button>
        <button type="button" disabled={following} onClick={() => onPick(next)}>
          Next
        </button>
        <button type="button" aria-pressed={following} onClick={() => onPick(null)}>
          Latest
        </button>
      </div>
    </header>
  );
}

function WindowDetail(props: WindowProps): VNode | null {
  const { detail, following } = props;
  // A past window has the sections of its time.
  const line = { ...props.line, sections: detail.sections };
  const { window } = detail;
  const alarms = useLive().data?.alarms ?? [];
  if (!window) return null;
  const notes = explainReasons(window.reasons);
  return (
    <>
      <WindowHeading {...props} />
      {detail.outdated && (
        <Notice tone="warning">
          This window was calculated from other streams than those below, so they don't add up to its balance.
        </Notice>
      )}
      {notes.length > 0 && <Notice tone={window.quality === 'missing' ? 'doubt' : 'plain'}>{notes.join('\n')}</Notice>}
      <AccountBreakdown window={window} />
      <div class="columns">
        {line.hasBalance && <BalanceBreakdown window={window} meterOffsetShare={detail.meterOffsetShare} />}
        {line.hasModel && <ModelBreakdown window={window} line={line} />}
      </div>
      {line.hasModel && <Sections line={line} window={window} detail={detail} alarms={following ? alarms : []} />}
      {line.hasBalance && <Streams window={window} streams={detail.streams} unmetered={detail.unmetered} />}
    </>
  );
}

function Line({ line }: { line: SiteLine }): VNode {
  const overview = useLive().data;
  const now = overview?.lines.find(({ id }) => id === line.id);
  const [at, setAt] = useState<string | null>(null);
  const detail = useApi<LineReply>(apiPath(['lines', line.id], { at }), {
    everyMs: at === null ? LIVE_MS : undefined,
    keep: true,
  });
  const { window, open = false, reconciledCostPerHour = null } = detail.data ?? {};
  // The headline and its explanation come from one reply, so that they agree to the last digit.
  const figures =
    now && at === null && window && window.start >= (now.start ?? '')
      ? { ...now, ...window, open, reconciledCostPerHour }
      : now;
  return (
    <>
      <AlarmList alarms={overview?.alarms.filter((alarm) => alarm.line === line.id) ?? []} />
      {now && figures && (
        <Card title={now.stale ? 'Last known' : 'Now'} actions={<StateBadge line={now} />}>
          <LineFigures line={figures} />
          <Freshness line={figures} of={line} />
          {now.findings.map((finding) => (
            <Notice key={finding}>Finding: {finding}</Notice>
          ))}
          {now.caveats.map((caveat) => (
            <p key={caveat} class="hint">
              {caveat}
            </p>
          ))}
        </Card>
      )}
      {now && <Trends line={line} cursorMs={at !== null && window ? middleOf(window) : undefined} onPick={setAt} />}
      <Loaded from={detail}>
        {(data) => <WindowDetail line={line} detail={data} following={at === null} onPick={setAt} />}
      </Loaded>
    </>
  );
}

export function LineView({ path: [id] }: ViewProps): VNode {
  const line = useLine(id);
  if (!line) return <NotFound>The plant has no line "{id}".</NotFound>;
  return (
    <Page title={`Line ${line.id}`} actions={<LinePicker view="lines" id={line.id} />}>
      <Line key={line.id} line={line} />
    </Page>
  );
}
