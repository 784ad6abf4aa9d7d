/** The three things to do next: first what is losing heat now, then what makes the figures wrong, then what pays. */

import { suspectsOf } from '../../base/suspects.js';
import { isInstrumentError } from '../../monitor/alarms/alarm.js';
import type { Action, AlarmAccount, Figures } from '../../store/report.js';
import { coverageText, figure, listText, roughMoneyText as moneyText, percent, timeText } from '../common/words.js';
import { isLossAlarm } from './avoidable.js';
import { costsOf, type Yearly } from './recoverable.js';

/** Below this, the estimate is a large part of a line's loss. */
export const GOOD_COVERAGE = 0.9;
/** Kruczek's classes A and B. */
const GOOD_PAYBACK_YEARS = 4;
/** Vents that throw away more than this share of the loss are worth a look. */
const NOTABLE_VENT = 0.1;
/** A loss whose uncertainty is more than this share of it is worth better meters. */
const POOR_UNCERTAINTY = 0.5;

const action = (title: string, detail: string, energyGJ: number | null = null): Action => ({ title, detail, energyGJ });

const largest = <Item>(items: readonly Item[], size: (item: Item) => number | null): Item[] =>
  items.toSorted((a, b) => (size(b) ?? 0) - (size(a) ?? 0));

function costSentence({ energyGJ, costs }: AlarmAccount): string {
  if (!energyGJ) return '';
  return ` The excess came to {energy}${costs.length > 0 ? ` (${moneyText(costs)})` : ''} in this period.`;
}

/** An action against a loss that goes on, with its rate. */
type Urgent = readonly [action: Action, energyGJPerYear: number];

function standingAlarms({ alarms, site }: Figures, { alarmGJ }: Yearly): Urgent[] {
  const standing = alarms.filter((alarm) => isLossAlarm(alarm) && alarm.clearedAt === null);
  const rateOf = ({ id }: AlarmAccount): number => alarmGJ.get(id) ?? 0;
  return largest(standing, rateOf).map((alarm) => {
    const { line, cause, diagnosis } = alarm;
    const section = alarm.section ?? (diagnosis?.what === 'insulation' ? diagnosis.section : null);
    const since = timeText(alarm.since, site.timezone, 'd LLLL');
    const [title, detail] =
      section !== null
        ? [`Inspect the insulation of ${section}`, `This section of ${line} has lost too much heat since ${since}.`]
        : cause === 'leak-or-meter'
          ? [
              `Look for a leak or a failed trap on ${line}`,
              `More steam has gone in than come out since ${since}.${diagnosis?.what === 'leak' ? '' : ' If the line is tight, check its flow meters.'}`,
            ]
          : [
              cause === 'insulation' ? `Survey the insulation of ${line}` : `Find the excess loss on ${line}`,
              `The line has lost more than its baseline since ${since}.`,
            ];
    return [action(title, `${detail}${costSentence(alarm)}`, alarm.energyGJ), rateOf(alarm)];
  });
}

function standingLeaks({ lines }: Figures, { leakGJ }: Yearly): Urgent[] {
  const leaking = lines.filter((line) => leakGJ.get(line.id) && line.days.at(-1)?.hours);
  return leaking.map((line) => {
    const energyGJ = leakGJ.get(line.id) ?? 0;
    const costs = costsOf(line, energyGJ);
    const detail = `It leaks at a rate of {energy}${costs.length > 0 ? ` (${moneyText(costs)})` : ''} a year, or feeds a user without a meter.`;
    return [action(`Look for a leak or a failed trap on ${line.id}`, detail, energyGJ), energyGJ];
  });
}

/** The largest first, with an alarm or without: a leak that was always there raises none. */
function standingLosses(figures: Figures, yearly: Yearly): Action[] {
  const alarmed = standingAlarms(figures, yearly);
  const silent = standingLeaks(figures, yearly).filter(
    ([leak]) => !alarmed.some(([{ title }]) => title === leak.title),
  );
  return largest([...alarmed, ...silent], ([, rate]) => rate).map(([each]) => each);
}

function vents({ lines, total }: Figures): Action[] {
  const venting = lines.filter(({ ventedGJ }) => (ventedGJ ?? 0) > NOTABLE_VENT * Math.abs(total.reconciledGJ ?? 0));
  return largest(venting, (line) => line.ventedGJ).map(({ id, ventedGJ, ventedCosts }) => {
    const cost = ventedCosts.length > 0 ? ` (${moneyText(ventedCosts)})` : '';
    return action(`Vent less steam from ${id}`, `Its vents let out {energy}${cost} in this period.`, ventedGJ);
  });
}

function failingInstruments({ alarms, site }: Figures): Action[] {
  const failing = alarms.filter(
    (alarm) => (alarm.kind === 'instrument' || isInstrumentError(alarm)) && alarm.clearedAt === null,
  );
  const [earliest] = failing.map(({ since }) => since).sort();
  if (earliest === undefined) return [];
  const names = new Set(
    failing.flatMap((alarm) => suspectsOf(alarm) ?? alarm.tag ?? alarm.diagnosis?.tag ?? `the meters of ${alarm.line}`),
  );
  const since = timeText(earliest, site.timezone, 'd LLLL');
  const standing = failing.length > 1 ? 'Instrument alarms have stood, the first' : 'An instrument alarm has stood';
  return [
    action(
      `Check ${listText([...names])}`,
      `${standing} since ${since}. That is no loss of heat, but it leaves the figures less sure.`,
    ),
  ];
}

function missingData({ lines, instruments }: Figures): Action[] {
  // A record that merely began in the month needs no repair: its last day is whole.
  const lacking = lines.filter(
    ({ metered, coverage, days }) =>
      metered && coverage < GOOD_COVERAGE && (days.at(-1)?.coverage ?? 0) < GOOD_COVERAGE,
  );
  if (lacking.length === 0) return [];
  const ids = lacking.map(({ id }) => id);
  const tag = instruments.find((suspect) => suspect.lines.some((id) => ids.includes(id)))?.tag;
  const least = coverageText(Math.min(...lacking.map(({ coverage }) => coverage)));
  const detail = `The balance is known for ${ids.length > 1 ? 'as little as' : 'only'} ${least} of the time.`;
  const advice = tag ? `Start with ${tag}.` : 'Check the connections, or replay the history.';
  return [action(`Restore the data of ${listText(ids)}`, `${detail} ${advice}`)];
}

function payingRepairs({ repairs, alarms }: Figures): Action[] {
  const standing = new Set(alarms.filter(({ clearedAt }) => clearedAt === null).map(({ section }) => section));
  return repairs
    .filter(
      ({ paybackYears, section, task }) =>
        (paybackYears ?? GOOD_PAYBACK_YEARS) < GOOD_PAYBACK_YEARS && (task !== undefined || !standing.has(section)),
    )
    .map(({ section, task, investment, savingPerYear, savingGJPerYear, paybackYears }) =>
      action(
        task ?? `Re-insulate ${section}`,
        `For ${moneyText(investment ? [investment] : [])} it saves {energy} (${moneyText(savingPerYear ? [savingPerYear] : [])}) a year, and pays back in ${figure(paybackYears, (paybackYears ?? 1) < 1 ? 2 : 1)} years.`,
        savingGJPerYear,
      ),
    );
}

function standingFindings({ lines }: Figures, { leakGJ }: Yearly): Action[] {
  return largest(lines, (line) => line.lossGJ).flatMap(({ id, findings, measuredGJ, measuredUncertaintyGJ }) => {
    if (findings[0] && !leakGJ.get(id)) return action(`Explain the standing gap on ${id}`, findings[0]);
    if ((measuredGJ ?? 0) >= -(measuredUncertaintyGJ ?? 0)) return [];
    return action(`Check the meters of ${id}`, 'They show more heat leaving than entering, beyond their accuracy.');
  });
}

function pastLosses({ alarms, site }: Figures): Action[] {
  const ended = alarms.filter((alarm) => isLossAlarm(alarm) && alarm.clearedAt && !alarm.accepted && alarm.energyGJ);
  return largest(ended, (alarm) => alarm.energyGJ)
    .slice(0, 1)
    .map((alarm) => {
      const ending = timeText(alarm.clearedAt ?? '', site.timezone, 'd LLLL');
      const detail = `It ended on ${ending}; make sure that its cause was mended.${costSentence(alarm)}`;
      return action(`Close out the excess loss on ${alarm.section ?? alarm.line}`, detail, alarm.energyGJ);
    });
}

function betterKnowledge({ sections, lines, total }: Figures): Action[] {
  const actions: Action[] = [];
  const [unseen] = largest(
    sections.filter(({ basis }) => basis === 'design'),
    (section) => section.lossGJ,
  );
  if (unseen) {
    const detail = 'Its loss of {energy} is the largest that rests on design data alone, with no survey or sensor.';
    actions.push(action(`Survey ${unseen.id} with an infrared camera`, detail, unseen.lossGJ));
  }
  const [vague] = largest(
    lines.filter(({ metered }) => metered),
    (line) => line.reconciledUncertaintyGJ,
  );
  const doubt = vague?.reconciledGJ ? (vague.reconciledUncertaintyGJ ?? 0) / Math.abs(vague.reconciledGJ) : 0;
  if (vague && doubt > POOR_UNCERTAINTY) {
    const detail = `There is ±{energy}, or ${percent(doubt, 0)}, of doubt on its loss: the most of any line.`;
    actions.push(action(`Calibrate the meters of ${vague.id}`, detail, vague.reconciledUncertaintyGJ));
  }
  if (total.unpricedGJ !== 0)
    actions.push(action('Put a price on heat', 'Some of the loss has no cost. Set "heatPrice" in the plant file.'));
  const bare = lines.filter(({ modelGJ, measuredGJ }) => modelGJ === null && measuredGJ).map(({ id }) => id);
  if (bare.length > 0) {
    const detail = 'With sections and weather in the plant file, the report can say what the loss should be.';
    actions.push(action(`Model ${listText(bare)}`, detail));
  }
  return actions;
}

export function nextActions(figures: Figures, yearly: Yearly): Action[] {
  const rules = [
    standingLosses,
    vents,
    failingInstruments,
    missingData,
    payingRepairs,
    standingFindings,
    pastLosses,
    betterKnowledge,
  ];
  const all = rules.flatMap((rule) => rule(figures, yearly));
  return all.filter(({ title }, at) => all.findIndex((other) => other.title === title) === at).slice(0, 3);
}
