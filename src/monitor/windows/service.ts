/** Whether a line is in service, from all its evidence: pressures, temperatures, and flows against their own ranges. */

import { celsius } from '../../physics/constants.js';
import { boilingPointK, SATURATION_TOLERANCE_K } from '../../physics/steam.js';
import type { Line, Plant, Signal } from '../../plant/plant.js';
import type { Stream } from '../../plant/streams.js';
import { idleKgPerS } from './flow-meter.js';
import { UNDER_STEAM_PA } from './fluid-profile.js';
import type { StreamReading } from './stream-reading.js';

export type ServiceState = 'flowing' | 'cold' | 'standby' | 'stopped';

/** A gauge on a vented line shows the atmosphere to within this. */
const VENTED_WITHIN_PA = 15_000;

/** Flows that agree within this share are real, and not the meters' zero errors. */
const AGREEING_SHARE = 0.1;

const isMeasured = (signal: Signal | undefined): signal is { tag: string } => signal !== undefined && 'tag' in signal;

export function isIdle(reading: StreamReading, line: Line): boolean {
  return reading.heat ? reading.heat.value === 0 : Math.abs(reading.flowKgPerS) <= idleKgPerS(reading.tag, line);
}

/** Whether a stream's thermometer shows no steam. */
export function isColdStream({ state, pressurePa, temperature }: StreamReading): boolean {
  return state?.ok === false && (temperature?.value ?? 0) < (boilingPointK(pressurePa) ?? celsius(100));
}

/** The gauge and the thermometer of a stream that are on this line: for steam from a link, those of its outlet. NaN is unknown. */
function gaugesOf(reading: StreamReading): {
  pressurePa: number;
  temperatureK: number;
  signals: Pick<Stream, 'pressure' | 'temperature'>;
} {
  const { stream, outlet } = reading;
  const isUpstream = stream.link !== undefined && stream.link.end !== 'from';
  const signals = isUpstream ? (stream.link?.end === 'to' ? stream.link.outlet : undefined) : stream;
  const [pressure, temperature] = isUpstream ? outlet : [reading.pressure, reading.temperature];
  return {
    pressurePa: pressure?.value ?? Number.NaN,
    temperatureK: temperature?.value ?? Number.NaN,
    signals: signals ?? {},
  };
}

/** Whether the gauges and thermometers of a steam line leave no doubt that it is off, whatever its meters read. */
export function isOff(plant: Plant, line: Line, readings: readonly StreamReading[]): boolean {
  if (line.fluid !== 'steam') return false;
  const cold = new Set<string>();
  let vented: boolean | undefined;
  let surplusKgPerS = 0;
  let throughKgPerS = 0;
  for (const reading of readings) {
    const { flowKgPerS, enters, heat } = reading;
    if (heat?.value) return false;
    surplusKgPerS += enters ? flowKgPerS : -flowKgPerS;
    throughKgPerS += Math.abs(flowKgPerS) / 2;
    const { pressurePa, temperatureK, signals } = gaugesOf(reading);
    if (isMeasured(signals.pressure) && !Number.isNaN(pressurePa))
      vented = vented !== false && Math.abs(pressurePa - plant.site.atmospherePa) < VENTED_WITHIN_PA;
    if (!isMeasured(signals.temperature) || Number.isNaN(temperatureK)) continue;
    if (temperatureK >= (boilingPointK(pressurePa) ?? celsius(100)) - SATURATION_TOLERANCE_K) return false;
    cold.add(signals.temperature.tag);
  }
  if (cold.size + Number(vented === true) >= 2) return true;
  // One witness may be a broken instrument, so the flows must agree with it by disagreeing with each other.
  return (vented ?? cold.size > 0) && Math.abs(surplusKgPerS) > AGREEING_SHARE * throughKgPerS;
}

/** For a line whose every stream is known. Meters cut off at low flow, so it may be kept hot without any showing one. */
export function serviceOf(line: Line, readings: readonly StreamReading[]): ServiceState {
  if (!readings.every((reading) => isIdle(reading, line))) return 'flowing';
  if (readings.some(isColdStream)) return 'cold';
  // Without a range, a small reading may be the whole flow of a small line.
  if (readings.some(({ flowKgPerS, tag }) => flowKgPerS !== 0 && tag?.meter?.rangeKgPerS === undefined))
    return 'flowing';
  const signs = readings.flatMap((reading) => {
    const { pressure, temperature } = gaugesOf(reading).signals;
    const state = reading.stream.link?.end === 'to' ? reading.outletState() : reading.state;
    return line.fluid === 'steam' && state && (isMeasured(pressure) || isMeasured(temperature))
      ? state.ok && state.pressurePa > UNDER_STEAM_PA
      : [];
  });
  return signs.length > 0 && signs.every(Boolean) ? 'standby' : 'stopped';
}
