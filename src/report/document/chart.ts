/** The daily loss above the weather, as SVG. */

import { createRequire } from 'node:module';
import type { init } from 'echarts/core';
import { sumOfKnown } from '../../base/statistics.js';
import type { DayLosses, LineAccount, Report } from '../../store/report.js';
import { figure } from '../common/words.js';
import { ratio } from '../figures/sums.js';
import { type Chart, COLOURS } from './blocks.js';
import type { Shown } from './shown.js';

/** The bundle loads in a fraction of the time of the package's several hundred modules. */
const echarts = createRequire(import.meta.url)('echarts/dist/echarts.common') as { init: typeof init };

const WIDTH = 690;
const HEIGHTS = { large: 225, small: 192, compact: 104 };
export const SIDE = { left: 54, right: 36 };
export const FONT = { fontFamily: 'sans-serif', fontSize: 10, color: COLOURS.muted };

type Values = (number | null)[];

const known = (values: Values): boolean => values.some((value) => value !== null);

function curve(name: string, data: Values, color: string, more: object = {}): object[] {
  if (!known(data)) return [];
  // A day between two unknown ones has no segment, so only a dot shows it.
  const lonely = data.some((value, at) => value !== null && data[at - 1] == null && data[at + 1] == null);
  const marks = { symbol: lonely ? 'circle' : 'none', symbolSize: 4, showAllSymbol: true };
  return [{ type: 'line', name, data, color, lineStyle: { width: 1.6 }, ...marks, ...more }];
}

function bars(name: string, data: Values, color: string): object[] {
  const drawn = data.map((value) => value || null);
  return known(drawn) ? [{ type: 'bar', name, data: drawn, color, stack: 'loss', barMaxWidth: 14 }] : [];
}

export function valueAxis(name: string, more: object): object {
  return {
    type: 'value',
    name,
    nameGap: 7,
    nameTextStyle: { ...FONT, align: 'right', padding: [0, 8, 0, 0] },
    axisLabel: { ...FONT, formatter: (value: number) => figure(value, String(value).split('.')[1]?.length ?? 0) },
    splitLine: { lineStyle: { color: COLOURS.rule, width: 0.5 } },
    ...more,
  };
}

function dayAxis(report: Report, gridIndex: number, labelled: boolean, interval = 0): object {
  return {
    type: 'category',
    gridIndex,
    data: report.days.map(({ date }) => String(Number(date.slice(8)))),
    axisLabel: { ...FONT, show: labelled, interval, margin: 6 },
    axisLine: { onZero: gridIndex === 0, lineStyle: { color: COLOURS.muted, width: 0.6 } },
    axisTick: { show: false },
  };
}

function lossSeries(report: Report, shown: Shown, lines: readonly LineAccount[]): object[] {
  const daily = (read: (day: DayLosses) => number | null): Values =>
    report.days.map((_, at) => shown.energy.value(sumOfKnown(lines, ({ days }) => read(days[at] as DayLosses))));
  // A model known for part of a day is stretched over the day, as the bars are by their estimate.
  const model = daily((day) => ratio(day.modelGJ, day.modelCoverage));
  const baseline = daily((day) => ratio(day.baselineGJ, day.modelCoverage));
  const apart = baseline.some((value, at) => value !== null && Math.abs((model[at] ?? value) - value) > 0.01 * value);
  return [
    ...bars(
      'Wall',
      daily((day) => day.account?.wallGJ ?? null),
      COLOURS.wall,
    ),
    ...bars(
      'Leak',
      daily((day) => day.account?.leakGJ ?? null),
      COLOURS.leak,
    ),
    ...bars(
      'Loss',
      daily((day) => (day.account ? null : day.reconciledGJ)),
      COLOURS.wall,
    ),
    ...bars(
      'Vented',
      daily((day) => day.ventedGJ),
      COLOURS.vented,
    ),
    ...curve('Model', model, COLOURS.model, { z: 4 }),
    ...curve('Baseline', apart ? baseline : [], COLOURS.ink, { lineStyle: { width: 1.1, type: [4, 3] } }),
  ];
}

export function chartOf(option: object, height: number, description: string): Chart {
  const chart = echarts.init(null, null, { renderer: 'svg', ssr: true, width: WIDTH, height });
  chart.setOption({ animation: false, silent: true, textStyle: FONT, ...option });
  const svg = chart.renderToSVGString();
  chart.dispose();
  return { kind: 'chart', svg, width: WIDTH, height, description };
}

/** The sum of some lines, day by day. A compact chart has no weather, no legend and fewer labels. */
export function dailyChart(
  report: Report,
  shown: Shown,
  lines: readonly LineAccount[],
  size: keyof typeof HEIGHTS,
): Chart {
  const height = HEIGHTS[size];
  const air = report.days.map(({ airC }) => shown.temperature.value(airC));
  const wind = report.days.map(({ windMPerS }) => shown.wind.value(windMPerS));
  const weather = known(air) && size !== 'compact';
  const weatherHeight = Math.round(height * 0.2);
  const series = [
    ...lossSeries(report, shown, lines),
    ...curve('Air temperature', weather ? air : [], COLOURS.air, { xAxisIndex: 1, yAxisIndex: 1 }),
    ...curve('Wind', weather ? wind : [], COLOURS.wind, { xAxisIndex: 1, yAxisIndex: 2 }),
  ];
  const windAxis = {
    gridIndex: 1,
    splitNumber: 1,
    splitLine: { show: false },
    nameTextStyle: { ...FONT, align: 'left', padding: [0, 0, 0, 8] },
  };
  const option = {
    legend:
      size === 'compact'
        ? []
        : { top: 0, right: SIDE.right, itemWidth: 16, itemHeight: 8, itemGap: 16, padding: 2, textStyle: FONT },
    grid: [
      { ...SIDE, top: 24, bottom: weather ? weatherHeight + 44 : 20, outerBoundsMode: 'none' },
      ...(weather ? [{ ...SIDE, height: weatherHeight, bottom: 20, outerBoundsMode: 'none' }] : []),
    ],
    xAxis: [dayAxis(report, 0, !weather, size === 'compact' ? 4 : 0), ...(weather ? [dayAxis(report, 1, true)] : [])],
    yAxis: [
      valueAxis(`${shown.energy.symbol}/d`, { splitNumber: size === 'compact' ? 2 : 3 }),
      ...(weather
        ? [
            valueAxis(shown.temperature.symbol, { gridIndex: 1, splitNumber: 1, scale: true }),
            valueAxis(shown.wind.symbol, windAxis),
          ]
        : []),
    ],
    series,
  };
  const description = `Daily loss and modelled loss in ${shown.energy.symbol}${weather ? ', with the weather' : ''}`;
  return chartOf(option, height, description);
}
