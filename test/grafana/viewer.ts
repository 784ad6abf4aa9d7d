/** Does with the committed JSON what Grafana does before it draws: fills in the variables and asks InfluxDB. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/cli.js';

export const committed = (name) => JSON.parse(readFileSync(join(ROOT, 'grafana', name), 'utf8'));

export const RULES = committed('provisioning/alerting/steamloss.json').groups[0].rules;

const asRegex = (value) => value.replace(/[\\^$*+?.()|[\]{}/]/g, '\\$&');

function interpolate(query, variables, { from, to, interval }) {
  const known = { ...variables, __from: from, __to: to };
  const filled = query.replace(/\$\{(\w+)(?::(\w+))?\}/g, (_, name, format) => {
    const value = known[name];
    if (value === undefined) throw new Error(`No variable ${name} for: ${query}`);
    if (format !== 'regex') return value;
    return Array.isArray(value) ? `(${value.map(asRegex).join('|')})` : asRegex(value);
  });
  return filled.replaceAll('$timeFilter', `time >= ${from}ms and time <= ${to}ms`).replaceAll('$__interval', interval);
}

/** As the `merge` transformation: rows that agree in the columns common to all the answers become one. */
function merged(answers) {
  const filled = answers.filter((rows) => rows.length > 0);
  const keys = Object.keys(filled[0]?.[0] ?? {}).filter((key) => filled.every(([row]) => key in row));
  const rows = new Map();
  for (const row of filled.flat()) {
    const key = JSON.stringify(keys.map((name) => row[name]));
    rows.set(key, { ...rows.get(key), ...row });
  }
  return [...rows.values()];
}

function transformed(answers, { id, options }) {
  if (id === 'merge') return [merged(answers)];
  if (id !== 'filterFieldsByName' || options.exclude.names.join() !== 'Time') throw new Error(`Unknown: ${id}`);
  return answers.map((rows) => rows.map(({ time: _, ...row }) => row));
}

/** `view` has `from` and `to` in ms, and may pick a `site`, a `line` and an `interval`. */
export async function openDashboard(influx, name, view) {
  const json = committed(`dashboards/${name}.json`);
  const variables = {};
  const options = {};
  for (const { name: key, query, includeAll } of json.templating.list) {
    const rows = await influx.query(interpolate(query, variables, view));
    options[key] = rows.map((row) => String(Object.values(row)[1]));
    variables[key] = view[key] ?? (includeAll ? options[key] : (options[key][0] ?? ''));
  }
  const unseen = new Set([...json.panels.map(({ title }) => title), ...json.annotations.list.map((a) => `@${a.name}`)]);
  const ask = ({ query }, least = '') =>
    influx.query(interpolate(query, variables, { interval: `${interpolate(least, variables, view)}s`, ...view }));
  return {
    options,
    /** The panels and annotations that have not been asked for. */
    unseen,
    /** A table's rows as shown; for another panel, its queries' rows joined on time and tags. */
    async panel(title) {
      const panel = json.panels.find((each) => each.title === title);
      unseen.delete(title);
      const answers = await Promise.all(panel.targets.map((target) => ask(target, panel.interval)));
      return (panel.transformations ?? [{ id: 'merge' }]).reduce(transformed, answers)[0];
    },
    annotations(title) {
      unseen.delete(`@${title}`);
      return ask(json.annotations.list.find((each) => each.name === title).target);
    },
  };
}

/** Each series of an alert rule at a moment, with its value and whether it is beyond the threshold. */
export async function evaluateRule(influx, uid, nowMs) {
  const [query, reduce, threshold] = RULES.find((rule) => rule.uid === uid).data;
  const { type, params } = threshold.model.conditions[0].evaluator;
  if (reduce.model.reducer !== 'last' || type !== 'gt') throw new Error(`${uid} has expressions unknown here`);
  const range = { from: nowMs - 1000 * query.relativeTimeRange.from, to: nowMs };
  const rows = await influx.query(interpolate(query.model.query, {}, range));
  return rows.map(({ time: _, site, line, ...rest }) => {
    const [value] = Object.values(rest);
    return { site, line, value, firing: value > params[0] };
  });
}
