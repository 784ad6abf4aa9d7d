import { DataType, type DataValue, type Variant, VariantArrayType } from 'node-opcua-client';
import { numberFrom } from '../common/numbers.js';

/** The top two bits give the severity. The library's `isGood()` would refuse Good codes that carry other bits. */
export function isGood(status: { value: number }): boolean {
  return status.value >>> 30 === 0;
}

export function isBad(status: { value: number }): boolean {
  return status.value >>> 31 === 1;
}

/** Undefined unless the variant holds a single number. */
export function numberOf({ arrayType, dataType, value }: Variant): number | undefined {
  if (arrayType !== VariantArrayType.Scalar) return undefined;
  if (dataType === DataType.Int64 || dataType === DataType.UInt64) {
    const [high, low] = value as [number, number];
    return (dataType === DataType.Int64 ? high | 0 : high >>> 0) * 2 ** 32 + (low >>> 0);
  }
  return typeof value === 'number' ? value : numberFrom(value);
}

/** NaN unless it is a Good number. */
export function usableValue(data: DataValue): number {
  return isGood(data.statusCode) ? (numberOf(data.value) ?? Number.NaN) : Number.NaN;
}

export function notANumber({ arrayType, dataType }: Variant): string {
  const isArray = arrayType !== VariantArrayType.Scalar;
  return `the node holds ${isArray ? 'an array of' : 'a value of type'} ${DataType[dataType]}, not a single number`;
}

/** A missing time arrives as null, or as the year 1601. */
export function timeOf(date: Date | null | undefined): number | undefined {
  const timeMs = date?.getTime() ?? 0;
  return timeMs > 0 ? timeMs : undefined;
}
