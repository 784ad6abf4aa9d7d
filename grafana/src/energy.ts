// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are Grafana's variables.
import { BarAlignment, GraphDrawStyle } from '@grafana/grafana-foundation-sdk/common';
import type { Dashboard, Panel, VariableModel } from '@grafana/grafana-foundation-sdk/dashboard';
import { dashboard, variable } from './dashboard.js';
import { type Columns, daily, IN_RANGE, narrowed, SITE, type Source, select, WINDOWS } from './influxql.js';
import { amount, type CellLook, graph, type Look, STACKED, stat, table } from './panels.js';

const ENERGY: Source = { ...WINDOWS, from: 'steam_energy' };
const BY_LINE: Source = { ...ENERGY, by: ['line'] };

const GJ = 'sum("reconciledGJ")';
const MEASURED = 'sum("measuredGJ")';
/** The International Table Btu. */
const HEAT = { GJ, MWh: `${GJ} / 3.6`, MMBtu: `${GJ} / 1.05505585262` };
const MODEL = 'sum("modelGJ")';
const COST = 'sum("reconciledCost")';
const CO2 = 'sum("reconciledCo2Kg") / 1000';
const HOURS = { Hours: 'sum("reconciledS") / 3600' };
const MONEY: Look<never> = { unit: 'locale', decimals: 0 };
const AS_KNOWN =
  'Wall and leak, as known at the time. Hours without data add nothing. The monthly report fills them, and uses hindsight.';

const AMOUNTS: Columns[] = [
  HEAT,
  { '± GJ': 'sum("reconciledUncertaintyGJ")' },
  { 'Wall GJ': 'sum("wallGJ")', 'Leak GJ': 'sum("leakGJ")' },
  { 'Vented GJ': 'sum("ventedGJ")' },
  { 'Measured GJ': MEASURED },
  { 'Model GJ': MODEL },
  { Cost: COST, Currency: 'last("currency")' },
  { 'CO₂ t': CO2 },
];
const LOOKS: Record<string, CellLook> = { line: { displayName: 'Line' }, Cost: MONEY };

const currency: VariableModel = variable(
  'currency',
  select({ currency: 'distinct("currency")' }, { from: 'steam_energy', where: [SITE, IN_RANGE] }),
  { label: 'Currency' },
);

/** Prices may change currency by line or by date, and such costs don't add up. */
function sourceFor(columns: Columns, source: Source): Source {
  return Object.values(columns).includes(COST) ? narrowed(source, '"currency" =~ /^${currency:regex}$/') : source;
}

function total(title: string, columns: Columns, looks: Record<string, Look<never>>): Panel {
  return stat({ title, description: AS_KNOWN, queries: [select(columns, sourceFor(columns, ENERGY))], looks });
}

function bars(title: string, expression: string, look: Look<never>, description: string = AS_KNOWN): Panel {
  return graph({
    title,
    description: `${description} A bar starts at the site's midnight.`,
    queries: [daily({ Amount: expression }, sourceFor({ expression }, BY_LINE))],
    alias: '$tag_line',
    look: {
      ...look,
      custom: { ...STACKED, drawStyle: GraphDrawStyle.Bars, barAlignment: BarAlignment.After, axisSoftMin: 0 },
    },
  });
}

const lines: Panel = table({
  title: 'By line',
  description: AS_KNOWN,
  queries: [HOURS, ...AMOUNTS].map((columns) => select(columns, sourceFor(columns, BY_LINE))),
  descending: 'GJ',
  look: { decimals: 1 },
  looks: LOOKS,
});

const days: Panel = table({
  title: 'By day',
  description: "The site's days. The time range may cut the first and the last: see the hours.",
  queries: [{ Day: 'last("day")', ...HOURS }, ...AMOUNTS].map((columns) =>
    daily(columns, sourceFor(columns, BY_LINE), 'none'),
  ),
  joinOnTime: true,
  descending: 'Day',
  look: { decimals: 1 },
  looks: LOOKS,
});

const RANGES = { 'Last 30 days': 'now-30d/d', 'This month': 'now/M', 'This year': 'now/y' };

export const energy: Dashboard = dashboard('energy', { ranges: RANGES, manyLines: true, more: [currency] }, [
  [
    4,
    [12, total('Loss', HEAT, { GJ: { decimals: 0 }, MWh: { decimals: 0 }, MMBtu: { decimals: 0 } })],
    [6, total('Cost, ${currency}', { Cost: COST }, { Cost: MONEY })],
    [6, total('CO₂', { 'CO₂': CO2 }, { 'CO₂': amount('t', 1) })],
  ],
  [9, [24, bars('Loss by day', GJ, amount('GJ', 1))]],
  [
    9,
    [
      12,
      bars(
        'Measured loss by day',
        MEASURED,
        amount('GJ', 1),
        "The meters' balance, for the hours in which it is known.",
      ),
    ],
    [12, bars('Modelled loss by day', MODEL, amount('GJ', 1), 'For the hours in which the model has its inputs.')],
  ],
  [9, [12, bars('Cost by day, ${currency}', COST, MONEY)], [12, bars('CO₂ by day', CO2, amount('t', 2))]],
  [6, [24, lines]],
  [12, [24, days]],
]);
