import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { sumOfKnown } from '../../../base/statistics.js';
import { DAY_MS, MINUTE_MS } from '../../../base/time.js';
import type { EvidenceReply, ListedAlarm } from '../../../http/types.js';
import { apiPath } from '../../common/api.js';
import type { Quantity } from '../../common/format.js';
import { useApi, useFormat } from '../../common/hooks.js';
import { href } from '../../common/router.js';
import { axes } from '../../components/axes.js';
import { Chart, type ChartOption } from '../../components/chart.js';
import { usePalette } from '../../components/chart-theme.js';
import { Choice } from '../../components/controls.js';
import { Card, Loaded } from '../../components/layout.js';
import { Legend } from '../../components/legend.js';
import type { SiteLine } from '../../components/line-parts.js';
import { type Column, Table } from '../../components/table.js';
import { BALANCE_TRACES, SURFACE_TRACES, TrendChart } from '../../components/trend-chart.js';
import { useLatestSpan, useTrend } from '../../components/use-trend.js';

type Point = EvidenceReply['before'][number];
type Sign = readonly [
  name: string,
  field: 'imbalanceKgPerS' | 'inflowKgPerS' | 'wallW' | 'baselineW',
  quantity: Quantity,
];

const SIGNS: readonly Sign[] = [
  ['In less out, by the meters', 'imbalanceKgPerS', 'flow'],
  ['Inflow', 'inflowKgPerS', 'flow'],
  ['Wall loss by the balance', 'wallW', 'power'],
  ['Wall loss with the accepted insulation', 'baselineW', 'power'],
];

/** The alarm's life, and as long again before it. */
function History({ alarm, line, inBalance }: { alarm: ListedAlarm; line: SiteLine; inBalance: boolean }): VNode {
  const sinceMs = Date.parse(alarm.since);
  const latestMs = useLatestSpan(line.id, DAY_MS).endMs;
  const endMs = Math.max(
    alarm.clearedAt ? Math.min(Date.parse(alarm.clearedAt) + DAY_MS / 2, latestMs) : latestMs,
    sinceMs,
  );
  const trend = useTrend(line.id, { startMs: sinceMs - Math.max(endMs - sinceMs, DAY_MS), endMs }, 300);
  return (
    <Card
      title={`${line.id} before and since`}
      hint="The upright line is where the cause began."
      actions={<a href={href('lines', line.id)}>Open line {line.id}</a>}
    >
      <Loaded from={trend}>
        {(data) => (
          <TrendChart
            {...data}
            label={`Loss of ${line.id} around the alarm`}
            traces={inBalance ? BALANCE_TRACES : SURFACE_TRACES}
            cursorMs={sinceMs}
            heightRem={16}
          />
        )}
      </Loaded>
    </Card>
  );
}

function MissingFlow({ evidence }: { evidence: EvidenceReply }): VNode {
  const format = useFormat();
  const palette = usePalette();
  const { meters, before, since } = evidence;
  const [chosen, setChosen] = useState<string | null>(null);
  const against = chosen ?? meters[0] ?? '';
  const index = meters.indexOf(against);
  const option = useMemo((): ChartOption => {
    const series = (points: readonly Point[], color: string, symbol: string): object => ({
      type: 'scatter',
      silent: true,
      color,
      symbol,
      symbolSize: 0.4 * palette.rem,
      data: points.map((point) =>
        [index < 0 ? point.inflowKgPerS : point.flowsKgPerS[index], point.imbalanceKgPerS].map((each) =>
          format.convert('flow', each),
        ),
      ),
    });
    const unit = format.unit('flow');
    return {
      ...axes(
        palette,
        { name: `${index < 0 ? 'Inflow' : against}, ${unit}`, scale: true, axisLine: { onZero: false } },
        { name: `In less out, ${unit}`, scale: true, axisLine: { onZero: false } },
      ),
      series: [series(before, palette.faint, 'emptyCircle'), series(since, palette.ink, 'circle')],
    };
  }, [evidence, index, format, palette]);
  const options = [...meters.map((tag) => [tag, tag] as const), ['', 'Inflow'] as const];
  return (
    <Card
      title="Leak or meter"
      hint="A leak lifts the points by the same amount at any flow. A meter's error grows with that meter's own flow."
      actions={
        meters.length > 0 && (
          <Choice label="Against" options={options} value={index < 0 ? '' : against} onChange={setChosen} />
        )
      }
    >
      <figure>
        <Chart label="The missing flow against the flow" option={option} heightRem={16} />
        <Legend
          entries={[
            { name: 'The week before', colour: 'faint', mark: 'dot' },
            { name: 'Since', colour: 'ink', mark: 'dot' },
          ]}
        />
      </figure>
    </Card>
  );
}

function Change({ evidence: { before, since } }: { evidence: EvidenceReply }): VNode {
  const format = useFormat();
  const meanIn = (points: readonly Point[], [, field]: Sign): number | null => {
    const total = sumOfKnown(points, (point) => point[field]);
    return total === null ? null : total / points.filter((point) => point[field] !== null).length;
  };
  const columns: Column<Sign>[] = [
    { title: 'Mean', cell: ([name]) => name },
    { title: 'The week before', numeric: true, cell: (sign) => format.text(sign[2], meanIn(before, sign)) },
    { title: 'Since', numeric: true, cell: (sign) => format.text(sign[2], meanIn(since, sign)) },
  ];
  return (
    <Card
      title="What changed"
      hint="Leaks and flow meters move the missing flow. Insulation and thermometers move the wall loss."
    >
      <Table
        label="What changed"
        columns={columns}
        rows={SIGNS.filter((sign) => meanIn(since, sign) !== null)}
        rowKey={([name]) => name}
      />
    </Card>
  );
}

export function Evidence({ alarm, line }: { alarm: ListedAlarm; line: SiteLine }): VNode {
  const { id, kind, cause, diagnosis } = alarm;
  const onWall = kind === 'insulation' || cause === 'insulation' || diagnosis?.what === 'thermometer';
  const inBalance = line.hasBalance && !(onWall && line.hasModel);
  const path = diagnosis && line.hasBalance ? apiPath(['alarms', id, 'evidence']) : null;
  const evidence = useApi<EvidenceReply>(path, { everyMs: MINUTE_MS }).data;
  return (
    <>
      <History alarm={alarm} line={line} inBalance={inBalance} />
      {evidence && evidence.since.length > 0 && (
        <div class="columns">
          {inBalance && <MissingFlow evidence={evidence} />}
          <Change evidence={evidence} />
        </div>
      )}
    </>
  );
}
