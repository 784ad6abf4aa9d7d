/** The truth about a simulated refinery: what its plant file says, and what the plant file doesn't know. */
import { STANDARD_ATMOSPHERE_PA, toCelsius } from '../../physics/constants.js';
import { saturationTemperatureK } from '../../physics/if97.js';
import { Random } from './random.js';
import { PLAIN, type Traits } from './traits.js';

/** The place where a line's sources enter. Every other place is the end of a section, and has its id. */
export const HEAD = 'head';

export interface SectionDesign {
  id: string;
  /** The place where it starts. It comes later in the list than that section. */
  after: string;
  role: 'trunk' | 'branch' | 'standby';
  lengthM: number;
  pipeDiameterM: number;
  bearingDeg: number;
  hasSensor: boolean;
  /** The true conductance of the insulation over its design value. */
  ageing: number;
  /** The conductance under the jacket sensor over the section's mean. */
  spot: number;
}

export interface ConsumerDesign {
  id: string;
  after: string;
  /** While it runs, as a mean over the year. */
  flowTPerH: number;
  kind: 'steady' | 'batch' | 'vent';
  /** Whether it has a pressure gauge and a thermometer. */
  gauged: boolean;
}

export interface LineDesign {
  id: string;
  pressureBarg: number;
  inletC: number;
  /** Of its consumers together. */
  flowTPerH: number;
  /** The share of the line's own supply that a waste-heat boiler gives. The station gives the rest. */
  boilerShare: number;
  /** Shares of `flowTPerH`: of failed traps, and of tracing in a frost. */
  trapShare: number;
  tracingShare: number;
  insulationM: number;
  sections: SectionDesign[];
  consumers: ConsumerDesign[];
}

/** It enters its `to` line at the head. */
export interface LinkDesign {
  id: 'letdown' | 'turbine' | 'tie';
  from: string;
  after: string;
  to: string;
  flowTPerH: number;
}

export interface PlantDesign {
  seed: number;
  traits: Traits;
  latitude: number;
  longitude: number;
  meanAirC: number;
  meanWindMPerS: number;
  hasRainGauge: boolean;
  /** Of the true Nu = c·Re^m·εψ. */
  c: number;
  m: number;
  emissivity: number;
  supportLossW: number;
  lines: LineDesign[];
  links: LinkDesign[];
}

/** What the plant file states. */
export const STATED = { emissivity: 0.28, supportLossW: 210, supportSpacingM: 10, wallM: 0.008, conductivity: 0.075 };
export const SPRAY = { pressurePa: 5e6, temperatureC: 110 };

/** A leak's share is of the line's inflow in the day before. Without a section, it is on the first. */
export type Fault = { line: string; startMs: number; endMs?: number } & (
  | { kind: 'leak'; share: number; section?: string; rampMs?: number }
  | { kind: 'wet'; section: string; resistance: number; rampMs?: number }
  | { kind: 'meter'; tag: string; share: number }
  | { kind: 'thermometer'; tag: string; offsetK: number }
  | { kind: 'frozen' | 'zero'; tag: string }
  | { kind: 'shutdown' }
);

export function absolutePa(pressureBarg: number): number {
  return STANDARD_ATMOSPHERE_PA + 1e5 * pressureBarg;
}

export function tracedSection({ id }: LineDesign): string {
  return `${id}-2`;
}

interface Header extends Pick<LineDesign, 'id' | 'pressureBarg' | 'inletC' | 'flowTPerH' | 'boilerShare'> {
  pipesM: number[];
  /** For each section of the trunk. */
  sensors: boolean[];
  meanLengthM: number;
}

function headersOf(traits: Traits, random: Random): [Header, Header, Header] {
  const mpBarg = random.whole(11, 15);
  const thirdBarg = traits.tie ? mpBarg : random.whole(4, 9);
  const superheatK = { superheated: 110, marginal: random.whole(15, 40), condensing: 5 }[traits.steam];
  return [
    {
      id: 'HP',
      pressureBarg: random.whole(25, 40),
      inletC: random.whole(360, 400),
      flowTPerH: random.whole(50, 80),
      boilerShare: 0,
      pipesM: [0.273, 0.3239],
      sensors: [true, true, true, true],
      meanLengthM: 700,
    },
    {
      id: 'MP',
      pressureBarg: mpBarg,
      inletC: random.whole(305, 330),
      flowTPerH: random.whole(50, 70),
      boilerShare: 0.2,
      pipesM: [0.3239, 0.3556, 0.4064],
      sensors: [true, false, false],
      meanLengthM: 900,
    },
    {
      id: traits.tie ? 'ME' : 'LP',
      pressureBarg: thirdBarg,
      inletC: toCelsius(saturationTemperatureK(absolutePa(thirdBarg))) + superheatK,
      flowTPerH: random.whole(35, 55),
      boilerShare: 0.3,
      pipesM: [0.4064, 0.508],
      sensors: [true, true],
      meanLengthM: 1400,
    },
  ];
}

function lineOf(header: Header, traits: Traits, insulationM: number, random: Random): LineDesign {
  const { pipesM, sensors, meanLengthM, ...line } = header;
  const { id, flowTPerH } = line;
  const pipeDiameterM = random.pick(pipesM);
  const section = (name: string | number, after: string, hasSensor: boolean): SectionDesign => ({
    id: `${id}-${name}`,
    after,
    role: 'trunk',
    lengthM: random.whole(0.7 * meanLengthM, 1.3 * meanLengthM),
    pipeDiameterM,
    bearingDeg: random.whole(0, 179),
    hasSensor,
    ageing: random.uniform(1.1, 2.1),
    spot: 1 + random.normal(traits.roughWalls ? 0.04 : 0),
  });
  const sections = sensors.map((hasSensor, index) => section(index + 1, index ? `${id}-${index}` : HEAD, hasSensor));
  const consumers: ConsumerDesign[] = [];
  const consume = (name: string, after: string, share: number, kind: ConsumerDesign['kind'], gauged: boolean): void => {
    consumers.push({ id: name, after: `${id}-${after}`, flowTPerH: share * flowTPerH, kind, gauged });
  };
  const midShare = sensors.length > 2 || traits.branches ? 0.2 : 0;
  const sideShare = traits.branches ? 0.28 : 0;
  if (midShare)
    consume('mid', sensors.length > 2 ? '2' : '1', midShare, traits.batch ? 'batch' : 'steady', !traits.flowOnly);
  consume('end', String(sensors.length), 1 - midShare - sideShare, 'steady', true);
  if (traits.branches) {
    const branch = section('A', `${id}-1`, id === 'HP');
    const branchM = pipeDiameterM > 0.35 ? 0.273 : 0.2191;
    sections.push({ ...branch, role: 'branch', lengthM: random.whole(500, 900), pipeDiameterM: branchM });
    consume('side', 'A', sideShare, 'steady', true);
  }
  if (traits.standby && id === 'HP') sections.push({ ...section('1b', HEAD, false), role: 'standby' });
  if (traits.vent && id !== 'HP' && id !== 'MP') consume('relief', '1', 0.06, 'vent', false);
  return {
    ...line,
    insulationM,
    sections,
    consumers,
    trapShare: traits.traps ? random.uniform(0.01, 0.02) : 0,
    tracingShare: traits.tracing === 'none' || id === 'HP' ? 0 : random.uniform(0.02, 0.05),
  };
}

/** Three lines: HP with a sensor on each section, MP with one sensor, and a third whose steam is a trait. */
export function designOf(seed: number, traits: Traits): PlantDesign {
  const random = new Random(seed);
  const rough = Number(traits.roughWalls);
  const m = random.uniform(0.54, 0.68);
  const insulationM = random.pick([0.1, 0.12, 0.15]);
  const headers = headersOf(traits, random);
  const [hp, mp, third] = headers;
  const links: LinkDesign[] = [
    { id: 'letdown', from: hp.id, after: 'HP-2', to: mp.id, flowTPerH: 0.16 * mp.flowTPerH },
    { id: 'turbine', from: hp.id, after: 'HP-1', to: third.id, flowTPerH: 0.22 * third.flowTPerH },
    { id: 'tie', from: mp.id, after: 'MP-1', to: third.id, flowTPerH: 0.12 * third.flowTPerH },
  ];
  return {
    seed,
    traits,
    latitude: random.whole(30, 56),
    longitude: 27,
    meanAirC: random.whole(6, 17),
    meanWindMPerS: random.uniform(2, 4.5),
    hasRainGauge: random.uniform() < 0.3,
    c: random.uniform(230, 400) / 1e5 ** m,
    m,
    emissivity: STATED.emissivity * (1 + rough * random.normal(0.08)),
    supportLossW: STATED.supportLossW * (1 + rough * random.normal(0.07)),
    lines: headers.map((header) => lineOf(header, traits, insulationM, random)),
    links: links.filter(({ id }) => traits[id]),
  };
}

/** Three separate lines without branches. A richness of 1 adds what the product's section model can't see. */
export function randomDesign(seed: number, richness: 0 | 1): PlantDesign {
  return designOf(seed, { ...PLAIN, sky: richness === 1, roughWalls: richness === 1 });
}
