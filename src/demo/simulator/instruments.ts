import { sumOf } from '../../base/statistics.js';
import { DAY_MS } from '../../base/time.js';
import { celsius, STANDARD_ATMOSPHERE_PA, toCelsius } from '../../physics/constants.js';
import { saturationTemperatureK } from '../../physics/if97.js';
import { absolutePa, type LineDesign, type PlantDesign } from './design.js';
import { FlowMeter, type MeterDesign } from './flow-meter.js';
import type { SimulatedLine } from './line.js';
import { type SimulatedLink, SPRAY_SHARE } from './link.js';
import { type Random, Wander } from './random.js';
import { type Steam, withFlow } from './steam.js';
import type { Weather } from './weather.js';

/** A meter's range over its mean flow. */
export const RANGE = { seasons: 2.3, steady: 1.7 };
/** The historian's deadband: a share of the range, or kelvins. */
const DEADBAND = { share: 0.003, kelvins: 0.5 };

export interface Instrument {
  tag: string;
  unit: string;
  /** Jacket sensors and the weather mast speak MQTT; the control system speaks OPC UA. */
  from: 'scada' | 'field';
  /** The lines whose balance it is in. */
  lines: string[];
  decimals: number;
  /** How far it must move before the historian keeps a new value. */
  deadband: number;
  meter?: FlowMeter;
  read(weather: Weather, stepMs: number, faultShare: number): number;
}

/** A fixed bias of up to `bias`, and deviations of slow drift and of noise: shares of the reading, or amounts. */
interface Errors {
  relative?: boolean;
  bias: number;
  drift?: number;
  noise: number;
}

export function jacketTag(section: string): string {
  return `${section.replace('-', '_')}_TS`;
}

class Instruments {
  readonly all: Instrument[] = [];
  readonly #plant: PlantDesign;
  readonly #random: Random;
  readonly #rough: number;

  constructor(plant: PlantDesign, random: Random) {
    this.#plant = plant;
    this.#random = random;
    this.#rough = Number(plant.traits.roughWalls);
  }

  addMast(): void {
    const rough = this.#rough;
    const wind = { relative: true, bias: 0.02 * rough, noise: 0.05 };
    this.#addField('MET_T', '°C', { bias: 0.2 * rough, noise: 0.1 }, ({ airK }) => toCelsius(airK));
    this.#addField('MET_WS', 'm/s', wind, ({ windMPerS }) => windMPerS);
    this.#addField('MET_WD', 'deg', { bias: 5 * rough, noise: 5 }, (now) => (now.windDirectionRad * 180) / Math.PI);
    if (this.#plant.hasRainGauge) this.#addField('MET_RAIN', 'mm/h', { bias: 0, noise: 0 }, (now) => now.rainMmPerH);
  }

  addLine({ design, streams, sections }: SimulatedLine): void {
    const { id, flowTPerH, boilerShare, consumers } = design;
    const byLinks = sumOf(this.#plant.links, (link) =>
      link.id === 'tie' ? 0 : link.flowTPerH * (Number(link.from === id) - Number(link.to === id)),
    );
    const supply = [
      { id: 'station', flowTPerH: (1 - boilerShare) * (flowTPerH + byLinks), gauged: true },
      { id: 'boiler', flowTPerH: boilerShare * (flowTPerH + byLinks), gauged: true },
    ].filter((each) => each.flowTPerH > 0);
    for (const stream of [...supply, ...consumers]) {
      const name = `${id}_${stream.id}`;
      const steam = (): Steam => streams.get(stream.id) as Steam;
      this.#addMeter(name, [id], this.#sized(stream.flowTPerH, design, stream.id === 'station' ? -5 : 25), steam);
      if (stream.gauged) this.#addGauges(name, [id], design, steam);
    }
    const errors = { bias: 0.1 + 0.2 * this.#rough, drift: 0.05 * this.#rough, noise: 0.3 };
    for (const { pipe } of sections)
      if (pipe.design.hasSensor) this.#addField(jacketTag(pipe.design.id), '°C', errors, () => toCelsius(pipe.spotK));
  }

  addLink(link: SimulatedLink, from: LineDesign, to: LineDesign): void {
    const { id, flowTPerH } = link.design;
    const name = `${from.id}_${id}`;
    const both = [from.id, to.id];
    const sized = this.#sized(flowTPerH, from, 15);
    if (id === 'tie') {
      const signed = (): Steam => withFlow(link.taken, Math.sign(link.wantedKgPerS) * link.taken.flowKgPerS);
      this.#addMeter(name, both, { ...sized, type: 'linear' }, signed);
      return;
    }
    this.#addMeter(name, both, sized, () => link.taken);
    this.#addGauges(name, id === 'letdown' ? both : [from.id], from, () => link.taken);
    if (id === 'turbine') this.#addGauges(`${to.id}_exhaust`, [to.id], to, () => link.delivered);
    else {
      const water: MeterDesign = { type: 'linear', rangeTPerH: SPRAY_SHARE * sized.rangeTPerH, sizedFor: null };
      this.#addMeter(`${from.id}_spray`, [to.id], water, () => withFlow(link.taken, link.sprayKgPerS));
    }
  }

  /** As on a data sheet: a little above the working pressure, and `coolerK` below the line's inlet. */
  #sized(flowTPerH: number, { pressureBarg, inletC }: LineDesign, coolerK: number): MeterDesign {
    const { meters, seasons } = this.#plant.traits;
    const pressurePa = 1e4 * Math.round((1.04 * absolutePa(pressureBarg)) / 1e4);
    const leastC = toCelsius(saturationTemperatureK(pressurePa)) + 3;
    return {
      type: meters,
      rangeTPerH: Math.ceil(flowTPerH * (seasons ? RANGE.seasons : RANGE.steady)),
      sizedFor: { pressurePa, temperatureK: celsius(Math.round(Math.max(inletC - coolerK, leastC))) },
    };
  }

  #addMeter(name: string, lines: string[], design: MeterDesign, steam: () => Steam): void {
    const meter = new FlowMeter(design, this.#plant.traits, this.#random);
    this.all.push({
      ...this.#scada(lines, DEADBAND.share * design.rangeTPerH),
      tag: `${name}_F`,
      unit: 't/h',
      decimals: 3,
      meter,
      read: ({ airK }, stepMs, faultShare) => meter.read(steam(), airK, stepMs, faultShare),
    });
  }

  #addGauges(name: string, lines: string[], { pressureBarg }: LineDesign, steam: () => Steam): void {
    const barg = (): number => (steam().pressurePa - STANDARD_ATMOSPHERE_PA) / 1e5;
    this.all.push(
      {
        ...this.#scada(lines, DEADBAND.share * 1.4 * pressureBarg),
        tag: `${name}_P`,
        unit: 'barg',
        decimals: 2,
        read: this.#reader({ relative: true, bias: 0.003, noise: 0.001 }, barg),
      },
      {
        ...this.#scada(lines, DEADBAND.kelvins),
        tag: `${name}_T`,
        unit: '°C',
        decimals: 1,
        read: this.#reader({ bias: 0.6, drift: 0.1 * this.#rough, noise: 0.15 }, () => toCelsius(steam().temperatureK)),
      },
    );
  }

  #scada(lines: string[], deadband: number): Pick<Instrument, 'from' | 'lines' | 'deadband'> {
    return { from: 'scada', lines, deadband: this.#plant.traits.deadband ? deadband : 0 };
  }

  #addField(tag: string, unit: string, errors: Errors, truth: (weather: Weather) => number): void {
    this.all.push({ from: 'field', lines: [], deadband: 0, tag, unit, decimals: 1, read: this.#reader(errors, truth) });
  }

  #reader({ relative, bias, drift = 0, noise }: Errors, truth: (weather: Weather) => number): Instrument['read'] {
    const random = this.#random;
    const offset = random.uniform(-bias, bias);
    const wander = new Wander(random, drift, 4 * DAY_MS);
    return (weather, stepMs) => {
      const error = offset + wander.step(stepMs) + random.normal(noise);
      return relative ? truth(weather) * (1 + error) : truth(weather) + error;
    };
  }
}

export function instrumentsOf(
  design: PlantDesign,
  lines: readonly SimulatedLine[],
  links: readonly SimulatedLink[],
  random: Random,
): Instrument[] {
  const instruments = new Instruments(design, random);
  const lineOf = (id: string): LineDesign => design.lines.find((line) => line.id === id) as LineDesign;
  instruments.addMast();
  for (const line of lines) instruments.addLine(line);
  for (const link of links) instruments.addLink(link, lineOf(link.design.from), lineOf(link.design.to));
  return instruments.all;
}
