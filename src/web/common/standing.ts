import type { OverviewLine, OverviewReply } from '../../http/types.js';

type Lasting = Pick<OverviewReply['alarms'][number], 'kind' | 'since' | 'clearedAt'>;

/** How long an alarm has stood. Only a fault of the system is known to last beyond the site's last data. */
export function stoodMs(
  { kind, since, clearedAt }: Lasting,
  lines: readonly Pick<OverviewLine, 'stale' | 'end'>[],
  nowMs: number,
): number {
  const endsMs = lines.flatMap(({ stale, end }) => (end === null ? [] : stale ? Date.parse(end) : nowMs));
  const lastMs = kind === 'system' || endsMs.length === 0 ? nowMs : Math.max(...endsMs);
  return (clearedAt ? Date.parse(clearedAt) : lastMs) - Date.parse(since);
}
