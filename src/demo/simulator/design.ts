/** The truth about a simulated refinery: what its plant file says, and what the plant file doesn't know. */
import { Random } from './random.js';

export interface SectionDesign {
  id: string;
  lengthM: number;
  bearingDeg: number;
  hasSensor: boolean;
  /** The true conductance of the insulation over its design value. */
  ageing: number;
  /** The conductance under the jacket sensor over the section's mean. */
  spot: number;
}

export interface LineDesign {
  id: string;
  pressureBarg: number;
  /** Null for saturated steam, which condenses along the line. */
  inletC: number | null;
  flowTPerH: number;
  /** The share of the inflow that a waste-heat boiler gives. */
  boilerShare: number;
  /** The share that a consumer takes after the second section. */
  midShare: number;
  pipeDiameterM: number;
  insulationM: number;
  sections: SectionDesign[];
}

export interface PlantDesign {
  seed: number;
  /** 1 adds what the product's model leaves out or can't see; 0 leaves only meter errors, stored heat and sunshine. */
  richness: 0 | 1;
  latitude: number;
  longitude: number;
  meanAirC: number;
  meanWindMPerS: number;
  hasRainGauge: boolean;
  /** Whether the mast measures the radiant temperature. */
  hasSkySensor?: boolean;
  /** Of the true Nu = c·Re^m·εψ. */
  c: number;
  m: number;
  emissivity: number;
  supportLossW: number;
  lines: LineDesign[];
}

/** What the plant file states. */
export const STATED = { emissivity: 0.28, supportLossW: 210, supportSpacingM: 10, wallM: 0.008, conductivity: 0.075 };

export type Fault = { line: string; startMs: number; endMs?: number } & (
  | { kind: 'leak'; share: number }
  | { kind: 'wet'; section: string; resistance: number; rampMs: number }
  | { kind: 'frozen'; tag: string }
  | { kind: 'recalibration'; tag: string; share: number }
  | { kind: 'shutdown' }
);

/** Three lines: superheated with a sensor on each section, superheated with one sensor, and condensing. */
export function randomDesign(seed: number, richness: 0 | 1): PlantDesign {
  const random = new Random(seed);
  const between = (low: number, high: number): number => Math.round(random.uniform(low, high));
  const sections = (line: string, sensors: boolean[], meanLengthM: number): SectionDesign[] =>
    sensors.map((hasSensor, index) => ({
      id: `${line}-${index + 1}`,
      lengthM: between(0.7 * meanLengthM, 1.3 * meanLengthM),
      bearingDeg: between(0, 179),
      hasSensor,
      ageing: random.uniform(1.1, 2.1),
      spot: 1 + richness * random.normal(0.04),
    }));
  const m = random.uniform(0.54, 0.68);
  const insulationM = random.pick([0.1, 0.12, 0.15]);
  const line = (id: string, pipes: number[]): Pick<LineDesign, 'id' | 'pipeDiameterM' | 'insulationM'> => ({
    id,
    pipeDiameterM: random.pick(pipes),
    insulationM,
  });
  return {
    seed,
    richness,
    latitude: between(30, 56),
    longitude: 27,
    meanAirC: between(6, 17),
    meanWindMPerS: random.uniform(2, 4.5),
    hasRainGauge: random.uniform() < 0.5,
    c: random.uniform(230, 400) / 1e5 ** m,
    m,
    emissivity: STATED.emissivity * (1 + richness * random.normal(0.08)),
    supportLossW: STATED.supportLossW * (1 + richness * random.normal(0.07)),
    lines: [
      {
        ...line('HP', [0.273, 0.3239]),
        pressureBarg: between(17, 40),
        inletC: between(360, 400),
        flowTPerH: between(50, 80),
        boilerShare: 0,
        midShare: 0.25,
        sections: sections('HP', [true, true, true, true], 700),
      },
      {
        ...line('MP', [0.3239, 0.3556, 0.4064]),
        pressureBarg: between(11, 15),
        inletC: between(305, 330),
        flowTPerH: between(50, 70),
        boilerShare: 0.2,
        midShare: 0.27,
        sections: sections('MP', [true, false, false], 900),
      },
      {
        ...line('LP', [0.4064, 0.508]),
        pressureBarg: between(4, 9),
        inletC: null,
        flowTPerH: between(35, 55),
        boilerShare: 0.3,
        midShare: 0,
        sections: sections('LP', [true, true], 1400),
      },
    ],
  };
}
