/** For each normal of a line: which acceptances restart it, and which hours it may learn from. */
import type { Line } from '../../plant/plant.js';
import { separates } from '../hours/flows.js';
import { hasJacketReading } from '../hours/resistances.js';
import { CHANNELS, type Channel } from './channels.js';
import type { Knowledge } from './knowledge.js';
import {
  isExcluded,
  type Reference,
  type ReferenceRule,
  type Subject,
  sectionSubject,
  type Verdicts,
} from './references.js';

const LEAST_HOURS = { channel: 120, section: 30 };

function channelRule(channel: Channel, verdicts: Verdicts): ReferenceRule {
  const concerns = (subject: Subject): boolean =>
    channel === 'total' || (subject === 'balance') === (channel === 'mass');
  return {
    acceptedMs: acceptedMsOf(channel, verdicts),
    usable: (hour) =>
      hour.flows !== null && (channel === 'total' || separates(hour.flows)) && !isExcluded(verdicts, hour, concerns),
    leastHours: LEAST_HOURS.channel,
  };
}

/** `key` is a channel or a section's subject. */
export function acceptedMsOf(key: string, { acceptedMs }: Verdicts): number | null {
  if (key !== 'total') return acceptedMs[key === 'mass' ? 'balance' : key] ?? null;
  return Math.max(acceptedMs.balance ?? 0, acceptedMs.wall ?? 0) || null;
}

export function rulesOf(line: Line, verdicts: Verdicts): Map<string, ReferenceRule> {
  const rules = new Map<string, ReferenceRule>();
  if (line.streams.length > 0) for (const channel of CHANNELS) rules.set(channel, channelRule(channel, verdicts));
  for (const section of line.sections.filter(({ surfaceTemperature }) => surfaceTemperature.length > 0)) {
    const subject = sectionSubject(section.id);
    rules.set(subject, {
      acceptedMs: acceptedMsOf(subject, verdicts),
      usable: (hour) => hasJacketReading(section, hour) && !isExcluded(verdicts, hour, (each) => each === subject),
      leastHours: LEAST_HOURS.section,
    });
  }
  return rules;
}

/** The reference period of a normal, unless a person has accepted a new normal since it was learned. */
export function currentReference(
  key: string,
  knowledge: Knowledge | undefined,
  verdicts: Verdicts,
): Reference | undefined {
  const reference = knowledge?.references[key];
  return reference?.acceptedMs === acceptedMsOf(key, verdicts) ? reference : undefined;
}

/** How far a line's learning has come, from 0 to 1. A line without a balance learns only its sensors. */
export function learnedShare(line: Line, knowledge: Knowledge | undefined, verdicts: Verdicts): number {
  if (line.streams.length > 0) return currentReference('total', knowledge, verdicts)?.share ?? 0;
  const sensed = line.sections.filter(({ surfaceTemperature }) => surfaceTemperature.length > 0);
  return sensed.length === 0
    ? 1
    : Math.max(...sensed.map(({ id }) => currentReference(sectionSubject(id), knowledge, verdicts)?.share ?? 0));
}
