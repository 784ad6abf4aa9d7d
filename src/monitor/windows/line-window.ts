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
] as const;

export type WindowNumber = (typeof WINDOW_NUMBERS)[number];

/** One line over one window. An unknown value is null, never 0. */
export interface LineWindow extends Span, Record<WindowNumber, number | null> {
  line: string;
  quality: Quality;
  reasons: string[];
  /** The id of the fit that the model used, or null for the plant file's correlation. */
  fit: string | null;
  sections: SectionWindow[];
}

export type WindowRecord = Omit<LineWindow, keyof Span> & { start: string; end: string };

export function windowRecord({ line, startMs, endMs, ...rest }: LineWindow): WindowRecord {
  return { line, start: iso(startMs), end: iso(endMs), ...rest };
}
