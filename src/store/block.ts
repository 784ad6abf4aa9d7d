/**
 * The two forms in which the record keeps rows of numbers: one row as it is, or a run of rows packed into a block.
 * Both are without loss, and both keep the labels as lines of text, in which a name can be replaced.
 */

import { crc32 } from 'node:zlib';
import { sumOf } from '../base/statistics.js';
import { BitReader, BitWriter } from './bits.js';
import { Column } from './column.js';

/** A row is a list of these: a line's totals and each of its sections, or each of a site's tags. */
export interface Part {
  /** All that is no number, on one line. */
  label: string;
  /** NaN is unknown. */
  numbers: number[];
}

export interface Stored {
  labels: string;
  data: Buffer;
}

export const storedNumber = (value: number | null | undefined): number => (value ?? Number.NaN) + 0;

export function numberIn(numbers: readonly number[], index: number): number | null {
  const value = numbers[index] ?? Number.NaN;
  return Number.isNaN(value) ? null : value;
}

/** For each part, little-endian: how many numbers it has (uint32), and the numbers (float64). */
export function storeRow(parts: readonly Part[]): Stored {
  let size = 0;
  for (const { numbers } of parts) size += 4 + 8 * numbers.length;
  const data = Buffer.allocUnsafe(size);
  const view = new DataView(data.buffer, data.byteOffset, size);
  let at = 0;
  for (const { numbers } of parts) {
    view.setUint32(at, numbers.length, true);
    at += 4;
    for (let index = 0; index < numbers.length; index++, at += 8) view.setFloat64(at, numbers[index] as number, true);
  }
  return { labels: parts.map(({ label }) => label).join('\n'), data };
}

export function readRow({ labels, data }: Stored, mostParts = Number.POSITIVE_INFINITY): Part[] {
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  const parts: Part[] = [];
  let at = 0;
  for (const label of labels.split('\n')) {
    if (at === data.byteLength || parts.length === mostParts) break;
    const numbers: number[] = [];
    const count = view.getUint32(at, true);
    for (at += 4; numbers.length < count; at += 8) numbers.push(view.getFloat64(at, true));
    parts.push({ label, numbers });
  }
  return parts;
}

/** The parts of a block that have one label and length: in which rows they stand, at which place, and their numbers. */
interface Group {
  label: string;
  rows: number[];
  places: number[];
  lists: number[][];
  firstPlace: number;
}

function groupsIn(rows: readonly (readonly Part[])[]): Group[] {
  const byLabel = new Map<string, Group[]>();
  const all: Group[] = [];
  /** Most rows have their parts where the row before had them. */
  const byPlace: Group[] = [];
  rows.forEach((parts, row) => {
    parts.forEach(({ label, numbers }, place) => {
      const suits = (each: Group): boolean =>
        each.label === label && each.lists[0]?.length === numbers.length && each.rows.at(-1) !== row;
      let group = byPlace[place];
      if (!group || !suits(group)) group = byLabel.get(label)?.find(suits);
      if (!group) {
        group = { label, rows: [], places: [], lists: [], firstPlace: place };
        byLabel.set(label, [...(byLabel.get(label) ?? []), group]);
        all.push(group);
      }
      byPlace[place] = group;
      group.rows.push(row);
      group.places.push(place);
      group.lists.push(numbers);
      group.firstPlace = Math.min(group.firstPlace, place);
    });
  });
  return all.sort((a, b) => a.firstPlace - b.firstPlace);
}

function writeGroup(out: BitWriter, { rows, places, lists, firstPlace }: Group, rowCount: number): void {
  const width = lists[0]?.length ?? 0;
  out.writeSigned(firstPlace);
  out.writeSigned(width);
  out.write(+(rows.length < rowCount), 1);
  const members = new Set(rows.length < rowCount ? rows : []);
  if (members.size > 0) for (let row = 0; row < rowCount; row++) out.write(+members.has(row), 1);

  let values = Float64Array.from(places);
  let left = new Float64Array(lists.length);
  const fitted = [Column.fitting(values, left)];
  for (let at = 0; at < width; at++) {
    [left, values] = [values, left];
    for (let index = 0; index < lists.length; index++) values[index] = (lists[index] as number[])[at] as number;
    fitted.push(Column.fitting(values, left));
  }
  for (const { column } of fitted) column.writeHead(out);
  const stride = sumOf(fitted, ({ column }) => column.bits);
  const end = out.at + lists.length * stride;
  for (const each of fitted) each.column.write(out, each, stride);
  out.at = end;
}

/**
 * After a CRC-32 of the rest and the numbers of rows and groups comes each group, in the order of their first places: that place; how many numbers a part
 * has; unless it is in every row, a bit for each row; the columns' heads; and for each part its place and its numbers.
 */
export function packBlock(rows: readonly (readonly Part[])[]): Stored {
  const groups = groupsIn(rows);
  const out = new BitWriter();
  out.write(0, 32);
  out.writeSigned(rows.length);
  out.writeSigned(groups.length);
  for (const group of groups) writeGroup(out, group, rows.length);
  const data = out.bytes();
  data.writeUInt32LE(crc32(data.subarray(4)));
  return { labels: groups.map(({ label }) => label).join('\n'), data };
}

interface GroupHead {
  label: string;
  /** By row, which of the group's parts it has, or −1. Without it, every row has one. */
  indexes: number[] | undefined;
  ofPlace: Column;
  columns: Column[];
  /** Where the parts begin, and how long each is, in bits. */
  start: number;
  stride: number;
}

/** Reads any row of a block without unpacking the others. */
export class Block {
  readonly #source: BitReader;
  readonly #groups: GroupHead[] = [];
  readonly #mostParts: number;

  /** With `mostParts`, only so many of each row's first parts are read. */
  constructor({ labels, data }: Stored, mostParts = Number.POSITIVE_INFINITY) {
    const source = new BitReader(data);
    // SQLite checks only how its pages hang together, and any bits at all would read as numbers.
    if (source.read(32) !== crc32(data.subarray(4)))
      throw Object.assign(new Error('a block of numbers fails its checksum'), { code: 'SQLITE_CORRUPT' });
    const rowCount = source.readSigned();
    for (const label of labels.split('\n', source.readSigned())) {
      if (source.readSigned() >= mostParts) break;
      const width = source.readSigned();
      const indexes: number[] | undefined = source.read(1) ? [] : undefined;
      let count = indexes ? 0 : rowCount;
      while (indexes && indexes.length < rowCount) indexes.push(source.read(1) ? count++ : -1);
      const ofPlace = Column.readHead(source);
      const columns: Column[] = [];
      while (columns.length < width) columns.push(Column.readHead(source));
      const stride = columns.reduce((bits, column) => bits + column.bits, ofPlace.bits);
      this.#groups.push({ label, indexes, ofPlace, columns, start: source.at, stride });
      source.at += count * stride;
    }
    this.#source = source;
    this.#mostParts = mostParts;
  }

  row(row: number): Part[] {
    const source = this.#source;
    const parts: Part[] = [];
    for (const { label, indexes, ofPlace, columns, start, stride } of this.#groups) {
      const index = indexes ? (indexes[row] as number) : row;
      if (index < 0) continue;
      source.at = start + index * stride;
      const place = ofPlace.read(source, 0);
      if (place >= this.#mostParts) continue;
      const numbers: number[] = [];
      for (let at = 0, left = place; at < columns.length; at++) {
        left = (columns[at] as Column).read(source, left);
        numbers.push(left);
      }
      parts[place | 0] = { label, numbers };
    }
    return parts;
  }
}
