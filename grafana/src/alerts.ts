/** Alert rules, in the form of Grafana's provisioning files. */
import type { Query, Rule } from '@grafana/grafana-foundation-sdk/alerting';
import * as expr from '@grafana/grafana-foundation-sdk/expr';
import {
  EVENTS_BACK_DAYS,
  IN_RANGE,
  overdueMinutes,
  SILENT_AFTER_MINUTES,
  select,
  WINDOWS_BACK_DAYS,
} from './influxql.js';
import { DATASOURCE, target } from './panels.js';

type FileRule = Omit<Rule, 'folderUID' | 'orgID' | 'ruleGroup'> & { missing_series_evals_to_resolve?: number };

/** A site that has been silent for longer drops out of the rule. */
const SILENT_DAYS = 30;

/** Fires for each series of the query whose value is above the limit. */
function above(limit: number, lookBackS: number, query: string): Pick<Rule, 'condition' | 'data'> {
  const reduce = new expr.TypeReduceBuilder().refId('B').expression('A').reducer('last');
  const threshold = new expr.TypeThresholdBuilder()
    .refId('C')
    .expression('B')
    .conditions([{ evaluator: { type: 'gt', params: [limit] } }]);
  const relativeTimeRange = { from: lookBackS, to: 0 };
  const data: Query[] = [
    { refId: 'A', datasourceUid: DATASOURCE.uid, relativeTimeRange, model: target(query) },
    { refId: 'B', datasourceUid: '__expr__', relativeTimeRange, model: reduce.build() },
    { refId: 'C', datasourceUid: '__expr__', relativeTimeRange, model: threshold.build() },
  ];
  return { condition: 'C', data };
}

// Annotations say `.Labels`, because some versions of Grafana take `$labels` for an environment variable.
const lossAlarm: FileRule = {
  uid: 'steamloss-loss-alarm',
  title: 'Steam line loses too much heat',
  // An alarm's point stays at the time when it was raised, so this looks far back.
  ...above(
    0,
    EVENTS_BACK_DAYS * 86_400,
    select(
      { Alarms: 'sum("alerting")' },
      {
        from: 'steam_alarm',
        where: ['"kind" =~ /^(excess-loss|insulation)$/', '"diagnosis" !~ /^(meter|thermometer)$/', IN_RANGE],
        by: ['site', 'line'],
      },
    ),
  ),
  // The daemon has already waited out its own on-delay.
  for: '0s',
  noDataState: 'OK',
  execErrState: 'Error',
  labels: { severity: 'warning' },
  annotations: {
    summary: '{{ .Labels.site }}: line {{ .Labels.line }} has an active loss alarm.',
    description: 'The site overview gives the likely cause and what to check.',
  },
};

const silentDaemon: FileRule = {
  uid: 'steamloss-silent',
  title: 'steamloss is silent',
  ...above(SILENT_AFTER_MINUTES, WINDOWS_BACK_DAYS * 86_400, overdueMinutes([])),
  // The rule runs each minute. This keeps it firing for a site that the query no longer finds.
  missing_series_evals_to_resolve: (SILENT_DAYS - WINDOWS_BACK_DAYS) * 1440,
  for: '5m',
  noDataState: 'Alerting',
  execErrState: 'Error',
  labels: { severity: 'critical' },
  annotations: {
    summary: '{{ .Labels.site }}: no new window has reached InfluxDB.',
    description:
      'The daemon is down, has lost all its sources, or cannot write to InfluxDB. Heat loss is not being shown.',
  },
};

export const alerts: object = {
  apiVersion: 1,
  groups: [{ orgId: 1, name: 'steamloss', folder: 'steamloss', interval: '1m', rules: [lossAlarm, silentDaemon] }],
};
