import type { CustomSeriesOption } from 'echarts';

export type BandPoint = [x: number, low: number | null, high: number | null];

/** A shaded interval, broken wherever it is unknown. */
export function bandSeries(name: string, colour: string, points: readonly BandPoint[]): CustomSeriesOption {
  const runs: [number, number, number][][] = [[]];
  for (const [x, low, high] of points) {
    if (low === null || high === null) runs.push([]);
    else runs.at(-1)?.push([x, low, high]);
  }
  const all = runs.flat();
  const [lowest, highest] = [Math.min(...all.map(([, low]) => low)), Math.max(...all.map(([, , high]) => high))];
  const style = { fill: colour, opacity: 0.22 };
  return {
    type: 'custom',
    name,
    silent: true,
    clip: true,
    z: 1,
    tooltip: { show: false },
    itemStyle: { color: colour, opacity: 0.35 },
    // One item draws the whole band, and gives the axis its extent.
    data: all[0] ? [[all[0][0], lowest, highest]] : [],
    encode: { x: 0, y: [1, 2] },
    renderItem: (_params, api) => ({
      type: 'group',
      children: runs
        .filter((run) => run.length > 0)
        .map((run) => {
          const upper = run.map(([x, , high]) => api.coord([x, high]));
          const lower = run.map(([x, low]) => api.coord([x, low])).reverse();
          const alone = run.length === 1 && { stroke: colour, lineWidth: 6 };
          return { type: 'polygon', shape: { points: [...upper, ...lower] }, style: { ...style, ...alone } };
        }),
    }),
  };
}
