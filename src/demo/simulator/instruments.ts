import { DAY_MS } from '../../base/time.js';
import { toCelsius } from '../../physics/constants.js';
import type { PlantDesign } from './design.js';
import type { SimulatedLine, Steam } from './line.js';
import { streamIds } from './line.js';
import { type Random, Wander } from './random.js';
import type { Weather } from './weather.js';

export interface Instrument {
  tag: string;
  unit: string;
  /** Jacket sensors and the weather mast speak MQTT; the control system speaks OPC UA. */
  from: 'scada' | 'field';
  read(weather: Weather, stepMs: number): number;
}

/** A fixed bias of up to `bias`, and deviations of slow drift and of noise: shares of the reading, or amounts. */
interface Errors {
  relative?: boolean;
  bias: number;
  drift: number;
  noise: number;
  decimals: number;
}

export function instrumentsOf(design: PlantDesign, lines: readonly SimulatedLine[], random: Random): Instrument[] {
  const rich = design.richness;
  const all: Instrument[] = [];
  const add = (
    tag: string,
    unit: string,
    from: Instrument['from'],
    errors: Errors,
    truth: (weather: Weather) => number,
  ): void => {
    const bias = random.uniform(-errors.bias, errors.bias);
    const drift = new Wander(random, errors.drift, 4 * DAY_MS);
    const scale = 10 ** errors.decimals;
    const read = (weather: Weather, stepMs: number): number => {
      const error = bias + drift.step(stepMs) + random.normal(errors.noise);
      return Math.round(scale * (errors.relative ? truth(weather) * (1 + error) : truth(weather) + error)) / scale;
    };
    all.push({ tag, unit, from, read });
  };
  add('MET_T', '°C', 'field', { bias: 0.2 * rich, drift: 0, noise: 0.1, decimals: 1 }, ({ airK }) => toCelsius(airK));
  add(
    'MET_WS',
    'm/s',
    'field',
    { relative: true, bias: 0.02 * rich, drift: 0, noise: 0.05, decimals: 1 },
    ({ windMPerS }) => windMPerS,
  );
  add(
    'MET_WD',
    'deg',
    'field',
    { bias: 5 * rich, drift: 0, noise: 5, decimals: 0 },
    ({ windDirectionRad }) => (windDirectionRad * 180) / Math.PI,
  );
  if (design.hasRainGauge)
    add('MET_RAIN', 'mm/h', 'field', { bias: 0, drift: 0, noise: 0, decimals: 1 }, ({ rainMmPerH }) => rainMmPerH);
  for (const line of lines) {
    for (const id of streamIds(line.design)) {
      const name = `${line.design.id}_${id}`;
      const steam = (): Steam => line.streams.get(id) as Steam;
      add(
        `${name}_F`,
        't/h',
        'scada',
        { relative: true, bias: 0.01, drift: 0.0012, noise: 0.003, decimals: 2 },
        () => 3.6 * steam().flowKgPerS,
      );
      add(
        `${name}_P`,
        'barg',
        'scada',
        { relative: true, bias: 0.003, drift: 0, noise: 0.001, decimals: 2 },
        () => (steam().pressurePa - 101_325) / 1e5,
      );
      add(`${name}_T`, '°C', 'scada', { bias: 0.6, drift: 0.1 * rich, noise: 0.15, decimals: 1 }, () =>
        toCelsius(steam().temperatureK),
      );
    }
    for (const pipe of line.pipes.filter((each) => each.design.hasSensor)) {
      add(
        jacketTag(pipe.design.id),
        '°C',
        'field',
        { bias: 0.1 + 0.2 * rich, drift: 0.05 * rich, noise: 0.3, decimals: 1 },
        () => toCelsius(pipe.spotK),
      );
    }
  }
  if (design.hasSkySensor)
    add('MET_TR', '°C', 'field', { bias: 0.5, drift: 0, noise: 0.3, decimals: 1 }, ({ radiantK }) =>
      toCelsius(radiantK),
    );
  return all;
}

export function jacketTag(section: string): string {
  return `${section.replace('-', '_')}_TS`;
}
