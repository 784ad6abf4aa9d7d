import { DataType, type DataValue, Variant, VariantArrayType } from 'node-opcua-client';
import type { Tag } from '../../plant/plant.js';
import { parsePath, plainKeys } from '../../plant/schema/field-path.js';
import { numberFrom } from '../common/numbers.js';
import { someOf } from '../common/wording.js';

/** The top two bits give the severity. The library's `isGood()` would refuse Good codes that carry other bits. */
export function isGood(status: { value: number }): boolean {
  return status.value >>> 30 === 0;
}

export function isBad(status: { value: number }): boolean {
  return status.value >>> 31 === 1;
}

interface Structure {
  schema: {
    fields: { name: string; originalName: string; fieldType: string; isArray?: boolean }[];
    getBaseSchema(): Structure['schema'] | null;
  };
  [member: string]: unknown;
}

function fieldsOf(schema: Structure['schema'] | null): Structure['schema']['fields'] {
  return schema ? [...fieldsOf(schema.getBaseSchema()), ...schema.fields] : [];
}

/** A number, or lists and maps of them. The library has a 64-bit integer as two words, so only the type tells it from a list. */
function plain(value: unknown, type: string, isArray: boolean): unknown {
  if (value === null || value === undefined) return undefined;
  if (isArray) return Array.from(value as unknown[], (each) => plain(each, type, false));
  if (type === 'Int64' || type === 'UInt64') {
    const [high, low] = value as [number, number];
    return (type === 'Int64' ? high | 0 : high >>> 0) * 2 ** 32 + (low >>> 0);
  }
  if (value instanceof Variant) return contentOf(value);
  if (typeof value !== 'object') return typeof value === 'number' ? value : numberFrom(value);
  const structure = value as Structure;
  if (!structure.schema?.fields) return undefined;
  return new Map(
    fieldsOf(structure.schema).map((field) => [
      field.originalName,
      plain(structure[field.name], field.fieldType, field.isArray === true),
    ]),
  );
}

function inRows(flat: unknown[], [rows = 0, ...inner]: readonly number[]): unknown[] {
  if (inner.length === 0 || rows > flat.length) return flat;
  const size = flat.length / rows;
  return Array.from({ length: rows }, (_, row) => inRows(flat.slice(row * size, (row + 1) * size), inner));
}

function contentOf({ value, dataType, arrayType, dimensions }: Variant): unknown {
  const content = plain(value, DataType[dataType], arrayType !== VariantArrayType.Scalar);
  return Array.isArray(content) && dimensions ? inRows(content, dimensions) : content;
}

function membersOf(content: unknown): [string, unknown][] {
  if (Array.isArray(content)) return Object.entries(content);
  return content instanceof Map ? [...content] : [];
}

/** Every number in a variant, with the keys that lead to it. */
export function numbersIn(variant: Variant): { keys: string[]; value: number }[] {
  const within = (content: unknown, keys: string[]): { keys: string[]; value: number }[] =>
    typeof content === 'number'
      ? [{ keys, value: content }]
      : membersOf(content).flatMap(([key, each]) => within(each, [...keys, key]));
  return within(contentOf(variant), []);
}

/** The keys of a tag's `field`. */
export const memberOf = ({ field }: Tag): string[] => plainKeys(parsePath(field ?? '')) ?? [];

/** Many tags may read members of one value. */
const contents = new WeakMap<Variant, unknown>();

/** Undefined unless the variant, or the given member of it, is a single number. */
export function numberOf(variant: Variant, member: readonly string[]): number | undefined {
  if (member.length === 0 && typeof variant.value === 'number') return variant.value;
  if (!contents.has(variant)) contents.set(variant, contentOf(variant));
  let content = contents.get(variant);
  for (const key of member)
    content = content instanceof Map ? content.get(key) : Array.isArray(content) ? content[Number(key)] : undefined;
  return typeof content === 'number' ? content : undefined;
}

/** NaN unless it is a Good number. */
export function usableValue(data: DataValue, member: readonly string[]): number {
  return isGood(data.statusCode) ? (numberOf(data.value, member) ?? Number.NaN) : Number.NaN;
}

export function notANumber(variant: Variant, member: readonly string[]): string {
  const { arrayType, dataType } = variant;
  const holds = `the node holds ${arrayType === VariantArrayType.Scalar ? 'a value of type' : 'an array of'} ${DataType[dataType]}`;
  const fields = numbersIn(variant).flatMap(({ keys }) => (keys.length > 0 ? [keys.join('.')] : []));
  if (member.length === 0)
    return `${holds}, not a single number${fields.length > 0 ? `; pick one with "field": ${someOf(fields)}` : ''}`;
  return `${holds}, with no number at "${member.join('.')}"${fields.length > 0 ? `; it has ${someOf(fields)}` : ''}`;
}

/** A missing time arrives as null, or as the year 1601. */
export function timeOf(date: Date | null | undefined): number | undefined {
  const timeMs = date?.getTime() ?? 0;
  return timeMs > 0 ? timeMs : undefined;
}
