import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { DAY_MS } from '../../base/time.js';
import type { OverviewLine, OverviewReply } from '../../http/types.js';
import { formatNumber, UNKNOWN } from '../common/format.js';
import { useFormat, useSite } from '../common/hooks.js';
import { useLive } from '../common/live.js';
import { href } from '../common/router.js';
import { AlarmList, isSounding } from '../components/alarm-list.js';
import { Card, Empty, Loaded, Notice, Page, Stat } from '../components/layout.js';
import { Freshness, LineFigures, LossStats, type SiteLine, StateBadge } from '../components/line-parts.js';
import { type Column, Table } from '../components/table.js';
import { LOSS_TRACES, TrendChart } from '../components/trend-chart.js';
import { useLatestSpan, useTrend } from '../components/use-trend.js';
import { LINE_STATES } from '../components/words.js';
import { Heat } from './overview/heat.js';
import { SiteDiagram } from './overview/site-diagram.js';
import { MOST_DRAWN } from './overview/site-layout.js';

const MOST_ALARM_TILES = 3;
const MOST_ALARMS = 4;

function Tile({ line, of }: { line: OverviewLine; of: SiteLine }): VNode {
  const trend = useTrend(line.id, useLatestSpan(line.id, DAY_MS), 144).data;
  const remarks = line.findings.length + line.caveats.length;
  return (
    <section class={`card tile ${LINE_STATES[line.diagnosedState][1]}`} aria-label={`Line ${line.id}`}>
      <header class="heading">
        <h2>
          <a href={href('lines', line.id)}>{line.id}</a>
        </h2>
        <StateBadge line={line} />
      </header>
      <LineFigures line={line} />
      <div class="day">
        {trend && <TrendChart {...trend} label={`${line.id}: loss over 24 hours`} traces={LOSS_TRACES} heightRem={7} />}
      </div>
      <footer class="row">
        <Freshness line={line} of={of} />
        {remarks > 0 && (
          <a class="hint" href={href('lines', line.id)} title={[...line.findings, ...line.caveats].join('\n')}>
            {remarks} {remarks === 1 ? 'remark' : 'remarks'}
          </a>
        )}
      </footer>
    </section>
  );
}

/** A sum leaves out stale and unknown values, and says so. */
function Totals({ lines, totals }: Pick<OverviewReply, 'lines' | 'totals'>): VNode {
  const format = useFormat();
  const { hasWeather } = useSite();
  const only = (count: number): string | undefined =>
    count === 0 ? 'no current data' : count < lines.length ? `only ${count} of ${lines.length} lines` : undefined;
  const { reconciledW, suppliedW, ventedW } = totals;
  const costs = totals.costs.map((cost) => ({ ...cost, note: only(cost.lines) }));
  const weather = lines.find(({ airC, stale }) => !stale && airC !== null);
  return (
    <dl class="card stats loss totals" aria-label="Site">
      <LossStats loss={totals} parts={totals} ventedW={ventedW} costs={costs} note={only(totals.lines)} />
      {reconciledW !== null && suppliedW !== null && suppliedW > 0 && totals.lines === lines.length && (
        <Stat
          label="Share lost"
          value={formatNumber((100 * reconciledW) / suppliedW, 1)}
          unit="%"
          note="of the heat supplied"
        />
      )}
      {hasWeather && (
        <>
          <Stat label="Air" value={format.value('temperature', weather?.airC)} unit={format.unit('temperature')} />
          <Stat label="Wind" value={format.value('speed', weather?.windMPerS, 1)} unit={format.unit('speed')} />
        </>
      )}
    </dl>
  );
}

const URGENCY = Object.keys(LINE_STATES);

function LineTable({ lines }: { lines: readonly OverviewLine[] }): VNode {
  const format = useFormat();
  const [search, setSearch] = useState('');
  const rows = lines
    .filter(({ id }) => id.toLowerCase().includes(search.trim().toLowerCase()))
    .sort((a, b) => URGENCY.indexOf(a.diagnosedState) - URGENCY.indexOf(b.diagnosedState));
  const dated = (line: OverviewLine, text: string): VNode => (
    <span class={line.stale ? 'out-of-date' : ''}>{text}</span>
  );
  const known = (line: OverviewLine, watts: number | null | undefined): ReturnType<typeof format.known> =>
    format.known('power', watts, line.reconciledUncertaintyW);
  const power = (title: string, text: (line: OverviewLine) => string | undefined): Column<OverviewLine> => ({
    title,
    unit: format.unit('power'),
    numeric: true,
    minor: title !== 'Loss',
    cell: (line) => dated(line, text(line) ?? ''),
  });
  const columns: Column<OverviewLine>[] = [
    { title: 'Line', cell: ({ id }) => <a href={href('lines', id)}>{id}</a> },
    { title: 'State', cell: (line) => <StateBadge line={line} /> },
    power('Loss', (line) => known(line, line.reconciledW).value),
    power('Range', (line) => known(line, line.reconciledW).margin),
    power('Wall', (line) => known(line, line.account?.wallW).value),
    power('Leak', (line) => known(line, line.account?.leakW).value),
    {
      title: 'Cost',
      numeric: true,
      minor: true,
      cell: (line) =>
        dated(
          line,
          line.reconciledCostPerHour === null
            ? UNKNOWN
            : `${format.cost(line.reconciledCostPerHour, line.reconciledW, line.reconciledUncertaintyW)} ${line.currency}/h`,
        ),
    },
  ];
  const finder = (
    <input
      type="search"
      aria-label="Find a line"
      placeholder="Find a line"
      onInput={(event) => setSearch(event.currentTarget.value)}
    />
  );
  return (
    <Card title="Lines" hint="The most urgent first." actions={finder}>
      {rows.length > 0 ? (
        <Table label="Lines" columns={columns} rows={rows} rowKey={({ id }) => id} />
      ) : (
        <Empty>No line has that in its name.</Empty>
      )}
    </Card>
  );
}

function Overview(overview: OverviewReply): VNode {
  const { lines, alarms, troubles, totals } = overview;
  const known = new Map(useSite().lines.map((line) => [line.id, line]));
  const many = lines.length > MOST_DRAWN;
  const tiled = many
    ? lines.filter(({ diagnosedState }) => diagnosedState === 'alarm').slice(0, MOST_ALARM_TILES)
    : lines;
  const sounding = alarms.filter(isSounding);
  const unannounced = troubles.filter(({ problem }) => !alarms.some(({ message }) => message.includes(problem)));
  return (
    <>
      {unannounced.map(({ part, problem }) => (
        <Notice key={part} tone="warning">
          <strong>{part.replace(':', ' ')}:</strong> {problem}
        </Notice>
      ))}
      <Totals lines={lines} totals={totals} />
      <div class={many ? 'stack' : `stack site-and-lines ${sounding.length > 0 ? 'with-alarms' : ''}`}>
        <AlarmList alarms={sounding} most={MOST_ALARMS} />
        <SiteDiagram overview={overview} />
        <div class="tiles">
          {tiled.map((line) => {
            const of = known.get(line.id);
            return of && <Tile key={line.id} line={line} of={of} />;
          })}
        </div>
      </div>
      <Heat />
      {many && <LineTable lines={lines} />}
    </>
  );
}

export function OverviewView(): VNode {
  const live = useLive();
  const count = live.data?.alarms.filter(isSounding).length;
  const shelved = (live.data?.alarms.length ?? 0) - (count ?? 0);
  const summary = count !== undefined && (
    <a href={href('alarms')} class="muted">
      {count || 'No'} active {count === 1 ? 'alarm' : 'alarms'}
      {shelved > 0 && `, ${shelved} shelved`}
    </a>
  );
  return (
    <Page title="Overview" actions={summary}>
      <Loaded from={live}>{(overview) => <Overview {...overview} />}</Loaded>
    </Page>
  );
}
