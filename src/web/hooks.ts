import { createContext } from 'preact';
import { useCallback, useContext, useEffect, useMemo, useState } from 'preact/hooks';
import { messageOf } from '../errors.js';
import type { SiteReply } from '../http/routes/site.js';
import { getBlob, getJson } from './api.js';
import { Format } from './format.js';
import { unitSystem } from './settings.js';
import { useShared } from './shared-value.js';

export const SiteContext = createContext<SiteReply | null>(null);

/** Views are drawn only once the site is known. */
export function useSite(): SiteReply {
  return useContext(SiteContext) as SiteReply;
}

/** Numbers in the chosen units, and times on the site's clock. */
export function useFormat(): Format {
  const system = useShared(unitSystem);
  const { timezone, atmospherePa } = useSite();
  return useMemo(() => new Format(system, timezone, atmospherePa), [system, timezone, atmospherePa]);
}

export interface Resource<Data> {
  /** Kept while it is fetched again, and when that fails. */
  data: Data | undefined;
  error: string | undefined;
  reload(): void;
}

export interface ApiOptions {
  /** Fetch again this long after each reply. */
  everyMs?: number;
  /** Keep showing the last reply when the path changes, until the new one is in. */
  keep?: boolean;
  /** Give up on a reply after this long. */
  timeoutMs?: number;
}

/** A GET of the API. A null path fetches nothing. */
export function useApi<Data>(path: string | null, { everyMs, keep, timeoutMs }: ApiOptions = {}): Resource<Data> {
  const [state, setState] = useState<{ path?: string; data?: Data; error?: string }>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    if (path === null) return undefined;
    let ended = false;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const load = async (): Promise<void> => {
      try {
        const data = await getJson<Data>(path, timeoutMs ? AbortSignal.timeout(timeoutMs) : undefined);
        if (!ended) setState({ path, data });
      } catch (error) {
        if (!ended)
          setState((old) => ({ path, data: old.path === path ? old.data : undefined, error: messageOf(error) }));
      }
      if (everyMs && !ended) timer = setTimeout(load, everyMs);
    };
    load();
    return () => {
      ended = true;
      clearTimeout(timer);
    };
  }, [path, everyMs, timeoutMs, round]);
  const reload = useCallback(() => setRound((count) => count + 1), []);
  const current = state.path === path;
  return { data: current || keep ? state.data : undefined, error: current ? state.error : undefined, reload };
}

export interface Action {
  busy: boolean;
  error: string | undefined;
  /** Does the work, and keeps its failure in `error`. */
  run(work: () => Promise<unknown>): Promise<void>;
}

/** The state of a button or form that talks to the daemon. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false, error: undefined });
  const run = useCallback(async (work: () => Promise<unknown>): Promise<void> => {
    setState({ busy: true, error: undefined });
    try {
      await work();
      setState({ busy: false, error: undefined });
    } catch (error) {
      setState({ busy: false, error: messageOf(error) });
    }
  }, []);
  return { ...state, run };
}

/** An address for an `img` or `iframe`, of a Blob or of a path of the API, which is fetched with the token. */
export function useObjectUrl(source: Blob | string | null): { url?: string; error?: string } {
  const [state, setState] = useState<{ url?: string; error?: string }>({});
  useEffect(() => {
    setState({});
    if (source === null) return undefined;
    let ended = false;
    let url = '';
    (typeof source === 'string' ? getBlob(source) : Promise.resolve(source)).then(
      (blob) => {
        if (ended) return;
        url = URL.createObjectURL(blob);
        setState({ url });
      },
      (error: unknown) => ended || setState({ error: messageOf(error) }),
    );
    return () => {
      ended = true;
      URL.revokeObjectURL(url);
    };
  }, [source]);
  return state;
}
