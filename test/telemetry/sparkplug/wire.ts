/** Sparkplug B payloads written byte by byte from the specification's field numbers, without a protobuf library. */
export const [INT8, INT16, INT32, INT64, UINT8, UINT16, UINT32, UINT64, FLOAT, DOUBLE] = [
  1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
];

function varint(number) {
  const bytes = [];
  let rest = BigInt.asUintN(64, BigInt(number));
  for (; rest > 127n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
  return [...bytes, Number(rest)];
}

const whole = (field, value) => (value === undefined ? [] : [...varint(field * 8), ...varint(value)]);
const nested = (field, bytes) =>
  bytes === undefined ? [] : [...varint(field * 8 + 2), ...varint(bytes.length), ...bytes];
const text = (field, value) => nested(field, value === undefined ? undefined : Buffer.from(value));
const real = (key, Type, value) => (value === undefined ? [] : [key, ...new Uint8Array(Type.of(value).buffer)]);

function properties({ quality, unit }) {
  if (quality !== undefined) return [...text(1, 'Quality'), ...nested(2, [...whole(1, INT32), ...whole(3, quality)])];
  return unit && [...text(1, 'engUnit'), ...nested(2, [...whole(1, 12), ...text(8, unit)])];
}

function metric(each) {
  return nested(2, [
    ...text(1, each.name),
    ...whole(2, each.alias),
    ...whole(3, each.timeMs),
    ...whole(4, each.type),
    ...whole(5, each.historical),
    ...whole(6, each.transient),
    ...whole(7, each.isNull),
    ...nested(9, properties(each)),
    ...whole(10, each.int),
    ...whole(11, each.long),
    ...real(12 * 8 + 5, Float32Array, each.float),
    ...real(13 * 8 + 1, Float64Array, each.double),
    ...whole(14, each.boolean),
    ...text(15, each.string),
    ...nested(17, each.dataset),
    ...nested(18, each.members?.flatMap(metric)),
  ]);
}

export function encode({ timeMs, seq, metrics = [] }) {
  return Buffer.from([...whole(1, timeMs), ...metrics.flatMap(metric), ...whole(3, seq)]);
}

/** As Eclipse Tahu wraps a payload that it has compressed. */
export function wrap(body, algorithm) {
  const named = algorithm ? metric({ name: 'algorithm', type: 12, string: algorithm }) : [];
  return Buffer.from([...named, ...text(4, 'SPBV1.0_COMPRESSED'), ...nested(5, body)]);
}

/** An edge node of the group "Utilities" that counts its messages. A type is such as `NDATA` or `DDATA/PLC1`. */
export function edgeNode(publish, name = 'Boilerhouse') {
  const node = {
    seq: 0,
    send(what, metrics, more) {
      const [type, device] = what.split('/');
      if (type === 'NBIRTH') node.seq = 0;
      const seq = type === 'NDEATH' ? undefined : node.seq++ % 256;
      const topic = ['spBv1.0/Utilities', type, name, device].filter(Boolean).join('/');
      return publish(topic, encode({ timeMs: Date.now(), seq, metrics, ...more }), { qos: 0 });
    },
  };
  return node;
}
