/** What the dashboards share: variables, annotations, links, the status row and the layout. */
// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are Grafana's variables.
import { TableCellDisplayMode } from '@grafana/grafana-foundation-sdk/common';
import {
  type AnnotationQuery,
  type Dashboard,
  DashboardCursorSync,
  type DashboardLink,
  defaultDashboard,
  defaultDashboardLink,
  MappingType,
  type Panel,
  SpecialValueMatch,
  VariableHide,
  type VariableModel,
  VariableRefresh,
  VariableSort,
  VariableType,
} from '@grafana/grafana-foundation-sdk/dashboard';
import {
  EVENTS_SINCE,
  IN_RANGE,
  LINE_OR_NONE,
  narrowed,
  overdueMinutes,
  SILENT_AFTER_MINUTES,
  SITE,
  type Source,
  select,
  WINDOWS_BACK_DAYS,
} from './influxql.js';
import { type CellLook, DATASOURCE, redFrom, stat, table, target } from './panels.js';

const TITLES = { overview: 'Site overview', line: 'Line', calibration: 'Calibration', energy: 'Energy and cost' };
const COLUMNS = 24;

type Name = keyof typeof TITLES;

/** Panels side by side, each with its width out of 24. */
export type Row = [height: number, ...cells: [width: number, panel: Panel][]];

export function link(name: Name, more = '', keepTime = false): DashboardLink {
  const url = `/d/steamloss-${name}?\${site:queryparam}${more}`;
  // The default placement hides a link in a menu.
  const { placement: _placement, ...usual } = defaultDashboardLink();
  return { ...usual, title: TITLES[name], icon: 'dashboard', url, keepTime };
}

export function variable(name: string, query: string, more: Partial<VariableModel>): VariableModel {
  const refresh = VariableRefresh.OnTimeRangeChanged;
  return {
    type: VariableType.Query,
    name,
    datasource: DATASOURCE,
    query,
    definition: query,
    refresh,
    ...more,
  };
}

/** A setting that the daemon writes beside its data, so that the dashboards need none of their own. */
function setting(name: string, expression: string, source: Source, usual: string): VariableModel {
  return variable(name, select({ [name]: expression }, source), {
    hide: VariableHide.HideVariable,
    skipUrlSync: true,
    current: { text: usual, value: usual },
  });
}

function variables(manyLines: boolean): VariableModel[] {
  const valuesOf = (tag: string): string => `SHOW TAG VALUES FROM "steam_line" WITH KEY = "${tag}" WHERE ${IN_RANGE}`;
  const sort = VariableSort.AlphabeticalAsc;
  const all = { multi: true, includeAll: true, current: { text: ['All'], value: ['$__all'] } };
  return [
    variable('site', valuesOf('site'), { label: 'Site', sort }),
    variable('line', `${valuesOf('line')} AND ${SITE}`, { label: 'Line', sort, ...(manyLines && all) }),
    // The longest window in view, in seconds. Grafana would round 90 s down to a minute, so it is rounded up here.
    setting('step', 'ceil(max("durationS") / 60) * 60', { from: 'steam_line', where: [SITE, IN_RANGE] }, '600'),
    setting('timezone', 'last("timezone")', { from: 'steam_energy', where: [SITE, IN_RANGE] }, 'UTC'),
  ];
}

const ALARMS: Source = { from: 'steam_alarm', where: [SITE, LINE_OR_NONE, EVENTS_SINCE] };
export const ACTIVE_ALARMS: Source = narrowed(ALARMS, '"active" = true');

function annotation(name: string, iconColor: string, source: Source, ends: boolean): AnnotationQuery {
  const query = select({ title: '"kind"', text: '"messageHtml"', ...(ends && { end: '"clearedAtMs"' }) }, source);
  // Grafana's server names each column after its measurement.
  const columns = {
    titleColumn: 'steam_alarm.title',
    textColumn: 'text',
    tagsColumn: '',
    timeEndColumn: ends ? 'steam_alarm.end' : '',
  };
  const annotationTarget = { ...target(query), fromAnnotations: true, name, ...columns };
  return { name, datasource: DATASOURCE, enable: true, iconColor, target: annotationTarget };
}

const ANNOTATIONS: AnnotationQuery[] = [
  annotation('Active alarms', 'red', narrowed(ACTIVE_ALARMS, IN_RANGE), false),
  annotation(
    'Cleared alarms',
    'orange',
    narrowed(ALARMS, '"active" = false', 'time <= ${__to}ms', '"clearedAtMs" >= ${__from}'),
    true,
  ),
];

const plantKind: Panel = stat({
  title: 'Data',
  fields: '/^Data$/',
  queries: [select({ Data: 'last("simulated")' }, { from: 'steam_line', where: [SITE, IN_RANGE] })],
  look: {
    mappings: [
      {
        type: MappingType.SpecialValue,
        options: { match: SpecialValueMatch.True, result: { text: 'Simulated', color: 'purple' } },
      },
      { type: MappingType.SpecialValue, options: { match: SpecialValueMatch.False, result: { text: 'Real plant' } } },
    ],
  },
});

const freshness: Panel = stat({
  title: 'Daemon',
  description: 'Whether windows still arrive at the end of the time range, or how long the next one is overdue.',
  queries: [overdueMinutes([SITE])],
  look: {
    ...redFrom(SILENT_AFTER_MINUTES),
    unit: 'suffix: min overdue',
    decimals: 0,
    mappings: [
      {
        type: MappingType.RangeToText,
        options: { from: -1e6, to: SILENT_AFTER_MINUTES, result: { text: 'Writing', color: 'text' } },
      },
      {
        type: MappingType.SpecialValue,
        options: { match: SpecialValueMatch.NullAndNan, result: { text: 'No data', color: 'red' } },
      },
    ],
    noValue: 'No data',
  },
});

const alarmCount: Panel = stat({
  title: 'Active alarms',
  description: 'Now, if raised within the time range or the year before it.',
  queries: [select({ Alarms: 'count("active")' }, ACTIVE_ALARMS)],
  look: { ...redFrom(1), noValue: 'None' },
});

/** Grafana 12.2 moved this option out of the cell's, and the schema has only the old place. */
export const WRAPPED: CellLook = {
  custom: { wrapText: true, cellOptions: { type: TableCellDisplayMode.Auto, wrapText: true } },
};

export const activeAlarms: Panel = table({
  title: 'What is wrong',
  description:
    "Active now, and raised within the time range or the year before it. Acknowledge, shelve or accept an alarm on steamloss's own page.",
  queries: [select({ Line: '"line"', Kind: '"kind"', State: '"state"', Message: '"message"' }, ACTIVE_ALARMS)],
  time: 'Raised',
  descending: 'Raised',
  look: { noValue: undefined },
  looks: {
    Line: { custom: { width: 90 } },
    Kind: { custom: { width: 120 } },
    State: { custom: { width: 150 } },
    Message: WRAPPED,
  },
});

function laidOut(rows: Row[]): Panel[] {
  const panels: Panel[] = [];
  let y = 0;
  for (const [h, ...cells] of rows) {
    let x = 0;
    for (const [w, panel] of cells) {
      panels.push({ id: panels.length + 1, ...panel, gridPos: { x, y, w, h } });
      x += w;
    }
    if (x !== COLUMNS) throw new Error(`The row of "${cells[0]?.[1].title}" is ${x} wide, not ${COLUMNS}.`);
    y += h;
  }
  return panels;
}

/** Stays on this dashboard, with its site and lines. */
function rangeLink(name: Name, [title, from]: [string, string]): DashboardLink {
  return { ...link(name, `&\${line:queryparam}&from=${encodeURIComponent(from)}&to=now`), title, icon: 'bolt' };
}

/** `ranges` are the starts of longer time ranges, by the title of their link. */
export function dashboard(
  name: Name,
  {
    manyLines,
    ranges = {},
    more = [],
  }: { manyLines: boolean; ranges?: Record<string, string>; more?: VariableModel[] },
  rows: Row[],
): Dashboard {
  return {
    ...defaultDashboard(),
    uid: `steamloss-${name}`,
    title: TITLES[name],
    tags: ['steamloss'],
    graphTooltip: DashboardCursorSync.Crosshair,
    time: { from: `now-${WINDOWS_BACK_DAYS}d`, to: 'now' },
    refresh: '1m',
    links: [
      ...Object.entries(ranges).map((range) => rangeLink(name, range)),
      ...(Object.keys(TITLES) as Name[]).filter((other) => other !== name).map((other) => link(other)),
    ],
    templating: { list: [...variables(manyLines), ...more] },
    annotations: { list: ANNOTATIONS },
    panels: laidOut([[3, [8, alarmCount], [8, freshness], [8, plantKind]], ...rows]),
  };
}
