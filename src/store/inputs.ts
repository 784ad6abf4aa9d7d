import type { Span } from '../base/time.js';
import type { WindowInputs } from '../monitor/windows/inputs.js';
import type { BalanceIntegral } from '../monitor/windows/stream-integral.js';
import type { TagStats } from '../monitor/windows/tag-stats.js';
import type { Db } from './database.js';
import type { StateStore } from './state.js';
import type { TagIds } from './tag-ids.js';

interface Row extends Span {
  tags: Buffer;
  balances: string;
}

type PackedBalance = [
  line: string,
  fingerprint: string,
  coverage: number,
  outOfService: boolean,
  reasons: string[],
  streams: (number | null)[][],
];

const LIVE_FROM = 'live-from';

/** Per tag, little-endian: id (uint32), flags (uint8), mean (float64), then coverage, min, max, last (float32 each). */
const STATS_BYTES = 29;
const FLAG = { fresh: 1, bad: 2, impossible: 4, axial: 8, resolution: 16 };

function packTags(tags: ReadonlyMap<string, TagStats>, ids: TagIds): Buffer {
  const view = new DataView(new ArrayBuffer(tags.size * (STATS_BYTES + 8)));
  let at = 0;
  for (const [name, stats] of tags) {
    view.setUint32(at, ids.idOf(name), true);
    view.setUint8(
      at + 4,
      +stats.fresh * FLAG.fresh +
        +stats.bad * FLAG.bad +
        +stats.impossible * FLAG.impossible +
        (stats.axial ? FLAG.axial : stats.resolution ? FLAG.resolution : 0),
    );
    view.setFloat64(at + 5, stats.mean, true);
    view.setFloat32(at + 13, stats.coverage, true);
    view.setFloat32(at + 17, stats.min, true);
    view.setFloat32(at + 21, stats.max, true);
    view.setFloat32(at + 25, stats.last, true);
    at += STATS_BYTES;
    if (!stats.axial && stats.resolution) {
      view.setFloat32(at, stats.resolution, true);
      at += 4;
    }
    if (!stats.axial) continue;
    view.setFloat32(at, stats.axial[0], true);
    view.setFloat32(at + 4, stats.axial[1], true);
    at += 8;
  }
  return Buffer.from(view.buffer, 0, at);
}

function unpackTags(bytes: Buffer, ids: TagIds): Map<string, TagStats> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const tags = new Map<string, TagStats>();
  for (let at = 0; at < bytes.byteLength; ) {
    const flags = view.getUint8(at + 4);
    const axial = (flags & FLAG.axial) !== 0;
    const name = ids.nameOf(view.getUint32(at, true));
    // At a renaming, a tag may have samples under both its names.
    if (!((tags.get(name)?.coverage ?? -1) > view.getFloat32(at + 13, true)))
      tags.set(name, {
        coverage: view.getFloat32(at + 13, true),
        mean: view.getFloat64(at + 5, true),
        min: view.getFloat32(at + 17, true),
        max: view.getFloat32(at + 21, true),
        last: view.getFloat32(at + 25, true),
        fresh: (flags & FLAG.fresh) !== 0,
        bad: (flags & FLAG.bad) !== 0,
        impossible: (flags & FLAG.impossible) !== 0,
        axial: axial ? [view.getFloat32(at + STATS_BYTES, true), view.getFloat32(at + STATS_BYTES + 4, true)] : null,
        resolution: flags & FLAG.resolution ? view.getFloat32(at + STATS_BYTES, true) : undefined,
      });
    at += STATS_BYTES + (axial ? 8 : flags & FLAG.resolution ? 4 : 0);
  }
  return tags;
}

function packBalance([line, { fingerprint, coverage, outOfService, reasons, streams }]: [
  string,
  BalanceIntegral,
]): PackedBalance {
  return [
    line,
    fingerprint,
    coverage,
    outOfService,
    reasons,
    streams.map((s) => [s.powerW, s.flowKgPerS, s.pressurePa, s.temperatureK]),
  ];
}

function unpackBalance([line, fingerprint, coverage, outOfService, reasons, packed]: PackedBalance): [
  string,
  BalanceIntegral,
] {
  const streams = packed.map(([powerW, flowKgPerS = null, pressurePa = null, temperatureK = null]) => ({
    powerW: powerW as number,
    flowKgPerS,
    pressurePa,
    temperatureK,
  }));
  return [line, { fingerprint, coverage, outOfService, streams, reasons }];
}

/** Each window's inputs, kept for good. */
export class InputStore {
  readonly #db: Db;
  readonly #ids: TagIds;
  readonly #state: StateStore;

  constructor(db: Db, ids: TagIds, state: StateStore) {
    this.#state = state;
    this.#db = db;
    this.#ids = ids;
  }

  save({ startMs, endMs, tags, balances }: WindowInputs): void {
    this.#db
      .sql('INSERT OR REPLACE INTO inputs VALUES (?, ?, ?, ?)')
      .run(startMs, endMs, packTags(tags, this.#ids), JSON.stringify([...balances].map(packBalance)));
  }

  /** Windows before this moment were made from replayed files alone. */
  liveFromMs(): number {
    return this.#state.get<number>(LIVE_FROM) ?? Number.POSITIVE_INFINITY;
  }

  noteLive({ startMs }: Span): void {
    if (startMs < this.liveFromMs()) this.#state.set(LIVE_FROM, startMs);
  }

  remove({ startMs, endMs }: Span): void {
    this.#db.sql('DELETE FROM inputs WHERE startMs >= ? AND startMs < ?').run(startMs, endMs);
  }

  /** The window that holds a moment. */
  at(timeMs: number): WindowInputs | undefined {
    const row = this.#db.sql<Row>('SELECT * FROM inputs WHERE startMs <= ? ORDER BY startMs DESC LIMIT 1').get(timeMs);
    return row && row.endMs > timeMs ? this.#unpack(row) : undefined;
  }

  /** The windows that start in a span, oldest first. The record may be written to meanwhile. */
  *between({ startMs, endMs }: Span): Generator<WindowInputs> {
    const next = this.#db.sql<Row>('SELECT * FROM inputs WHERE startMs >= ? AND startMs < ? ORDER BY startMs LIMIT 1');
    for (let row = next.get(startMs, endMs); row; row = next.get(row.endMs, endMs)) yield this.#unpack(row);
  }

  /**
   * The window for a moment: the stored one, else a cell of the grid, cut short where it would overlap a stored one.
   * So a change of `window` never counts a second twice.
   */
  spanAt(timeMs: number, windowMs: number): Span {
    const before = this.#db
      .sql<Span>('SELECT startMs, endMs FROM inputs WHERE startMs <= ? ORDER BY startMs DESC LIMIT 1')
      .get(timeMs);
    if (before && before.endMs > timeMs) return before;
    const after = this.#db
      .sql<Span>('SELECT startMs, endMs FROM inputs WHERE startMs > ? ORDER BY startMs LIMIT 1')
      .get(timeMs);
    const cellMs = Math.floor(timeMs / windowMs) * windowMs;
    return {
      startMs: Math.max(cellMs, before?.endMs ?? cellMs),
      endMs: Math.min(cellMs + windowMs, after?.startMs ?? cellMs + windowMs),
    };
  }

  /** From the start of the first window to the end of the last. */
  extent(): Span | undefined {
    const first = this.#db.sql<Span>('SELECT startMs, endMs FROM inputs ORDER BY startMs LIMIT 1').get();
    const last = this.#db.sql<Span>('SELECT startMs, endMs FROM inputs ORDER BY startMs DESC LIMIT 1').get();
    return first && last && { startMs: first.startMs, endMs: last.endMs };
  }

  /** The end of the last window in which a sample came. Later ones hold only values that were held over. */
  freshUntilMs(): number | undefined {
    let endMs = this.extent()?.endMs;
    for (let last = this.at((endMs ?? 0) - 1); last; last = this.at(last.startMs - 1)) {
      if ([...last.tags.values()].some(({ fresh }) => fresh)) break;
      endMs = last.startMs;
    }
    return endMs;
  }

  #unpack({ startMs, endMs, tags, balances }: Row): WindowInputs {
    return {
      startMs,
      endMs,
      tags: unpackTags(tags, this.#ids),
      balances: new Map((JSON.parse(balances) as PackedBalance[]).map(unpackBalance)),
    };
  }
}
