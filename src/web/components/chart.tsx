import type { EChartsOption } from 'echarts';
import type { EChartsType } from 'echarts/core';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { chartTheme, usePalette } from './chart-theme.js';
// Not loaded on demand: a browser never retries a module that it failed to fetch while the daemon was down.
import { init } from './echarts.js';

export type ChartOption = EChartsOption;

interface ChartProps {
  /** What the chart shows, for those who can't see it. */
  label: string;
  /** Line, bar, scatter and Sankey series. Take colours from `usePalette`, and keep the object with `useMemo`. */
  option: ChartOption;
  heightRem?: number;
  /** Called with each new ECharts instance, to listen to its events. */
  onReady?(chart: EChartsType): void;
}

export function Chart({ label, option, heightRem = 20, onReady }: ChartProps): VNode {
  const element = useRef<HTMLDivElement>(null);
  const ready = useRef(onReady);
  ready.current = onReady;
  const [chart, setChart] = useState<EChartsType | null>(null);
  const palette = usePalette();

  useEffect(() => {
    if (!element.current) return;
    const made = init(element.current, chartTheme(palette));
    const observer = new ResizeObserver(([entry]) => {
      // A chart that has just left the page has no width, at which a Sankey diagram throws.
      if (entry?.contentRect.width) made.resize();
    });
    observer.observe(element.current);
    ready.current?.(made);
    setChart(made);
    return () => {
      observer.disconnect();
      made.dispose();
    };
  }, [palette]);

  useEffect(() => {
    if (chart && !chart.isDisposed()) chart.setOption(option, { replaceMerge: ['series'] });
  }, [chart, option]);

  return <div ref={element} class="chart" role="img" aria-label={label} style={{ height: `${heightRem}rem` }} />;
}
