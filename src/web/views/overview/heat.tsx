import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { sumOf } from '../../../base/statistics.js';
import { DAY_MS, iso, MINUTE_MS } from '../../../base/time.js';
import type { HeatReply } from '../../../http/types.js';
import { apiPath } from '../../common/api.js';
import { useApi, useFormat } from '../../common/hooks.js';
import { useNowMs } from '../../common/live.js';
import { Chart, type ChartOption } from '../../components/chart.js';
import { usePalette } from '../../components/chart-theme.js';
import { Choice } from '../../components/controls.js';
import { Card, Empty, Loaded } from '../../components/layout.js';
import { bandsOf, LOST, ORDER } from './heat-flows.js';

const PERIOD_DAYS = { '24 h': 1, '7 d': 7, '30 d': 30, '1 year': 365 };
type HeatRange = keyof typeof PERIOD_DAYS;
const SHOWN = [
  ['all', 'All heat'],
  ['lost', 'Lost only'],
] as const;
const REFRESH_MS = 10 * MINUTE_MS;
const NARROW_PX = 700;

const labelOf = (key: string): string => key.replace(/^line:/, '').trim();

function Sankey({ heat, lostOnly }: { heat: HeatReply; lostOnly: boolean }): VNode {
  const format = useFormat();
  const palette = usePalette();
  const { option, summary } = useMemo(() => {
    const { rem, ink, muted, faint, accent, surface } = palette;
    const bands = bandsOf(heat, lostOnly);
    const through = (key: string, end: 'source' | 'target'): number =>
      sumOf(bands, (band) => (band[end] === key ? band.energyGJ : 0));
    const amount = (energyGJ: number): string => format.text('energy', Number(energyGJ.toPrecision(3)));
    const textOf = (key: string, between = ' '): string =>
      `${labelOf(key)}${key.startsWith('line:') ? ':' : ''}${between}${amount(Math.max(through(key, 'source'), through(key, 'target')))}`;
    const keys = [...new Set(bands.flatMap(({ source, target }) => [source, target]))].sort(
      (a, b) => ORDER.indexOf(a) - ORDER.indexOf(b),
    );
    const isEnd = (key: string): boolean => through(key, 'source') === 0;
    const narrow = innerWidth < NARROW_PX;
    const option: ChartOption = {
      tooltip: {
        trigger: 'item',
        formatter: (found) => {
          const { name, source, target, value } = ([found].flat()[0]?.data ?? {}) as Record<string, string>;
          return source && target
            ? `${labelOf(source)} to ${labelOf(target)}: ${amount(Number(value))}`
            : textOf(name ?? '');
        },
      },
      series: {
        type: 'sankey',
        ...{ left: 0, top: rem, bottom: rem, right: (narrow ? 5.8 : 11) * rem },
        nodeWidth: 0.6 * rem,
        nodeGap: (narrow ? 2.1 : 1.2) * rem,
        draggable: false,
        layoutIterations: 0,
        emphasis: { focus: 'adjacency' },
        label: {
          color: ink,
          fontSize: Math.round(0.8 * rem),
          lineHeight: rem,
          textBorderColor: surface,
          textBorderWidth: 3,
        },
        data: keys.map((name) => ({
          name,
          itemStyle: { color: LOST.includes(name) ? accent : muted },
          label: { formatter: () => (!narrow ? textOf(name) : isEnd(name) ? textOf(name, '\n') : labelOf(name)) },
        })),
        links: bands.map(({ source, target, energyGJ }) => ({
          source,
          target,
          value: energyGJ,
          lineStyle: LOST.includes(target)
            ? { color: accent, opacity: lostOnly ? 0.35 : 0.8 }
            : { color: faint, opacity: 0.25 },
        })),
      },
    };
    return {
      option,
      summary: keys
        .filter(isEnd)
        .map((key) => textOf(key))
        .join(', '),
    };
  }, [heat, lostOnly, format, palette]);
  if (!summary) return <Empty>No loss is known for this period.</Empty>;
  const { workGJ } = heat.total;
  const least = Math.min(...heat.lines.map(({ coverage }) => coverage));
  return (
    <>
      <Chart label={`Where the heat went: ${summary}`} option={option} heightRem={innerWidth < NARROW_PX ? 30 : 24} />
      <p class="hint">
        {!lostOnly &&
          workGJ !== null &&
          workGJ > 0 &&
          `Turbines took ${format.text('energy', Number(workGJ.toPrecision(3)))} of what went to other lines as work. `}
        {least < 0.95 &&
          `The record covers as little as ${format.percent(least)} of this period on some line, and only that time is counted.`}
      </p>
    </>
  );
}

export function Heat(): VNode {
  const format = useFormat();
  const [period, setPeriod] = useState<HeatRange>('7 d');
  const [dates, setDates] = useState<{ from: string; to: string } | null>(null);
  const [shown, setShown] = useState<(typeof SHOWN)[number][0]>('all');
  const endMs = Math.ceil(useNowMs() / REFRESH_MS) * REFRESH_MS;
  const startMs = endMs - PERIOD_DAYS[period] * DAY_MS;
  const days = dates ?? { from: format.date(startMs), to: format.date(endMs) };
  const range = dates
    ? { from: dates.from, to: iso(Date.parse(dates.to) + DAY_MS).slice(0, 10) }
    : { from: iso(startMs), to: iso(endMs) };
  const heat = useApi<HeatReply>(apiPath(['heat'], range), { keep: true });
  const day = (end: 'from' | 'to', label: string): VNode => (
    <input
      type="date"
      aria-label={label}
      max="9999-12-30"
      value={days[end]}
      onChange={({ currentTarget: { value, validity } }) =>
        value && validity.valid && setDates({ ...days, [end]: value })
      }
    />
  );
  const controls = (
    <>
      <Choice label="Show" options={SHOWN} value={shown} onChange={(chosen) => setShown(chosen)} />
      <Choice
        label="Period"
        options={(Object.keys(PERIOD_DAYS) as HeatRange[]).map((name) => [name, name])}
        value={dates ? null : period}
        onChange={(name) => {
          setPeriod(name);
          setDates(null);
        }}
      />
      {day('from', 'First day')}
      {day('to', 'Last day')}
    </>
  );
  return (
    <Card title="Where the heat went" actions={controls}>
      <Loaded from={heat}>{(data) => <Sankey heat={data} lostOnly={shown === 'lost'} />}</Loaded>
    </Card>
  );
}
