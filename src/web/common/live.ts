/** The overview, which the shell keeps fresh for every view. */
import { createContext } from 'preact';
import { useContext, useEffect, useMemo, useState } from 'preact/hooks';
import type { OverviewReply } from '../../http/types.js';
import { type Resource, useApi } from './hooks.js';

export const LIVE_MS = 2000;
/** A busy daemon reuses a reply for up to 10 s. */
const SILENCE_MS = 15_000;

export interface Live extends Resource<OverviewReply> {
  /** Whether the daemon has failed to answer, or has been silent for too long. */
  lost: boolean;
}

export const LiveContext = createContext<Live | null>(null);

export function useLive(): Live {
  return useContext(LiveContext) as Live;
}

export function useLiveSource(): Live {
  const { data, error, reload } = useApi<OverviewReply>('/overview', { everyMs: LIVE_MS });
  const [overdue, setOverdue] = useState<OverviewReply | undefined>(undefined);
  useEffect(() => {
    const timer = setTimeout(() => setOverdue(data), SILENCE_MS);
    return () => clearTimeout(timer);
  }, [data]);
  // A browser slows the timers of a hidden tab.
  useEffect(() => {
    document.addEventListener('visibilitychange', reload);
    return () => document.removeEventListener('visibilitychange', reload);
  }, [reload]);
  const lost = error !== undefined || (data !== undefined && overdue === data);
  return useMemo(() => ({ data, error, reload, lost }), [data, error, reload, lost]);
}

/** The daemon's time. The browser's clock may be wrong. */
export function useNowMs(): number {
  const at = useLive().data?.at;
  return at ? Date.parse(at) : Date.now();
}
