/** The three kinds of panel, typed by Grafana's own schema. */
// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are Grafana's variables.
import * as common from '@grafana/grafana-foundation-sdk/common';
import {
  type DataTransformerConfig,
  type FieldColor,
  FieldColorModeId,
  type FieldConfig,
  type FieldConfigSource,
  type Panel,
  ThresholdsMode,
} from '@grafana/grafana-foundation-sdk/dashboard';
import * as statPanel from '@grafana/grafana-foundation-sdk/stat';
import type * as tablePanel from '@grafana/grafana-foundation-sdk/table';
import type * as timeseriesPanel from '@grafana/grafana-foundation-sdk/timeseries';

export const DATASOURCE: common.DataSourceRef = { type: 'influxdb', uid: 'steamloss-influxdb' };

/** Grafana's schema has no InfluxDB query. These are the keys that its plugin reads. */
export interface Target {
  refId: string;
  datasource: common.DataSourceRef;
  rawQuery: true;
  query: string;
  resultFormat: 'time_series' | 'table';
  alias?: string;
  /** The schema's marker for a query; JSON leaves it out. */
  _implementsDataqueryVariant(): void;
}

export function target(query: string, index = 0, more: Partial<Target> = {}): Target {
  return {
    refId: String.fromCharCode(65 + index),
    datasource: DATASOURCE,
    rawQuery: true,
    query,
    resultFormat: 'time_series',
    _implementsDataqueryVariant: () => undefined,
    ...more,
  };
}

export type Look<Custom> = Omit<FieldConfig, 'custom'> & { custom?: Custom };
export type GraphLook = Look<common.GraphFieldConfig>;
export type CellLook = Look<Partial<common.TableFieldOptions> & { wrapText?: boolean }>;

interface Spec<Style> {
  title: string;
  description?: string;
  queries: string[];
  look?: Style;
  /** By the name of a series or a column. */
  looks?: Record<string, Style>;
}

export const fixedColor = (name: string): FieldColor => ({ mode: FieldColorModeId.Fixed, fixedColor: name });

/** Plain below the limit and red from it on: colour is for the abnormal. */
export function redFrom(limit: number, normal = 'text'): Pick<FieldConfig, 'color' | 'thresholds'> {
  const steps = [
    { value: null, color: normal },
    { value: limit, color: 'red' },
  ];
  return { color: { mode: FieldColorModeId.Thresholds }, thresholds: { mode: ThresholdsMode.Absolute, steps } };
}

function fieldConfig(defaults: FieldConfig, looks: Record<string, FieldConfig> = {}): FieldConfigSource {
  const overrides = Object.entries(looks).map(([name, { custom = {}, ...standard }]) => ({
    matcher: { id: 'byName', options: name },
    properties: [
      ...Object.entries(standard).map(([id, value]) => ({ id, value })),
      ...Object.entries(custom).map(([id, value]) => ({ id: `custom.${id}`, value })),
    ],
  }));
  return { defaults, overrides };
}

/** `alias` names the series: by default after the column. */
export function graph({
  title,
  description,
  queries,
  look,
  looks,
  alias = '$col',
}: Spec<GraphLook> & { alias?: string }): Panel {
  const options: timeseriesPanel.Options = {
    legend: {
      showLegend: true,
      displayMode: common.LegendDisplayMode.List,
      placement: common.LegendPlacement.Bottom,
      calcs: [],
    },
    tooltip: { mode: common.TooltipDisplayMode.Multi, sort: common.SortOrder.None },
  };
  const custom: common.GraphFieldConfig = { lineWidth: 1, spanNulls: false, ...look?.custom };
  return {
    type: 'timeseries',
    title,
    description,
    datasource: DATASOURCE,
    // A bucket shorter than a window would be empty, and look like a gap.
    interval: '${step}',
    targets: queries.map((query, index) => target(query, index, { alias })),
    options,
    fieldConfig: fieldConfig({ color: { mode: FieldColorModeId.PaletteClassic }, ...look, custom }, looks),
  };
}

/** The looks of two series that bound a shaded band. */
export function band(high: string, low: string, color: string): Record<string, GraphLook> {
  const edge: common.GraphFieldConfig = {
    lineWidth: 0,
    showPoints: common.VisibilityMode.Never,
    hideFrom: { legend: true, tooltip: false, viz: false },
  };
  return {
    [high]: { color: fixedColor(color), custom: { ...edge, fillBelowTo: low, fillOpacity: 15 } },
    [low]: { color: fixedColor(color), custom: edge },
  };
}

/** Grafana shows numbers only, unless `fields` is a pattern for the names to show. */
export function stat({
  title,
  description,
  queries,
  look,
  looks,
  fields = '',
}: Spec<Look<never>> & { fields?: string }): Panel {
  const options: statPanel.Options = {
    ...statPanel.defaultOptions(),
    graphMode: common.BigValueGraphMode.None,
    orientation: common.VizOrientation.Auto,
    reduceOptions: { calcs: ['last'], values: false, fields },
  };
  return {
    type: 'stat',
    title,
    description,
    datasource: DATASOURCE,
    targets: queries.map((query, index) => target(query, index, { alias: '$col' })),
    options,
    fieldConfig: fieldConfig({ color: fixedColor('text'), noValue: '–', ...look }, looks),
  };
}

interface TableSpec extends Spec<CellLook> {
  /** The heading of the time column, which is left out without one. */
  time?: string;
  /** Rows of different queries belong together only when their times agree. For a table that doesn't show them. */
  joinOnTime?: boolean;
  descending?: string;
}

/** The queries' rows are joined on the columns that they share: the tags, and the time if it is kept. */
export function table({ title, description, queries, look, looks, time, joinOnTime, descending }: TableSpec): Panel {
  const options: tablePanel.Options = {
    frameIndex: 0,
    showHeader: true,
    sortBy: descending ? [{ displayName: descending, desc: true }] : [],
  };
  const merge: DataTransformerConfig = { id: 'merge', options: {} };
  const dropTime: DataTransformerConfig = { id: 'filterFieldsByName', options: { exclude: { names: ['Time'] } } };
  const untimed = joinOnTime ? [merge, dropTime] : [dropTime, merge];
  return {
    type: 'table',
    title,
    description,
    datasource: DATASOURCE,
    targets: queries.map((query, index) => target(query, index, { resultFormat: 'table' })),
    transformations: time ? [merge] : untimed,
    options,
    fieldConfig: fieldConfig(
      { noValue: '–', ...look },
      { ...(time && { Time: { displayName: time, custom: { width: 170 } } }), ...looks },
    ),
  };
}

export const WATTS: Look<never> = { unit: 'watt' };

export const amount = (unit: string, decimals: number): Look<never> => ({ unit: `suffix: ${unit}`, decimals });

export const DASHED: common.GraphFieldConfig = { lineStyle: { fill: 'dash', dash: [8, 6] } };

export const STACKED: common.GraphFieldConfig = { stacking: { mode: common.StackingMode.Normal }, fillOpacity: 40 };

export const DOTS: common.GraphFieldConfig = { drawStyle: common.GraphDrawStyle.Points, pointSize: 4 };
