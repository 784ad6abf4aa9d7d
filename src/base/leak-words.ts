/** What a survey of traps and leaks says about a line, in sentences. The terminal and the page both use these. */

/** Writes a flow in kg/s as a number in the reader's unit. */
export interface FlowWriter {
  unit: string;
  figure(kgPerS: number): string;
}

interface Leaks {
  items: number;
  unsized: number;
  missingKgPerS: number | null;
  missingUncertaintyKgPerS: number | null;
  surveyedKgPerS: number;
  surveyedRangeKgPerS: readonly [number, number];
  meteredKgPerS: number;
  verdict: 'explained' | 'partly' | 'exceeds' | 'none-seen' | 'unknown';
}

export function leaksText(leaks: Leaks, { unit, figure }: FlowWriter): string {
  const { missingKgPerS, missingUncertaintyKgPerS, surveyedKgPerS, surveyedRangeKgPerS, unsized, meteredKgPerS } =
    leaks;
  const missing = `${figure(missingKgPerS ?? 0)} ± ${figure(missingUncertaintyKgPerS ?? 0)} ${unit}`;
  const range = surveyedKgPerS > 0 ? ` (${surveyedRangeKgPerS.map(figure).join(' to ')})` : '';
  const found = `${figure(surveyedKgPerS)} ${unit}${range}`;
  const rest = `${figure((missingKgPerS ?? 0) - surveyedKgPerS)} ${unit}`;
  const unseen = `The meters can't tell the missing steam from nothing (${missing})`;
  if (leaks.items === 0)
    return leaks.verdict === 'partly' ? `${missing} is missing, and the line has no trap survey.` : `${unseen}.`;
  const sentences = {
    partly: `${missing} is missing; the survey explains ${found}. About ${rest} is still to be found.`,
    explained: `${missing} is missing; the survey explains ${found}, which may be all of it.`,
    exceeds: `Only ${missing} is missing, but the survey found ${found}. Some may be repaired already, or smaller than stated.`,
    'none-seen': `${unseen}; the survey found ${found}.`,
    unknown: `The survey found ${found}. The line has no estimate of its leak to set that against.`,
  };
  return [
    sentences[leaks.verdict],
    meteredKgPerS > 0 &&
      `A further ${figure(meteredKgPerS)} ${unit} escapes behind consumers' meters, where the balance doesn't miss it.`,
    unsized > 0 && `Failed items of unknown size: ${unsized}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

interface Check {
  forecastKgPerS: number;
  forecastRangeKgPerS: readonly [number, number];
  achievedKgPerS: number | null;
  achievedUncertaintyKgPerS: number | null;
  verdict: keyof typeof CHECK_TITLES;
  reason: string | null;
}

export const CHECK_TITLES = {
  confirmed: 'Confirmed',
  partly: 'Partly confirmed',
  'not-seen': 'Not seen',
  'too-small': 'Too small to see',
  waiting: 'Waiting',
  unchecked: "Can't be checked",
} as const;

export function checkText(check: Check, { unit, figure }: FlowWriter): string {
  const { achievedKgPerS, achievedUncertaintyKgPerS, verdict, reason } = check;
  if (achievedKgPerS === null || achievedUncertaintyKgPerS === null) return reason ?? '';
  const change = `${achievedKgPerS < 0 ? 'rose' : 'fell'} by ${figure(Math.abs(achievedKgPerS))} ± ${figure(achievedUncertaintyKgPerS)} ${unit}`;
  const forecast = `${figure(check.forecastKgPerS)} (${check.forecastRangeKgPerS.map(figure).join(' to ')})`;
  const advice: Partial<Record<Check['verdict'], string>> = {
    partly: ' Some may still leak, or were smaller than stated.',
    'not-seen': ' Check the date, test them again, and look for a new leak.',
    'too-small': " The meters can't tell whether the repair worked: test them again.",
  };
  return `The missing steam ${change}, against a forecast fall of ${forecast}.${advice[verdict] ?? ''}`;
}
