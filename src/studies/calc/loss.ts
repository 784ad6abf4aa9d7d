/** `calculate: loss`. */
import { z } from 'zod';
import type { Measure, Table } from '../../base/sheet.js';
import { celsius, toCelsius } from '../../physics/constants.js';
import type { Correlation } from '../../physics/convection.js';
import { isUnderground } from '../../physics/laying.js';
import { misfitOf } from '../../plant/schema/laying.js';
import { mapping } from '../../plant/yaml/fields.js';
import type { Outline } from '../../plant/yaml/outline.js';
import type { YamlFile } from '../../plant/yaml/yaml-file.js';
import { type Calculation, type Fail, failIn } from './calculator.js';
import { type CaseSection, caseSectionSchema } from './case-section.js';
import { type Conditions, caseFields, conditionsSchema } from './conditions.js';
import { kelvin, layerTables, lossFigures, lossNotes } from './loss-sheet.js';
import { type PipeLoss, pipeLoss } from './pipe-loss.js';
import { type CaseSetting, rebuilt, settingOf } from './setting.js';
import { type SweepPoint, type SweptKey, sweepSchema } from './sweep.js';

export interface SweepRow extends PipeLoss {
  pipeDiameterM: number | null;
  /** Of the outermost layer. */
  thicknessM: number | null;
  airC: number | null;
  groundC: number | null;
  windMPerS: number;
  flowKgPerS: number | null;
}

export interface LossResult extends PipeLoss {
  sweep?: SweepRow[];
}

/** What the loss can't be found without, and what can't be. */
function check({ section, fluidK, around, conditions }: CaseSetting, fail: Fail): void {
  const readK = conditions.surfaceTemperature;
  if (readK === undefined) {
    if (section.layers === undefined)
      fail(
        ['section', 'insulation'],
        'Missing. Write the layers and "pipeDiameter", or a measured "surfaceTemperature" under "conditions".',
      );
    return;
  }
  const { supports, fittings } = section;
  if (fluidK === null && (fittings?.bareM || (supports && ('design' in supports || readK < around.airK))))
    fail(
      ['conditions', 'fluidTemperature'],
      'Missing. The supports or the bare fittings need it: write it, such as "250 °C".',
    );
  const bounds = [fluidK ?? readK, around.airK, around.radiantK];
  if (readK < Math.min(...bounds) - 1e-9 || readK > Math.max(...bounds) + 1e-9)
    fail(
      ['conditions', 'surfaceTemperature'],
      'A surface lies between the temperatures of the fluid and its surroundings. Check all three.',
    );
}

function sectionAt(section: CaseSection, { pipeDiameter, thickness }: SweepPoint, fail: Fail): CaseSection {
  if (pipeDiameter === undefined && thickness === undefined) return section;
  const path = ['sweep', thickness === undefined ? 'pipeDiameter' : 'thickness'];
  const { layers, pipeDiameterM } = section;
  if (!layers || !pipeDiameterM || (thickness !== undefined && layers.length === 0))
    return fail(path, 'This needs the section\'s "pipeDiameter" and "insulation". Add them.');
  const resized = layers.map((layer, index) => ({
    ...layer,
    thicknessM: (index === layers.length - 1 ? thickness : undefined) ?? layer.thicknessM,
  }));
  const changed = rebuilt(section, pipeDiameter ?? pipeDiameterM, resized);
  const misfit = misfitOf(changed);
  if (misfit) fail(path, `One of these doesn't suit "section.${misfit.path.join('.')}". ${misfit.message}`);
  if (2 * (section.wallThicknessM ?? 0) >= (changed.pipeDiameterM ?? 0))
    fail(path, 'One of these is less than twice "wallThickness". Check both.');
  return changed;
}

function settingAt(
  section: CaseSection,
  conditions: Conditions,
  correlation: Correlation,
  point: SweepPoint,
  fail: Fail,
): CaseSetting {
  const { pipeDiameter: _diameter, thickness: _thickness, ...swept } = point;
  const setting = settingOf(sectionAt(section, point, fail), { ...conditions, ...swept }, correlation, fail);
  check(setting, fail);
  return setting;
}

function rowOf(setting: CaseSetting): SweepRow {
  const { section, around, conditions } = setting;
  return {
    pipeDiameterM: section.pipeDiameterM ?? null,
    thicknessM: section.layers ? (section.layers.at(-1)?.thicknessM ?? 0) : null,
    airC: conditions.airTemperature === undefined ? null : toCelsius(conditions.airTemperature),
    groundC: isUnderground(section.laying) ? toCelsius(around.airK) : null,
    windMPerS: around.windMPerS,
    flowKgPerS: setting.flowKgPerS ?? null,
    ...pipeLoss(setting),
  };
}

type SweepColumn = readonly [label: string, measure: Measure, value: (row: SweepRow) => number | null, only?: SweptKey];

const COLUMNS: readonly SweepColumn[] = [
  ['Pipe', 'size', (row) => row.pipeDiameterM, 'pipeDiameter'],
  ['Thickness', 'size', (row) => row.thicknessM, 'thickness'],
  ['Flow', 'mass flow', (row) => row.flowKgPerS, 'flow'],
  ['Wind', 'wind', (row) => row.windMPerS, 'windSpeed'],
  ['Ground', 'temperature', (row) => kelvin(row.groundC), 'groundTemperature'],
  ['Air', 'temperature', (row) => kelvin(row.airC), 'airTemperature'],
  ['Fluid', 'temperature', (row) => kelvin(row.fluidC)],
  ['Loss', 'loss per length', (row) => row.lossWPerM],
  ['Bare', 'loss per length', (row) => row.bareLossWPerM],
  ['Efficiency', 'share', (row) => row.efficiency],
  ['Surface', 'temperature', (row) => celsius(row.surfaceC)],
  ['Velocity', 'speed', (row) => row.velocityMPerS],
  ['Outlet', 'temperature', (row) => kelvin(row.outletC)],
  ['Condensate', 'mass flow', (row) => row.condensateKgPerS],
];

function sweepTable(rows: readonly SweepRow[], swept: SweepPoint): Table {
  const shown = COLUMNS.filter(([, , value, only]) => (only ? only in swept : rows.some((row) => value(row) !== null)));
  return {
    columns: shown.map(([label, measure]) => [label, measure]),
    rows: rows.map((row) => shown.map(([, , value]) => value(row))),
  };
}

/** One of each kind, where they differ only in their numbers. */
function distinct(warnings: readonly string[]): string[] {
  const byKind = new Map<string, string>();
  for (const warning of warnings) {
    const kind = warning.replace(/(?<!ayer )−?[\d.]+/g, '');
    if (!byKind.has(kind)) byKind.set(kind, warning);
  }
  return [...byKind.values()];
}

export function calculateLoss(file: YamlFile, outline: Outline): Calculation<LossResult> {
  const { name, section, conditions, convection, sweep } = file.parse(
    mapping({
      ...caseFields,
      section: caseSectionSchema(outline),
      conditions: conditionsSchema(outline),
      sweep: ('sweep' in outline.raw ? sweepSchema() : z.never()).optional(),
    }),
  );
  const fail = failIn(file);
  // The case itself takes a swept condition from the sweep only where `conditions` leaves it out.
  const { pipeDiameter: _diameter, thickness: _thickness, ...first } = sweep?.[0] ?? {};
  const setting = settingAt(section, { ...first, ...conditions }, convection, {}, fail);
  const loss = pipeLoss(setting);
  const rows = sweep?.map((point) => rowOf(settingAt(section, conditions, convection, point, fail)));
  const warnings = distinct([loss, ...(rows ?? [])].flatMap((each) => each.warnings));
  return {
    result: { ...loss, warnings, ...(rows && { sweep: rows }) },
    sheet: {
      title: name ?? 'Heat loss',
      figures: lossFigures(loss),
      tables: [...layerTables(loss), ...(rows && sweep?.[0] ? [sweepTable(rows, sweep[0])] : [])],
      notes: lossNotes(setting, loss, outline),
      warnings,
    },
  };
}
