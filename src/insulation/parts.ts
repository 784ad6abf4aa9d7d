/** What a reading says beyond the section's one temperature: its sound jacket, its hot spots and its supports. */
import { mean, standardDeviationOfMean } from '../base/statistics.js';
import { bareSupportLossW } from '../physics/bare-support.js';
import type { Correlation } from '../physics/convection.js';
import { STEEL_EMISSIVITY } from '../physics/pipe.js';
import { impliedResistance, lossPerMetreW, surfaceLoss } from '../physics/section.js';
import type { Section } from '../plant/plant.js';
import { equivalentK, type SizedPiece, sized } from './hot-spots.js';
import type { Observation } from './observation.js';
import type { SurveyReading } from './reading.js';

export interface HotSpot extends SizedPiece {
  /** Over what the sound jacket loses on that length, in the survey's weather and without γ. */
  excessW: number;
  resistanceMKPerW: number;
}

export interface Jacket {
  /** The section as it would be without its hot spots. */
  sound: Observation;
  soundResistanceMKPerW: number;
  /** From the section's start. */
  hotSpots: HotSpot[];
}

export function splitJacket(
  section: Section,
  reading: SurveyReading,
  seen: Observation,
  correlation: Correlation,
): Jacket {
  const lossAt = (surfaceK: number) => surfaceLoss(section, surfaceK, seen.around, correlation);
  const pieces = sized(reading.pieces ?? [], section.lengthM);
  const [hot, others] = [pieces.filter((piece) => piece.hot), pieces.filter((piece) => !piece.hot)];
  const cameraSquared = seen.surfaceUncertaintyK ** 2 - (reading.standardDeviationOfMeanK ?? 0) ** 2;
  const scatterK = standardDeviationOfMean(others.map(({ surfaceK }) => surfaceK)) ?? 0;
  const sound =
    hot.length === 0
      ? seen
      : {
          ...seen,
          surfaceK: equivalentK(section, others, seen.around, correlation),
          surfaceUncertaintyK: Math.sqrt(Math.max(cameraSquared, 0) + scatterK ** 2),
        };
  return {
    sound,
    soundResistanceMKPerW: impliedResistance(seen.fluidK, lossAt(sound.surfaceK)),
    hotSpots: hot
      .toSorted((a, b) => (a.positionM ?? 0) - (b.positionM ?? 0))
      .map((piece) => ({
        ...piece,
        excessW: piece.standsForM * (lossPerMetreW(lossAt(piece.surfaceK)) - lossPerMetreW(lossAt(sound.surfaceK))),
        resistanceMKPerW: Math.max(impliedResistance(seen.fluidK, lossAt(piece.surfaceK)), 0),
      })),
  };
}

export interface MeasuredSupports {
  surfaceK: number;
  areaM2: number;
  /** Of one, in the survey's weather. */
  lossW: number;
}

export function supportAreaM2({ supports }: Section): number | undefined {
  return supports?.areaM2 ?? (supports && 'design' in supports ? supports.design.areaM2 : undefined);
}

/** The mean over the supports that were measured. Undefined without any, or without their area. */
export function supportsOf(section: Section, reading: SurveyReading, seen: Observation): MeasuredSupports | undefined {
  const emissivity = section.pipeEmissivity ?? STEEL_EMISSIVITY;
  const measured = (reading.pieces ?? []).flatMap(({ support }) => {
    const areaM2 = support?.areaM2 ?? supportAreaM2(section);
    if (!support || areaM2 === undefined) return [];
    const { surfaceK } = support;
    return { surfaceK, areaM2, lossW: bareSupportLossW({ surfaceK, areaM2, emissivity }, seen.around) };
  });
  const meanOver = (key: keyof MeasuredSupports): number => mean(measured.map((each) => each[key]));
  if (measured.length === 0) return undefined;
  return { surfaceK: meanOver('surfaceK'), areaM2: meanOver('areaM2'), lossW: meanOver('lossW') };
}
