import { sumOf } from './statistics.js';

interface Diagnosed {
  diagnosis?: { what: string; others: readonly { what: string; tag: string | null; probability: number }[] } | null;
}

/** So much of the probability must lie with instruments. */
const SURE = 0.9;

/** The tags of an alarm that is surely an instrument's error, where the diagnosis can't tell which instrument's. */
export function suspectsOf({ diagnosis }: Diagnosed): string[] | undefined {
  if (diagnosis?.what !== 'undecided') return undefined;
  const instruments = diagnosis.others.filter(({ what }) => what === 'meter' || what === 'thermometer');
  return sumOf(instruments, ({ probability }) => probability) >= SURE
    ? instruments.flatMap(({ tag }) => tag ?? [])
    : undefined;
}
