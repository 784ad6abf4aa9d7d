/** The site's present loss. */

import { z } from 'zod';
import { errorOfSum, groupsOf, sum, sumOfKnown } from '../../base/statistics.js';
import { LINES_CORRELATION } from '../../monitor/estimator/priors.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import type { Costs } from './cost.js';
import type { LineNow } from './present.js';
import { maybeNumber, numberFields } from './records.js';

export const totalsSchema = z
  .object({
    lines: z.number().describe('How many lines have a loss that is known and not stale. The sums are theirs.'),
    ...numberFields(['reconciledW', 'reconciledUncertaintyW', 'wallW', 'leakW', 'ventedW']),
    suppliedW: maybeNumber.describe(
      'Steam that passes a link counts once. Null unless every line with meters has a balance.',
    ),
    costs: z.array(z.object({ currency: z.string(), reconciledCostPerHour: maybeNumber, lines: z.number() })),
  })
  .describe('Of the site.');

/** What a line's own sources and boilers give, without the steam that other lines pass to it. */
export function suppliedW({
  sourcesW,
  boilersW,
  linkInW,
}: Pick<LineWindow, 'sourcesW' | 'boilersW' | 'linkInW'>): number | null {
  return sourcesW === null ? null : sourcesW + (boilersW ?? 0) - (linkInW ?? 0);
}

export function totalsOf(lines: readonly (LineNow & Costs)[]): z.output<typeof totalsSchema> {
  const current = lines.flatMap(({ stale, shown, ...rest }) =>
    stale || !shown ? [] : { ...rest, ...shown, isMetered: rest.line.streams.length > 0 },
  );
  const known = current.filter(({ reconciledW }) => reconciledW !== null);
  const supplies = current.flatMap((window) => suppliedW(window) ?? []);
  const isWhole = supplies.length === lines.filter(({ line }) => line.streams.length > 0).length;
  // As in a report: metered lines err mostly each in its own way, and those without meters share one correlation's error.
  const errorsW = (metered: boolean): number[] =>
    known.flatMap(({ isMetered, reconciledUncertaintyW: errorW }) => (isMetered === metered ? (errorW ?? []) : []));
  const priced = known.filter(({ reconciledCostPerHour }) => reconciledCostPerHour !== null);
  return {
    lines: known.length,
    reconciledW: sumOfKnown(known, ({ reconciledW }) => reconciledW),
    reconciledUncertaintyW:
      known.length > 0 ? Math.hypot(errorOfSum(errorsW(true), LINES_CORRELATION), sum(errorsW(false))) : null,
    wallW: sumOfKnown(known, ({ account }) => account?.wallW ?? null),
    leakW: sumOfKnown(known, ({ account }) => account?.leakW ?? null),
    ventedW: sumOfKnown(known, ({ ventedW }) => ventedW),
    suppliedW: isWhole ? sumOfKnown(supplies, (each) => each) : null,
    costs: groupsOf(priced, ({ currency }) => currency).map((group) => ({
      currency: group[0]?.currency as string,
      reconciledCostPerHour: sumOfKnown(group, ({ reconciledCostPerHour }) => reconciledCostPerHour),
      lines: group.length,
    })),
  };
}
