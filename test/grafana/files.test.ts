import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { FILES } from '../../grafana/src/files.js';
import { ROOT } from '../support/cli.js';
import { committed } from './viewer.js';

describe("Grafana's files", () => {
  it.each(Object.keys(FILES))('%s is what "node grafana/generate.js" writes', (name) => {
    expect(committed(name)).toEqual(JSON.parse(JSON.stringify(FILES[name])));
  });

  it('hold no dashboard that is not generated', () => {
    const present = readdirSync(join(ROOT, 'grafana/dashboards')).map((name) => `dashboards/${name}`);
    expect(Object.keys(FILES)).toEqual(expect.arrayContaining(present));
  });

  it('name only the data source that is provisioned, and link only to each other', () => {
    const { datasources } = parse(readFileSync(join(ROOT, 'grafana/provisioning/datasources/steamloss.yaml'), 'utf8'));
    const text = JSON.stringify(FILES);
    const all = (pattern) => new Set([...text.matchAll(pattern)].map(([, value]) => value));
    expect(all(/"(?:influxdb","uid|datasourceUid)":"([^"]+)/g)).toEqual(new Set([datasources[0].uid, '__expr__']));
    expect(all(/"url":"\/d\/([\w-]+)/g)).toEqual(new Set(Object.values(FILES).flatMap(({ uid }) => uid ?? [])));
  });

  it('give every query a start, which InfluxDB 3 Core needs', () => {
    const queries = [...JSON.stringify(FILES).matchAll(/"query":("(?:\\.|[^"])*")/g)].map(([, query]) =>
      JSON.parse(query),
    );
    expect(queries.length).toBeGreaterThan(50);
    for (const query of queries) {
      const isOfEvents = /FROM "steam_(alarm|fit)"/.test(query);
      expect(query).toMatch(isOfEvents ? /\$timeFilter|time >= \$\{__from\}ms - 366d/ : /\$timeFilter/);
    }
  });

  it('go through no more than its 432 files of 10 minutes unasked', () => {
    const { groups } = committed('provisioning/alerting/steamloss.json');
    const rules = groups[0].rules.filter(({ data }) => !data[0].model.query.includes('steam_alarm'));
    const days = [
      ...Object.values(FILES).flatMap(({ time }) => (time ? Number(/^now-(\d+)d$/.exec(time.from)[1]) : [])),
      ...rules.map(({ data }) => data[0].relativeTimeRange.from / 86_400),
    ];
    expect(days).toHaveLength(5);
    expect(Math.max(...days) * 144).toBeLessThan(432);
    // A silent site stays in the rule for 30 days all the same.
    expect(days[4] + rules[0].missing_series_evals_to_resolve / 1440).toBe(30);
  });

  it('hide no link in a menu', () => expect(JSON.stringify(FILES)).not.toContain('placement":"inControlsMenu'));

  it('style only series and columns that their panel has', () => {
    for (const { title, targets, fieldConfig } of Object.values(FILES).flatMap(({ panels = [] }) => panels)) {
      const queries = `${targets.map(({ query }) => query).join()} "Time"`;
      for (const { matcher } of fieldConfig.overrides) expect(queries, title).toContain(`"${matcher.options}"`);
    }
  });
});
