import { createContext } from 'preact';
import { useCallback, useContext, useEffect, useMemo, useState } from 'preact/hooks';
import { messageOf } from '../../base/errors.js';
import type { SiteReply } from '../../http/types.js';
import { ApiError, getBlob, getJson, token } from './api.js';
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
}

const RETRY_MS = 3000;
/** A poll that hangs would otherwise never be repeated. */
const POLL_TIMEOUT_MS = 30_000;

/** A GET of the API. A null path fetches nothing. An unchanged reply keeps its identity, so charts are not redrawn. */
export function useApi<Data>(path: string | null, { everyMs, keep }: ApiOptions = {}): Resource<Data> {
  const [state, setState] = useState<{ path?: string; data?: Data; error?: string }>({});
  const [round, setRound] = useState(0);
  const knownToken = useShared(token);
  useEffect(() => {
    if (path === null) return undefined;
    let ended = false;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let lastText: string | undefined;
    const load = async (): Promise<void> => {
      let waitMs = everyMs;
      try {
        const data = await getJson<Data>(path, everyMs && POLL_TIMEOUT_MS);
        const text = JSON.stringify(data);
        if (!ended && text !== lastText) setState({ path, data });
        lastText = text;
      } catch (error) {
        lastText = undefined;
        const message = messageOf(error);
        if (!ended) setState((old) => ({ path, data: old.path === path ? old.data : undefined, error: message }));
        // After a cancelled question for the token, asking again and again would lock the page.
        const status = error instanceof ApiError ? error.status : 0;
        waitMs = status === 401 ? undefined : status === 0 ? RETRY_MS : everyMs;
      }
      if (waitMs && !ended) timer = setTimeout(load, waitMs);
    };
    load();
    return () => {
      ended = true;
      clearTimeout(timer);
    };
  }, [path, everyMs, round, knownToken]);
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

/** An address for an `iframe`, of a path of the API, which is fetched with the token. */
export function useObjectUrl(path: string): { url?: string; error?: string } {
  const [state, setState] = useState<{ url?: string; error?: string }>({});
  useEffect(() => {
    setState({});
    let ended = false;
    let url = '';
    getBlob(path).then(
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
  }, [path]);
  return state;
}
