/** Emissivity from a contact reading, and at an angle. */

import { InputError } from '../base/errors.js';
import { mean } from '../base/statistics.js';
import { toCelsius } from '../physics/constants.js';
import { blackBodySignal, blackBodyTemperature, leavingSignal, temperaturesOf } from './radiometry.js';
import { eachPixel, type Region, regionIn } from './region.js';
import { cameraOf, type Thermogram } from './thermogram.js';

/** Closer to the reflected temperature than this, emission and reflection look alike. */
const MIN_CONTRAST_K = 2;
const GOOD_CONTRAST_K = 15;

/**
 * The emissivity at which the region's mean temperature is what a contact thermometer reads there.
 * Kruczek (2013), section 5.
 */
export function emissivityFromContact(
  thermogram: Thermogram,
  contactK: number,
  wanted?: Region | string,
): { emissivity: number; warnings: string[] } {
  const { raw, calibration, conditions } = cameraOf(thermogram, "its emissivity can't be found");
  const contrastK = Math.abs(contactK - conditions.reflectedK);
  const contrast = `The contact reading is only ${contrastK.toFixed(1)} K from the reflected temperature`;
  if (contrastK < MIN_CONTRAST_K)
    throw new InputError(`${thermogram.name}: ${contrast}, so any emissivity fits. Measure on a warmer spot.`);
  const values: number[] = [];
  eachPixel(thermogram, regionIn(thermogram, wanted), (index) => values.push(raw[index] as number));
  const pixels = Uint16Array.from(values);
  const leaving = leavingSignal(calibration, conditions)(mean(pixels));
  const reflected = blackBodySignal(calibration, conditions.reflectedK);
  const excess = (temperatureK: number): number => blackBodySignal(calibration, temperatureK) - reflected;
  let emissivity = (leaving - reflected) / excess(contactK);
  // That is exact for an even surface. On an uneven one, the mean signal is not the signal of the mean temperature.
  for (let round = 0; round < 30 && emissivity >= 0.01; round++) {
    const factor = excess(mean(temperaturesOf(pixels, calibration, { ...conditions, emissivity }))) / excess(contactK);
    emissivity *= factor;
    if (Math.abs(factor - 1) < 1e-7) break;
  }
  if (!(emissivity >= 0.01 && emissivity <= 1.005)) {
    const [apparent, contact] = [blackBodyTemperature(calibration, leaving), contactK].map((k) =>
      toCelsius(k).toFixed(1),
    );
    throw new InputError(
      `${thermogram.name}: No emissivity from 0.01 to 1 turns an apparent ${apparent} °C into ${contact} °C. Check the contact reading and the reflected temperature, and keep the region to the spot that was touched.`,
    );
  }
  return {
    emissivity: Math.min(emissivity, 1),
    warnings: contrastK < GOOD_CONTRAST_K ? [`${contrast}, so the emissivity is uncertain.`] : [],
  };
}

/** How a surface's emissivity changes with the angle from its normal. */
export interface AngleTable {
  name: string;
  /** Whether the values are emissivities, or shares of the emissivity head on. */
  kind: 'emissivity' | 'factor';
  /** By rising angle. */
  points: { angleRad: number; value: number }[];
}

/**
 * The emissivity at an angle, by linear interpolation. A table of emissivities stands by itself,
 * unless `isKnown` says that `headOn` is the better figure: then the table gives only the shape.
 */
export function emissivityAtAngle(table: AngleTable, angleRad: number, headOn: number, isKnown: boolean): number {
  const { name, kind, points } = table;
  const next = points.findIndex((point) => point.angleRad >= angleRad - 1e-9);
  const [first, above] = [points[0], points[next]];
  if (!first || !above || angleRad < first.angleRad - 1e-9) {
    const [from, to, asked] = [first?.angleRad, points.at(-1)?.angleRad, angleRad].map((each = 0) =>
      Math.round((each * 180) / Math.PI),
    );
    throw new InputError(`${name} covers angles from ${from}° to ${to}°, and ${asked}° is not among them. Add a row.`);
  }
  const below = points[next - 1] ?? above;
  const share = above === below ? 0 : (angleRad - below.angleRad) / (above.angleRad - below.angleRad);
  const value = below.value + share * (above.value - below.value);
  if (kind === 'factor') return headOn * value;
  return isKnown ? (headOn * value) / first.value : value;
}
