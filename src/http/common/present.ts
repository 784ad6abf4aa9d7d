/** The plant as it is now. It is worked out once for all who ask. */

import { MINUTE_MS } from '../../base/time.js';
import type { WindowInputs } from '../../monitor/windows/inputs.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import { type LineStatus, lineStatus } from '../../pipeline/record/line-status.js';
import type { Line, Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import { startBefore } from '../../store/trend.js';
import type { ApiContext } from './context.js';
import { paced, shared } from './pacing.js';

export interface LineNow {
  line: Line;
  /** The window whose figures stand for the line. */
  shown: LineWindow | undefined;
  /** Whether that is the open one. */
  open: boolean;
  closed: LineWindow | undefined;
  /** Whether the last closed window is the latest that can have closed by now. */
  closedIsRecent: boolean;
  /** Whether the figures are from the past, because nothing usable comes in. */
  stale: boolean;
  status: LineStatus;
}

export interface Present {
  openInputs: WindowInputs;
  lines: ReadonlyMap<string, LineNow>;
}

export type GetPresent = () => Promise<Present>;

/** Gives the inputs of the window whose figures stand for a line. Most lines share theirs, which is read once. */
export function inputsOf(store: Store, { openInputs }: Present): (now: LineNow) => WindowInputs | undefined {
  const read = new Map<number, WindowInputs | undefined>();
  return ({ open, shown }) => {
    if (open || !shown) return open ? openInputs : undefined;
    if (!read.has(shown.startMs)) read.set(shown.startMs, store.inputs.at(shown.startMs));
    return read.get(shown.startMs);
  };
}

/** A window closes a moment after it is due. */
const CLOSING_MS = 15_000;
/** A totalizer gives no rate until its next count, so a young window may know too little to speak for its line. */
const ENOUGH_COVERAGE = 0.5;
/** Over its first moments, a window shows the meters' noise more than the loss. */
const SETTLING_MS = 30_000;

/** A wrong clock or a replay can leave windows ahead of now, which say nothing about the present. */
function lastClosed(store: Store, line: string, nowMs: number): LineWindow | undefined {
  let window = store.windows.latest(line);
  while (window && window.endMs > nowMs) {
    const startMs = startBefore(store.db, line, Math.min(window.startMs, nowMs));
    window = startMs === undefined ? undefined : store.windows.get(line, startMs);
  }
  return window;
}

function choose(
  plant: Plant,
  line: Line,
  nowMs: number,
  open?: LineWindow,
  closed?: LineWindow,
): Omit<LineNow, 'status'> {
  const closedIsRecent = closed !== undefined && nowMs - closed.endMs <= plant.windowMs + plant.latenessMs + CLOSING_MS;
  const closedServes = closedIsRecent && closed.quality !== 'missing';
  const covered = line.streams.length === 0 || (open?.coverage ?? 0) >= ENOUGH_COVERAGE;
  const settled = open !== undefined && open.endMs - open.startMs >= Math.min(SETTLING_MS, plant.windowMs / 2);
  const useOpen = open !== undefined && (!closedServes || (open.quality !== 'missing' && covered && settled));
  const shown = useOpen ? open : closed;
  return {
    line,
    shown,
    open: useOpen,
    closed,
    closedIsRecent,
    stale: shown !== undefined && !useOpen && !closedIsRecent,
  };
}

export function watchPresent({ plant, store, live }: ApiContext): GetPresent {
  const statuses = new Map<Line, { atMs: number; status: LineStatus }>();
  const statusOf = (line: Line, nowMs: number): LineStatus => {
    const known = statuses.get(line);
    if (known && Math.abs(nowMs - known.atMs) < Math.min(plant.windowMs, MINUTE_MS)) return known.status;
    const status = lineStatus(plant, store, line);
    statuses.set(line, { atMs: nowMs, status });
    return status;
  };
  return shared(async () => {
    const { inputs, windows } = live.open();
    const nowMs = Date.now();
    const open = new Map(windows.map((window) => [window.line, window]));
    const lines = new Map<string, LineNow>();
    for await (const line of paced(plant.lines)) {
      const chosen = choose(plant, line, nowMs, open.get(line.id), lastClosed(store, line.id, nowMs));
      lines.set(line.id, { ...chosen, status: statusOf(line, nowMs) });
    }
    return { openInputs: inputs, lines };
  });
}
