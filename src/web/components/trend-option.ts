/** From a trend of the API to an ECharts option. */
import type { CustomSeriesOption, LineSeriesOption, SeriesOption, YAXisComponentOption } from 'echarts';
import { SECOND_MS, type Span } from '../../base/time.js';
import type { ListedAlarm, TrendReply } from '../../http/types.js';
import { type Format, formatNumber, type Quantity } from '../common/format.js';
import { timeTicks } from '../common/time-axis.js';
import { type BandPoint, bandSeries } from './band.js';
import type { ChartOption } from './chart.js';
import type { Palette } from './chart-theme.js';

export type TrendPoint = TrendReply['points'][number] & { leakW: number | null };
type Field = Exclude<keyof TrendPoint, 'start' | 'end' | 'account' | 'currency'>;

export interface Trace {
  name: string;
  field: Field;
  quantity: Quantity;
  colour: 'ink' | 'accent' | 'faint' | 'muted';
  /** Traces differ in their dashes too, and so never in colour alone. */
  dash?: 'dashed' | 'dotted';
  uncertainty?: Field;
}

export interface TrendDrawing {
  points: readonly TrendPoint[];
  stepS: number;
  span: Span;
  traces: readonly Trace[];
  alarms?: readonly ListedAlarm[];
  /** The moment that is being looked at. */
  cursorMs?: number;
  ticks: number;
  heightRem: number;
}

interface Placed {
  timeMs: number;
  /** Null in a gap, so that no line is drawn across it. */
  point: TrendPoint | null;
}

export const middleOf = ({ start, end }: { start: string; end: string }): number =>
  (Date.parse(start) + Date.parse(end)) / 2;

function place({ points, stepS }: TrendDrawing): Placed[] {
  return points.flatMap((point, index): Placed[] => {
    const endedMs = Date.parse(points[index - 1]?.end ?? point.start);
    const gap = Date.parse(point.start) - endedMs >= stepS * SECOND_MS;
    return [...(gap ? [{ timeMs: endedMs, point: null }] : []), { timeMs: middleOf(point), point }];
  });
}

function seriesOf(
  trace: Trace,
  placed: readonly Placed[],
  yAxisIndex: number,
  format: Format,
  palette: Palette,
): SeriesOption[] {
  const { name, field, quantity, uncertainty } = trace;
  const color = palette[trace.colour];
  const values = placed.map(({ point }) => format.convert(quantity, point?.[field]));
  const alone = (index: number): boolean => values[index - 1] == null && values[index + 1] == null;
  const line: LineSeriesOption = {
    type: 'line',
    name,
    yAxisIndex,
    z: trace.dash ? 3 : 4,
    color,
    lineStyle: { width: palette.rem / 10, type: trace.dash ?? 'solid' },
    symbol: 'none',
    emphasis: { disabled: true },
    data: placed.map(({ timeMs }, index) => {
      const value = [timeMs, values[index] ?? null];
      return alone(index)
        ? { value, symbol: trace.dash ? 'emptyCircle' : 'circle', symbolSize: palette.rem / 2.5 }
        : value;
    }),
  };
  if (!uncertainty) return [line];
  const band = placed.map(({ timeMs, point }, index): BandPoint => {
    const [value, half] = [values[index] ?? null, format.convert(quantity, point?.[uncertainty])];
    return value === null || half === null ? [timeMs, null, null] : [timeMs, value - half, value + half];
  });
  return [line, bandSeries('95 % band', trace.colour === 'ink' ? palette.faint : color, band)];
}

/** A bar along the top. Shading the whole plot would drown a line that has been in alarm for days. */
function alarmBars({ alarms = [], span }: TrendDrawing, { alarm: fill, rem, font }: Palette): CustomSeriesOption {
  const periods = alarms
    .map(({ raisedAt, clearedAt }) => [
      Math.max(Date.parse(raisedAt), span.startMs),
      Math.min(clearedAt ? Date.parse(clearedAt) : span.endMs, span.endMs),
    ])
    .filter(([fromMs = 0, toMs = 0]) => fromMs < toMs);
  return {
    type: 'custom',
    silent: true,
    tooltip: { show: false },
    data: periods,
    encode: { x: [0, 1], y: [] },
    renderItem: ({ coordSys, dataIndex }, api) => {
      const [left = 0, right = 0] = (periods[dataIndex] ?? []).map((timeMs) => api.coord([timeMs, 0])[0]);
      const top = (coordSys as unknown as { y: number }).y;
      const text = right - left > 4 * rem || dataIndex === 0 ? 'In alarm' : '';
      const label = { text, fill, x: right, y: top - 0.4 * rem, font: `${0.8 * rem}px ${font}` };
      return {
        type: 'group',
        children: [
          {
            type: 'rect',
            shape: { x: left, y: top - 0.25 * rem, width: Math.max(right - left, 2), height: 0.25 * rem },
            style: { fill },
          },
          { type: 'text', style: { ...label, align: 'right', verticalAlign: 'bottom' } },
        ],
      };
    },
  };
}

function cursor({ cursorMs }: TrendDrawing, palette: Palette): LineSeriesOption {
  return {
    type: 'line',
    data: [],
    markLine: {
      silent: true,
      symbol: 'none',
      label: { show: false },
      lineStyle: { color: palette.ink, type: 'solid', width: 1 },
      data: cursorMs === undefined ? [] : [{ xAxis: cursorMs }],
    },
  };
}

function tooltipOf(point: TrendPoint | null | undefined, traces: readonly Trace[], format: Format): string {
  if (!point) return 'No data';
  const end = format.date(point.end) === format.date(point.start) ? format.time(point.end) : format.dateTime(point.end);
  const rows = traces.map(({ name, field, quantity, uncertainty }) => {
    const half = uncertainty && point[uncertainty] !== null ? ` ± ${format.value(quantity, point[uncertainty])}` : '';
    return `${name}: ${format.text(quantity, point[field])}${half}`;
  });
  return [`${format.dateTime(point.start)} to ${end}`, ...rows].join('\n');
}

export function trendOption(drawing: TrendDrawing, format: Format, palette: Palette): ChartOption {
  const { span, points } = drawing;
  const traces = drawing.traces.filter(({ field }) => points.some((point) => point[field] !== null));
  const placed = place(drawing);
  const quantities = [...new Set(drawing.traces.map(({ quantity }) => quantity))];
  const ticks = timeTicks(format, span, drawing.ticks);
  const customValues = [...ticks.keys()];
  const series = traces.flatMap((trace) =>
    seriesOf(trace, placed, quantities.indexOf(trace.quantity), format, palette),
  );
  return {
    grid: { left: 0, right: palette.rem / 2, top: 0.2 * palette.rem, bottom: 0, outerBoundsMode: 'same' },
    xAxis: {
      type: 'value',
      min: span.startMs,
      max: span.endMs,
      splitLine: { show: false },
      axisLine: { onZero: false },
      axisTick: { customValues },
      axisLabel: { customValues, formatter: (timeMs: number) => ticks.get(timeMs) ?? '' },
    },
    yAxis: quantities.map(
      (quantity, index): YAXisComponentOption => ({
        type: 'value',
        name: format.unit(quantity),
        nameGap: 0.7 * palette.rem,
        nameTextStyle: { align: index === 0 ? 'right' : 'left' },
        scale: quantity === 'temperature',
        splitNumber: Math.min(4, Math.floor(drawing.heightRem / 3)),
        axisLine: { show: false },
        axisTick: { show: false },
        splitLine: { show: index === 0 },
        axisLabel: { formatter: (value: number) => formatNumber(value, `${value}`.split('.')[1]?.length) },
      }),
    ),
    tooltip: {
      trigger: 'axis',
      formatter: (found) => {
        const index = [found].flat().find(({ seriesType }) => seriesType === 'line')?.dataIndex;
        return tooltipOf(placed[index ?? -1]?.point, traces, format);
      },
    },
    series: [...series, alarmBars(drawing, palette), cursor(drawing, palette)],
  };
}
