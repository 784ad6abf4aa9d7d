// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are Grafana's variables.
import { TableCellDisplayMode } from '@grafana/grafana-foundation-sdk/common';
import type { Dashboard, Panel } from '@grafana/grafana-foundation-sdk/dashboard';
import { ACTIVE_ALARMS, activeAlarms, dashboard, link } from './dashboard.js';
import { LINE, latest, narrowed, type Source, select, trend, WINDOWS } from './influxql.js';
import { graph, redFrom, table, WATTS } from './panels.js';

const BY_LINE: Source = { ...WINDOWS, by: ['line'] };

const lines: Panel = table({
  title: 'Lines',
  description: "Each line's last window in the time range. A dash is an unknown value.",
  queries: [
    latest({ Window: '"startMs"', Quality: '"quality"' }, BY_LINE),
    select({ Alarms: 'count("active")' }, { ...narrowed(ACTIVE_ALARMS, LINE), by: ['line'] }),
    latest({ Loss: '"reconciledW"' }, BY_LINE),
    latest({ '± (95 %)': '"reconciledUncertaintyW"' }, BY_LINE),
    latest({ 'Cost per hour': '"reconciledCostPerHour"', Currency: '"currency"' }, BY_LINE),
    latest({ Wall: '"wallW"', Leak: '"leakW"' }, { ...BY_LINE, from: 'steam_account' }),
    latest({ Measured: '"measuredW"' }, BY_LINE),
    latest({ Model: '"modelW"' }, BY_LINE),
  ],
  looks: {
    line: { links: [link('line', '&var-line=${__value.raw:percentencode}&${__url_time_range}')], displayName: 'Line' },
    Window: { unit: 'dateTimeFromNow' },
    Alarms: { ...redFrom(1), custom: { cellOptions: { type: TableCellDisplayMode.ColorText } } },
    Measured: WATTS,
    '± (95 %)': WATTS,
    Loss: WATTS,
    Wall: WATTS,
    Leak: WATTS,
    Model: WATTS,
    'Cost per hour': { decimals: 0 },
  },
});

const meters: Panel = table({
  title: 'Meters',
  description:
    "Each meter's estimated error as a share of its reading, on the last day in the time range. Above 0, it reads high. " +
    "Where the balance can't check a meter, the range is little more than its stated accuracy.",
  queries: [
    latest(
      { Error: '"error"', '± (95 %)': '"errorUncertainty"', Checkable: '"checkable"' },
      { ...WINDOWS, from: 'steam_meter', by: ['line', 'tag'] },
    ),
  ],
  look: { unit: 'percentunit', decimals: 1 },
  looks: { line: { displayName: 'Line' }, tag: { displayName: 'Meter' } },
});

function byLine(title: string, expression: string, description?: string): Panel {
  return graph({
    title,
    description,
    queries: [trend({ Loss: expression }, BY_LINE)],
    alias: '$tag_line',
    look: WATTS,
  });
}

export const overview: Dashboard = dashboard('overview', { manyLines: true }, [
  [7, [24, activeAlarms]],
  [7, [24, lines]],
  [
    9,
    [16, byLine('Loss', 'mean("reconciledW")', 'Heat through the walls and in leaks, as it was known at the time.')],
    [8, meters],
  ],
  [9, [12, byLine('Measured loss', 'mean("measuredW")')], [12, byLine('Modelled loss', 'mean("modelW")')]],
  [
    9,
    [
      24,
      byLine(
        'Measured above expected',
        'mean("measuredW") - mean("expectedW")',
        'Expected is what these meters would show on a healthy line. It is unknown while a line is learning.',
      ),
    ],
  ],
]);
