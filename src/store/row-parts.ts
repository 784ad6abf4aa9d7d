/** Windows, inputs and hours as the parts of rows. These labels and orders are the record's format: add at the end. */

import type { Hour, SectionHour } from '../monitor/hours/hour.js';
import type { LineWindow, SectionWindow } from '../monitor/windows/line-window.js';
import type { BalanceIntegral, StreamMeans } from '../monitor/windows/stream-integral.js';
import type { TagStats } from '../monitor/windows/tag-stats.js';
import { numberIn, type Part, storedNumber } from './block.js';
import type { Row } from './rows.js';

/** A window's numbers. One that is often near another follows it, which packs shorter. */
export const WINDOW_COLUMNS = [
  'coverage',
  'sourcesW',
  'consumersW',
  'boilersW',
  'measuredW',
  'expectedW',
  'measuredUncertaintyW',
  'unlinkedUncertaintyW',
  'wallW',
  'wallUncertaintyW',
  'imbalanceW',
  'imbalanceKgPerS',
  'inflowKgPerS',
  'storedW',
  'modelW',
  'baselineW',
  'modelUncertaintyW',
  'convectiveW',
  'radiativeW',
  'supportsW',
  'airC',
  'radiantC',
  'windMPerS',
  'windDirectionDeg',
  'reconciledW',
  'reconciledUncertaintyW',
  'ventedW',
  'linkInW',
  'linkOutW',
  'leakW',
  'unmeteredW',
  'condensateW',
] as const;

export type WindowColumn = (typeof WINDOW_COLUMNS)[number];
export type WindowLabel = Pick<LineWindow, 'quality' | 'reasons' | 'fit'>;

export const WINDOW_AT = Object.fromEntries(WINDOW_COLUMNS.map((key, at) => [key, at])) as Record<WindowColumn, number>;

/** A window's first part. One for each section follows. */
export function windowPart(
  { quality, reasons, fit }: WindowLabel,
  numberOf: (key: WindowColumn) => number | null | undefined,
): Part {
  return {
    label: JSON.stringify({ quality, reasons, fit }),
    numbers: WINDOW_COLUMNS.map((key) => storedNumber(numberOf(key))),
  };
}

export function sectionPart(section: SectionWindow): Part {
  const { id, basis, lossW, baselineW, surfaceC, resistanceMKPerW, fluidC, windAngleFactor } = section;
  return {
    label: `{"section":${JSON.stringify(id)},"basis":${basis ? `"${basis}"` : null}}`,
    numbers: [lossW, baselineW, surfaceC, resistanceMKPerW, fluidC, windAngleFactor].map(storedNumber),
  };
}

type SectionLabel = Pick<SectionWindow, 'basis'> & { section: string };

/** A month of a large site has a million parts, and few labels. */
const sectionLabels = new Map<string, SectionLabel>();

function sectionLabelOf(label: string): SectionLabel {
  let parsed = sectionLabels.get(label);
  if (!parsed) {
    if (sectionLabels.size > 20_000) sectionLabels.clear();
    parsed = JSON.parse(label) as SectionLabel;
    sectionLabels.set(label, parsed);
  }
  return parsed;
}

export function sectionIn({ label, numbers }: Part): SectionWindow {
  const { section, basis } = sectionLabelOf(label);
  return {
    id: section,
    lossW: numberIn(numbers, 0),
    surfaceC: numberIn(numbers, 2),
    basis,
    baselineW: numberIn(numbers, 1),
    resistanceMKPerW: numberIn(numbers, 3),
    fluidC: numberIn(numbers, 4),
    windAngleFactor: numberIn(numbers, 5),
  };
}

const FLAG = { fresh: 1, bad: 2, impossible: 4 };

/** Its label is the tag's id. A direction has two more numbers, and a totalizer one. */
export function tagPart(id: number, stats: TagStats): Part {
  const { coverage, mean, min, max, last, axial, resolution } = stats;
  const flags = +stats.fresh * FLAG.fresh + +stats.bad * FLAG.bad + +stats.impossible * FLAG.impossible;
  const numbers = [flags, coverage, mean, min, max, last];
  if (axial) numbers.push(...axial);
  else if (resolution) numbers.push(resolution);
  return { label: String(id), numbers };
}

export function statsIn({ numbers }: Part): TagStats {
  const flags = numbers[0] as number;
  return {
    coverage: numbers[1] as number,
    mean: numbers[2] as number,
    min: numbers[3] as number,
    max: numbers[4] as number,
    last: numbers[5] as number,
    fresh: (flags & FLAG.fresh) !== 0,
    bad: (flags & FLAG.bad) !== 0,
    impossible: (flags & FLAG.impossible) !== 0,
    axial: numbers.length === 8 ? [numbers[6] as number, numbers[7] as number] : null,
    resolution: numbers.length === 7 ? numbers[6] : undefined,
  };
}

type BalanceLabel = [line: string, fingerprint: string, outOfService: boolean, reasons: string[]];

export const isBalance = ({ label }: Part): boolean => label.startsWith('[');

export function balancePart(line: string, integral: BalanceIntegral): Part {
  const { fingerprint, coverage, outOfService, reasons, streams } = integral;
  const numbers = [coverage];
  for (const { powerW, flowKgPerS, pressurePa, temperatureK } of streams)
    numbers.push(storedNumber(powerW), storedNumber(flowKgPerS), storedNumber(pressurePa), storedNumber(temperatureK));
  return { label: JSON.stringify([line, fingerprint, outOfService, reasons] satisfies BalanceLabel), numbers };
}

export function balanceIn({ label, numbers }: Part): [line: string, integral: BalanceIntegral] {
  const [line, fingerprint, outOfService, reasons] = JSON.parse(label) as BalanceLabel;
  const streams: StreamMeans[] = [];
  for (let at = 1; at < numbers.length; at += 4)
    streams.push({
      powerW: numbers[at] as number,
      flowKgPerS: numberIn(numbers, at + 1),
      pressurePa: numberIn(numbers, at + 2),
      temperatureK: numberIn(numbers, at + 3),
    });
  return [line, { fingerprint, coverage: numbers[0] as number, outOfService, streams, reasons }];
}

/** The line's part, and then one for each section, whose label is its key. */
export function hourParts({ windows, wall, sections }: Hour): Part[] {
  const parts = [{ label: '', numbers: [windows, wall?.wallW, wall?.uncertaintyW, wall?.separates].map(storedNumber) }];
  for (const [key, read] of Object.entries(sections)) {
    const { airK, radiantK, windMPerS, windAngleFactor, returnK, fluidK, surfaceK, inAlarm } = read;
    parts.push({
      label: JSON.stringify(key),
      numbers: [airK, radiantK, windMPerS, windAngleFactor, returnK, fluidK, surfaceK, inAlarm && 1].map(storedNumber),
    });
  }
  return parts;
}

function sectionHourIn({ numbers }: Part): SectionHour {
  return {
    airK: numbers[0] as number,
    radiantK: numbers[1] as number,
    windMPerS: numbers[2] as number,
    windAngleFactor: numbers[3] as number,
    returnK: numberIn(numbers, 4) ?? undefined,
    fluidK: numberIn(numbers, 5),
    surfaceK: numberIn(numbers, 6),
    inAlarm: numbers[7] === 1 || undefined,
  };
}

export function hourIn({ startMs, parts }: Row): Hour {
  const [windows, wallW, uncertaintyW, separates] = (parts[0] as Part).numbers as [number, number, number, number];
  const sections: Hour['sections'] = {};
  for (const part of parts.slice(1)) sections[JSON.parse(part.label) as string] = sectionHourIn(part);
  return { startMs, windows, wall: Number.isNaN(wallW) ? null : { wallW, uncertaintyW, separates }, sections };
}
