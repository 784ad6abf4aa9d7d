import type { SeriesOption } from 'echarts';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { type ProfilePoint, profileMarks } from '../../../base/profile-marks.js';
import type { Profile, SectionResult } from '../../../http/types.js';
import { formatNumber } from '../../common/format.js';
import { useFormat } from '../../common/hooks.js';
import { axes } from '../../components/axes.js';
import { Chart, type ChartOption } from '../../components/chart.js';
import { usePalette } from '../../components/chart-theme.js';
import { Card } from '../../components/layout.js';
import { Legend } from '../../components/legend.js';
import { type Column, Table } from '../../components/table.js';

function ProfileChart({ profile: { line, sections } }: { profile: Profile }): VNode {
  const format = useFormat();
  const palette = usePalette();
  const option = useMemo((): ChartOption => {
    const series = sections.flatMap((section): SeriesOption[] => {
      const { placed, level, hot } = profileMarks(section);
      const drawn = (points: ProfilePoint[], color: string) => ({
        color,
        data: points.map(([atM, surfaceC]) => [format.convert('length', atM), format.convert('temperature', surfaceC)]),
        tooltip: {
          formatter: ({ dataIndex }: { dataIndex: number }) => {
            const [atM = 0, surfaceC] = points[dataIndex] ?? [];
            const isPlaced = points !== level && section.pieces.some(({ distanceM }) => distanceM === atM);
            return `${section.section}${isPlaced ? ` at ${format.text('length', atM - section.startM, 0)}` : ''}: ${format.text('temperature', surfaceC)}`;
          },
        },
      });
      return [
        { type: 'line', symbol: 'circle', symbolSize: 0.4 * palette.rem, ...drawn(placed, palette.accent) },
        {
          type: 'line',
          symbol: 'rect',
          symbolSize: [2, 0.6 * palette.rem],
          lineStyle: { type: 'dashed' },
          ...drawn(level, palette.muted),
        },
        { type: 'scatter', symbol: 'circle', symbolSize: 0.8 * palette.rem, ...drawn(hot, palette.alarm) },
      ];
    });
    const x = {
      name: `From the head of ${line}, ${format.unit('length')}`,
      axisLine: { onZero: false },
      scale: sections.length === 1,
    };
    return { ...axes(palette, x, { name: `Jacket, ${format.unit('temperature')}`, scale: true }), series };
  }, [line, sections, format, palette]);
  return <Chart label={`The jacket's temperature along ${line}`} option={option} heightRem={16} />;
}

const LEGEND = [
  { name: 'Pieces with a position', colour: 'accent', mark: 'solid' },
  { name: 'The mean of pieces without one', colour: 'muted', mark: 'dashed' },
  { name: 'Hot spot', colour: 'alarm', mark: 'dot' },
] as const;

export function AlongTheLine({ profiles }: { profiles: readonly Profile[] }): VNode | null {
  const [line, setLine] = useState('');
  const profile = profiles.find((each) => each.line === line) ?? profiles[0];
  if (!profile) return null;
  const chooser = (
    <select aria-label="Line to draw" value={profile.line} onChange={(event) => setLine(event.currentTarget.value)}>
      {profiles.map((each) => (
        <option key={each.line}>{each.line}</option>
      ))}
    </select>
  );
  return (
    <Card
      title="Along the line"
      hint="Each section in the weather that it was seen in. Branches overlap."
      actions={profiles.length > 1 && chooser}
    >
      <ProfileChart key={profile.line} profile={profile} />
      <Legend entries={LEGEND} />
    </Card>
  );
}

/** The hot spots and the measured supports of some sections. */
export function Parts({ sections }: { sections: readonly SectionResult[] }): VNode {
  const format = useFormat();
  const spots = sections.flatMap(({ section, soundSurfaceC, hotSpots }) =>
    hotSpots.map((spot, index) => ({ ...spot, section, soundSurfaceC, index })),
  );
  const supports = sections.flatMap(({ section, supports: found }) => (found ? { ...found, section } : []));
  const degrees = { unit: format.unit('temperature'), numeric: true };
  const metres = { unit: format.unit('length'), numeric: true };
  const spotColumns: Column<(typeof spots)[number]>[] = [
    { title: 'Section', cell: ({ section }) => section },
    { title: 'At', ...metres, cell: ({ positionM }) => format.value('length', positionM, 0) },
    { title: 'Length', ...metres, minor: true, cell: ({ lengthM }) => format.value('length', lengthM, 1) },
    { title: 'Jacket', ...degrees, cell: ({ surfaceC }) => format.value('temperature', surfaceC) },
    {
      title: 'Sound jacket',
      ...degrees,
      minor: true,
      cell: ({ soundSurfaceC }) => format.value('temperature', soundSurfaceC),
    },
    {
      title: 'Excess',
      unit: format.unit('power'),
      numeric: true,
      cell: ({ excessW }) => format.value('power', excessW),
    },
    {
      title: 'Cost a day',
      numeric: true,
      cell: ({ costPerHour, currency }) => format.money(costPerHour && 24 * costPerHour, currency),
    },
  ];
  const watts = (powerW: number | null): string =>
    formatNumber(powerW && (format.system === 'us' ? 1e6 * format.convert('power', powerW) : powerW));
  const each = { unit: format.system === 'us' ? 'Btu/h' : 'W', numeric: true };
  const supportColumns: Column<(typeof supports)[number]>[] = [
    { title: 'Section', cell: ({ section }) => section },
    { title: 'Steel', ...degrees, cell: ({ surfaceC }) => format.value('temperature', surfaceC) },
    { title: 'Loss of each', ...each, cell: ({ lossEachW }) => watts(lossEachW) },
    { title: 'In the plant file', ...each, cell: ({ plantFileEachW }) => watts(plantFileEachW) },
    { title: 'Count', numeric: true, minor: true, cell: ({ count }) => formatNumber(count) },
  ];
  return (
    <>
      {spots.length > 0 && (
        <Card title="Hot spots" hint="Over the sound jacket, in the survey's weather. The repair list has their year.">
          <Table
            label="Hot spots"
            columns={spotColumns}
            rows={spots}
            rowKey={({ section, index }) => `${section} ${index}`}
          />
        </Card>
      )}
      {supports.length > 0 && (
        <Card title="Supports" hint="From the measured temperature of their bare steel.">
          <Table label="Supports" columns={supportColumns} rows={supports} rowKey={({ section }) => section} />
        </Card>
      )}
    </>
  );
}
