import type { EChartsType } from 'echarts/core';
import type { VNode } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import type { Span } from '../../base/time.js';
import { useFormat } from '../common/hooks.js';
import { Chart } from './chart.js';
import { usePalette } from './chart-theme.js';
import { Legend, type LegendEntry } from './legend.js';
import { type Trace, type TrendDrawing, trendOption } from './trend-option.js';

export const MEASURED: Trace = {
  name: 'Measured',
  field: 'measuredW',
  quantity: 'power',
  colour: 'ink',
  uncertainty: 'measuredUncertaintyW',
};
export const EXPECTED: Trace = {
  name: 'Expected',
  field: 'expectedW',
  quantity: 'power',
  colour: 'accent',
  dash: 'dashed',
};
export const MODELLED: Trace = {
  name: 'Modelled',
  field: 'modelW',
  quantity: 'power',
  colour: 'muted',
  dash: 'dotted',
};

export const SURFACE_TRACES: readonly Trace[] = [
  { name: 'Modelled', field: 'modelW', quantity: 'power', colour: 'ink', uncertainty: 'modelUncertaintyW' },
  { name: 'Baseline', field: 'baselineW', quantity: 'power', colour: 'accent', dash: 'dashed' },
  { name: 'Wall loss by the balance', field: 'wallW', quantity: 'power', colour: 'muted', dash: 'dotted' },
];
export const BALANCE_TRACES: readonly Trace[] = [MEASURED, EXPECTED, MODELLED];
export const LOSS_TRACES: readonly Trace[] = [
  { name: 'Loss', field: 'reconciledW', quantity: 'power', colour: 'ink', uncertainty: 'reconciledUncertaintyW' },
  { name: 'Of it, leak', field: 'leakW', quantity: 'power', colour: 'accent', dash: 'dashed' },
];

export interface TrendChartProps extends Omit<TrendDrawing, 'ticks'> {
  label: string;
  /** A drag across the chart. */
  onZoom?(span: Span): void;
  /** A click or tap. */
  onPick?(timeMs: number): void;
}

const SHORTEST_DRAG_PX = 8;

function legendOf({ traces, points }: TrendChartProps): LegendEntry[] {
  return traces
    .filter(({ field }) => points.some((point) => point[field] !== null))
    .flatMap(({ name, colour, dash, uncertainty }): LegendEntry[] => [
      { name, colour, mark: dash ?? 'solid' },
      ...(uncertainty ? [{ name: '95 % band', colour: 'faint', mark: 'band' } as const] : []),
    ]);
}

export function TrendChart(props: TrendChartProps): VNode {
  const { label, heightRem, onZoom, onPick, points, stepS, span, traces, alarms, cursorMs } = props;
  const format = useFormat();
  const palette = usePalette();
  const chart = useRef<EChartsType | null>(null);
  const [ticks, setTicks] = useState(5);
  const [drag, setDrag] = useState<[fromPx: number, toPx: number] | null>(null);
  const option = useMemo(
    () => trendOption({ points, stepS, span, traces, alarms, cursorMs, ticks, heightRem }, format, palette),
    [points, stepS, span.startMs, span.endMs, traces, alarms, cursorMs, ticks, heightRem, format, palette],
  );

  const xOf = (event: PointerEvent): number =>
    event.clientX - (event.currentTarget as HTMLElement).getBoundingClientRect().left;
  const timeAt = (x: number): number => {
    const timeMs = Number(chart.current?.convertFromPixel({ xAxisIndex: 0 }, x));
    return Math.round(Math.min(Math.max(timeMs, span.startMs), span.endMs));
  };
  const finish = (event: PointerEvent): void => {
    setDrag(null);
    if (!drag || !chart.current) return;
    const [left, right] = [Math.min(drag[0], xOf(event)), Math.max(drag[0], xOf(event))];
    if (right - left < SHORTEST_DRAG_PX) onPick?.(timeAt(left));
    else if (event.type === 'pointerup' && event.pointerType === 'mouse')
      onZoom?.({ startMs: timeAt(left), endMs: timeAt(right) });
  };
  const legend = legendOf(props);

  return (
    <figure class="trend">
      <div
        class={onZoom ? 'plot zoomable' : 'plot'}
        onPointerDown={(event) => onZoom && event.button === 0 && setDrag([xOf(event), xOf(event)])}
        onPointerMove={(event) => drag && event.pointerType === 'mouse' && setDrag([drag[0], xOf(event)])}
        onPointerUp={finish}
        onPointerLeave={() => setDrag(null)}
      >
        <Chart
          label={label}
          option={option}
          heightRem={heightRem}
          onReady={(made) => {
            chart.current = made;
            setTicks(Math.max(4, made.getWidth() / (6 * palette.rem)));
          }}
        />
        {drag && (
          <div
            class="selection"
            style={{ left: `${Math.min(...drag)}px`, width: `${Math.abs(drag[1] - drag[0])}px` }}
          />
        )}
        {legend.length === 0 && <p class="empty">No data in this period.</p>}
      </div>
      <Legend entries={legend} />
    </figure>
  );
}
