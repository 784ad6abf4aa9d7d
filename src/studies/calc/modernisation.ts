/** `calculate: modernisation`: a network's annual loss before and after. Kujawa and Stachel, eqs. 1 to 4. */

import type { Cell, Figure, Measure, Table } from '../../base/sheet.js';
import { sum } from '../../base/statistics.js';
import type { Outline } from '../../plant/yaml/outline.js';
import type { YamlFile } from '../../plant/yaml/yaml-file.js';
import { netPresentValue, simplePayback } from '../retrofit/economics.js';
import type { WeatherYear } from '../weather-year/weather-year.js';
import { type Calculation, type Fail, failIn } from './calculator.js';
import { METHODS, type Method, type ModernisationCase, modernisationSchema } from './modernisation-case.js';
import { nfosigwLossJ, type PartLoss, partLosses, spellsOf } from './network-year.js';

const GJ = 1e9;
const SIDES = ['before', 'after'] as const;

export interface Effect {
  beforeGJ: number;
  afterGJ: number;
  /** ΔQ. */
  savingGJ: number;
  /** ε, from 0 to 1. */
  relativeSaving: number | null;
  /** In money. */
  savingPerYear: number | null;
  paybackYears: number | null;
  netPresentValue: number | null;
  /** Empty for the NFOŚiGW method, which knows no sections or months. */
  sections: { network: 'before' | 'after'; id: string; lossGJ: number; monthlyGJ: number[] }[];
}

/** The top-level figures are those of `method`. */
export interface ModernisationResult extends Omit<Effect, 'sections'> {
  method: Method;
  currency: string | null;
  methods: Record<Method, Effect | null>;
  warnings: string[];
}

function effectOf(
  input: ModernisationCase,
  beforeJ: number,
  afterJ: number,
  sections: Effect['sections'] = [],
): Effect {
  const { heatPrice, investment } = input;
  const savingPerYear = heatPrice ? heatPrice.amount * (beforeJ - afterJ) : null;
  const priced = investment && savingPerYear !== null;
  return {
    beforeGJ: beforeJ / GJ,
    afterGJ: afterJ / GJ,
    savingGJ: (beforeJ - afterJ) / GJ,
    relativeSaving: beforeJ > 0 ? 1 - afterJ / beforeJ : null,
    savingPerYear,
    paybackYears: priced ? simplePayback(investment.amount, savingPerYear) : null,
    netPresentValue: priced
      ? netPresentValue(investment.amount, savingPerYear, { ...input, lifeYears: input.life })
      : null,
    sections,
  };
}

function byNfosigw(input: ModernisationCase, fail: Fail): Effect | null {
  if (!input.nfosigw && !input.before.nfosigw && !input.after.nfosigw) return null;
  const season =
    input.nfosigw ??
    fail(['nfosigw'], 'Missing. Write { heatingDays, fluidTemperature, returnTemperature } of the heating season.');
  const lossJ = (side: 'before' | 'after'): number =>
    nfosigwLossJ(
      input[side].nfosigw ??
        fail([side, 'nfosigw'], 'Missing. Write { length, lossCoefficient, ageing, surroundingTemperature }.'),
      season,
    );
  return effectOf(input, lossJ('before'), lossJ('after'));
}

function bySections(
  input: ModernisationCase,
  year: WeatherYear | undefined,
  fail: Fail,
): { exact: Effect | null; simplified: Effect | null; parts: PartLoss[] } {
  const lacking = SIDES.filter((side) => !input[side].sections && !input[side].returnSections);
  if (lacking.length === SIDES.length) return { exact: null, simplified: null, parts: [] };
  if (lacking[0]) fail([lacking[0], 'sections'], 'Missing. Describe both networks by their sections, or neither.');
  const climate =
    input.climate ?? fail(['climate'], 'Missing. Sections need { airTemperature, heatingDays, groundTemperature }.');
  const spells = spellsOf(climate, year, fail);
  const [exact, simplified] = [spells.exact, spells.simplified].map((list) => {
    if (!list) return null;
    const parts = SIDES.flatMap((network) =>
      partLosses({ ...input, climate }, network, list, fail).map((part) => ({ network, ...part })),
    );
    const lossJ = (side: string): number =>
      sum(parts.flatMap(({ network, monthlyJ }) => (network === side ? monthlyJ : [])));
    const sections = parts.map(({ network, id, monthlyJ }) => ({
      network,
      id,
      lossGJ: sum(monthlyJ) / GJ,
      monthlyGJ: monthlyJ.map((each) => each / GJ),
    }));
    return { parts, effect: effectOf(input, lossJ('before'), lossJ('after'), sections) };
  });
  return {
    exact: exact?.effect ?? null,
    simplified: simplified?.effect ?? null,
    parts: (exact ?? simplified)?.parts ?? [],
  };
}

const TITLES: Record<Method, string> = { exact: 'Exact', simplified: 'Simplified', nfosigw: 'NFOŚiGW' };

function effectFigures(effect: Omit<Effect, 'sections'>, currency: string | null): Figure[] {
  const money: Measure = { unit: currency ?? '', digits: 0 };
  const figures: Figure[] = [
    ['Before', effect.beforeGJ * GJ, 'energy'],
    ['After', effect.afterGJ * GJ, 'energy'],
    ['Saving ΔQ', effect.savingGJ * GJ, 'energy'],
    ['Saving ε', effect.relativeSaving, 'share'],
  ];
  if (effect.savingPerYear !== null) figures.push(['Saving', effect.savingPerYear, money]);
  if (effect.netPresentValue !== null)
    figures.push(
      ['Payback', effect.paybackYears, { unit: 'years', digits: 1 }],
      ['NPV', effect.netPresentValue, money],
    );
  return figures;
}

function tablesOf({ methods, currency }: ModernisationResult): Table[] {
  const done = METHODS.flatMap((method) =>
    methods[method] ? [{ title: TITLES[method], effect: methods[method] }] : [],
  );
  const figures = done.map(({ effect }) => effectFigures(effect, currency));
  const byMethod: Table = {
    columns: [['Method'], ...(figures[0] ?? []).map(([label, , measure]) => [label, measure] as const)],
    rows: done.map(({ title }, index): Cell[] => [title, ...(figures[index] ?? []).map(([, value]) => value)]),
  };
  const detailed = done.filter(({ effect }) => effect.sections.length > 0);
  const bySection: Table = {
    columns: [['Network'], ['Section'], ...detailed.map(({ title }) => [title, 'energy'] as const)],
    rows: (detailed[0]?.effect.sections ?? []).map(({ network, id }, index) => [
      network,
      id,
      ...detailed.map(({ effect }) => (effect.sections[index]?.lossGJ ?? Number.NaN) * GJ),
    ]),
  };
  return detailed.length > 0 ? [byMethod, bySection] : [byMethod];
}

export function calculateModernisation(
  file: YamlFile,
  outline: Outline,
  year?: WeatherYear,
): Calculation<ModernisationResult> {
  const input = file.parse(modernisationSchema(outline));
  const fail: Fail = failIn(file);
  const { investment, heatPrice } = input;
  if (investment && investment.currency !== heatPrice?.currency)
    fail(
      ['heatPrice'],
      `A payback needs the price of heat in the investment's currency, such as "9.5 ${investment.currency}/GJ".`,
    );
  const { exact, simplified, parts } = bySections(input, year, fail);
  const methods = { exact, simplified, nfosigw: byNfosigw(input, fail) };
  const method =
    input.method ??
    METHODS.find((each) => methods[each]) ??
    fail(['before'], 'Describe the network by "sections", by "nfosigw", or both.');
  const needs = {
    exact: '"sections", and "climate.hoursAt" or --weather',
    simplified: '"sections"',
    nfosigw: '"nfosigw"',
  };
  const { sections: _sections, ...headline } =
    methods[method] ?? fail(['method'], `This method needs ${needs[method]}. Add what is missing.`);
  const warnings = parts.flatMap((part) => part.warnings);
  const result = { method, ...headline, currency: heatPrice?.currency ?? null, methods, warnings };

  const notes = [
    'Figures are for a year, by the methods of Kujawa and Stachel. Leaks are not counted.',
    ...new Set(parts.flatMap((part) => part.notes)),
  ];
  if (year && simplified) notes.push(`Air temperatures are from ${year.name}.`, ...(year.notes ?? []));
  if (simplified && !exact)
    notes.push('For the exact method, add "climate.hoursAt" or give a weather year with --weather.');
  if (simplified && !input.summer)
    notes.push('Without "summer", the sections are taken as shut down outside the heating days.');
  if (methods.nfosigw)
    notes.push(
      'The NFOŚiGW method takes no account of the insulation that is there, and found far more loss in the paper.',
    );
  if (headline.netPresentValue !== null)
    notes.push(
      `NPV is over ${input.life} years at a discount rate of ${Number((input.discountRate * 100).toPrecision(3))} %.`,
    );
  return {
    result,
    sheet: { title: input.name ?? 'Modernisation', figures: [], tables: tablesOf(result), notes, warnings },
  };
}
