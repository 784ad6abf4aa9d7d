import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { contributionLabels } from '../../../base/budget-labels.js';
import { findUnit, fromSi, type Unit } from '../../../base/units.js';
import type { BudgetInput, Contribution, HistoryPoint, SectionResult, Trend } from '../../../http/types.js';
import { type Format, formatNumber, type Quantity, UNKNOWN } from '../../common/format.js';
import { useFormat } from '../../common/hooks.js';
import { axes } from '../../components/axes.js';
import { Chart, type ChartOption } from '../../components/chart.js';
import { usePalette } from '../../components/chart-theme.js';
import { Badge, Card, Stat } from '../../components/layout.js';
import { type Column, Table } from '../../components/table.js';

function resistanceUnit({ system }: Format): Unit {
  return findUnit(system === 'us' ? 'h·ft·°F/Btu' : 'm·K/W', ['resistance per length']) as Unit;
}

function resistance(format: Format, value: number | null): string {
  return formatNumber(value === null ? null : fromSi(value, resistanceUnit(format)), 2);
}

function change(format: Format, trend: Trend | null): VNode | string {
  if (!trend) return UNKNOWN;
  const text = `${trend.resistanceChange > 0 ? '+' : ''}${format.percent(trend.resistanceChange)}`;
  return trend.significant && trend.resistanceChange < 0 ? <Badge tone="warning">{text}</Badge> : text;
}

function efficiency(format: Format, { efficiency, meetsEfficiency }: SectionResult): VNode | string {
  const text = format.percent(efficiency, 1);
  return meetsEfficiency === false ? <Badge tone="warning">{text}</Badge> : text;
}

const INPUT_QUANTITIES: Partial<Record<BudgetInput, Quantity>> = {
  jacketDiameter: 'thickness',
  windSpeed: 'speed',
  surfaceTemperature: 'temperatureDifference',
  airTemperature: 'temperatureDifference',
  radiantTemperature: 'temperatureDifference',
};

function standardUncertainty(format: Format, part: Contribution): string {
  const quantity = INPUT_QUANTITIES[part.input];
  return quantity ? format.text(quantity, part.standardUncertainty) : contributionLabels(part)[1];
}

export function SectionTable({
  sections,
  linkOf,
}: {
  sections: SectionResult[];
  linkOf(section: string): string;
}): VNode {
  const format = useFormat();
  const perLength = { unit: format.unit('lossPerLength'), numeric: true };
  const loss = (value: number | undefined): string => format.value('lossPerLength', value);
  const minor = { numeric: true, minor: true };
  const columns: Column<SectionResult>[] = [
    {
      title: 'Section',
      cell: ({ section }) => (
        <a class="nowrap" href={linkOf(section)}>
          {section}
        </a>
      ),
    },
    { title: 'Surveyed', minor: true, cell: ({ time }) => format.dateTime(time) },
    {
      title: 'Jacket',
      unit: format.unit('temperature'),
      ...minor,
      cell: (row) => format.value('temperature', row.surfaceC),
    },
    { title: 'Loss', ...perLength, cell: (row) => `${loss(row.lossWPerM)} ± ${loss(row.expandedUncertaintyWPerM)}` },
    { title: 'To standard', ...perLength, minor: true, cell: (row) => loss(row.standard?.lossWPerM) },
    { title: 'Relative loss ξ', numeric: true, cell: (row) => formatNumber(row.relativeLoss, 2) },
    {
      title: 'Resistance',
      unit: resistanceUnit(format).symbol,
      ...minor,
      cell: (row) => resistance(format, row.resistanceMKPerW),
    },
    { title: 'Its change', ...minor, cell: (row) => change(format, row.trend) },
    { title: 'Efficiency', numeric: true, cell: (row) => efficiency(format, row) },
  ];
  return <Table label="Surveyed sections" columns={columns} rows={sections} rowKey={(row) => row.section} />;
}

function History({ history }: { history: HistoryPoint[] }): VNode {
  const format = useFormat();
  const palette = usePalette();
  const option = useMemo(
    (): ChartOption => ({
      ...axes(
        palette,
        { type: 'time', boundaryGap: ['5%', '5%'] },
        { name: `Loss in this survey's weather, ${format.unit('lossPerLength')}` },
      ),
      series: [
        {
          type: 'line',
          symbol: 'circle',
          symbolSize: 0.6 * palette.rem,
          tooltip: { valueFormatter: (value) => formatNumber(Number(value)) },
          data: history.map((point) => [point.time, format.convert('lossPerLength', point.comparableLossWPerM)]),
        },
      ],
    }),
    [history, format, palette],
  );
  const columns: Column<HistoryPoint>[] = [
    { title: 'Date', cell: ({ time }) => <span class="nowrap">{format.date(time)}</span> },
    { title: 'Survey', minor: true, cell: ({ survey }) => survey },
    {
      title: 'Loss',
      unit: format.unit('lossPerLength'),
      numeric: true,
      cell: (row) => format.value('lossPerLength', row.lossWPerM),
    },
    {
      title: 'Resistance',
      unit: resistanceUnit(format).symbol,
      numeric: true,
      cell: (row) => resistance(format, row.resistanceMKPerW),
    },
    { title: 'ξ', numeric: true, cell: (row) => formatNumber(row.relativeLoss, 2) },
  ];
  return (
    <Card title="Across surveys">
      {history.length > 1 && <Chart label="The loss from survey to survey" option={option} heightRem={13} />}
      <Table label="History" columns={columns} rows={history} rowKey={({ time }) => time} />
    </Card>
  );
}

export function SectionDetail({ result }: { result: SectionResult }): VNode {
  const format = useFormat();
  const unit = format.unit('lossPerLength');
  const loss = (value: number | undefined, decimals?: number): string => format.value('lossPerLength', value, decimals);
  const { pieces, standardDeviationOfMeanK: deviationK } = result;
  const scatter = `${pieces.length} pieces, ± ${format.text('temperatureDifference', deviationK)} on the mean`;
  const columns: Column<Contribution>[] = [
    { title: 'Input', cell: (part) => contributionLabels(part)[0], total: 'Combined' },
    { title: 'Standard uncertainty', numeric: true, cell: (part) => standardUncertainty(format, part) },
    {
      title: 'Contribution',
      unit,
      numeric: true,
      cell: (part) => loss(part.contributionWPerM, 1),
      total: loss(result.standardUncertaintyWPerM, 1),
    },
    { title: 'Share', numeric: true, minor: true, cell: (part) => format.percent(part.share) },
  ];
  const conditions = `air ${format.text('temperature', result.airC)}, wind ${format.text('speed', result.windMPerS)}, fluid ${format.text('temperature', result.fluidC, 0)}`;
  return (
    <>
      <Card title="As surveyed" hint={`${format.dateTime(result.time)}: ${conditions}.`}>
        <dl class="stats">
          <Stat
            label="Loss"
            value={loss(result.lossWPerM)}
            unit={unit}
            note={`± ${loss(result.expandedUncertaintyWPerM)}, k = 2`}
          />
          <Stat label="To standard" value={loss(result.standard?.lossWPerM)} unit={unit} />
          <Stat label="Relative loss ξ" value={formatNumber(result.relativeLoss, 2)} />
          <Stat
            label="Jacket"
            value={format.value('temperature', result.surfaceC)}
            unit={format.unit('temperature')}
            note={deviationK !== null && scatter}
          />
          <Stat
            label="Resistance"
            value={resistance(format, result.resistanceMKPerW)}
            unit={resistanceUnit(format).symbol}
          />
          <Stat label="Efficiency" value={format.percent(result.efficiency, 1)} note="80 % is the minimum" />
        </dl>
      </Card>
      <div class="columns">
        <Card title="Uncertainty budget">
          <Table
            label="Uncertainty budget"
            columns={columns}
            rows={result.contributions}
            rowKey={({ input }) => input}
          />
        </Card>
        <History history={result.history} />
      </div>
    </>
  );
}
