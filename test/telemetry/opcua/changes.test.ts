import fc from 'fast-check';
import {
  BinaryStream,
  coerceStatusCode,
  DataChangeNotification,
  DataType,
  NotificationMessage,
  VariantArrayType,
} from 'node-opcua';
import { expect, it } from 'vitest';
import { changesOf } from '../../../src/telemetry/opcua/changes.js';

const scalar = (type, values) =>
  values.map((value) => ({ variant: { dataType: DataType[type], value }, number: value }));
const variants = fc.oneof(
  scalar('Double', fc.double()),
  scalar('Float', fc.float()),
  scalar('Int16', fc.integer({ min: -32_768, max: 32_767 })),
  scalar('UInt32', fc.integer({ min: 0, max: 2 ** 32 - 1 })),
  fc.constantFrom(
    { variant: { dataType: DataType.String, value: 'pump' } },
    { variant: { dataType: DataType.Double, arrayType: VariantArrayType.Array, value: [1, 2] } },
    { variant: { dataType: DataType.Null } },
  ),
);
const times = fc.option(fc.integer({ min: 1e12, max: 4e12 }));
const items = fc.array(
  fc.record({
    handle: fc.nat(),
    given: variants,
    status: fc.constantFrom(0, 0xc0, 0x40900000, 0x808c0000),
    sourceMs: times,
    serverMs: times,
    picoseconds: fc.constantFrom(0, 50_000),
  }),
);

/** By the library's encoder. */
function encode(sent) {
  const monitoredItems = sent.map(({ handle, given, status, sourceMs, serverMs, picoseconds }) => ({
    clientHandle: handle,
    value: {
      value: given.variant,
      statusCode: coerceStatusCode(status),
      sourceTimestamp: sourceMs && new Date(sourceMs),
      serverTimestamp: serverMs && new Date(serverMs),
      sourcePicoseconds: picoseconds,
      serverPicoseconds: picoseconds,
    },
  }));
  const message = new NotificationMessage({
    notificationData: [0, 1].map(() => new DataChangeNotification({ monitoredItems })),
  });
  const stream = new BinaryStream(message.binaryStoreSize());
  message.encode(stream);
  return stream.buffer;
}

function decode(bytes) {
  const message = new NotificationMessage();
  message.decode(new BinaryStream(bytes));
  return message.notificationData.map(changesOf);
}

it('reads whatever the library encodes', () => {
  fc.assert(
    fc.property(items, (sent) => {
      const expected = sent.map(({ handle, given, status, sourceMs, serverMs }) => ({
        handle,
        status,
        value: given.number ?? Number.NaN,
        refusal: 'number' in given ? undefined : expect.stringContaining('not a single number'),
        sourceMs: sourceMs ?? 0,
        serverMs: serverMs ?? 0,
      }));
      expect(decode(encode(sent))).toEqual([expected, expected]);
    }),
  );
});

it('refuses a notification that claims more values than it holds', () => {
  const bytes = encode([]);
  // Sequence number, time and count of notifications; then the first one's type, encoding and length.
  bytes.writeInt32LE(2 ** 31 - 1, 4 + 8 + 4 + 4 + 1 + 4);
  expect(() => decode(bytes)).toThrow("can't be decoded");
});
