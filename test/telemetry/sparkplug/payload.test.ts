import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Unusable } from '../../../src/telemetry/mqtt/payload.js';
import { EdgeNode } from '../../../src/telemetry/sparkplug/edge-node.js';
import { decodePayload, numberIn, rebirthRequest } from '../../../src/telemetry/sparkplug/payload.js';
import { Sequence } from '../../../src/telemetry/sparkplug/sequence.js';
import { DOUBLE, encode, FLOAT, INT8, INT16, INT32, INT64, UINT8, UINT16, UINT32, UINT64 } from './wire.js';

const read = (metric, type) => numberIn(decodePayload(encode({ metrics: [metric] })).metrics[0], type);

it.each([
  [{ int: 0xfffffff6 }, INT16, -10],
  [{ int: 0xfff6 }, INT16, -10],
  [{ int: -10 }, INT16, -10],
  [{ int: 0xe9 }, INT8, -23],
  [{ int: 0xffffffff }, UINT32, 4_294_967_295],
  [{ long: 0xffffffff }, UINT32, 4_294_967_295],
  [{ long: -5 }, INT64, -5],
  [{ long: 5_000_000_000 }, UINT64, 5_000_000_000],
  [{ int: 0 }, INT32, 0],
  [{ double: 0 }, DOUBLE, 0],
  [{ float: 12.5 }, undefined, 12.5],
  [{ boolean: false }, 11, 0],
  [{ string: '12.5' }, 12, 12.5],
  [{ double: 250, quality: 192 }, DOUBLE, 250],
  [{ double: 250, quality: 0 }, DOUBLE, Number.NaN],
  [{ double: 250, quality: 500 }, DOUBLE, Number.NaN],
  [{ isNull: true }, FLOAT, Number.NaN],
  [{ int: 0xfff6 }, undefined, undefined],
  [{ dataset: [] }, 16, undefined],
  [{}, DOUBLE, undefined],
])('reads %j of datatype %s as %s', (metric, type, expected) => expect(read(metric, type)).toBe(expected));

it('reads any integer of any width, sign-extended or not', () => {
  const widths = fc.constantFrom([INT8, UINT8, 8], [INT16, UINT16, 16], [INT32, UINT32, 32]);
  fc.assert(
    fc.property(widths, fc.nat(), ([signed, unsigned, bits], seed) => {
      const magnitude = (seed % 2 ** (bits - 1)) + 1;
      expect(read({ int: 2 ** bits - magnitude }, signed)).toBe(-magnitude);
      expect(read({ int: 2 ** 32 - magnitude }, signed)).toBe(-magnitude);
      expect(read({ int: 2 ** bits - magnitude }, unsigned)).toBe(2 ** bits - magnitude);
    }),
  );
});

it('survives any bytes, and any damage to a real payload', () => {
  const real = encode({
    timeMs: 1.7e12,
    seq: 0,
    metrics: [
      { name: 'T', alias: 1, type: INT16, int: 5, quality: 192 },
      { name: 'U', members: [{ name: 'V', double: 1 }] },
    ],
  });
  const damaged = fc
    .tuple(fc.nat(real.length - 1), fc.nat(255))
    .map(([at, byte]) => Uint8Array.from(real).with(at, byte));
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array(), damaged), (bytes) => {
      const payload = decodePayload(bytes);
      if (payload instanceof Unusable) return payload.why.includes('not Sparkplug B');
      const values = [];
      new EdgeNode({ value: (each) => values.push(each), lost() {}, needsBirth() {} }).take({
        type: 'NBIRTH',
        device: '',
        payload,
        receivedMs: 1.7e12,
      });
      return values.every(
        ({ timeMs, value }) => Number.isFinite(timeMs) && Math.abs(value ?? 0) !== Number.POSITIVE_INFINITY,
      );
    }),
    { numRuns: 1000 },
  );
});

it('refuses a payload beyond the limits', () => {
  const nest = (depth) => (depth === 0 ? { name: 'x', double: 1 } : { name: 'x', members: [nest(depth - 1)] });
  expect(decodePayload(encode({ metrics: [nest(32)] })).metrics).toHaveLength(1);
  expect(decodePayload(encode({ metrics: [nest(33)] })).why).toContain('32 levels');
  expect(decodePayload(encode({ metrics: [nest(500)] }))).toBeInstanceOf(Unusable);
  expect(decodePayload(Buffer.alloc(16 * 2 ** 20 + 1)).why).toContain('16 MiB');
});

it('writes a rebirth request as the specification has it', () => {
  const timeMs = 1_700_000_000_000;
  expect(rebirthRequest(timeMs)).toEqual(
    encode({ timeMs, metrics: [{ name: 'Node Control/Rebirth', timeMs, type: 11, boolean: true }] }),
  );
});

it('restores the order of any shuffled run of messages, across the wrap from 255 to 0', () => {
  const indexes = Array.from({ length: 20 }, (_, index) => index);
  fc.assert(
    fc.property(fc.integer({ min: 230, max: 255 }), fc.shuffledSubarray(indexes, { minLength: 20 }), (start, order) => {
      const sequence = new Sequence();
      sequence.restart(start);
      expect(order.flatMap((index) => sequence.accept((start + 1 + index) % 256, index, 0))).toEqual(indexes);
      expect(sequence.overdue(60_000)).toBeUndefined();
    }),
  );
});
