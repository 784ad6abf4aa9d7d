/** From what a flow meter shows to a mass flow, and how well that is known. */

import { fromSi } from '../../base/units.js';
import { saturatedAt, steamAt, waterAt } from '../../physics/steam.js';
import type { Line, Plant, Signal, Tag } from '../../plant/plant.js';
import { scaled, tagSi } from '../../plant/plant.js';
import type { Formula } from '../../plant/schema/formula.js';
import { formulaTags, formulaValue } from '../../plant/schema/formula.js';
import type { FlowMeter } from '../../plant/schema/meter.js';
import type { WindowInputs } from './inputs.js';

/** Of the range: a transmitter's zero is seldom off by more, and its cut-off lies about there. */
const IDLE_SHARE = 0.02;

/** Of an orifice's range in pressure drop, at 95 %: its transmitter's zero, with what the seasons do to it. */
export const ZERO_ERROR_SHARE = 0.002;

/** Below this share of its range, an orifice's error no longer follows the square-root law. */
const LOWEST_ORIFICE_SHARE = 0.05;

const designDensities = new WeakMap<FlowMeter, number>();

function designDensity(meter: FlowMeter, fluid: Line['fluid']): number {
  let density = designDensities.get(meter);
  if (density === undefined) {
    const { designPa: pressurePa = Number.NaN, designK: temperatureK } = meter;
    const liquid = temperatureK === undefined ? saturatedAt(pressurePa, 0) : waterAt({ pressurePa, temperatureK });
    const state = fluid === 'water' ? liquid : steamAt({ pressurePa, temperatureK });
    density = state.ok ? 1 / state.volumeM3PerKg : Number.NaN;
    designDensities.set(meter, density);
  }
  return density;
}

export const isVolume = ({ unit }: Tag): boolean => unit.dimension === 'volume flow' || unit.dimension === 'volume';

/** The true flow goes as the density to this power, beside the reading. */
export function densityExponent(tag: Tag | undefined): number {
  if (tag?.meter?.designPa === undefined) return Number(tag !== undefined && isVolume(tag));
  return tag.meter.type === 'orifice' ? 0.5 : 1;
}

/**
 * An orifice's flow is the indicated one times √(ρ/ρ_design), and a vortex meter's times ρ/ρ_design. `reading` is in SI.
 * Where the density is NaN, a meter with a design state gives its indicated flow.
 */
export function massFlowKgPerS(
  tag: Tag | undefined,
  fluid: Line['fluid'],
  reading: number,
  densityKgPerM3: number,
): number {
  if (!tag || reading === 0) return reading;
  const { meter } = tag;
  if (isVolume(tag)) {
    const isIndicated = meter?.type === 'orifice' && meter.designPa !== undefined;
    return reading * (isIndicated ? Math.sqrt(densityKgPerM3 * designDensity(meter, fluid)) : densityKgPerM3);
  }
  if (meter?.designPa === undefined) return reading;
  const { rangeKgPerS = 0, differentialPa } = meter;
  const share = differentialPa ? reading / differentialPa : 0;
  // A pressure drop a little below zero is the transmitter's zero, which the square root would blow up into a flow.
  if (differentialPa && share < 0 && share > -2 * ZERO_ERROR_SHARE) return 0;
  const indicated = differentialPa ? Math.sign(share) * rangeKgPerS * Math.sqrt(Math.abs(share)) : reading;
  return Number.isNaN(densityKgPerM3)
    ? indicated
    : indicated * (densityKgPerM3 / designDensity(meter, fluid)) ** densityExponent(tag);
}

/** Up to this, a reading may mean no flow. */
export function idleKgPerS(tag: Tag | undefined, line: Line): number {
  const { rangeKgPerS, differentialPa } = tag?.meter ?? {};
  return rangeKgPerS === undefined
    ? line.idleFlowKgPerS
    : (differentialPa ? Math.sqrt(ZERO_ERROR_SHARE) : IDLE_SHARE) * rangeKgPerS;
}

/** The error in flow for each share of the range by which an orifice's transmitter is off: range² / (2 × flow). */
export function zeroSensitivityKgPerS({ meter }: Tag, flowKgPerS: number): number {
  if (meter?.type !== 'orifice' || meter.rangeKgPerS === undefined || flowKgPerS === 0) return 0;
  return meter.rangeKgPerS ** 2 / (2 * Math.max(Math.abs(flowKgPerS), LOWEST_ORIFICE_SHARE * meter.rangeKgPerS));
}

/** An instrument's part in a signal: the signal moves by `slope` for each SI unit by which its `reading` is off. */
export interface Term {
  tag: Tag;
  reading: number;
  slope: number;
}

/** The instruments behind a tag, which for a formula are its inputs. `rawOf` gives each tag's value as it arrives. */
export function termsOf(plant: Plant, tag: Tag, rawOf: (name: string) => number): Term[] {
  const { formula } = tag;
  if (formula === undefined) return [{ tag, reading: tagSi(tag, rawOf(tag.name)), slope: 1 }];
  return formulaTags(formula).flatMap((name) => {
    const input = plant.tags.get(name) as Tag;
    const step = 1e-6 * Math.abs(rawOf(name)) || 1e-9;
    const at = (more: number): number =>
      tagSi(
        tag,
        formulaResult(plant, formula, (each) => rawOf(each) + (each === name ? more : 0)),
      );
    const slope = (at(step) - at(0)) / (step * input.scale * input.unit.factor) || 0;
    return termsOf(plant, input, rawOf).map((term) => ({ ...term, slope: term.slope * slope }));
  });
}

/** Each input counts in its own unit; a totalizer, as its count in an hour. */
export function formulaResult(plant: Plant, formula: Formula, rawOf: (name: string) => number): number {
  return formulaValue(formula, (name) => {
    const input = plant.tags.get(name) as Tag;
    return scaled(input, rawOf(name)) * (input.totalizer ? 3600 : 1);
  });
}

/** The tags that a tag is read from: itself, or what its formula comes down to. */
export function tagsBehind(plant: Plant, tag: Tag): Tag[] {
  if (tag.formula === undefined) return [tag];
  return formulaTags(tag.formula).flatMap((name) => tagsBehind(plant, plant.tags.get(name) as Tag));
}

/** Whether a formula must compensate an input. A volume or a pressure drop counts there as it is. */
export const isIndicatedMass = (tag: Tag): boolean =>
  tag.meter?.designPa !== undefined && !tag.meter.differentialPa && !isVolume(tag);

/** A tag's value in SI, from those of its instruments. */
export function valueFrom(plant: Plant, tag: Tag, siOf: (instrument: Tag) => number): number {
  if (tag.formula === undefined) return siOf(tag);
  const rawOf = (name: string): number => {
    const input = plant.tags.get(name) as Tag;
    return (fromSi(valueFrom(plant, input, siOf), input.unit) - input.offset) / input.scale;
  };
  return tagSi(tag, formulaResult(plant, tag.formula, rawOf));
}

/** The half-width of an instrument's 95 % interval at a reading, in SI. */
export function accuracyAt(tag: Tag, reading: number): number {
  return 'share' in tag.accuracy ? tag.accuracy.share * Math.abs(reading - tag.unit.offset) : tag.accuracy.amount;
}

/** A meter's part in a stream's flow, or in its heat flow. */
export interface MeterPart {
  tag: Tag;
  /** What the meter adds to the stream, with its sign. */
  amount: number;
  /** By how much the stream's reading moves with the meter's: 1, except in a formula. */
  slope: number;
  /** Of the amount, 95 %. */
  accuracyShare: number;
  /** See `zeroSensitivityKgPerS`. */
  perZero: number;
  /** What a totalizer's whole counts leave open in this window, 95 %. */
  roughness: number;
}

/** `amount` is the stream's mean over the window. A formula's parts add up to it only where the formula is a sum. */
export function meterParts(
  plant: Plant,
  signal: Signal | undefined,
  amount: number,
  inputs: Pick<WindowInputs, 'tags' | 'startMs' | 'endMs'>,
): MeterPart[] {
  const whole = signal && 'tag' in signal ? plant.tags.get(signal.tag) : undefined;
  if (!whole) return [];
  const rawOf = (name: string): number => inputs.tags.get(name)?.mean ?? Number.NaN;
  const shown = tagSi(
    whole,
    whole.formula === undefined ? rawOf(whole.name) : formulaResult(plant, whole.formula, rawOf),
  );
  const perReading = densityExponent(whole) === 0 ? 1 : Math.abs(amount / shown) || 0;
  return termsOf(plant, whole, rawOf).map(({ tag, reading, slope }) => {
    const part = tag === whole ? amount : perReading * slope * (reading - tag.unit.offset) || 0;
    const count = (inputs.tags.get(tag.name)?.resolution ?? 0) * tag.scale * tag.unit.factor;
    const ofReading =
      accuracyAt(tag, reading) / Math.abs(reading - tag.unit.offset) / (tag.meter?.differentialPa ? 2 : 1);
    return {
      tag,
      amount: part,
      slope,
      accuracyShare: 'share' in tag.accuracy ? tag.accuracy.share : Number.isFinite(ofReading) ? ofReading : 0,
      perZero: slope * zeroSensitivityKgPerS(tag, tag === whole ? amount : reading || 0),
      roughness: (Math.abs(slope) * perReading * count * 1000) / (inputs.endMs - inputs.startMs),
    };
  });
}
