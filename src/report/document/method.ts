import type { Report } from '../../store/report.js';
import { timeText } from '../common/words.js';
import { ratio } from '../figures/sums.js';
import type { Shown } from './shown.js';

function pricesText({ prices, days, site }: Report, { energy }: Shown): string {
  if (prices.length === 0) return 'The plant file has no price for this period.';
  const each = prices.map(({ line, from, perGJ, perTonne, currency }) => {
    const amount = perTonne ?? Number(ratio(perGJ, energy.value(1))?.toPrecision(5));
    const since = from === days[0]?.date ? '' : ` from ${timeText(from, site.timezone, 'd LLLL')}`;
    return `${amount}\u00a0${currency}/${perTonne === undefined ? energy.symbol : 't'}${line === null ? '' : ` on ${line}`}${since}`;
  });
  return `Each day's loss is costed at that day's price: ${each.join('; ')}. Currencies are never added together.`;
}

/** The statement of the method, as headings with their text. */
export function methodOf(report: Report, shown: Shown): [string, string][] {
  return [
    [
      'Loss',
      "Heat through the walls, plus the heat of steam that leaks. It is the meters' balance, less what is no loss. " +
        'It uses all that was known at the end of the period, and nothing later. Vented steam is shown apart.',
    ],
    [
      'Balance',
      'The heat that enters a line, less the heat that leaves through its meters (Kostov et al. 2022). ' +
        "It also holds unmetered users, condensate, stored heat and the meters' errors. " +
        "A meter's error follows that meter's own flow, and a leak doesn't. That tells them apart.",
    ],
    [
      'Gaps',
      "Without a balance, the loss follows the line's temperatures and the weather. Without those, it is the period's mean. " +
        'A line out of service loses nothing. It stays so through a gap, until it is seen warm.',
    ],
    [
      'Range',
      "Half the width of a 95\u00a0% interval. A line's error lasts, so it doesn't average out over the month. " +
        'Metered lines are taken as independent. It does not allow for a line behaving otherwise in a gap.',
    ],
    [
      'Weather',
      "The earlier month's wall loss is brought to this month's air temperature. It goes with the fluid's lead over the air. " +
        'Wind, buried pipes and leaks are not corrected.',
    ],
    [
      'Recoverable',
      'A year of the repairs that are worth doing, and of the leaks and insulation alarms that stood at the end of the period. ' +
        'Where the repair list and the meters see the same kind of loss on a line, only the larger counts. Vents are left out.',
    ],
    [
      'Saved',
      "A repaired section's loss against what its old insulation would have lost in the same weather. " +
        'For traps, the fall in the steam that the line misses. The yearly saving is spread evenly over the time since the repair.',
    ],
    [
      'Model and baseline',
      'Convection, radiation and supports, from jacket sensors, surveys or design data. ' +
        "The baseline is the same with each section's accepted insulation.",
    ],
    [
      'Avoidable',
      "The excess while a loss alarm stood, from its first evidence. An instrument's error is not counted.",
    ],
    ['Cost', pricesText(report, shown)],
  ];
}
