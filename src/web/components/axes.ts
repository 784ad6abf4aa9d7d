import type { XAXisComponentOption, YAXisComponentOption } from 'echarts';
import type { ChartOption } from './chart.js';
import type { Palette } from './chart-theme.js';

/** The frame of a chart with a named axis below and one above the left edge. */
export function axes({ rem }: Palette, x: XAXisComponentOption, y: YAXisComponentOption, rightRem = 1.5): ChartOption {
  return {
    grid: { left: 2.4 * rem, right: rightRem * rem, top: 2 * rem, bottom: 3 * rem },
    xAxis: { type: 'value', nameLocation: 'middle', nameGap: 1.8 * rem, ...x } as XAXisComponentOption,
    yAxis: { type: 'value', nameGap: 0.8 * rem, nameTextStyle: { align: 'left' }, ...y } as YAXisComponentOption,
    tooltip: { trigger: 'item' },
  };
}
