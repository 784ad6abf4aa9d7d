/** `calculate: pressure-drop`: what a run of pipe costs in pressure, for steam and for water. */
import { z } from 'zod';
import type { Figure, Table } from '../../base/sheet.js';
import { sum } from '../../base/statistics.js';
import { celsius, STANDARD_GRAVITY, toCelsius } from '../../physics/constants.js';
import { frictionFactor, LAMINAR_REYNOLDS, marchedDrop } from '../../physics/friction.js';
import { type FluidState, saturatedAt, steamAt, waterAt } from '../../physics/steam.js';
import { waterViscosityPaS } from '../../physics/viscosity.js';
import { pipeDiameterSchema } from '../../plant/schema/build.js';
import { choice, mapping, number, quantity, text } from '../../plant/yaml/fields.js';
import type { Outline } from '../../plant/yaml/outline.js';
import type { YamlFile } from '../../plant/yaml/yaml-file.js';
import { type Calculation, failIn } from './calculator.js';
import { atmosphere, atmosphereOf, share } from './conditions.js';
import { fromEnthalpy, stateProblem } from './steam.js';

/** One bore. What follows from the march is null where it can't pass the flow. */
export interface DropRow {
  pipeDiameterM: number | null;
  boreM: number;
  /** At the inlet, like the Reynolds number and the friction factor. */
  velocityMPerS: number;
  reynolds: number;
  frictionFactor: number;
  /** f·L/D and the fittings' K together. */
  resistance: number;
  /** The handbooks' figure: Darcy–Weisbach and the rise, as if the density stayed the inlet's. */
  dropAtInletDensityPa: number;
  /** The sum of the next three. */
  dropPa: number | null;
  frictionPa: number | null;
  accelerationPa: number | null;
  elevationPa: number | null;
  /** Absolute. */
  outletPressurePa: number | null;
  outletC: number | null;
  outletVelocityMPerS: number | null;
}

export interface PressureDropResult extends DropRow {
  phase: FluidState['phase'];
  densityKgPerM3: number;
  viscosityPaS: number;
  sweep?: DropRow[];
  warnings: string[];
}

const TURBULENT_REYNOLDS = 4000;
/** The march leaves the kinetic energy out of the enthalpy, which matters from about a third of the speed of sound. */
const FAST_M_PER_S = 150;

const coefficient = number({ min: 0, max: 1e6 });
const sectionSchema = mapping(
  {
    length: quantity('length', { above: 0 }),
    bore: quantity('length', { min: 1e-4, max: 10 }).optional(),
    pipeDiameter: pipeDiameterSchema('case').optional(),
    wallThickness: quantity('length', { above: 0 }).optional(),
    // Commercial steel.
    roughness: quantity('length', { min: 0, max: 0.05 }).prefault('0.04572 mm'),
    frictionFactor: number({ above: 0, max: 1 }).optional(),
    lossCoefficient: z
      .union([coefficient, z.array(coefficient).transform(sum)], { error: 'Write K of the fittings, or a list.' })
      .default(0),
    rise: quantity('length').default(0),
  },
  (has, problem) => {
    if (has('bore') === has('pipeDiameter')) problem('Write either "bore", or "pipeDiameter" and "wallThickness".');
    else if (has('pipeDiameter') !== has('wallThickness'))
      problem('"pipeDiameter" and "wallThickness" go together, since they give the bore.', 'wallThickness');
  },
);

type DropSection = z.output<typeof sectionSchema>;

/** Of the vapour, where the steam is wet. */
function viscosityOf(state: FluidState): number {
  const vapour = state.phase === 'wet' ? saturatedAt(state.pressurePa, 1) : state;
  return waterViscosityPaS(state.temperatureK, 1 / (vapour.ok ? vapour : state).volumeM3PerKg);
}

function rowOf(section: DropSection, boreM: number, inlet: FluidState, flowKgPerS: number): DropRow {
  const flux = flowKgPerS / ((Math.PI / 4) * boreM ** 2);
  const reynolds = (flux * boreM) / viscosityOf(inlet);
  const factor = section.frictionFactor ?? frictionFactor(reynolds, section.roughness / boreM);
  const resistance = (factor * section.length) / boreM + section.lossCoefficient;
  const stateAt = (pressurePa: number): FluidState | null => {
    // Water hardly expands, and must not reach its boiling point.
    const isWater = inlet.phase === 'liquid';
    const state = isWater ? saturatedAt(pressurePa, 0) : fromEnthalpy(pressurePa, inlet.enthalpyJPerKg);
    if (!isWater) return state.ok ? state : null;
    const stays = state.ok ? state.temperatureK >= inlet.temperatureK : pressurePa > 1e6;
    return stays ? inlet : null;
  };
  const run = { fluxKgPerM2S: flux, resistance, riseM: section.rise };
  const drop = marchedDrop(run, inlet.pressurePa, (pressurePa) => stateAt(pressurePa)?.volumeM3PerKg ?? Number.NaN);
  const dropPa = drop && drop.frictionPa + drop.accelerationPa + drop.elevationPa;
  const outlet = dropPa === null ? null : stateAt(inlet.pressurePa - dropPa);
  return {
    pipeDiameterM: section.wallThickness === undefined ? null : boreM + 2 * section.wallThickness,
    boreM,
    velocityMPerS: flux * inlet.volumeM3PerKg,
    reynolds,
    frictionFactor: factor,
    resistance,
    dropAtInletDensityPa:
      (resistance * flux ** 2 * inlet.volumeM3PerKg) / 2 + (STANDARD_GRAVITY * section.rise) / inlet.volumeM3PerKg,
    dropPa,
    ...(drop ?? { frictionPa: null, accelerationPa: null, elevationPa: null }),
    outletPressurePa: dropPa === null ? null : inlet.pressurePa - dropPa,
    outletC: outlet && toCelsius(outlet.temperatureK),
    outletVelocityMPerS: outlet && flux * outlet.volumeM3PerKg,
  };
}

function warningsOf(rows: readonly DropRow[], inlet: FluidState): string[] {
  const found: [boolean, string][] = [
    [inlet.phase === 'wet', 'Wet steam is taken as a mist that moves as one. A film of water adds to the drop.'],
    [
      rows.some(({ reynolds }) => reynolds >= LAMINAR_REYNOLDS && reynolds < TURBULENT_REYNOLDS),
      'The flow is between laminar and turbulent, so the drop may be less than this.',
    ],
    [
      rows.some((row) => (row.outletVelocityMPerS ?? 0) > FAST_M_PER_S),
      `The steam passes ${FAST_M_PER_S} m/s, where this method overstates the drop and the pipe would be very noisy.`,
    ],
    [rows.some(({ dropPa }) => dropPa === null), 'A pipe without a drop in the table is too small for this flow.'],
  ];
  return found.filter(([applies]) => applies).map(([, sentence]) => sentence);
}

function figuresOf(result: PressureDropResult): Figure[] {
  const figures: Figure[] = [
    ['Pressure drop', result.dropPa, 'pressure difference'],
    ['  by friction', result.frictionPa, 'pressure difference'],
    ['  by acceleration', result.accelerationPa || null, 'pressure difference'],
    ['  by the rise', result.elevationPa || null, 'pressure difference'],
    ["At the inlet's density throughout", result.dropAtInletDensityPa, 'pressure difference'],
    ['Absolute pressure at the outlet', result.outletPressurePa, 'pressure'],
    ['Temperature at the outlet', result.outletC === null ? null : celsius(result.outletC), 'temperature'],
    ['Bore', result.boreM, 'size'],
    ['Velocity at the inlet', result.velocityMPerS, 'speed'],
    ['Velocity at the outlet', result.outletVelocityMPerS, 'speed'],
    ['Density at the inlet', result.densityKgPerM3, 'density'],
    ['Reynolds number', result.reynolds],
    ['Friction factor', result.frictionFactor, { unit: '', digits: 5 }],
    ['K of pipe and fittings', result.resistance, { unit: '', digits: 2 }],
  ];
  return figures.filter(([, value]) => value !== null);
}

function sweepTable(rows: readonly DropRow[]): Table {
  return {
    columns: [
      ['Pipe', 'size'],
      ['Velocity', 'speed'],
      ['Drop', 'pressure difference'],
      ['Outlet', 'pressure'],
    ],
    rows: rows.map((row) => [row.pipeDiameterM, row.velocityMPerS, row.dropPa, row.outletPressurePa]),
  };
}

export function calculatePressureDrop(file: YamlFile, outline: Outline): Calculation<PressureDropResult> {
  const { name, section, conditions, sweep } = file.parse(
    mapping({
      calculate: text(),
      name: text().optional(),
      section: sectionSchema,
      conditions: mapping({
        flow: quantity('mass flow', { above: 0 }),
        pressure: quantity('pressure', {}, atmosphereOf(outline)),
        fluid: choice(['steam', 'water']).default('steam'),
        fluidTemperature: quantity('temperature').optional(),
        dryness: share({ above: 0, max: 1 }).optional(),
        atmosphere: atmosphere.optional(),
      }),
      sweep: mapping({ pipeDiameter: z.array(pipeDiameterSchema('case')).min(1).max(50) }).optional(),
    }),
  );
  const fail = failIn(file);
  const { flow, fluid, pressure: pressurePa, fluidTemperature: temperatureK, dryness } = conditions;
  if (fluid === 'water' && dryness !== undefined) fail(['conditions', 'dryness'], 'Water has none. Remove this key.');
  const inlet =
    fluid === 'steam'
      ? steamAt({ pressurePa, temperatureK, dryness })
      : waterAt({
          pressurePa,
          temperatureK: temperatureK ?? fail(['conditions', 'fluidTemperature'], 'Missing. Write it, such as "90 °C".'),
        });
  if (!inlet.ok) return fail(['conditions', 'pressure'], stateProblem(inlet, pressurePa, fluid));
  if (fluid === 'steam' && !saturatedAt(pressurePa, 1).ok)
    fail(['conditions', 'pressure'], 'This calculator takes steam up to 16.5 MPa.');
  if (Math.abs(section.rise) > section.length) fail(['section', 'rise'], 'This is more than the "length". Check both.');
  if (sweep && section.bore) fail(['sweep'], 'This needs the section\'s "pipeDiameter" and "wallThickness".');
  const rowFor = (pipeDiameterM = 0): DropRow => {
    const boreM = section.bore ?? pipeDiameterM - 2 * (section.wallThickness ?? 0);
    if (!(boreM > 0)) fail(['section', 'wallThickness'], 'The wall must be thinner than half of the pipe. Check both.');
    if (section.roughness > boreM / 10) fail(['section', 'roughness'], 'This is over a tenth of the bore. Check both.');
    return rowOf(section, boreM, inlet, flow);
  };
  const own = rowFor(section.pipeDiameter);
  if (own.dropPa === null) {
    const why = fluid === 'water' ? 'the water would boil on the way' : 'the steam would near the speed of sound';
    fail(['conditions', 'flow'], `This pipe can't pass it: ${why}. Choose a wider pipe or a higher pressure.`);
  }
  const rows = sweep?.pipeDiameter.map(rowFor);
  const warnings = warningsOf([own, ...(rows ?? [])], inlet);
  const at = { phase: inlet.phase, densityKgPerM3: 1 / inlet.volumeM3PerKg, viscosityPaS: viscosityOf(inlet) };
  const result = { ...own, ...at, ...(rows && { sweep: rows }), warnings };
  const friction = section.frictionFactor
    ? 'the given friction factor'
    : `Colebrook's friction factor for a roughness of ${Number((1000 * section.roughness).toPrecision(3))} mm`;
  const notes = [`By Darcy–Weisbach with ${friction}, marched along the run. The fluid loses no heat on the way.`];
  const tables = rows ? [sweepTable(rows)] : [];
  return { result, sheet: { title: name ?? 'Pressure drop', figures: figuresOf(result), tables, notes, warnings } };
}
