import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { type Cell, type Figure, type Measure, type Sheet, shownAs } from '../../base/sheet.js';
import { celsius } from '../../base/units.js';
import type { SweepRow } from '../../http/types.js';
import { formatNumber, type UnitSystem } from '../common/format.js';
import { Chart, type ChartOption } from '../components/chart.js';
import { usePalette } from '../components/chart-theme.js';
import { Notice, Stat } from '../components/layout.js';
import { Table } from '../components/table.js';

/** The figures that are shown large. */
const HEADLINES = [
  'Thickness',
  'Next commercial thickness',
  'Loss',
  'Surface temperature',
  'Insulation efficiency',
  'Steam lost',
  'Cost',
  'Pressure drop',
  'Velocity at the inlet',
];

function shown(cell: Cell, measure: Measure | undefined, system: UnitSystem): { value: string; unit: string } {
  const { convert, digits, unit } = shownAs(measure, system);
  return typeof cell === 'string'
    ? { value: cell, unit: '' }
    : { value: formatNumber(cell === null ? null : convert(cell), digits), unit };
}

export function Headlines({ sheet, system }: { sheet: Sheet; system: UnitSystem }): VNode {
  return (
    <>
      <dl class="stats">
        {sheet.figures
          .filter(([label]) => HEADLINES.includes(label))
          .map(([label, value, measure]) => (
            <Stat key={label} label={label} {...shown(value, measure, system)} />
          ))}
      </dl>
      {sheet.warnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
    </>
  );
}

export function Details({ sheet, system }: { sheet: Sheet; system: UnitSystem }): VNode {
  const columns = [
    { title: 'Figure', cell: ([label]: Figure) => label.replace(/^ +/, '\u2003') },
    { title: 'Value', numeric: true, cell: ([, value, measure]: Figure) => shown(value, measure, system).value },
    { title: 'Unit', cell: ([, value, measure]: Figure) => shown(value, measure, system).unit },
  ];
  return (
    <>
      <Table
        label="All figures"
        columns={columns}
        rows={sheet.figures}
        rowKey={(figure) => String(sheet.figures.indexOf(figure))}
      />
      {sheet.notes.map((note) => (
        <p key={note} class="hint">
          {note}
        </p>
      ))}
    </>
  );
}

interface CurveProps {
  rows: readonly SweepRow[];
  /** Where the case itself lies. */
  thicknessM: number;
  system: UnitSystem;
}

export function ThicknessCurve({ rows, thicknessM, system }: CurveProps): VNode {
  const { ink, accent, muted, rem } = usePalette();
  const option = useMemo((): ChartOption => {
    const size = shownAs('size', system);
    const line = (name: string, measure: Measure, value: (row: SweepRow) => number) => {
      const { unit, convert } = shownAs(measure, system);
      const data = rows.map((row) => [Number(size.convert(row.thicknessM ?? 0).toFixed(2)), convert(value(row))]);
      return { type: 'line' as const, name: `${name}, ${unit}`, showSymbol: false, data };
    };
    const markLine = {
      silent: true,
      symbol: 'none',
      label: { show: false },
      lineStyle: { color: muted },
      data: [{ xAxis: size.convert(thicknessM) }],
    };
    return {
      legend: {},
      grid: { bottom: 1.8 * rem },
      tooltip: { trigger: 'axis', valueFormatter: (value) => formatNumber(Number(value), 1) },
      xAxis: { type: 'value', name: `Thickness, ${size.unit}`, nameLocation: 'middle', nameGap: 1.8 * rem },
      yAxis: [
        { type: 'value' },
        { type: 'value', scale: true, splitLine: { show: false }, axisLabel: { color: accent } },
      ],
      series: [
        { ...line('Loss', 'loss per length', (row) => row.lossWPerM), color: ink, markLine },
        {
          ...line('Surface', 'temperature', (row) => celsius(row.surfaceC)),
          color: accent,
          yAxisIndex: 1,
          lineStyle: { type: 'dashed' },
        },
      ],
    };
  }, [rows, thicknessM, system, ink, accent, muted, rem]);
  return <Chart label="Loss and surface temperature against the insulation's thickness" option={option} />;
}
