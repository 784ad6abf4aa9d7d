/** Survey results for the terminal. */

import { contributionLabels } from '../base/budget-labels.js';
import { reasonsBySection, warningText } from '../base/remarks.js';
import { REQUIRED_EFFICIENCY } from '../insulation/assessment.js';
import type { Trend } from '../insulation/trend.js';
import type { SurveyPlan } from '../repairs/survey-plan.js';
import type { SectionResult, SurveyResults } from '../surveys/results.js';
import { fixed, table } from './print.js';

export const percent = (share: number | null, digits = 0): string => fixed(share === null ? null : 100 * share, digits);

export function titleOf({ site, simulated }: { site: string; simulated: boolean }, what: string): string {
  return `${site}: ${what}${simulated ? ' (simulated data)' : ''}`;
}

function trendText(trend: Trend | null): string {
  if (!trend) return '–';
  const change = percent(trend.resistanceChange);
  return `${change.startsWith('-') ? '' : '+'}${change}${trend.significant ? ' *' : ''}`;
}

function overview(sections: readonly SectionResult[]): string {
  const header = ['Section', 'Date, UTC', 'Jacket, °C', 'ΔT, K', 'Loss, W/m', '± (k = 2)', 'R, m·K/W', 'Change, %'];
  const rows = sections.map((each) => [
    each.section,
    each.time.slice(0, 10),
    fixed(each.surfaceC, 1),
    fixed(each.differenceK, 1),
    fixed(each.lossWPerM, 1),
    fixed(each.expandedUncertaintyWPerM, 1),
    fixed(each.resistanceMKPerW, 3),
    trendText(each.trend),
    fixed(each.standard?.lossWPerM, 1),
    fixed(each.relativeLoss, 2),
    `${percent(each.efficiency, 1)}${each.meetsEfficiency === false ? ' !' : ''}`,
  ]);
  const legend = [
    'R is the resistance of the insulation, and ξ the loss over the loss to standard.',
    sections.some(({ trend }) => trend?.significant) &&
      '* R has changed by more than the uncertainty since the survey before.',
    sections.some((each) => each.meetsEfficiency === false) && `! Below the required ${100 * REQUIRED_EFFICIENCY} %.`,
  ];
  return [table([...header, 'To standard, W/m', 'ξ', 'Efficiency, %'], rows), ...legend].filter(Boolean).join('\n');
}

function parts(sections: readonly SectionResult[]): string[] {
  const spots = sections.flatMap(({ section, soundSurfaceC, hotSpots }) =>
    hotSpots.map((spot) => [
      section,
      fixed(spot.positionM),
      fixed(spot.lengthM, 1),
      fixed(spot.surfaceC, 1),
      fixed(soundSurfaceC, 1),
      fixed(spot.excessW / 1000, 2),
      `${fixed(spot.costPerHour && 24 * spot.costPerHour, 2)} ${spot.currency ?? ''}`,
    ]),
  );
  const supports = sections.flatMap(({ section, supports: each }) =>
    each
      ? [
          [
            section,
            fixed(each.surfaceC, 1),
            fixed(each.areaM2, 2),
            fixed(each.lossEachW),
            fixed(each.plantFileEachW),
            fixed(each.count),
          ],
        ]
      : [],
  );
  const spotHeader = ['Hot spot on', 'At, m', 'Length, m', 'Jacket, °C', 'Sound jacket, °C', 'Excess, kW', 'A day'];
  const supportHeader = ['Supports of', 'Steel, °C', 'Bare area, m²', 'Each, W', 'In the plant file, W', 'Count'];
  return [spots.length > 0 ? table(spotHeader, spots) : '', supports.length > 0 ? table(supportHeader, supports) : ''];
}

function details(result: SectionResult): string[] {
  const { pieces, standardDeviationOfMeanK: deviationK } = result;
  const scatter = `from ${pieces.length} pieces, standard deviation of the mean ${fixed(deviationK, 2)} K`;
  const filled = Object.entries(result.filledIn).map(
    ([name, from]) => ` ${name} is from the ${from.replace('-', ' ')}.`,
  );
  const conditions =
    `${result.section} in ${result.survey}: jacket ${fixed(result.surfaceC, 2)} °C${deviationK === null ? '' : ` (${scatter})`}, ` +
    `air ${fixed(result.airC, 1)} °C, wind ${fixed(result.windMPerS, 1)} m/s, εψ ${fixed(result.windAngleFactor, 2)}, ` +
    `fluid ${fixed(result.fluidC)} °C.${filled.join('')}`;
  const budget = table(
    ['Input', 'Standard uncertainty', 'Contribution, W/m', 'Share, %'],
    [
      ...result.contributions.map((part) => [
        ...contributionLabels(part),
        fixed(part.contributionWPerM, 1),
        percent(part.share),
      ]),
      ['Combined', '', fixed(result.standardUncertaintyWPerM, 1), ''],
      ['Expanded, k = 2', '', fixed(result.expandedUncertaintyWPerM, 1), ''],
    ],
  );
  const history = table(
    ['Survey', 'Date, UTC', 'Loss, W/m', 'In this weather, W/m', 'R, m·K/W', 'ξ'],
    result.history.map((point) => [
      point.survey,
      point.time.slice(0, 10),
      fixed(point.lossWPerM, 1),
      fixed(point.comparableLossWPerM, 1),
      fixed(point.resistanceMKPerW, 3),
      fixed(point.relativeLoss, 2),
    ]),
  );
  return result.history.length > 1 ? [conditions, budget, history] : [conditions, budget];
}

export function surveyText(results: SurveyResults, detailed: boolean): string {
  const { sections, warnings, notes } = results;
  if (sections.length === 0)
    return [...notes, 'There is no reading to show. Add a survey with "steamloss survey import FILE".'].join('\n');
  const remarks = [
    ...reasonsBySection(sections),
    ...notes,
    ...warnings.map((warning) => `Warning: ${warningText(warning)}`),
    ...(detailed ? [] : ['Add --details for the uncertainty budget and the history of each section.']),
  ];
  return [
    titleOf(results, 'surveys'),
    overview(sections),
    ...parts(sections),
    ...(detailed ? sections.flatMap(details) : []),
    remarks.join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function planText(plan: SurveyPlan): string {
  const { sections, assumptions } = plan;
  if (sections.length === 0) return 'The plant file has no sections. Add them to its lines.';
  const header = [
    'Rank',
    'Section',
    'Length, m',
    'Age, years',
    'Design, GJ/m',
    'Likely, GJ/m',
    'Cost a metre',
    'From',
    'Last survey',
  ];
  const rows = sections.map((row) => [
    fixed(row.rank),
    `${row.section}${row.alarmed ? ' (alarm)' : ''}`,
    fixed(row.lengthM),
    fixed(row.ageYears),
    fixed(row.designLossGJPerM, 1),
    fixed(row.likelyLossGJPerM, 1),
    `${fixed(row.likelyCostPerM)} ${row.currency ?? ''}`,
    row.evidence ?? '–',
    row.surveyedAt?.slice(0, 10) ?? '–',
  ]);
  const remarks = [...reasonsBySection(sections), ...assumptions].join('\n');
  return [titleOf(plan, 'sections to survey first'), `In a year:\n${table(header, rows)}`, remarks].join('\n\n');
}
