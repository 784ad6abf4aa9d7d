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
      'Measured loss',
      'The heat that enters a line less the heat that its consumers take, from flow, pressure and temperature by ' +
        "IAPWS-IF97, or from heat meters (Kostov et al. 2022). It is the sum of each window's mean loss times the time " +
        "that the window covers. The wall's part is the outflow's fall in enthalpy, with any condensate. The rest is " +
        'missing steam: a leak, a trap, an unmetered user or a meter.',
    ],
    [
      'Gaps',
      "A gap is filled with the line's mean measured loss over its hours in service in this period. A line out of " +
        'service loses nothing and is no gap; a line last seen out of service is taken to stay so through a gap, ' +
        'until its meters or its model show a loss again. A line with no measured hour in service is estimated by the model.',
    ],
    [
      'Uncertainty',
      "Half the width of a 95\u00a0% interval, from the instruments' stated accuracy. A meter's bias is the same all month, " +
        'so it is added up over time and does not average out. Metered lines are taken as independent of each other. ' +
        "A line estimated by the model has the model's uncertainty, which all such lines share. It does not " +
        'allow for a line behaving otherwise during a gap.',
    ],
    [
      'Model and baseline',
      'Convection, radiation and supports over the sections, from jacket sensors, surveys or design data. The baseline ' +
        "is the same with each section's accepted insulation, in each window's weather. The normal is what the meters " +
        "would show on a healthy line in that weather, their offset included. Charts stretch a part-day's model over the day.",
    ],
    [
      'Avoidable loss',
      'The excess over the baseline or the normal while a loss alarm stood, from its first evidence. Any other excess ' +
        "can't be told from noise and is not counted. Until a line has learned its normal, only the excess beyond its meters' accuracy counts. Missing steam can still prove to be a meter that has shifted. " +
        'What new insulation would save is not included.',
    ],
    ['Cost', pricesText(report, shown)],
  ];
}
