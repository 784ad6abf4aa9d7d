/** Figs. 5 to 7, 9 and 10 of Kruczek (2013), drawn for this plant. */

import type { MarkLineComponentOption, SeriesOption } from 'echarts';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { CLASS_LIMITS } from '../../../base/conventions.js';
import type { Curve, CurvePoint, RepairList, RepairRow } from '../../../http/types.js';
import { type Format, formatNumber } from '../../common/format.js';
import { useFormat } from '../../common/hooks.js';
import { axes } from '../../components/axes.js';
import { Chart, type ChartOption } from '../../components/chart.js';
import { type Palette, usePalette } from '../../components/chart-theme.js';
import { Card, Empty } from '../../components/layout.js';
import { Legend } from '../../components/legend.js';

type Paying = RepairRow & { paybackYears: number };

interface Figure {
  title: string;
  hint: string;
  /** Or why there is nothing to draw. */
  option: ChartOption | string;
}

/** Beyond this, a payback would only flatten the ones that matter. */
const LONGEST_YEARS = 20;
const MOST_LABELS = 12;

const COLOURS = ['ink', 'accent', 'faint'] as const;

function styleOf(index: number): { colour: (typeof COLOURS)[number]; mark: 'solid' | 'dashed' } {
  return { colour: COLOURS[index % COLOURS.length] ?? 'ink', mark: index < COLOURS.length ? 'solid' : 'dashed' };
}

function curveOption(
  curves: readonly Curve[],
  name: string,
  y: (point: CurvePoint) => number | null,
  format: Format,
  palette: Palette,
): ChartOption | string {
  const drawn = curves.filter(({ asItIs }) => y(asItIs) !== null);
  const place = (point: CurvePoint): (number | null)[] => [
    format.convert('temperatureDifference', point.differenceK),
    y(point),
  ];
  const series = drawn.flatMap((curve): SeriesOption[] => {
    const { colour, mark: dash } = styleOf(curves.indexOf(curve));
    const color = palette[colour];
    const mark = (point: CurvePoint | null, what: string, symbol: string, fill: string | undefined): SeriesOption => ({
      type: 'scatter',
      symbol,
      symbolSize: 0.7 * palette.rem,
      z: 5,
      itemStyle: { color: fill, borderColor: color, borderWidth: 1.5, opacity: 1 },
      tooltip: { formatter: () => `${curve.section} ${what}: ${formatNumber(point && y(point), 2)}` },
      data: point ? [place(point)] : [],
    });
    const line: SeriesOption = {
      type: 'line',
      silent: true,
      symbol: 'none',
      lineStyle: { color, width: palette.rem / 9, type: dash },
      data: curve.points.map(place),
    };
    return [
      line,
      mark(curve.asItIs, 'as it is', 'circle', color),
      mark(curve.toStandard, 'to standard', 'rect', palette.surface),
    ];
  });
  const frame = axes(palette, { name: `Jacket above the air, ${format.unit('temperatureDifference')}` }, { name });
  if (drawn.length === 0) return 'This needs a surveyed section with insulation and a standard.';
  return { ...frame, series };
}

function classLines({ muted, rem }: Palette): MarkLineComponentOption {
  return {
    silent: true,
    z: 1,
    symbol: 'none',
    lineStyle: { color: muted, type: 'dashed' },
    label: { position: 'end', formatter: '{b}', color: muted, fontSize: 0.8 * rem, verticalAlign: 'top' },
    data: Object.entries(CLASS_LIMITS).map(([name, years]) => ({ name, yAxis: years })),
  };
}

const paybackAxis = {
  name: 'Simple payback, years',
  min: 0,
  max: ({ max }: { max: number }): number => Math.max(8, 2 * Math.ceil((max + 1) / 2)),
};
const tip = (row: Paying | undefined): string =>
  `${row?.section}: ${formatNumber(row?.paybackYears, 1)} years, class ${row?.class}`;

/** Whether a dot has room for its name, even on a phone: no other lies within a fifth of the chart beside it. */
function standsAlone(row: Paying, rows: readonly Paying[]): boolean {
  const wide = (Math.max(...rows.map(({ relativeLoss }) => relativeLoss ?? 1)) - 1) / 5;
  const high = paybackAxis.max({ max: Math.max(...rows.map(({ paybackYears }) => paybackYears)) }) / 9;
  return rows.every(
    (other) =>
      other === row ||
      Math.abs((other.relativeLoss ?? 1) - (row.relativeLoss ?? 1)) > wide ||
      Math.abs(other.paybackYears - row.paybackYears) > high,
  );
}

function stateOption(rows: readonly Paying[], palette: Palette): ChartOption {
  // The classes' letters stand at the right edge, so the last dot has its name on its left.
  const most = Math.max(...rows.map(({ relativeLoss }) => relativeLoss ?? 1));
  return {
    ...axes(palette, { name: 'Annual loss over the loss to standard, %', min: 100 }, paybackAxis),
    series: [
      {
        type: 'scatter',
        symbolSize: 0.7 * palette.rem,
        itemStyle: { color: palette.accent },
        label: {
          position: 'top',
          backgroundColor: palette.surface,
          color: palette.ink,
          formatter: ({ dataIndex }) => rows[dataIndex]?.section ?? '',
        },
        labelLayout: { hideOverlap: true },
        tooltip: { formatter: ({ dataIndex }) => tip(rows[dataIndex]) },
        markLine: classLines(palette),
        data: rows.map((row) => ({
          value: [100 * (row.relativeLoss ?? 1), row.paybackYears],
          label: {
            show: rows.length <= MOST_LABELS && standsAlone(row, rows),
            position: rows.length > 1 && row.relativeLoss === most ? 'left' : 'top',
          },
        })),
      },
    ],
  };
}

function orderOption(rows: readonly Paying[], palette: Palette): ChartOption {
  return {
    ...axes(palette, { type: 'category', name: 'Section', data: rows.map(({ section }) => section) }, paybackAxis),
    series: [
      {
        type: 'bar',
        barMaxWidth: 3 * palette.rem,
        tooltip: { formatter: ({ dataIndex }) => tip(rows[dataIndex]) },
        markLine: classLines(palette),
        data: rows.map((row) => ({
          value: row.paybackYears,
          itemStyle: { color: row.chosen === false ? palette.faint : palette.accent },
        })),
      },
    ],
  };
}

function figuresOf({ sections, curves, budget }: RepairList, format: Format, palette: Palette): Figure[] {
  const paying = sections.filter(
    (row): row is Paying => (row.paybackYears ?? Number.POSITIVE_INFINITY) <= LONGEST_YEARS,
  );
  const none = sections.some(({ npv }) => npv !== null)
    ? `No repair pays back within ${LONGEST_YEARS} years.`
    : 'This needs the cost of a repair and a price of heat.';
  const classes = `Each class ends at its dashed line. Paybacks over ${LONGEST_YEARS} years are left out.`;
  const marks = 'The first section of each pipe size, in the weather it was seen in. ● as it is, □ to standard.';
  const curve = (name: string, y: (point: CurvePoint) => number | null): ChartOption | string =>
    curveOption(curves, name, y, format, palette);
  const perLength = format.convert('energy', 1) / format.convert('length', 1);
  return [
    {
      title: 'Sections by payback',
      hint: `${classes}${budget ? ' Grey is outside the budget.' : ''}`,
      option: paying.length > 0 ? orderOption(paying, palette) : none,
    },
    {
      title: 'Payback against the state of the insulation',
      hint: `${classes} Point at a dot for its section.`,
      option: paying.length > 0 ? stateOption(paying, palette) : none,
    },
    {
      title: 'Loss of the jacket',
      hint: marks,
      option: curve(format.unit('lossPerLength'), (point) => format.convert('lossPerLength', point.jacketLossWPerM)),
    },
    { title: 'Relative loss', hint: marks, option: curve('ξ', (point) => point.relativeLoss) },
    {
      title: 'Annual loss',
      hint: marks,
      option: curve(
        `${format.unit('energy')}/${format.unit('length')} a year`,
        (point) => point.annualLossGJPerM * perLength,
      ),
    },
  ];
}

export function Figures({ list }: { list: RepairList }): VNode {
  const format = useFormat();
  const palette = usePalette();
  const figures = useMemo(() => figuresOf(list, format, palette), [list, format, palette]);
  const entries = list.curves.map(({ section, diameterM }, index) => ({
    name: `${section}, ${format.text('thickness', diameterM)}`,
    ...styleOf(index),
  }));
  const row = (some: Figure[], legend?: VNode): VNode => (
    <div class="columns">
      {some.map(({ title, hint, option }) => (
        <Card key={title} title={title} hint={hint}>
          {typeof option === 'string' ? (
            <Empty>{option}</Empty>
          ) : (
            <Chart label={title} option={option} heightRem={18} />
          )}
          {typeof option !== 'string' && legend}
        </Card>
      ))}
    </div>
  );
  return (
    <>
      {row(figures.slice(0, 2))}
      {row(figures.slice(2), <Legend entries={entries} />)}
    </>
  );
}
