/** Kostov et al. (2022), Figs. 3 and 4. */
import type { LineSeriesOption, ScatterSeriesOption, SeriesOption } from 'echarts';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { CalibrationReply } from '../../http/types.js';
import { type Format, formatNumber } from '../common/format.js';
import { useFormat } from '../common/hooks.js';
import { axes } from '../components/axes.js';
import { type BandPoint, bandSeries } from '../components/band.js';
import { Chart, type ChartOption } from '../components/chart.js';
import { type Palette, usePalette } from '../components/chart-theme.js';
import { Legend, type LegendEntry } from '../components/legend.js';
import { correlationName } from '../components/words.js';

type OnCurve = CalibrationReply['standards'][number]['curve'][number];

/** How a point is placed in one of the two figures. */
interface Plane {
  xName: string;
  yName: string;
  /** Whether the axes may leave out zero. */
  scale: boolean;
  x(point: OnCurve): number;
  y(point: OnCurve, lnShift?: number): number;
}

const CROSS = 'path://M0 1L1 0L5 4L9 0L10 1L6 5L10 9L9 10L5 6L1 10L0 9L4 5Z';

function pointSeries(
  { points }: CalibrationReply,
  plane: Plane,
  format: Format,
  palette: Palette,
): ScatterSeriesOption[] {
  return [false, true].map((inAlarm) => {
    const shown = points.filter((point) => point.inAlarm === inAlarm);
    const few = points.length < 100;
    return {
      type: 'scatter',
      symbol: inAlarm ? CROSS : 'circle',
      symbolSize: palette.rem * (inAlarm || few ? 0.45 : 0.28),
      itemStyle: { color: inAlarm ? palette.muted : palette.accent, opacity: few ? 0.9 : 0.45 },
      data: shown.map((point) => [plane.x(point), plane.y(point)]),
      tooltip: {
        formatter: ({ dataIndex }) => {
          const { start, windMPerS, convectionWPerM2K, reynolds, nusselt } = shown[dataIndex] as (typeof shown)[number];
          const rows = [
            `Wind: ${format.text('speed', windMPerS)}`,
            `α: ${format.text('coefficient', convectionWPerM2K)}`,
          ];
          return [
            format.dateTime(start),
            ...rows,
            `Re: ${formatNumber(reynolds)}`,
            `Nu: ${formatNumber(nusselt)}`,
          ].join('\n');
        },
      },
    };
  });
}

/** A curve is named at its end, where the curves lie furthest apart. */
function curveSeries(
  name: string,
  curve: readonly OnCurve[],
  plane: Plane,
  palette: Palette,
  inUse: boolean,
): LineSeriesOption {
  const color = inUse ? palette.ink : palette.muted;
  return {
    type: 'line',
    silent: true,
    symbol: 'none',
    z: 5,
    lineStyle: { color, width: palette.rem / (inUse ? 7 : 14), type: inUse ? 'solid' : 'dashed' },
    endLabel: {
      show: true,
      formatter: name,
      color,
      fontSize: 0.75 * palette.rem,
      fontWeight: inUse ? 'bold' : 'normal',
    },
    data: curve.map((point) => [plane.x(point), plane.y(point)]),
  };
}

const HEIGHT_REM = 22;
/** Room on the right for the curves' names. */
const NAMES_REM = 5.2;

/** Lifts each name that would lie on the one below it. ECharts moves no end labels apart itself. */
function spreadNames(curves: readonly LineSeriesOption[], plane: Plane, rem: number): LineSeriesOption[] {
  const heights = (curve: LineSeriesOption): number[] => (curve.data as number[][]).map(([, y = 0]) => y);
  const all = curves.flatMap(heights);
  const pixelsPerUnit = (0.65 * HEIGHT_REM * rem) / (Math.max(...all) - (plane.scale ? Math.min(...all) : 0));
  let freeFrom = Number.NEGATIVE_INFINITY;
  return curves
    .map((curve) => ({ curve, at: (heights(curve).at(-1) ?? 0) * pixelsPerUnit }))
    .sort((a, b) => a.at - b.at)
    .map(({ curve, at }) => {
      const placed = Math.max(at, freeFrom);
      freeFrom = placed + 0.85 * rem;
      return { ...curve, endLabel: { ...curve.endLabel, offset: [0, at - placed] } };
    });
}

const SHORT_NAMES: Record<string, string> = { kostov: 'Kostov', churchill: 'Churchill' };

function optionOf(
  calibration: CalibrationReply,
  plane: Plane,
  standards: CalibrationReply['standards'],
  format: Format,
  palette: Palette,
): ChartOption {
  const { curve, fit, correlation } = calibration;
  const band = curve.map(
    ({ lnUncertainty: half, ...point }): BandPoint =>
      half === null ? [plane.x(point), null, null] : [plane.x(point), plane.y(point, -half), plane.y(point, half)],
  );
  const curves = [
    ...standards
      .filter(({ name }) => fit !== null || name !== correlation.name)
      .map(({ name, curve }) => curveSeries(SHORT_NAMES[name] ?? correlationName(name), curve, plane, palette, false)),
    curveSeries(fit ? 'Fit' : 'In use', curve, plane, palette, true),
  ];
  const series: SeriesOption[] = [
    bandSeries('95 % band', palette.muted, band),
    ...pointSeries(calibration, plane, format, palette),
    ...spreadNames(curves, plane, palette.rem),
  ];
  const { xName, yName, scale } = plane;
  return { ...axes(palette, { name: xName, scale }, { name: yName, scale }, NAMES_REM), series };
}

function Figure({
  calibration,
  option,
  label,
}: {
  calibration: CalibrationReply;
  option: ChartOption;
  label: string;
}): VNode {
  const { points, fit, correlation } = calibration;
  const entries: (LegendEntry | false)[] = [
    points.some(({ inAlarm }) => !inAlarm) && { name: 'Windows', colour: 'accent', mark: 'dot' },
    points.some(({ inAlarm }) => inAlarm) && { name: 'During an alarm', colour: 'muted', mark: 'cross' },
    { name: fit ? 'Fit in use' : `In use: ${correlationName(correlation.name)}`, colour: 'ink', mark: 'solid' },
    fit !== null && { name: '95 % band', colour: 'muted', mark: 'band' },
  ];
  return (
    <figure class="trend">
      <Chart label={label} option={option} heightRem={HEIGHT_REM} />
      <Legend entries={entries.filter((entry) => entry !== false)} />
    </figure>
  );
}

const LOGARITHMS: Plane = {
  xName: 'ln Re',
  yName: 'ln(Nu/εψ)',
  scale: true,
  x: ({ reynolds }) => Math.log(reynolds),
  y: ({ nusselt }, lnShift = 0) => Math.log(nusselt) + lnShift,
};

export function NusseltChart({ calibration }: { calibration: CalibrationReply }): VNode {
  const [format, palette] = [useFormat(), usePalette()];
  const option = useMemo(() => {
    const published = calibration.standards.filter(({ name }) => name === 'kostov');
    return optionOf(calibration, LOGARITHMS, published, format, palette);
  }, [calibration, format, palette]);
  return <Figure calibration={calibration} option={option} label="ln Nu against ln Re, with the fit and its band" />;
}

export function CoefficientChart({ calibration }: { calibration: CalibrationReply }): VNode {
  const [format, palette] = [useFormat(), usePalette()];
  const option = useMemo(() => {
    const plane: Plane = {
      xName: `Wind, ${format.unit('speed')}`,
      yName: `α, ${format.unit('coefficient')}`,
      scale: false,
      x: ({ windMPerS }) => format.convert('speed', windMPerS),
      y: ({ convectionWPerM2K }, lnShift = 0) => format.convert('coefficient', convectionWPerM2K * Math.exp(lnShift)),
    };
    return optionOf(calibration, plane, calibration.standards, format, palette);
  }, [calibration, format, palette]);
  return (
    <Figure
      calibration={calibration}
      option={option}
      label="The convective coefficient against wind, beside the standards"
    />
  );
}
