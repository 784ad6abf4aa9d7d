/** `calculate: thickness`. */
import { z } from 'zod';
import type { Figure, Table } from '../../base/sheet.js';
import { celsius } from '../../physics/constants.js';
import { misfitOf } from '../../plant/schema/laying.js';
import { mapping, quantity } from '../../plant/yaml/fields.js';
import { itemsOf, keysOf, type Outline } from '../../plant/yaml/outline.js';
import type { Finding, YamlFile } from '../../plant/yaml/yaml-file.js';
import { type Calculation, type Fail, failIn } from './calculator.js';
import { caseSectionSchema } from './case-section.js';
import { caseFields, conditionsSchema } from './conditions.js';
import { annualCost } from './economic.js';
import { type CriterionName, criteriaOf, type Limits, limitSchema, type Trial } from './limits.js';
import { layerTables, lossFigures, lossNotes } from './loss-sheet.js';
import { type PipeLoss, pipeLoss, solveAt } from './pipe-loss.js';
import { degrees } from './remarks.js';
import { type CaseSetting, rebuilt, settingOf } from './setting.js';
import { cheapestThicknessM, leastThicknessM, thickestFittingM } from './thickness-search.js';

const MAX_THICKNESS_M = 2;

export interface ThicknessResult extends PipeLoss {
  /** The least that meets every criterion. The other figures are at this thickness. */
  thicknessM: number;
  /** The next that can be bought; null if none on offer is thick enough and fits. */
  commercialThicknessM: number | null;
  governedBy: CriterionName;
  criteria: { name: CriterionName; thicknessM: number }[];
  /** Heat and insulation together, a metre and year. */
  annualCostPerM: number | null;
  currency: string | null;
  /** The figures at the commercial thickness. */
  commercial: PipeLoss | null;
}

function buildFindings({ raw }: Outline): Finding[] {
  const section = keysOf(raw.section);
  const open = itemsOf(section.insulation).flatMap((layer, index) => ('thickness' in layer ? [] : [index]));
  const findings: Finding[] = open.slice(1).map((index) => ({
    path: ['section', 'insulation', index, 'thickness'],
    message: 'Missing. Only one layer can be sized: write the thickness of this one.',
  }));
  if (open.length === 0 && raw.section)
    findings.push({
      path: ['section', 'insulation'],
      message: 'Which layer is to be sized? Write one without a "thickness", such as [{ material: rock-wool }].',
    });
  if ('jacketDiameter' in section)
    findings.push({ path: ['section', 'jacketDiameter'], message: 'This follows from the thickness. Remove it.' });
  if ('surfaceTemperature' in keysOf(raw.conditions))
    findings.push({
      path: ['conditions', 'surfaceTemperature'],
      message: 'To size for a surface temperature, move this key under "limit".',
    });
  return findings;
}

/** The case's setting by the thickness of its open layer. */
function trialsOf(open: CaseSetting): (thicknessM: number) => Trial {
  const { section } = open;
  const fluidK = open.fluidK ?? Number.NaN;
  return (thicknessM) => {
    const layers = (section.layers ?? []).map((layer) =>
      Number.isNaN(layer.thicknessM) ? { ...layer, thicknessM } : layer,
    );
    const setting = { ...open, fluidK, section: rebuilt(section, section.pipeDiameterM ?? 0, layers) };
    return { ...setting, ...solveAt(setting, fluidK) };
  };
}

function unreachable(name: CriterionName, thickest: Trial, mostM: number, fail: Fail): never {
  const most = mostM < MAX_THICKNESS_M ? `${(mostM * 1000).toFixed(0)} mm, the most that fits` : `${MAX_THICKNESS_M} m`;
  const state = `the pipe loses ${Number(thickest.lossWPerM.toPrecision(3))} W/m and its surface is at ${degrees(thickest.surface.surfaceK)}`;
  return fail(
    ['limit', name],
    `No thickness reaches this. Even with ${most}, ${state}. Ease the limit, or take a better material.`,
  );
}

interface Sizing {
  criteria: ThicknessResult['criteria'];
  thicknessM: number;
  governedBy: CriterionName;
  mostM: number;
  meetsAll: (thicknessM: number) => boolean;
  costAt: ((thicknessM: number) => number) | undefined;
  notes: string[];
}

function size(
  trialAt: (thicknessM: number) => Trial,
  limits: Limits,
  fits: (thicknessM: number) => boolean,
  fail: Fail,
): Sizing {
  const base = trialAt(0);
  const mostM = thickestFittingM(fits, MAX_THICKNESS_M);
  const rules = criteriaOf(limits, base, fail);
  const leastFor = ({ name, excess }: (typeof rules)[number], fromM: number): number =>
    leastThicknessM((atM) => excess(trialAt(atM)), mostM, fromM) ?? unreachable(name, trialAt(mostM), mostM, fail);
  const criteria = rules.map((rule) => ({ name: rule.name, thicknessM: leastFor(rule, 0) }));
  const { economic } = limits;
  const costAt =
    economic &&
    ((atM: number): number => {
      const { section, lossWPerM } = trialAt(atM);
      return annualCost(economic, section, base.section, lossWPerM);
    });
  if (costAt) criteria.push({ name: 'economic', thicknessM: cheapestThicknessM(costAt, mostM) });
  let governing =
    criteria.toSorted((a, b) => b.thicknessM - a.thicknessM)[0] ??
    fail(['limit'], 'No criterion is in force. Add one, such as "loss: 30 W/m".');
  // A limit that the bare pipe meets may be broken by the thin layer that another asks for.
  for (const rule of rules) {
    const thicknessM = leastFor(rule, governing.thicknessM);
    if (thicknessM > governing.thicknessM + 1e-9) governing = { name: rule.name, thicknessM };
  }
  const meetsAll = (atM: number): boolean => rules.every(({ excess }) => excess(trialAt(atM)) <= 1e-6);
  const notes = rules.flatMap(({ note }) => note ?? []);
  return { criteria, thicknessM: governing.thicknessM, governedBy: governing.name, mostM, meetsAll, costAt, notes };
}

/** Steps of 10 mm, or of half an inch for a pipe whose size is written in inches. */
function usualThicknessesM({ raw }: Outline): number[] {
  const stepMm = /NPS|in|"|ft/i.test(String(keysOf(raw.section).pipeDiameter)) ? 12.7 : 10;
  const count = Math.floor((MAX_THICKNESS_M * 1000) / stepMm);
  return Array.from({ length: count }, (_, index) => Math.round((index + 1) * stepMm * 10) / 1e4);
}

function sheetFigures(result: ThicknessResult): Figure[] {
  const { commercial, annualCostPerM, currency } = result;
  const bought: Figure[] = commercial
    ? [
        ['  its loss', commercial.lossWPerM, 'loss per length'],
        ['  its surface temperature', celsius(commercial.surfaceC), 'temperature'],
      ]
    : [];
  const cost: Figure[] = currency
    ? [
        [
          'Heat and insulation',
          annualCostPerM,
          { unit: `${currency}/m a year`, digits: 2, us: { unit: `${currency}/ft a year`, factor: 0.3048 } },
        ],
      ]
    : [];
  return [
    ['Thickness', result.thicknessM, 'size'],
    ['Next commercial thickness', result.commercialThicknessM, 'size'],
    ...bought,
    ['Governed by', result.governedBy],
    ...cost,
    ...lossFigures(result),
  ];
}

export function calculateThickness(file: YamlFile, outline: Outline): Calculation<ThicknessResult> {
  const { name, section, conditions, convection, limit, commercialThicknesses } = file.parse(
    mapping({
      ...caseFields,
      section: caseSectionSchema(outline, 'sizing'),
      conditions: conditionsSchema(outline),
      limit: limitSchema,
      commercialThicknesses: z
        .array(quantity('length', { above: 0 }))
        .max(500)
        .optional(),
    }),
    buildFindings(outline),
  );
  const fail = failIn(file);
  const trialAt = trialsOf(settingOf(section, conditions, convection, fail));
  const fits = (atM: number): boolean => !misfitOf({ ...trialAt(atM).section, laying: section.laying });
  const { thicknessM, governedBy, criteria, mostM, meetsAll, costAt, notes } = size(trialAt, limit, fits, fail);
  const onOffer = commercialThicknesses?.toSorted((a, b) => a - b) ?? usualThicknessesM(outline);
  const commercialM =
    thicknessM === 0
      ? 0
      : (onOffer.find((each) => each >= thicknessM - 1e-7 && each <= mostM && meetsAll(each)) ?? null);

  const exact = trialAt(thicknessM);
  const loss = pipeLoss(exact);
  const warnings = [...loss.warnings];
  if (commercialM === null) warnings.push('No commercial thickness is thick enough and fits.');
  if (governedBy === 'economic' && thicknessM > mostM - 1e-6)
    warnings.push('The cost still falls at the greatest thickness that is possible.');
  if (thicknessM === 0) notes.push('The pipe meets the limits without this layer.');
  const result: ThicknessResult = {
    thicknessM,
    commercialThicknessM: commercialM,
    governedBy,
    criteria,
    annualCostPerM: costAt?.(thicknessM) ?? null,
    currency: limit.economic?.heatPrice.currency ?? null,
    ...loss,
    commercial: commercialM === null ? null : pipeLoss(trialAt(commercialM)),
    warnings,
  };
  const byCriterion: Table = {
    columns: [['Criterion'], ['Thickness', 'size']],
    rows: criteria.map((each) => [each.name, each.thicknessM]),
  };
  return {
    result,
    sheet: {
      title: name ?? 'Insulation thickness',
      figures: sheetFigures(result),
      tables: [...(criteria.length > 1 ? [byCriterion] : []), ...layerTables(loss)],
      notes: [...lossNotes(exact, loss, outline), ...notes],
      warnings,
    },
  };
}
