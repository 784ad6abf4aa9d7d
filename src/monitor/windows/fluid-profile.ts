import { boilingPointK, SATURATION_TOLERANCE_K } from '../../physics/steam.js';
import type { Line, Plant, Stream } from '../../plant/plant.js';
import { signalValue, type WindowInputs } from './inputs.js';

interface Point {
  distanceM: number;
  temperatureK: number;
}

/** A stream's temperature and how much it counts in a mix. Undefined when it says nothing about the line. */
function reading(
  plant: Plant,
  line: Line,
  stream: Stream,
  inputs: WindowInputs,
  which: 'mean' | 'last',
  withIdle: boolean,
): { temperatureK: number; weight: number } | undefined {
  const pressurePa = signalValue(plant, inputs, stream.pressure, which);
  const boilingK = line.fluid === 'steam' && pressurePa !== null ? boilingPointK(pressurePa) : null;
  const temperatureK = stream.temperature ? signalValue(plant, inputs, stream.temperature, which) : boilingK;
  const flowKgPerS = signalValue(plant, inputs, stream.flow, which);
  const isCold = temperatureK !== null && temperatureK < (boilingK ?? 0) - SATURATION_TOLERANCE_K;
  const isIdle = flowKgPerS !== null && flowKgPerS <= line.idleFlowKgPerS;
  if (temperatureK === null || isCold || (isIdle && !withIdle)) return undefined;
  return { temperatureK: Math.max(temperatureK, boilingK ?? 0), weight: isIdle ? 1 : (flowKgPerS ?? 1) };
}

/** The known temperatures along the line: the mix that enters at the head, and what each consumer gets. */
function knownPoints(
  plant: Plant,
  line: Line,
  inputs: WindowInputs,
  which: 'mean' | 'last',
  withIdle: boolean,
): Point[] {
  const points: Point[] = [];
  let distanceM = 0;
  for (let position = 0; position <= line.sections.length; position++) {
    let weight = 0;
    let sum = 0;
    for (const stream of line.streams) {
      // A boiler that joins part-way has its own temperature, not the line's.
      if (stream.position !== position || (position > 0 && stream.role !== 'consumers')) continue;
      const found = reading(plant, line, stream, inputs, which, withIdle);
      weight += found?.weight ?? 0;
      sum += found ? found.weight * found.temperatureK : 0;
    }
    if (weight > 0) points.push({ distanceM, temperatureK: sum / weight });
    distanceM += line.sections[position]?.lengthM ?? 0;
  }
  return points;
}

/** The fluid's temperature at the middle of each section, interpolated by length between the known points. */
export function fluidProfileK(
  plant: Plant,
  line: Line,
  inputs: WindowInputs,
  which: 'mean' | 'last' = 'mean',
): (number | null)[] {
  const flowing = knownPoints(plant, line, inputs, which, false);
  // An idle stream's thermometer sits in a dead leg, so it counts only where there is nothing better.
  const points = flowing.length > 0 || line.fluidTemperature ? flowing : knownPoints(plant, line, inputs, which, true);
  let startM = 0;
  return line.sections.map(({ lengthM }) => {
    const middleM = startM + lengthM / 2;
    startM += lengthM;
    const after = points.find(({ distanceM }) => distanceM > middleM);
    const before = points.findLast(({ distanceM }) => distanceM <= middleM);
    if (!before || !after)
      return (before ?? after)?.temperatureK ?? signalValue(plant, inputs, line.fluidTemperature, which);
    const share = (middleM - before.distanceM) / (after.distanceM - before.distanceM);
    return before.temperatureK + share * (after.temperatureK - before.temperatureK);
  });
}
