/** The shapes of query that the dashboards use. They keep to the InfluxQL that InfluxDB 1, 2 and 3 share. */
// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are Grafana's variables.

export type Measurement =
  | 'steam_line'
  | 'steam_account'
  | 'steam_meter'
  | 'steam_energy'
  | 'steam_section'
  | 'steam_fit'
  | 'steam_alarm'
  | 'weather';

/** Expressions, by the name to show. Fields are written in double quotes. */
export type Columns = Record<string, string>;

export interface Source {
  from: Measurement;
  where: string[];
  /** Tags to keep apart. */
  by?: string[];
}

/** The explicit format makes Grafana escape any name, which its InfluxDB plugin does only for some. */
export const SITE = '"site" =~ /^${site:regex}$/';
export const LINE = '"line" =~ /^${line:regex}$/';
export const LINE_OR_NONE = `(${LINE} OR "line" = '')`;
export const SCOPE = `("scope" =~ /^\${line:regex}$/ OR "scope" = 'site')`;
export const IN_RANGE = '$timeFilter';
/**
 * InfluxDB 3 Core fails a query that touches over 432 files, which is 72 h of windows. So every query has a start, and
 * none goes further back through the windows than this unless the user asks.
 */
export const WINDOWS_BACK_DAYS = 2;
/** Alarms and fits are few, and matter long after their time, so they are looked for this far back. */
export const EVENTS_BACK_DAYS = 366;
export const EVENTS_SINCE = `time >= \${__from}ms - ${EVENTS_BACK_DAYS}d`;

export const WINDOWS: Source = { from: 'steam_line', where: [SITE, LINE, IN_RANGE] };

export function narrowed(source: Source, ...conditions: string[]): Source {
  return { ...source, where: [...source.where, ...conditions] };
}

function fieldsOf(columns: Columns): string[] {
  return [...new Set(Object.values(columns).flatMap((expression) => expression.match(/(?<=")\w+(?=")/g) ?? []))];
}

/** A corrected point keeps its old values in InfluxDB, but names them in `unknown`. */
function known(columns: Columns): string {
  return `"unknown" !~ /\\b(${fieldsOf(columns).join('|')})\\b/`;
}

function listed(columns: Columns): string {
  return Object.entries(columns)
    .map(([name, expression]) => `${expression} AS "${name}"`)
    .join(', ');
}

function groupBy(tags: string[] = [], bucket?: string): string {
  const groups = [...(bucket ? [`time(${bucket})`] : []), ...tags.map((tag) => `"${tag}"`)];
  return groups.length > 0 ? ` GROUP BY ${groups.join(', ')}` : '';
}

/** Over the points in which all of the columns are known. */
export function select(columns: Columns, { from, where, by }: Source, bucket?: string): string {
  const conditions = [...where, known(columns)].join(' AND ');
  return `SELECT ${listed(columns)} FROM "${from}" WHERE ${conditions}${groupBy(by, bucket)}`;
}

/** A bucket without data is null, which breaks the line. */
export function trend(columns: Columns, source: Source): string {
  return `${select(columns, source, '$__interval')} fill(null)`;
}

export function daily(columns: Columns, source: Source, fill: 'null' | 'none' = 'null'): string {
  return `${select(columns, source, '1d')} fill(${fill}) tz('\${timezone:raw}')`;
}

/** Of each series' last point, or nothing where it is unknown. A plain `last()` would pass off an older value. */
export function latest(columns: Columns, { from, where, by }: Source): string {
  const fields = fieldsOf(columns).map((field) => `"${field}"`);
  const last = `SELECT last("unknown") AS "unknown", ${fields.join(', ')} FROM "${from}" WHERE ${where.join(' AND ')}`;
  return `SELECT ${listed(columns)} FROM (${last}${groupBy(by)}) WHERE ${known(columns)}${groupBy(by)}`;
}

export const SILENT_AFTER_MINUTES = 15;

/**
 * By how many minutes each site's next window is overdue at the end of the range, give or take 5.
 * InfluxQL can't select the present time. But the buckets from the first window on count the time that has passed,
 * and the spread of the windows' starts is the part of it that has data.
 */
export function overdueMinutes(where: string[]): string {
  const buckets =
    'SELECT last("startMs") AS "start", last("nextDueS") AS "due" FROM "steam_line" ' +
    `WHERE ${[...where, IN_RANGE].join(' AND ')} GROUP BY time(5m), "site" fill(previous)`;
  const overdue = '(count("start") - 1) * 5 - spread("start") / 60000 - last("due") / 60';
  return `SELECT ${overdue} AS "Overdue" FROM (${buckets}) GROUP BY "site"`;
}
