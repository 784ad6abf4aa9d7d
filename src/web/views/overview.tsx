import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { sum } from '../../base/statistics.js';
import { DAY_MS } from '../../base/time.js';
import type { OverviewLine, OverviewReply } from '../../http/types.js';
import { useFormat, useSite } from '../common/hooks.js';
import { useLive } from '../common/live.js';
import { href } from '../common/router.js';
import { AlarmList, isSounding } from '../components/alarm-list.js';
import { usePalette } from '../components/chart-theme.js';
import { Card, Empty, Loaded, Notice, Page, Stat } from '../components/layout.js';
import { Freshness, LineFigures, type SiteLine, StateBadge } from '../components/line-parts.js';
import { type Column, Table } from '../components/table.js';
import { LOSS_TRACES, SURFACE_TRACES, TrendChart } from '../components/trend-chart.js';
import { useLatestSpan, useTrend } from '../components/use-trend.js';
import { LINE_STATES } from '../components/words.js';

/** With more lines than this, only those in alarm get a tile, and all get a row. */
const MOST_TILES = 8;
const MOST_ALARM_TILES = 3;
const MOST_ALARMS = 4;

function Tile({ line, of, heightRem }: { line: OverviewLine; of: SiteLine; heightRem: number }): VNode {
  const trend = useTrend(line.id, useLatestSpan(line.id, DAY_MS), 144).data;
  const traces = of.hasBalance ? LOSS_TRACES : SURFACE_TRACES;
  return (
    <section class={`card tile ${LINE_STATES[line.state][1]}`} aria-label={`Line ${line.id}`}>
      <header class="heading">
        <h2>
          <a href={href('lines', line.id)}>{line.id}</a>
        </h2>
        <StateBadge line={line} />
      </header>
      <LineFigures line={line} of={of} />
      <div style={{ minHeight: `${heightRem}rem` }}>
        {trend && (
          <TrendChart {...trend} label={`${line.id}: loss over 24 hours`} traces={traces} heightRem={heightRem} />
        )}
      </div>
      <footer>
        <Freshness line={line} of={of} />
        {line.findings.map((finding) => (
          <p key={finding} class="hint">
            Finding: {finding}
          </p>
        ))}
      </footer>
    </section>
  );
}

/** A sum leaves out stale and unknown values, and says so. */
function Totals({ lines }: { lines: readonly OverviewLine[] }): VNode {
  const format = useFormat();
  const site = useSite();
  const current = lines.filter(({ stale }) => !stale);
  const total = (values: (number | null)[], of: number): { sum: number | null; note: string } => {
    const known = values.filter((value) => value !== null);
    if (known.length === 0) return { sum: null, note: 'no current data' };
    const note = known.length < of ? `only ${known.length} of ${of} lines` : `${of} ${of === 1 ? 'line' : 'lines'}`;
    return { sum: sum(known), note };
  };
  const loss = (label: string, field: 'measuredW' | 'modelW', has: 'hasBalance' | 'hasModel'): VNode | false => {
    const of = site.lines.filter((line) => line[has]).length;
    const { sum, note } = total(
      current.map((line) => line[field]),
      of,
    );
    return of > 0 && <Stat label={label} value={format.value('power', sum)} unit={format.unit('power')} note={note} />;
  };
  const cost = (currency: string): VNode => {
    const priced = lines.filter((line) => line.currency === currency);
    const { sum, note } = total(
      priced.map((line) => (line.stale ? null : line.costPerHour)),
      priced.length,
    );
    return <Stat key={currency} label="Cost" value={format.money(sum, '')} unit={`${currency}/h`} note={note} />;
  };
  const weather = current.find(({ airC }) => airC !== null);
  return (
    <dl class="card stats totals" aria-label="Site">
      {loss('Measured loss', 'measuredW', 'hasBalance')}
      {loss('Modelled loss', 'modelW', 'hasModel')}
      {[...new Set(lines.flatMap(({ currency }) => currency ?? []))].map(cost)}
      {site.hasWeather && (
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
    .sort((a, b) => URGENCY.indexOf(a.state) - URGENCY.indexOf(b.state));
  const dated = (line: OverviewLine, text: string): VNode => (
    <span class={line.stale ? 'out-of-date' : ''}>{text}</span>
  );
  const power = (
    title: string,
    field: 'measuredW' | 'measuredUncertaintyW' | 'expectedW' | 'modelW',
  ): Column<OverviewLine> => ({
    title,
    unit: format.unit('power'),
    numeric: true,
    minor: field !== 'measuredW' && field !== 'modelW',
    cell: (line) => dated(line, format.value('power', line[field])),
  });
  const columns: Column<OverviewLine>[] = [
    { title: 'Line', cell: ({ id }) => <a href={href('lines', id)}>{id}</a> },
    { title: 'State', cell: (line) => <StateBadge line={line} /> },
    power('Measured', 'measuredW'),
    power('±', 'measuredUncertaintyW'),
    power('Expected', 'expectedW'),
    power('Modelled', 'modelW'),
    {
      title: 'Cost',
      numeric: true,
      minor: true,
      cell: (line) => dated(line, format.money(line.costPerHour, `${line.currency}/h`)),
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

function Overview({ lines, alarms, troubles }: OverviewReply): VNode {
  const known = new Map(useSite().lines.map((line) => [line.id, line]));
  const many = lines.length > MOST_TILES;
  const tiled = many ? lines.filter(({ state }) => state === 'alarm').slice(0, MOST_ALARM_TILES) : lines;
  const sounding = alarms.filter(isSounding);
  // One row of tiles fills a wall screen, less what stands above and around their charts.
  const spareRem = innerHeight / usePalette().rem - 32 - 4.5 * Math.min(sounding.length, MOST_ALARMS);
  const heightRem = lines.length <= 3 && innerWidth > innerHeight ? Math.max(Math.floor(spareRem), 11) : 11;
  const unannounced = troubles.filter(({ problem }) => !alarms.some(({ message }) => message.includes(problem)));
  return (
    <>
      {unannounced.map(({ part, problem }) => (
        <Notice key={part} tone="warning">
          <strong>{part.replace(':', ' ')}:</strong> {problem}
        </Notice>
      ))}
      <AlarmList alarms={sounding} most={MOST_ALARMS} />
      <Totals lines={lines} />
      <div class="tiles">
        {tiled.map((line) => {
          const of = known.get(line.id);
          return of && <Tile key={line.id} line={line} of={of} heightRem={heightRem} />;
        })}
      </div>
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
