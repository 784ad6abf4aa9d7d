/** Puts a new name in place of an old one, wherever the record shows it. What is kept by key needs nothing. */
import { ALL_TIME } from '../base/time.js';
import type { Alarm } from '../monitor/alarms/alarm.js';
import { conditionOf } from '../monitor/alarms/symptom.js';
import { fitId } from '../monitor/fit/fit.js';
import type { NameKind } from '../plant/description.js';
import { MonthWindows } from './month-windows.js';
import type { Store } from './store.js';

const quoted = (name: string): string => JSON.stringify(name);

/** The tables of facts and results that have a column of this name, but for those that are by key. */
function tablesWith(store: Store, column: string): string[] {
  return store.db
    .sql<string>(
      "SELECT m.name FROM sqlite_schema m, pragma_table_info(m.name) c WHERE m.type = 'table' AND c.name = ?",
    )
    .pluck()
    .all(column)
    .filter((table) => !['knowledge', 'acceptances', 'rewrites'].includes(table));
}

function replaceIn(store: Store, table: string, column: string, old: string, fresh: string): boolean {
  const { changes } = store.db
    .sql(`UPDATE ${table} SET ${column} = replace(${column}, @old, @fresh) WHERE instr(${column}, @old) > 0`)
    .run({ old, fresh });
  return changes > 0;
}

function renameInAlarms(store: Store, kind: NameKind, old: string, name: string): void {
  const word = new RegExp(
    `(?<![\\p{L}\\p{N}_-])${old.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')}(?![\\p{L}\\p{N}_-])`,
    'gu',
  );
  for (const alarm of store.alarms.between().filter((each) => each.kind !== 'system')) {
    const text = JSON.stringify(alarm).replaceAll(`"${kind}":${quoted(old)}`, () => `"${kind}":${quoted(name)}`);
    store.alarms.save({ ...(JSON.parse(text) as Alarm), message: alarm.message.replace(word, () => name) });
  }
}

/** Has InfluxDB forget a line's points and get them again. */
function rewrite(store: Store, line: string | null): void {
  const span = store.inputs.extent();
  if (!span) return;
  store.rewrites.add('lines', line, span, true);
  store.rewrites.add('events', null, { ...span, endMs: ALL_TIME.endMs }, true);
}

export function renameInRecord(store: Store, kind: NameKind, old: string, name: string): void {
  const { db } = store;
  const lines = new MonthWindows(db).lines();
  const [inputs, windows] = [store.inputs.rows, store.windows.rows];
  renameInAlarms(store, kind, old, name);
  for (const table of kind === 'tag' ? [] : tablesWith(store, kind)) {
    // Where both names have a row for the same time, it was counted twice.
    db.sql(`UPDATE OR IGNORE ${table} SET ${kind} = ? WHERE ${kind} = ?`).run(name, old);
    db.sql(`DELETE FROM ${table} WHERE ${kind} = ?`).run(old);
    if (tablesWith(store, 'body').includes(table))
      replaceIn(store, table, 'body', `"${kind}":${quoted(old)}`, `"${kind}":${quoted(name)}`);
  }
  if (kind === 'line') {
    for (const fit of store.fits.between(ALL_TIME, old)) {
      store.fits.remove(fit.id);
      store.fits.save({ ...fit, id: fitId(name, fit.atMs), scope: name });
    }
    windows.rename(old, name);
    const inFit = (line: string): string => `"fit":${quoted(`${line}@`).slice(0, -1)}`;
    windows.relabel(inFit(old), inFit(name), name);
    inputs.relabel(`[${quoted(old)},"`, `[${quoted(name)},"`);
    store.plants.setSeals(store.plants.seals().map((seal) => (seal.line === old ? { ...seal, line: name } : seal)));
    if (lines.includes(old)) for (const line of [old, name]) rewrite(store, line);
    return;
  }
  const inReason = (each: string): string => `: ${quoted(each).slice(1)}`;
  windows.relabel(inReason(old), inReason(name));
  if (kind === 'section') {
    for (const line of windows.relabel(`"section":${quoted(old)}`, `"section":${quoted(name)}`)) rewrite(store, line);
    return;
  }
  inputs.relabel(inReason(old), inReason(name));
  // Only a flow meter's name is in InfluxDB's series.
  if (replaceIn(store, 'knowledge', 'body', `"tag":${quoted(old)}`, `"tag":${quoted(name)}`)) rewrite(store, null);
  db.sql('UPDATE reopened SET tag = ? WHERE tag = ?').run(name, old);
  store.tagIds.rename(old, name);
}

/** Gives what people did to a line, and its alarms, another key. */
export function rekeyLine(store: Store, old: string, key: string): void {
  if (old === key) return;
  store.db.sql('UPDATE acceptances SET line = ? WHERE line = ?').run(key, old);
  const [from, to] = [old, key].map((each) => conditionOf.line({ key: each }, '')) as [string, string];
  replaceIn(store, 'alarm_actions', 'condition', from, to);
  for (const alarm of store.alarms.between().filter(({ condition }) => condition.startsWith(from)))
    store.alarms.save({ ...alarm, condition: to + alarm.condition.slice(from.length) });
}

/** A stored balance stays good when only its tags' names have changed. */
export function refingerprint(store: Store, line: string, old: string, fresh: string): void {
  if (old !== fresh)
    store.inputs.rows.relabel(`[${quoted(line)},${quoted(old)},`, `[${quoted(line)},${quoted(fresh)},`);
}
