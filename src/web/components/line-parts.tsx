/** What the overview and a line's own view both show. */
import type { VNode } from 'preact';
import type { OverviewLine, SiteReply } from '../../http/types.js';
import type { Format } from '../common/format.js';
import { useFormat, useSite } from '../common/hooks.js';
import { useLive, useNowMs } from '../common/live.js';
import { navigate } from '../common/router.js';
import { toneOf } from './alarm-list.js';
import { Choice } from './controls.js';
import { Badge, Stat } from './layout.js';
import { LINE_STATES, lackingTags, shortDiagnosis } from './words.js';

type Maybe = number | null | undefined;

/** For rounding only: what an ordinary flow meter is good for. */
const VENT_ACCURACY = 0.03;

export type SiteLine = SiteReply['lines'][number];

export function StateBadge({ line }: { line: OverviewLine }): VNode {
  const format = useFormat();
  const [text, tone] = LINE_STATES[line.diagnosedState];
  const alarms = useLive().data?.alarms.filter((alarm) => alarm.line === line.id && toneOf(alarm) === tone) ?? [];
  const causes = alarms.map((alarm) => shortDiagnosis(alarm).replace(/^./, (first) => first.toLowerCase()));
  return (
    <span class={alarms.some(({ state }) => state === 'unacknowledged') ? 'row unacknowledged' : 'row'}>
      <Badge tone={tone}>
        {line.diagnosedState === 'alarm' ? `${text}: ${[...new Set(causes)].join(', ')}` : text}{' '}
        {line.diagnosedState === 'learning' && format.percent(line.learnedShare)}
      </Badge>
      {line.stale && line.diagnosedState !== 'stale' && <Badge tone="doubt">{LINE_STATES.stale[0]}</Badge>}
    </span>
  );
}

type Loss = Pick<OverviewLine, 'reconciledW' | 'reconciledUncertaintyW'>;

interface LossProps {
  loss: Loss;
  parts: { wallW: number | null; leakW: number | null } | null;
  ventedW: number | null;
  costs: readonly { currency: string; reconciledCostPerHour: number | null; note?: string }[];
  note?: string;
}

/** The loss with its range and its cost, then its parts. Goes inside `<dl class="stats">`. */
export function LossStats({ loss, parts, ventedW, costs, note }: LossProps): VNode {
  const format = useFormat();
  const unit = format.unit('power');
  const known = (watts: Maybe): ReturnType<Format['known']> =>
    format.known('power', watts, loss.reconciledUncertaintyW);
  const { value, margin } = known(loss.reconciledW);
  return (
    <>
      <Stat lead label="Loss" value={value} unit={unit} note={[margin, note].filter(Boolean).join(', ')} />
      {costs.map(({ currency, reconciledCostPerHour, note }) => (
        <Stat
          key={currency}
          label="Cost"
          value={format.cost(reconciledCostPerHour, loss.reconciledW, loss.reconciledUncertaintyW)}
          unit={`${currency}/h`}
          note={note}
        />
      ))}
      <Stat label="Wall" value={known(parts?.wallW).value} unit={unit} />
      <Stat label="Leak" value={known(parts?.leakW).value} unit={unit} />
      {Boolean(ventedW) && (
        <Stat
          label="Vented"
          value={format.known('power', ventedW, VENT_ACCURACY * (ventedW ?? 0)).value}
          unit={unit}
          note="besides the loss"
        />
      )}
    </>
  );
}

export function LineFigures({ line }: { line: OverviewLine }): VNode {
  const format = useFormat();
  const { currency, reconciledCostPerHour, account, ventedW, reconciledW, measuredW } = line;
  const balance = format.known('power', measuredW, line.measuredUncertaintyW);
  return (
    <dl class={line.stale ? 'stats loss out-of-date' : 'stats loss'}>
      <LossStats
        loss={line}
        parts={account}
        ventedW={ventedW}
        costs={currency === null ? [] : [{ currency, reconciledCostPerHour }]}
      />
      {reconciledW === null && measuredW !== null && (
        <Stat label="Measured" value={balance.value} unit={format.unit('power')} note={balance.margin} />
      )}
    </dl>
  );
}

const MOST_NAMED = 4;

/** Which time the figures are for, and what they lack. */
export function Freshness({ line, of }: { line: OverviewLine; of: SiteLine }): VNode {
  const format = useFormat();
  const nowMs = useNowMs();
  const seconds = useSite().windowS % 60 !== 0;
  if (line.start === null || line.end === null) return <p class="hint">None of this line's tags has had a value.</p>;
  if (line.stale) {
    const age = format.duration(nowMs - Date.parse(line.end));
    return (
      <p class="hint">
        <strong>
          No data for {age}. These figures are from {format.dateTime(line.end)}.
        </strong>
      </p>
    );
  }
  // A tag that failed for only a part of the window has still given a figure.
  const unknown = (of.hasBalance && line.measuredW === null) || (of.hasModel && line.modelW === null);
  const lacking = unknown ? lackingTags(line.reasons) : [];
  const more = lacking.length > MOST_NAMED ? ` and ${lacking.length - MOST_NAMED} more` : '';
  const start = format.time(line.start, seconds);
  return (
    <p class="hint">
      {line.open ? `Mean since ${start} (open window).` : `Mean of ${start} to ${format.time(line.end, seconds)}.`}{' '}
      {lacking.length > 0 && (
        <strong>{`No usable value from ${lacking.slice(0, MOST_NAMED).join(', ')}${more}.`}</strong>
      )}
    </p>
  );
}

const MOST_BUTTONS = 6;

/** Goes to the same view of another line. */
export function LinePicker({ view, id }: { view: string; id: string }): VNode | null {
  const { lines } = useSite();
  if (lines.length === 1) return null;
  if (lines.length <= MOST_BUTTONS) {
    const options = lines.map((line) => [line.id, line.id] as const);
    return <Choice label="Line" options={options} value={id} onChange={(chosen) => navigate(view, chosen)} />;
  }
  return (
    <select aria-label="Line" value={id} onChange={(event) => navigate(view, event.currentTarget.value)}>
      {lines.map((line) => (
        <option key={line.id}>{line.id}</option>
      ))}
    </select>
  );
}

/** The line that a view's path names; without one, the first. */
export function useLine(id: string | undefined): SiteLine | undefined {
  const { lines } = useSite();
  return id === undefined ? lines[0] : lines.find((line) => line.id === id);
}
