/** The steam along one simulated line: it divides, cools, condenses, warms the steel, and leaks. */

import { clamp, sumOf } from '../../base/statistics.js';
import { DAY_MS, HOUR_MS } from '../../base/time.js';
import { celsius } from '../../physics/constants.js';
import { saturationTemperatureK } from '../../physics/if97.js';
import { absolutePa, type Fault, HEAD, type LineDesign, type PlantDesign, tracedSection } from './design.js';
import type { SimulatedLink } from './link.js';
import { type Load, loadOf } from './load.js';
import { SimulatedPipe } from './pipe.js';
import { type Random, Wander } from './random.js';
import { condensateJPerKg, mixed, NO_STEAM, type Steam, through, vapour, withFlow } from './steam.js';
import type { Weather } from './weather.js';

const START_UP_MS = 2 * HOUR_MS;
/** Of the pressure, in each section of the trunk at the line's mean flow. */
const DROP_SHARE = 0.008;

/** The truth about a section, or a line, in the last step. Steam counts at its IF97 enthalpy. */
export interface Truth {
  wallW: number;
  storedW: number;
  leakW: number;
  leakKgPerS: number;
  unmeteredW: number;
  unmeteredKgPerS: number;
  condensateW: number;
  condensateKgPerS: number;
}

function nothing(): Truth {
  return {
    wallW: 0,
    storedW: 0,
    leakW: 0,
    leakKgPerS: 0,
    unmeteredW: 0,
    unmeteredKgPerS: 0,
    condensateW: 0,
    condensateKgPerS: 0,
  };
}

/** The head, or a section with its end. */
interface Place {
  id: string;
  truth: Truth;
  consumers: { id: string; meanKgPerS: number; load: Load; wantedKgPerS: number }[];
  next: SimulatedSection[];
  /** What the links bring here in this step. */
  arriving: Steam[];
  /** What all that leaves from here asks for. */
  wantedKgPerS: number;
}

export interface SimulatedSection extends Place {
  pipe: SimulatedPipe;
  /** The steam's temperature in the middle. */
  fluidK: number;
  outletK: number;
  askedKgPerS: number;
}

export interface Step {
  timeMs: number;
  stepMs: number;
  weather: Weather;
  /** Those of the line that hold now. */
  faults: readonly Fault[];
}

function grown({ startMs, rampMs = 0 }: { startMs: number; rampMs?: number }, timeMs: number): number {
  return rampMs > 0 ? Math.min((timeMs - startMs) / rampMs, 1) : 1;
}

export class SimulatedLine {
  readonly design: LineDesign;
  readonly sections: SimulatedSection[];
  /** The station, the boiler and the consumers. */
  readonly streams = new Map<string, Steam>();
  /** 0 while it is shut, and 1 once it has started up. */
  opening = 1;
  readonly #head: Place;
  readonly #links: readonly SimulatedLink[];
  readonly #wanders: Record<'boiler' | 'inlet' | 'pressure', Wander>;
  /** Tracing comes on below `fromK`, as the air has been over about `lagMs`. */
  readonly #tracing: { fromK: number; lagMs: number; airK?: number };
  readonly #leakSizesKgPerS = new Map<Fault, number>();
  #usualKgPerS: number;
  #pressurePa = 0;

  constructor(plant: PlantDesign, design: LineDesign, links: readonly SimulatedLink[], random: Random) {
    this.design = design;
    this.#links = links.filter(({ design: { from, to } }) => from === design.id || to === design.id);
    this.#usualKgPerS = design.flowTPerH / 3.6;
    const place = (id: string): Place => ({
      id,
      truth: nothing(),
      consumers: design.consumers
        .filter(({ after }) => after === id)
        .map((each) => ({
          id: each.id,
          meanKgPerS: each.flowTPerH / 3.6,
          load: loadOf(each.kind, plant.traits, random),
          wantedKgPerS: 0,
        })),
      next: [],
      arriving: [],
      wantedKgPerS: 0,
    });
    this.#head = place(HEAD);
    const inletK = celsius(design.inletC);
    this.sections = design.sections.map((section) => ({
      ...place(section.id),
      pipe: new SimulatedPipe(plant, design, section, random),
      fluidK: inletK,
      outletK: inletK,
      askedKgPerS: 0,
    }));
    for (const each of [this.#head, ...this.sections])
      each.next = this.sections.filter(({ pipe }) => pipe.design.after === each.id);
    this.#wanders = {
      boiler: new Wander(random, 0.12, DAY_MS),
      inlet: new Wander(random, 3, 8 * HOUR_MS),
      pressure: new Wander(random, 0.012, 6 * HOUR_MS),
    };
    this.#tracing = { fromK: celsius(random.uniform(12, 18)), lagMs: random.uniform(0.5, 1.5) * DAY_MS };
  }

  total(part: keyof Truth): number {
    return sumOf(this.sections, ({ truth }) => truth[part]);
  }

  /** Comes before the links' plans, which depend on it. */
  open({ stepMs, faults }: Step): void {
    const shut = faults.some(({ kind }) => kind === 'shutdown');
    this.opening = shut ? 0 : Math.min(this.opening + stepMs / START_UP_MS, 1);
  }

  /** The lines that give to this one have moved on already. */
  step(step: Step): void {
    const { design, opening } = this;
    const { stepMs, weather } = step;
    const { boiler, inlet, pressure } = this.#wanders;
    const swing = pressure.step(stepMs);
    const pressurePa = absolutePa(opening > 0 ? design.pressureBarg * (1 + swing) : 0);
    this.#pressurePa = pressurePa;
    const { airK = weather.airK, lagMs } = this.#tracing;
    this.#tracing.airK = airK + (weather.airK - airK) * Math.min(stepMs / lagMs, 1);
    const ownKgPerS = this.#ask(this.#head, step);
    const hotK = Math.max(celsius(design.inletC) + inlet.step(stepMs), saturationTemperatureK(pressurePa) + 2);
    const stationK = opening > 0 ? hotK : (this.sections[0] as SimulatedSection).outletK;
    const share = design.boilerShare * Math.exp(boiler.step(stepMs));
    let steam = vapour((1 - share) * ownKgPerS, pressurePa, stationK);
    this.streams.set('station', steam);
    if (share > 0) {
      const boilerK = Math.max(stationK - 20, Math.min(stationK, saturationTemperatureK(pressurePa) + 2));
      const raised = vapour(share * ownKgPerS, pressurePa, boilerK);
      this.streams.set('boiler', raised);
      steam = mixed(steam, raised);
    }
    if (opening === 1)
      this.#usualKgPerS += (this.#head.wantedKgPerS - this.#usualKgPerS) * Math.min(stepMs / DAY_MS, 1);
    this.#divide(this.#head, steam, step);
  }

  #placeOf({ design }: SimulatedLink): string {
    return design.from === this.design.id ? design.after : HEAD;
  }

  /** From the ends towards the head: how much steam must reach a place. */
  #ask(place: Place, step: Step): number {
    const { timeMs, stepMs, weather } = step;
    const { truth } = place;
    if (place !== this.#head) this.#askUnmetered(place, step);
    let wanted = truth.leakKgPerS + truth.unmeteredKgPerS;
    for (const consumer of place.consumers) {
      consumer.wantedKgPerS = consumer.meanKgPerS * consumer.load(timeMs, stepMs, weather) * this.opening;
      wanted += consumer.wantedKgPerS;
    }
    place.arriving.length = 0;
    for (const link of this.#links) {
      if (this.#placeOf(link) !== place.id) continue;
      if (link.giver === this.design.id) wanted += Math.abs(link.wantedKgPerS);
      else place.arriving.push(link.deliver(this.#pressurePa));
    }
    for (const section of place.next) {
      // About what its traps will drain. Whatever that misses, the consumers get more or less.
      const drained = Math.min(section.truth.condensateKgPerS, 0.1 * this.#usualKgPerS);
      section.askedKgPerS = this.#ask(section, step) + (this.opening > 0 ? drained : 0);
      wanted += section.askedKgPerS;
    }
    place.wantedKgPerS = wanted;
    return Math.max(wanted - sumOf(place.arriving, ({ flowKgPerS }) => flowKgPerS), 0);
  }

  /** A hole passes steam in proportion to the pressure, whatever the load. */
  #askUnmetered({ id, truth }: Place, { timeMs, faults }: Step): void {
    const { design } = this;
    const flowing = design.sections.filter(({ role }) => role !== 'standby');
    if (!flowing.some((section) => section.id === id)) return;
    const meanKgPerS = design.flowTPerH / 3.6;
    let leakKgPerS = (design.trapShare * meanKgPerS) / flowing.length;
    for (const fault of faults) {
      if (fault.kind !== 'leak' || (fault.section ?? flowing[0]?.id) !== id) continue;
      const sizeKgPerS = this.#leakSizesKgPerS.get(fault) ?? fault.share * this.#usualKgPerS;
      this.#leakSizesKgPerS.set(fault, sizeKgPerS);
      leakKgPerS += sizeKgPerS * grown(fault, timeMs);
    }
    truth.leakKgPerS = this.opening > 0 ? (leakKgPerS * this.#pressurePa) / absolutePa(design.pressureBarg) : 0;
    const { fromK, airK = fromK } = this.#tracing;
    const cold = id === tracedSection(design) ? clamp((fromK - airK) / (fromK - celsius(0)), 0, 1.4) : 0;
    truth.unmeteredKgPerS = design.tracingShare * meanKgPerS * cold * this.opening;
  }

  /** From the head towards the ends: all that leave from a place get the same share of what they asked for. */
  #divide(place: Place, reaching: Steam, step: Step): void {
    let steam = place.arriving.reduce(mixed, reaching);
    let { wantedKgPerS } = place;
    for (const section of place.next) {
      if (section.pipe.design.role !== 'standby') continue;
      steam = withFlow(steam, steam.flowKgPerS - this.#stand(section, steam, step));
      wantedKgPerS -= section.askedKgPerS;
    }
    const share = wantedKgPerS > 0 ? steam.flowKgPerS / wantedKgPerS : 0;
    const { truth } = place;
    truth.leakKgPerS *= share;
    truth.leakW = truth.leakKgPerS * steam.enthalpyJPerKg;
    truth.unmeteredKgPerS *= share;
    truth.unmeteredW = truth.unmeteredKgPerS * steam.enthalpyJPerKg;
    for (const consumer of place.consumers)
      this.streams.set(consumer.id, withFlow(steam, share * consumer.wantedKgPerS));
    for (const link of this.#links) {
      if (this.#placeOf(link) === place.id && link.giver === this.design.id)
        link.taken = withFlow(steam, share * Math.abs(link.wantedKgPerS));
    }
    for (const section of place.next) {
      if (section.pipe.design.role !== 'standby')
        this.#divide(section, this.#pass(section, withFlow(steam, share * section.askedKgPerS), step), step);
    }
  }

  #pass(section: SimulatedSection, inlet: Steam, step: Step): Steam {
    const { pipe, truth, outletK: beforeK } = section;
    const steelWPerK = (1000 * pipe.heatCapacityJPerK) / step.stepMs;
    this.#lose(section, inlet.flowKgPerS > 0 ? (inlet.temperatureK + beforeK) / 2 : beforeK, step);
    const narrowing = (this.design.sections[0]?.pipeDiameterM ?? 0) / pipe.design.pipeDiameterM;
    const dropShare = DROP_SHARE * ((3.6 * inlet.flowKgPerS) / this.design.flowTPerH) ** 2 * narrowing ** 5;
    const outletPa = inlet.pressurePa * (1 - dropShare);
    const outlet = through(inlet, { lossW: truth.wallW, steelWPerK, beforeK, outletPa });
    section.outletK = outlet.temperatureK;
    truth.storedW = steelWPerK * (outlet.temperatureK - beforeK);
    truth.condensateKgPerS = inlet.flowKgPerS - outlet.flowKgPerS;
    truth.condensateW = truth.condensateKgPerS && truth.condensateKgPerS * condensateJPerKg(outletPa);
    return outlet;
  }

  /** A dead end stands at the boiling point, and draws only the steam that condenses in it. Gives that flow. */
  #stand(section: SimulatedSection, { pressurePa, enthalpyJPerKg, flowKgPerS }: Steam, step: Step): number {
    if (flowKgPerS <= 0) return this.#pass(section, NO_STEAM, step).flowKgPerS;
    const { pipe, truth, outletK: beforeK } = section;
    const steelWPerK = (1000 * pipe.heatCapacityJPerK) / step.stepMs;
    const liquidJPerKg = condensateJPerKg(pressurePa);
    this.#lose(section, beforeK, step);
    const neededW = truth.wallW + steelWPerK * (saturationTemperatureK(pressurePa) - beforeK);
    truth.condensateKgPerS = clamp(neededW / (enthalpyJPerKg - liquidJPerKg), 0, flowKgPerS / 4);
    truth.condensateW = truth.condensateKgPerS * liquidJPerKg;
    truth.storedW = truth.condensateKgPerS * (enthalpyJPerKg - liquidJPerKg) - truth.wallW;
    section.outletK += truth.storedW / steelWPerK;
    return truth.condensateKgPerS;
  }

  #lose(section: SimulatedSection, fluidK: number, { timeMs, stepMs, weather, faults }: Step): void {
    let resistanceShare = 1;
    for (const fault of faults) {
      if (fault.kind === 'wet' && fault.section === section.id)
        resistanceShare *= 1 - (1 - fault.resistance) * grown(fault, timeMs);
    }
    section.fluidK = fluidK;
    section.pipe.step(fluidK, weather, resistanceShare, stepMs);
    section.truth.wallW = section.pipe.lossW;
  }
}
