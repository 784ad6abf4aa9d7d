/**
 * Sparkplug B payloads. The value stays raw until its datatype is known, because data messages should leave that out.
 * The schema holds only the fields of the specification's that we read; protobuf skips the others.
 */
import protobuf from 'protobufjs';
import { messageOf } from '../../base/errors.js';
import { numberFrom } from '../common/numbers.js';
import { unzip } from '../common/unzip.js';
import { MAX_NESTING, Unusable } from '../mqtt/payload.js';

/** A birth lists all of a node's metrics in one message. */
const MAX_SPARKPLUG_BYTES = 16 * 1024 * 1024;

const PAYLOAD = protobuf
  .parse(`syntax = "proto2";
    message Payload {
      optional uint64 timestamp = 1; repeated Metric metrics = 2; optional uint64 seq = 3;
      optional string uuid = 4; optional bytes body = 5;
    }
    message Metric {
      optional string name = 1; optional uint64 alias = 2; optional uint64 timestamp = 3; optional uint32 datatype = 4;
      optional bool is_historical = 5; optional bool is_transient = 6; optional bool is_null = 7;
      optional Properties properties = 9;
      optional uint32 int_value = 10; optional uint64 long_value = 11; optional float float_value = 12;
      optional double double_value = 13; optional bool boolean_value = 14; optional string string_value = 15;
      optional Template template_value = 18;
    }
    message Template { repeated Metric metrics = 2; optional bool is_definition = 5; }
    message Properties { repeated string keys = 1; repeated Property values = 2; }
    message Property { optional uint32 int_value = 3; optional uint64 long_value = 4; optional string string_value = 8; }`)
  .root.lookupType('Payload');

/** Such a payload has the real one in its body. */
const COMPRESSED = 'SPBV1.0_COMPRESSED';
const BOOLEAN = 11;
const GOOD_QUALITY = 192;
/** Int8 to Int64, then UInt8 to UInt64. */
const INTEGER_BITS = [undefined, 8, 16, 32, 64, 8, 16, 32, 64];
const LAST_SIGNED = 4;

interface RawValue {
  intValue?: number;
  /** 64-bit fields are decimal text. */
  longValue?: string;
  floatValue?: number;
  doubleValue?: number;
  booleanValue?: boolean;
  stringValue?: string;
}

export interface Metric extends RawValue {
  name?: string;
  alias?: string;
  timestamp?: string;
  datatype?: number;
  isHistorical?: boolean;
  isTransient?: boolean;
  isNull?: boolean;
  properties?: { keys?: string[]; values?: RawValue[] };
  templateValue?: { metrics?: Metric[]; isDefinition?: boolean };
}

export interface Payload {
  timeMs: number | undefined;
  seq: number | undefined;
  metrics: Metric[];
}

function nestsTooDeep(metrics: readonly Metric[], depth: number): boolean {
  return (
    depth > MAX_NESTING ||
    metrics.some(({ templateValue }) => templateValue && nestsTooDeep(templateValue.metrics ?? [], depth + 2))
  );
}

function fieldsOf(bytes: Uint8Array): {
  timestamp?: string;
  seq?: string;
  metrics?: Metric[];
  uuid?: string;
  body?: Uint8Array;
} {
  return PAYLOAD.toObject(PAYLOAD.decode(bytes), { longs: String });
}

export function decodePayload(bytes: Uint8Array): Payload | Unusable {
  if (bytes.length > MAX_SPARKPLUG_BYTES)
    return new Unusable(`the payload has ${bytes.length} bytes; the limit is 16 MiB`);
  try {
    const outer = fieldsOf(bytes);
    const packed = outer.uuid === COMPRESSED && outer.body;
    const {
      timestamp = outer.timestamp,
      seq = outer.seq,
      metrics = [],
    } = packed ? fieldsOf(unzip(packed, MAX_SPARKPLUG_BYTES)) : outer;
    if (nestsTooDeep(metrics, 0)) return new Unusable(`its templates nest more than ${MAX_NESTING / 2} levels deep`);
    return { timeMs: Number(timestamp) || undefined, seq: seq === undefined ? undefined : Number(seq) % 256, metrics };
  } catch (error) {
    return new Unusable(`the payload is not Sparkplug B that can be read (${messageOf(error)})`);
  }
}

export function rebirthRequest(nowMs: number): Buffer {
  const metric = { name: 'Node Control/Rebirth', timestamp: nowMs, datatype: BOOLEAN, booleanValue: true };
  return Buffer.from(PAYLOAD.encode({ timestamp: nowMs, metrics: [metric] }).finish());
}

export function propertyOf({ properties }: Metric, key: string): number | string | undefined {
  const value =
    properties?.values?.[properties.keys?.findIndex((each) => each.toLowerCase() === key.toLowerCase()) ?? -1];
  return value?.intValue ?? value?.stringValue ?? numberFrom(value?.longValue);
}

/** Signed integers ride in unsigned fields, sign-extended or not, so they are cut to their width first. */
function integerOf(raw: number | string, datatype: number | undefined): number | undefined {
  const bits = INTEGER_BITS[datatype ?? 0];
  if (!bits || datatype === undefined) return undefined;
  if (datatype > LAST_SIGNED) return Number(BigInt.asUintN(bits, BigInt(raw)));
  return Number(BigInt.asIntN(typeof raw === 'number' ? Math.min(bits, 32) : bits, BigInt(raw)));
}

/** NaN when the metric is null or not of good quality; undefined when it is no number. */
export function numberIn(metric: Metric, datatype: number | undefined): number | undefined {
  if (metric.isNull || Number(propertyOf(metric, 'Quality') ?? GOOD_QUALITY) !== GOOD_QUALITY) return Number.NaN;
  const integer = metric.intValue ?? metric.longValue;
  if (integer !== undefined) return integerOf(integer, datatype);
  const real = metric.doubleValue ?? metric.floatValue;
  if (real !== undefined) return Number.isFinite(real) ? real : Number.NaN;
  return numberFrom(metric.booleanValue ?? metric.stringValue);
}
