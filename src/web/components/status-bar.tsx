import type { VNode } from 'preact';
import { NO_ANSWER } from '../common/api.js';
import { useFormat } from '../common/hooks.js';
import { useLive } from '../common/live.js';
import { theme, themeChoice, unitSystem } from '../common/settings.js';
import { useShared } from '../common/shared-value.js';
import { Choice } from './controls.js';
import { Badge } from './layout.js';

const UNITS = [
  ['metric', 'Metric'],
  ['us', 'US'],
] as const;

/** The daemon's time, which stands still when the daemon does. */
export function Clock(): VNode | null {
  const { data, lost } = useLive();
  const format = useFormat();
  if (lost) return <Badge tone="warning">Offline</Badge>;
  if (!data) return null;
  return (
    <span class="muted nowrap" title={`The site's time (${format.timezone})`}>
      Live <time dateTime={data.at}>{format.time(data.at, true)}</time>
    </span>
  );
}

export function Preferences(): VNode {
  const other = useShared(theme) === 'dark' ? 'light' : 'dark';
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  return (
    <>
      <Choice label="Units" options={UNITS} value={useShared(unitSystem)} onChange={(value) => unitSystem.set(value)} />
      <button
        type="button"
        aria-label={`Use the ${other} theme`}
        onClick={() => themeChoice.set(other === system ? 'auto' : other)}
      >
        {other === 'dark' ? 'Dark' : 'Light'}
      </button>
    </>
  );
}

export function LostBanner(): VNode | null {
  const { data, error = NO_ANSWER, lost, reload } = useLive();
  const format = useFormat();
  if (!lost) return null;
  return (
    <div class="lost" role="alert">
      <span>
        <strong>{error}</strong> {data && `What you see is from ${format.timestamp(data.at)}, and is not live.`}
      </span>
      <button type="button" onClick={reload}>
        Try now
      </button>
    </div>
  );
}
