/** Migration 009: moves inputs, windows and hours into rows and packs them, with every number as it was. */

import { ALL_TIME, DAY_MS, HOUR_MS, type Span } from '../base/time.js';
import { finish } from '../base/work.js';
import type { Hour } from '../monitor/hours/hour.js';
import type { Basis } from '../monitor/windows/line-window.js';
import type { Part } from './block.js';
import type { Db } from './database.js';
import { ROWS } from './migrations/009-rows.js';
import {
  balancePart,
  hourParts,
  sectionPart,
  tagPart,
  type WindowColumn,
  type WindowLabel,
  windowPart,
} from './row-parts.js';
import { type RowKind, Rows } from './rows.js';

type Known = number | null;
type OldInputs = { tags: Buffer; balances: string };
type OldBalance = [string, string, number, boolean, string[], [number, Known?, Known?, Known?][]];
type OldWindow = Omit<WindowLabel, 'reasons'> & Record<WindowColumn, Known> & { reasons: string; sections: string };
type OldSection = [string, Known?, Known?, (Basis | null)?, Known?, Known?, Known?, Known?];

/** Per tag: id (uint32), flags (uint8), mean (float64), then coverage, min, max, last and up to two more (float32). */
function tagParts(bytes: Buffer): Part[] {
  const parts: Part[] = [];
  for (let at = 0; at < bytes.length; ) {
    const flags = bytes.readUInt8(at + 4);
    const float = (index: number): number => bytes.readFloatLE(at + 13 + 4 * index);
    const more = flags & 8 ? 2 : flags & 16 ? 1 : 0;
    parts.push(
      tagPart(bytes.readUInt32LE(at), {
        coverage: float(0),
        mean: bytes.readDoubleLE(at + 5),
        min: float(1),
        max: float(2),
        last: float(3),
        fresh: (flags & 1) !== 0,
        bad: (flags & 2) !== 0,
        impossible: (flags & 4) !== 0,
        axial: more === 2 ? [float(4), float(5)] : null,
        resolution: more === 1 ? float(4) : undefined,
      }),
    );
    at += 29 + 4 * more;
  }
  return parts;
}

function ofInputs({ tags, balances }: OldInputs): Part[] {
  const ofBalance = ([line, fingerprint, coverage, outOfService, reasons, lists]: OldBalance): Part => {
    const streams = lists.map(([powerW, flowKgPerS = null, pressurePa = null, temperatureK = null]) => ({
      powerW,
      flowKgPerS,
      pressurePa,
      temperatureK,
    }));
    return balancePart(line, { fingerprint, coverage, outOfService, reasons, streams });
  };
  return [...tagParts(tags), ...(JSON.parse(balances) as OldBalance[]).map(ofBalance)];
}

function ofSection(values: OldSection): Part {
  const [id, lossW = null, surfaceC = null, basis = null, baselineW = null, ...rest] = values;
  const [resistanceMKPerW = null, fluidC = null, windAngleFactor = null] = rest;
  return sectionPart({ id, lossW, surfaceC, basis, baselineW, resistanceMKPerW, fluidC, windAngleFactor });
}

function ofWindow(old: OldWindow): Part[] {
  const label = { quality: old.quality, reasons: JSON.parse(old.reasons) as string[], fit: old.fit };
  return [windowPart(label, (key) => old[key]), ...(JSON.parse(old.sections) as OldSection[]).map(ofSection)];
}

/** `query` gives a page of old rows from after `@series` and `@startMs` on, in that order. */
function move<Old>(db: Db, kind: RowKind, query: string, partsOf: (old: Old) => Part[]): void {
  const rows = new Rows(db, kind);
  const page = db.sql<Old & Span & { series: string }>(query);
  let last = { series: '', startMs: ALL_TIME.startMs };
  for (let olds = page.all(last); olds.length > 0; olds = page.all(last))
    for (const old of olds) {
      const { series, startMs, endMs } = old;
      if (series !== last.series || Math.floor(startMs / DAY_MS) > Math.floor(last.startMs / DAY_MS))
        finish(rows.packing(ALL_TIME.endMs));
      rows.save(series, { startMs, endMs, parts: partsOf(old) });
      last = { series, startMs };
    }
  finish(rows.packing(ALL_TIME.endMs));
}

export function intoRows(db: Db): void {
  const ofLines = 'WHERE (old.line, old.startMs) > (@series, @startMs) ORDER BY old.line, old.startMs LIMIT 200';
  db.connection.exec(ROWS);
  move(
    db,
    'inputs',
    "SELECT 'site' AS series, * FROM inputs WHERE startMs > @startMs ORDER BY startMs LIMIT 20",
    ofInputs,
  );
  move(
    db,
    'windows',
    `SELECT old.line AS series, old.*, ifnull(sections, '[]') AS sections
     FROM windows old LEFT JOIN window_sections USING (startMs, line) ${ofLines}`,
    ofWindow,
  );
  move<{ body: string }>(
    db,
    'hours',
    `SELECT line AS series, startMs, startMs + ${HOUR_MS} AS endMs, body FROM hours old ${ofLines}`,
    ({ body }) => hourParts(JSON.parse(body) as Hour),
  );
  db.connection.exec('DROP TABLE inputs; DROP TABLE windows; DROP TABLE window_sections; DROP TABLE hours');
}
