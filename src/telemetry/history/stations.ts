/** Notices a file that holds several stations' readings under one heading, which would overwrite each other. */
import { InputError } from '../../base/errors.js';
import type { Span } from '../../base/time.js';
import type { Column } from '../../tables/header.js';
import { nameKey } from '../../tables/names.js';
import { quoted, type Row } from '../../tables/row.js';
import { cellOf } from '../../tables/table.js';

const STATION =
  /^(wmo|icao|nws)?(station|stn|site|location|logger|device|host|plant|serial|standort|poste|estaci[oó]n|stazione|станция)(id|name|no|nr|number|code|abbr|#)?$|^(stationsid|icao|wban(no)?|wmo|stid|numposte)$/;
/** Of the file's values, so many are remembered: all those of some times, which are drawn from the whole file. */
const SAMPLE_SIZE = 20_000;
/** Fewer clashes than this share of the sample are corrections, of which the later one counts. */
const CLASH_SHARE = 0.25;
const NAMES_KEPT = 1000;
/** Stands for the sheet of a workbook among the headings. */
const SHEET = '\nsheet';

/** What a row holds beside its times and values, by heading. */
type Labels = Map<string, string>;

interface Seen {
  draw: number;
  value: number;
  labels: Labels;
  other?: Labels;
}

/** Takes a row's time, and then each of its good values. Undefined for a row that is of no interest. */
export type RowWatch = (row: Row, timeMs: number) => ((tag: string, value: number) => void) | undefined;

export class StationFinder {
  readonly #sample = new Map<string, Seen>();
  /** Times whose draw is lower are in the sample. */
  #limit = 2 ** 32;
  /** Under a heading such as Station: when each name gave each tag, by heading, tag and name. */
  readonly #spans = new Map<string, Map<string, Map<string, Span>>>();

  /** `unused` are the table's columns that have no role. */
  watch(sheet: string, unused: readonly Column[]): RowWatch {
    const named = unused.filter(({ name }) => STATION.test(nameKey(name)));
    return (row, timeMs) => {
      const draw = Math.imul(timeMs / 1000, 0x9e3779b1) >>> 0;
      if (draw >= this.#limit && named.length === 0) return undefined;
      let labels: Labels | undefined;
      return (tag, value) => {
        for (const column of named) this.#extend(column.heading, tag, cellOf(row, column), timeMs);
        if (draw >= this.#limit) return;
        labels ??= new Map([...unused.map((each) => [each.heading, copy(cellOf(row, each))] as const), [SHEET, sheet]]);
        this.#remember(`${timeMs} ${tag}`, { draw, value, labels });
      };
    };
  }

  /** Throws if a column, or the sheet, tells apart readings that would be taken as one tag's. */
  check(file: string): void {
    const [heading, names] = this.#overlapping() ?? this.#clashing() ?? [];
    if (heading === undefined || !names) return;
    if (heading === SHEET)
      throw new InputError(
        `${names.slice(0, 2).join(' and ')} give different values for the same tags and times. Choose one with --sheet.`,
      );
    const shown = `${names.slice(0, 5).map(quoted).join(', ')}${names.length > 5 ? ' and others' : ''}`;
    throw new InputError(
      `${file} has several series for one tag, which ${quoted(heading)} tells apart: ${shown}. Choose one, as in --where ${quoted(`${heading}=${names[0]}`)}.`,
    );
  }

  #extend(heading: string, tag: string, name: string, timeMs: number): void {
    const spans = entryOf(entryOf(this.#spans, heading), tag);
    const span = spans.get(name);
    if (span) Object.assign(span, { startMs: Math.min(span.startMs, timeMs), endMs: Math.max(span.endMs, timeMs) });
    else if (name !== '' && spans.size < NAMES_KEPT) spans.set(copy(name), { startMs: timeMs, endMs: timeMs });
  }

  #remember(key: string, seen: Seen): void {
    const first = this.#sample.get(key);
    if (!first) this.#sample.set(key, seen);
    else if (first.value !== seen.value) first.other ??= seen.labels;
    while (this.#sample.size > SAMPLE_SIZE) {
      this.#limit = Math.floor(this.#limit / 2);
      for (const [each, { draw }] of this.#sample) if (draw >= this.#limit) this.#sample.delete(each);
    }
  }

  /** Stations need not report at the same times. One that follows another, as a new logger does, is the same series. */
  #overlapping(): [string, string[]] | undefined {
    for (const [heading, tags] of this.#spans) {
      for (const spans of tags.values()) {
        const inTurn = [...spans.values()].sort((a, b) => a.startMs - b.startMs);
        if (inTurn.some(({ startMs }, at) => startMs <= (inTurn[at - 1]?.endMs ?? Number.NaN)))
          return [heading, [...spans.keys()]];
      }
    }
    return undefined;
  }

  /** Under any heading, a station's name differs at every clash and comes again. A record's number never comes again. */
  #clashing(): [string, string[]] | undefined {
    const clashes = [...this.#sample.values()].filter(({ other }) => other);
    if (clashes.length < CLASH_SHARE * this.#sample.size) return undefined;
    const rows = [...new Map(clashes.map(({ labels, other }) => [labels, other as Labels]))];
    const candidates = [...(rows[0]?.[0].keys() ?? [])].flatMap((heading): [string, string[]][] => {
      const pairs = rows.map((pair) => pair.map((labels) => labels.get(heading) ?? ''));
      const names = [...new Set(pairs.flat())];
      return pairs.every(([a, b]) => a !== b) && names.length <= rows.length ? [[heading, names]] : [];
    });
    return candidates.sort(([, a], [, b]) => a.length - b.length)[0];
  }
}

function entryOf<T>(map: Map<string, Map<string, T>>, key: string): Map<string, T> {
  if (!map.has(key)) map.set(key, new Map());
  return map.get(key) as Map<string, T>;
}

/** A slice would keep its whole piece of the file in memory. */
function copy(cell: string): string {
  return [...cell.slice(0, 100)].join('');
}
