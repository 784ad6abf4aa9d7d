import { iso, type Span } from '../../base/time.js';

export type Quality = 'good' | 'partial' | 'missing';
export type Basis = 'sensor' | 'last-night' | 'survey' | 'design';

export interface SectionWindow {
  id: string;
  lossW: number | null;
  surfaceC: number | null;
  basis: Basis | null;
  /** The loss with the section's accepted resistance. */
  baselineW: number | null;
  resistanceMKPerW: number | null;
  fluidC: number | null;
  /** εψ. */
  windAngleFactor: number | null;
}

/**
 * The numbers of a window, as exported, stored and written to InfluxDB. Powers are means over the covered part of the
 * window. Uncertainties are expanded: the half-width of a 95 % interval.
 */
export const WINDOW_NUMBERS = [
  'coverage', // The share of the window in which the balance is known.
  'sourcesW',
  'boilersW',
  'consumersW',
  'measuredW',
  'measuredUncertaintyW',
  'wallW',
  'wallUncertaintyW',
  'imbalanceW',
  'imbalanceKgPerS',
  'inflowKgPerS',
  'storedW', // Going into the pipe's steel; part of measuredW and wallW.
  'modelW',
  'modelUncertaintyW',
  'convectiveW',
  'radiativeW',
  'supportsW',
  'baselineW',
  'expectedW', // What measuredW would be on a healthy line, with these meters. Null while learning.
  'airC',
  'radiantC',
  'windMPerS',
  'windDirectionDeg',
  'reconciledW', // The loss: the account's wall and leak.
  'reconciledUncertaintyW',
  'ventedW', // Part of consumersW, like linkOutW; linkInW is part of sourcesW.
  'linkInW',
  'linkOutW',
  'unlinkedUncertaintyW', // Of measuredW, without the links' instruments.
] as const;

export const ACCOUNT_PARTS = ['wallW', 'leakW', 'unmeteredW', 'condensateW', 'storedW', 'meterErrorW'] as const;

/** What `measuredW` is made of. In a gap, only the parts that need no balance are known. */
export type Account = Record<(typeof ACCOUNT_PARTS)[number], number | null> & { wallW: number; leakW: number };

export type WindowNumber = (typeof WINDOW_NUMBERS)[number];

/** One line over one window. An unknown value is null, never 0. */
export interface LineWindow extends Span, Record<WindowNumber, number | null> {
  line: string;
  quality: Quality;
  reasons: string[];
  /** The id of the fit that the model used, or null for the plant file's correlation. */
  fit: string | null;
  sections: SectionWindow[];
  account: Account | null;
}

const OF_BALANCE = [
  'sourcesW',
  'boilersW',
  'consumersW',
  'measuredW',
  'measuredUncertaintyW',
  'wallW',
  'wallUncertaintyW',
  'imbalanceW',
  'imbalanceKgPerS',
  'inflowKgPerS',
  'storedW',
  'expectedW',
  'ventedW',
  'linkInW',
  'linkOutW',
  'unlinkedUncertaintyW',
] as const;

/** Takes the balance out of a window, because an instrument had failed. */
export function makeGap(window: LineWindow, why: string): void {
  for (const key of OF_BALANCE) window[key] = null;
  window.coverage = 0;
  window.quality = 'missing';
  window.reasons = [
    ...new Set([why, ...window.reasons.filter((each) => !['negative-loss', 'unsteady', 'condensing'].includes(each))]),
  ];
  if (window.account) window.account = { ...window.account, condensateW: null, storedW: null, meterErrorW: null };
}

/** With which the line's steam enters, for a price by the tonne. */
export function inletEnthalpy({
  sourcesW,
  boilersW,
  inflowKgPerS,
}: Pick<LineWindow, 'sourcesW' | 'boilersW' | 'inflowKgPerS'>): number | null {
  return sourcesW !== null && inflowKgPerS ? (sourcesW + (boilersW ?? 0)) / inflowKgPerS : null;
}

export type WindowRecord = Omit<LineWindow, keyof Span> & { start: string; end: string };

export function windowRecord({ line, startMs, endMs, ...rest }: LineWindow): WindowRecord {
  return { line, start: iso(startMs), end: iso(endMs), ...rest };
}
