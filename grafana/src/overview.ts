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
    latest({ Measured: '"measuredW"', '± (95 %)': '"measuredUncertaintyW"' }, BY_LINE),
    latest({ Expected: '"expectedW"' }, BY_LINE),
    latest({ Model: '"modelW"' }, BY_LINE),
    latest({ 'Cost per hour': '"costPerHour"', Currency: '"currency"' }, BY_LINE),
  ],
  looks: {
    line: { links: [link('line', '&var-line=${__value.raw:percentencode}&${__url_time_range}')], displayName: 'Line' },
    Window: { unit: 'dateTimeFromNow' },
    Alarms: { ...redFrom(1), custom: { cellOptions: { type: TableCellDisplayMode.ColorText } } },
    Measured: WATTS,
    '± (95 %)': WATTS,
    Expected: WATTS,
    Model: WATTS,
    'Cost per hour': { decimals: 0 },
  },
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

export const overview: Dashboard = dashboard('overview', { from: 'now-2d', manyLines: true }, [
  [7, [24, activeAlarms]],
  [7, [24, lines]],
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
