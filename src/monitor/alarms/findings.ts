/** What there is to say about a line that is no alarm: standing losses, its meters' errors, and what can't be known. */

import { sumOf, Z_95 } from '../../base/statistics.js';
import { DAY_MS, HOUR_MS } from '../../base/time.js';
import type { Line, Plant } from '../../plant/plant.js';
import { leakShare, valuesOf } from '../estimator/account.js';
import type { Estimator } from '../estimator/estimator.js';
import type { Case } from '../estimator/filter.js';
import { caseEffect } from '../estimator/filter.js';
import type { Layout } from '../estimator/layout.js';
import { balanceChannel, whyNoLeakShows } from '../estimator/layout.js';
import { linearValue } from '../estimator/linear.js';
import type { LineMemory } from '../estimator/memory.js';
import { rankingOf } from './diagnosis.js';
import { leakText, listed, nameOf, percent, rounded, siteTime, sizeText, tonnesText } from './wording.js';

export interface MeterEstimate {
  tag: string;
  /** Shares of the reading; the uncertainty is 95 %. */
  error: number;
  errorUncertainty: number;
  checkable: boolean;
}

export interface Assessment {
  /** What has stood from the first day, each as a sentence. */
  findings: string[];
  /** What can't be known or watched, and why. */
  caveats: string[];
  /** Null where the line can show none. */
  leak: { kgPerS: number; uncertaintyKgPerS: number; powerW: number } | null;
  meters: MeterEstimate[];
}

/** A meter's error of 5 % must come to more than a week's noise of the line's balance. */
const CHECKABLE_SHARE = 0.07;

/** Loads that stay within this ratio can't tell a leak from a meter. */
const STEADY_LOAD_RATIO = 1.15;

const GROSS_LEAK_SHARE = 0.03;
const UNJUDGED_MS = 12 * HOUR_MS;

/** A gap from the first day that no healthy instruments explain, and that nobody has accepted. */
export function standingGaps(estimator: Estimator, line: Line): Case[] {
  return estimator
    .casesOf(line)
    .filter(
      (found) =>
        found.standing &&
        !found.accepted &&
        Math.abs(caseEffect(found)) > (found.channel === balanceChannel(line) ? 0.015 : 3 / found.whole),
    );
}

/** A leak from the first day that is beyond two meters' usual accuracy is no part of what a healthy line would show. */
export function leaksGrossly(estimator: Estimator, line: Line): boolean {
  return (estimator.memoryOf(line)?.outlook?.values[estimator.layoutOf(line)?.leak ?? -1] ?? 0) > GROSS_LEAK_SHARE;
}

/** Whether most of the cooling that some thermometer shows has been put down to the thermometers. */
function doubtsCooling(
  { channels, thermometers, wall }: Layout,
  memory: LineMemory,
  values: readonly number[],
): boolean {
  return channels.some(({ key, stream }) => {
    const row = stream === null ? null : memory.channels[key]?.last;
    if (!row?.by[wall.level]) return false;
    const cooledK = (row.by[wall.level] as number) - row.base;
    const errorK = sumOf([...new Set(thermometers)], (place) => (row.by[place] ?? 0) * (values[place] ?? 0));
    return cooledK > 0 && errorK > cooledK / 2;
  });
}

function gapFinding(estimator: Estimator, line: Line, found: Case): string {
  const effect = caseEffect(found);
  const what =
    found.channel === balanceChannel(line)
      ? `${rounded(3.6 * Math.abs(effect) * found.whole)} t/h ${effect > 0 ? 'more' : 'less'} has gone in than has come out`
      : `the ${line.fluid} has cooled ${rounded(Math.abs(effect) * found.whole)} K ${effect > 0 ? 'more' : 'less'} than the model explains`;
  const choices = rankingOf(estimator, line, found)
    .slice(0, 3)
    .map((each) => `${nameOf(line, each)} (${percent(each.probability)})`);
  return `From the first day, ${what}, which is beyond the stated uncertainty. It may be ${listed(choices, 'or')}, or a stream or a unit that the plant file has wrong.`;
}

export function assess(plant: Plant, line: Line, estimator: Estimator, resting: boolean, nowMs: number): Assessment {
  const [memory, layout] = [estimator.memoryOf(line), estimator.layoutOf(line)];
  const blind = whyNoLeakShows(plant, line);
  const caveats = blind ? [`No leak can be seen on this line: ${blind}.`] : [];
  if (layout && !resting && (!memory || nowMs - memory.judgedUntilMs > UNJUDGED_MS))
    caveats.push(
      `The balance is not being watched: ${memory ? `since ${siteTime(plant, memory.judgedUntilMs)} it has been unknown, unsteady, or at a tenth of its flow` : 'it has not yet shown a flow'}.`,
    );
  if (!layout || !memory?.outlook || !memory.parts) return { findings: [], caveats, leak: null, meters: [] };
  const { outlook, parts, yardsticks } = memory;
  const values = valuesOf(outlook);
  const meters = [...layout.meters].map(([tag, { gain }]): MeterEstimate => {
    const shown = yardsticks.meters[plant.tags.get(tag)?.key ?? '']?.flowKgPerS ?? 0;
    // The unknown is a share of the reading, so a meter that reads a tenth low has −0.111.
    return {
      tag,
      error: values[gain] as number,
      errorUncertainty: Z_95 * (outlook.deviations[gain] as number),
      checkable: !blind && shown >= CHECKABLE_SHARE * yardsticks.flowKgPerS,
    };
  });
  const findings = standingGaps(estimator, line).map((found) => gapFinding(estimator, line, found));
  const isRelief = (found: Case): boolean =>
    found.channel === balanceChannel(line) && caseEffect(found) < 0 && !found.ending;
  const quiet = new Set(
    estimator.casesOf(line).flatMap((found) => (found.accepted || found.standing || isRelief(found) ? found.id : [])),
  );
  const standing = valuesOf(outlook, (id) => quiet.has(id));
  if (doubtsCooling(layout, memory, standing))
    caveats.push(
      `Most of the ${line.fluid}'s cooling doesn't behave like a heat loss, and is left out of the loss. It may be a thermometer's error, or a drop in pressure that no gauge shows.`,
    );
  if (blind) return { findings, caveats, leak: null, meters };
  const { enthalpyJPerKg } = yardsticks;
  const powerW = Math.max(linearValue(parts.leak, values), 0);
  const about = {
    plant,
    line,
    nowMs,
    enthalpyJPerKg,
    excessW: (parts.leak.by[layout.leak] as number) * leakShare(layout, standing),
  };
  if (findings.length === 0 && about.excessW > Z_95 * outlook.leakW)
    findings.push(
      `About ${tonnesText(about)} goes missing all the time (${sizeText(about)}). Look for ${leakText(line)}, or for a user without a meter.`,
    );
  if (!layout.declaresCold && (standing[layout.cold[0] ?? -1] ?? 0) > 0.005)
    findings.push(
      `More ${line.fluid} goes missing the colder it is. That is taken for tracing or heating, and is not in the loss. Find it, and declare it under "unmetered" with "follows: cold".`,
    );
  if (memory.judgedMs > 2 * DAY_MS && memory.mostKgPerS < STEADY_LOAD_RATIO * memory.leastKgPerS)
    caveats.push(
      "The load has hardly moved, so a leak can't be told from a meter's error, and the loss has a wide range.",
    );
  return {
    findings,
    caveats,
    leak: { kgPerS: powerW / enthalpyJPerKg, uncertaintyKgPerS: (Z_95 * outlook.leakW) / enthalpyJPerKg, powerW },
    meters,
  };
}
