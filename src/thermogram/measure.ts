/** What a region of a thermogram reads. */
import { InputError } from '../base/errors.js';
import { celsius, toCelsius } from '../physics/constants.js';
import { SAY_UNIT } from './matrix.js';
import { blackBodySignal } from './radiometry.js';
import { eachPixel, type Region, regionIn } from './region.js';
import type { Thermogram } from './thermogram.js';

export interface Spot {
  x: number;
  y: number;
  temperatureK: number;
}

export interface Measurement {
  region: Region;
  /** Those with a temperature. */
  pixels: number;
  minK: number;
  meanK: number;
  maxK: number;
  standardDeviationK: number;
  hottest: Spot;
  coldest: Spot;
  warnings: string[];
}

function spotAt({ width, temperaturesK }: Thermogram, index: number): Spot {
  return { x: index % width, y: Math.floor(index / width), temperatureK: temperaturesK[index] as number };
}

function rangeWarnings(thermogram: Thermogram, region: Region, minK: number): string[] {
  const { camera, beyondRange } = thermogram;
  if (!camera) {
    const mayBeKelvin = minK > celsius(220) && minK < celsius(330);
    let marked = 0;
    if (beyondRange?.size)
      eachPixel(thermogram, region, (index) => {
        if (beyondRange.has(index)) marked++;
      });
    return [
      ...(mayBeKelvin ? [`Every pixel is above 220 °C. Are the values in kelvin? ${SAY_UNIT}`] : []),
      ...(marked > 0 ? [`${marked} pixels are marked as outside the camera's range, and count at its limit.`] : []),
    ];
  }
  if (!camera.rangeK) return [];
  const [low, high] = camera.rangeK.map((limitK) => blackBodySignal(camera.calibration, limitK)) as [number, number];
  let outside = 0;
  eachPixel(thermogram, region, (index) => {
    const raw = camera.raw[index] as number;
    if (raw < low || raw > high) outside++;
  });
  const [from, to] = camera.rangeK.map((limitK) => Math.round(toCelsius(limitK)));
  return outside === 0
    ? []
    : [`${outside} pixels are outside the camera's range of ${from} to ${to} °C, and may be wrong.`];
}

/** Welford's running mean and sum of squared deviations, and the places of the extremes. */
function sumUp(
  { width, temperaturesK }: Thermogram,
  region: Region,
): Record<'pixels' | 'meanK' | 'squares' | 'coldest' | 'hottest', number> {
  const sums = { pixels: 0, meanK: 0, squares: 0, coldest: 0, hottest: 0 };
  for (let y = region.y; y < region.y + region.height; y++) {
    for (let index = y * width + region.x, end = index + region.width; index < end; index++) {
      const temperatureK = temperaturesK[index] as number;
      if (Number.isNaN(temperatureK)) continue;
      const deviation = temperatureK - sums.meanK;
      sums.meanK += deviation / ++sums.pixels;
      sums.squares += deviation * (temperatureK - sums.meanK);
      if (sums.pixels === 1 || temperatureK < (temperaturesK[sums.coldest] as number)) sums.coldest = index;
      if (sums.pixels === 1 || temperatureK > (temperaturesK[sums.hottest] as number)) sums.hottest = index;
    }
  }
  return sums;
}

/** `region` may be text, as `parseRegion` reads it. Without one, the whole image is measured. */
export function measure(thermogram: Thermogram, wanted?: Region | string): Measurement {
  const region = regionIn(thermogram, wanted);
  const { temperaturesK } = thermogram;
  const { pixels, meanK, squares, coldest, hottest } = sumUp(thermogram, region);
  const why = thermogram.camera ? ' Check the emissivity and the reflected temperature, and keep the sky out.' : '';
  if (pixels === 0) throw new InputError(`${thermogram.name}: No pixel of the region has a temperature.${why}`);
  const unknown = region.width * region.height - pixels;
  const minK = temperaturesK[coldest] as number;
  return {
    region,
    pixels,
    minK,
    meanK,
    maxK: temperaturesK[hottest] as number,
    standardDeviationK: Math.sqrt(squares / Math.max(pixels - 1, 1)),
    hottest: spotAt(thermogram, hottest),
    coldest: spotAt(thermogram, coldest),
    warnings: [
      ...(unknown > 0 ? [`${unknown} pixels have no temperature and are left out.${why}`] : []),
      ...rangeWarnings(thermogram, region, minK),
    ],
  };
}

/**
 * The hottest pixel, then the peaks of other hot areas, hottest first. A peak counts if nothing near it is hotter,
 * and if it stands two standard deviations and at least 2 K above the mean.
 */
export function hotSpots(thermogram: Thermogram, measurement: Measurement, count = 3): Spot[] {
  const { region, meanK, standardDeviationK, hottest } = measurement;
  const reach = Math.ceil(Math.max(thermogram.width, thermogram.height) / 12);
  const thresholdK = meanK + Math.max(2 * standardDeviationK, 2);
  // Cells as wide as the reach keep the search short: a peak is the hottest pixel of its own cell.
  const peaks = new Map<number, Spot>();
  eachPixel(thermogram, region, (index) => {
    if (!((thermogram.temperaturesK[index] as number) >= thresholdK)) return;
    const spot = spotAt(thermogram, index);
    const cell = Math.floor(spot.y / reach) * thermogram.width + Math.floor(spot.x / reach);
    if (spot.temperatureK > (peaks.get(cell)?.temperatureK ?? 0)) peaks.set(cell, spot);
  });
  const sorted = [hottest, ...[...peaks.values()].sort((a, b) => b.temperatureK - a.temperatureK)];
  const isNear = (a: Spot, b: Spot): boolean => Math.hypot(a.x - b.x, a.y - b.y) <= 1.5 * reach;
  return sorted.filter((spot, rank) => !sorted.slice(0, rank).some((other) => isNear(spot, other))).slice(0, count);
}
