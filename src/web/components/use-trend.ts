import { useMemo } from 'preact/hooks';
import { iso, MINUTE_MS, SECOND_MS, type Span } from '../../base/time.js';
import type { ListedAlarm, TrendReply } from '../../http/types.js';
import { apiPath } from '../common/api.js';
import { type Resource, useApi } from '../common/hooks.js';
import { LIVE_MS, useLive, useNowMs } from '../common/live.js';
import type { TrendDrawing } from './trend-option.js';
import { alarmLabel } from './words.js';

export type Trend = Pick<TrendDrawing, 'points' | 'stepS' | 'span' | 'alarms'>;

/** The latest stretch of a line's data. It ends now, or where the data did, and moves on in steps too small to see. */
export function useLatestSpan(line: string, lengthMs: number): Span {
  const now = useLive().data?.lines.find(({ id }) => id === line);
  const nowMs = useNowMs();
  const lastMs = now?.stale && now.end ? Date.parse(now.end) : nowMs;
  const stepMs = Math.max(lengthMs / 720, LIVE_MS);
  const endMs = Math.round(Math.ceil((nowMs - lastMs < lengthMs / 2 ? nowMs : lastMs) / stepMs) * stepMs);
  return { startMs: endMs - lengthMs, endMs };
}

/** A line's closed windows in a span, then its open one, and its loss alarms. */
export function useTrend(line: string, span: Span, points: number): Resource<Trend> {
  const { data: overview } = useLive();
  const now = overview?.lines.find(({ id }) => id === line);
  const range = { from: iso(span.startMs), to: iso(span.endMs) };
  const options = { everyMs: MINUTE_MS, keep: true };
  const trend = useApi<TrendReply>(apiPath(['lines', line, 'trend'], { ...range, points }), options);
  const listed = useApi<ListedAlarm[]>(apiPath(['alarms'], { ...range, line }), options).data;
  const alarms = useMemo(() => listed?.filter((alarm) => alarmLabel(alarm)[1] === 'alarm'), [listed]);
  const open = now?.open && Date.parse(now.start ?? '') < span.endMs ? now : undefined;

  const data = useMemo((): Trend | undefined => {
    if (trend.data?.line !== line) return undefined;
    const { points: closed, stepS, from, to } = trend.data;
    const last = closed.at(-1);
    // Beside means of many windows, one young window would look like a spike.
    const ageMs = open ? Date.parse(open.end ?? '') - Date.parse(open.start ?? '') : 0;
    const fits = open?.start && ageMs >= (stepS * SECOND_MS) / 10 && (last?.end ?? '') <= open.start;
    const unsplit = {
      wallW: null,
      wallUncertaintyW: null,
      imbalanceW: null,
      imbalanceKgPerS: null,
      inflowKgPerS: null,
      sourcesW: null,
      boilersW: null,
      storedW: null,
    };
    return {
      points: (fits ? [...closed, { ...open, ...unsplit } as TrendReply['points'][number]] : closed).map((point) => ({
        ...point,
        leakW: point.account?.leakW ?? null,
      })),
      stepS,
      span: { startMs: Date.parse(from), endMs: Date.parse(to) },
      alarms,
    };
  }, [trend.data, line, open, alarms]);
  return { ...trend, data };
}
