import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { DAY_MS, HOUR_MS, iso, MINUTE_MS, SECOND_MS, type Span } from '../../../base/time.js';
import { apiPath } from '../../common/api.js';
import { useFormat, useSite } from '../../common/hooks.js';
import { Choice, DownloadButton } from '../../components/controls.js';
import { Card, Loaded } from '../../components/layout.js';
import type { SiteLine } from '../../components/line-parts.js';
import { BALANCE_TRACES, LOSS_TRACES, SURFACE_TRACES, TrendChart } from '../../components/trend-chart.js';
import { middleOf, type Trace } from '../../components/trend-option.js';
import { useLatestSpan, useTrend } from '../../components/use-trend.js';

const PERIODS_MS = { '1 h': HOUR_MS, '24 h': DAY_MS, '7 d': 7 * DAY_MS, '30 d': 30 * DAY_MS, '1 year': 365 * DAY_MS };
type TrendRange = keyof typeof PERIODS_MS;

const SHOWN = [
  ['loss', 'Loss'],
  ['balance', 'Balance and model'],
] as const;

const LONGEST_MS = 3650 * DAY_MS;
const MOST_POINTS = 500;

const WEATHER_TRACES: readonly Trace[] = [
  { name: 'Air temperature', field: 'airC', quantity: 'temperature', colour: 'ink' },
  { name: 'Wind speed', field: 'windMPerS', quantity: 'speed', colour: 'accent', dash: 'dashed' },
];

interface TrendsProps {
  line: SiteLine;
  cursorMs: number | undefined;
  onPick(at: string): void;
}

export function Trends({ line, cursorMs, onPick }: TrendsProps): VNode {
  const format = useFormat();
  const shortestMs = Math.max(3 * useSite().windowS * SECOND_MS, MINUTE_MS);
  const [period, setPeriod] = useState<TrendRange>('7 d');
  const [shown, setShown] = useState<(typeof SHOWN)[number][0]>('loss');
  const detailed = shown === 'balance';
  const [zoomed, setZoomed] = useState<Span | null>(null);
  const latest = useLatestSpan(line.id, PERIODS_MS[period]);
  const span = zoomed ?? latest;
  const trend = useTrend(line.id, span, Math.min(MOST_POINTS, Math.ceil(innerWidth / 2)));
  const lengthMs = span.endMs - span.startMs;

  const show = ({ startMs, endMs }: Span): void => {
    const length = Math.round(Math.min(Math.max(endMs - startMs, shortestMs), LONGEST_MS));
    const untilMs = Math.round(Math.min((startMs + endMs + length) / 2, Math.max(latest.endMs, Date.now())));
    setZoomed({ startMs: untilMs - length, endMs: untilMs });
  };
  const mover = (text: string, startBy: number, endBy: number): VNode => (
    <button
      type="button"
      onClick={() => show({ startMs: span.startMs + startBy * lengthMs, endMs: span.endMs + endBy * lengthMs })}
    >
      {text}
    </button>
  );
  const pick = (timeMs: number): void => {
    const middles = trend.data?.points.map(middleOf) ?? [];
    const [nearest] = middles.sort((a, b) => Math.abs(a - timeMs) - Math.abs(b - timeMs));
    if (nearest !== undefined) onPick(iso(nearest));
  };
  const controls = (
    <>
      <Choice label="Show" options={SHOWN} value={shown} onChange={(chosen) => setShown(chosen)} />
      <Choice
        label="Period"
        options={(Object.keys(PERIODS_MS) as TrendRange[]).map((name) => [name, name])}
        value={zoomed ? null : period}
        onChange={(name) => {
          setPeriod(name);
          setZoomed(null);
        }}
      />
      <fieldset class="choice" aria-label="Zoom">
        {mover('Earlier', -0.5, -0.5)}
        {mover('Zoom in', zoomed ? 0.25 : 0.5, zoomed ? -0.25 : 0)}
        {mover('Zoom out', -0.5, 0.5)}
        {mover('Later', 0.5, 0.5)}
      </fieldset>
      <DownloadButton path={apiPath(['windows.csv'], { line: line.id, from: iso(span.startMs), to: iso(span.endMs) })}>
        Download CSV
      </DownloadButton>
    </>
  );
  const hint = `${format.dateTime(span.startMs)} to ${format.dateTime(span.endMs)}. Drag across a chart to zoom.`;

  return (
    <Card title="Trends" hint={hint} actions={controls}>
      <Loaded from={trend}>
        {(data) => {
          const chart = (label: string, traces: readonly Trace[], heightRem: number): VNode => (
            <div>
              <h3>{label}</h3>
              <TrendChart
                {...data}
                {...{ label, traces, heightRem, cursorMs }}
                alarms={traces === WEATHER_TRACES ? undefined : data.alarms}
                onZoom={show}
                onPick={pick}
              />
            </div>
          );
          return (
            <>
              {!detailed && chart('Loss', LOSS_TRACES, 17)}
              {detailed && line.hasBalance && chart('Loss by the balance', BALANCE_TRACES, 17)}
              {detailed && line.hasModel && (
                <div class="columns">
                  {chart('Loss through the insulation', SURFACE_TRACES, 12)}
                  {chart('Weather', WEATHER_TRACES, 12)}
                </div>
              )}
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
