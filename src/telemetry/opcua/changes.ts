/**
 * Reads DataChangeNotifications straight from their bytes (OPC UA Part 6, 5.2.2.17). The library would build half a dozen
 * objects for each value, which costs more than all that we then do with it. It still decodes the unusual variants.
 */
import { DataChangeNotification, DataType, Variant } from 'node-opcua-client';
import { notANumber, numberOf } from './values.js';

type Stream = Parameters<DataChangeNotification['decode']>[0];

export interface Change {
  handle: number;
  status: number;
  /** NaN when there is no number, and then `refusal` says why. */
  value: number;
  refusal: string | undefined;
  /** 0 or less when absent. */
  sourceMs: number;
  serverMs: number;
}

const HAS = { value: 1, status: 2, sourceTime: 4, serverTime: 8, sourcePicoseconds: 16, serverPicoseconds: 32 };
const MS_FROM_1601_TO_1970 = 11_644_473_600_000;

const decoded = new WeakMap<object, Change[]>();

/** The count of 100 ns is too large for a double, so its high word is split: 2³² = 429 496 × 10 000 + 7296. */
function timeAt(view: DataView, at: number): number {
  const high = view.getInt32(at + 4, true);
  return high * 429_496 + Math.floor((high * 7296 + view.getUint32(at, true)) / 10_000) - MS_FROM_1601_TO_1970;
}

/** Returns where the variant ends. */
function readVariant(stream: Stream, view: DataView, at: number, change: Change): number {
  const type = view.getUint8(at);
  if (type === DataType.Double) {
    change.value = view.getFloat64(at + 1, true);
    return at + 9;
  }
  if (type === DataType.Float) {
    change.value = view.getFloat32(at + 1, true);
    return at + 5;
  }
  const variant = new Variant();
  stream.length = at;
  variant.decode(stream);
  const value = numberOf(variant);
  if (value === undefined) change.refusal = notANumber(variant);
  else change.value = value;
  return stream.length;
}

function readChanges(stream: Stream): Change[] {
  const view = new DataView(stream.buffer.buffer, stream.buffer.byteOffset, stream.buffer.byteLength);
  // A notification always travels in an ExtensionObject, whose length comes just before it.
  const end = stream.length + view.getInt32(stream.length - 4, true);
  const changes: Change[] = [];
  let at = stream.length + 4;
  for (let left = view.getInt32(stream.length, true); left > 0; left--) {
    const change: Change = {
      handle: view.getUint32(at, true),
      status: 0,
      value: Number.NaN,
      refusal: undefined,
      sourceMs: 0,
      serverMs: 0,
    };
    const mask = view.getUint8(at + 4);
    at += 5;
    if (mask & HAS.value) at = readVariant(stream, view, at, change);
    else change.refusal = notANumber(new Variant());
    if (mask & HAS.status) change.status = view.getUint32(at, true);
    at += mask & HAS.status ? 4 : 0;
    if (mask & HAS.sourceTime) change.sourceMs = timeAt(view, at);
    at += (mask & HAS.sourceTime ? 8 : 0) + (mask & HAS.sourcePicoseconds ? 2 : 0);
    if (mask & HAS.serverTime) change.serverMs = timeAt(view, at);
    at += (mask & HAS.serverTime ? 8 : 0) + (mask & HAS.serverPicoseconds ? 2 : 0);
    if (at > end) throw new RangeError('a value runs past the end of its notification');
    changes.push(change);
  }
  stream.length = end;
  return changes;
}

// The library offers no other hook. It holds for every client in this process, and all of those are ours.
DataChangeNotification.prototype.decode = function (this: DataChangeNotification, stream: Stream): void {
  decoded.set(this, readChanges(stream));
};

/** Throws when the notification was damaged. The library only logs that, and its values would be lost unnoticed. */
export function changesOf(notification: DataChangeNotification): Change[] {
  const changes = decoded.get(notification);
  if (!changes) throw new Error("a message of the subscription can't be decoded");
  return changes;
}
