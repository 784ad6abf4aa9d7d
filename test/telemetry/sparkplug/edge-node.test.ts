import { expect, it } from 'vitest';
import { EdgeNode } from '../../../src/telemetry/sparkplug/edge-node.js';

const NOON = Date.UTC(2026, 2, 31, 12);

/** Gives a function that sends a message, and returns its value's time. All times are in seconds from noon. */
function bornNode(aheadS) {
  let seq = 0;
  let lastMs;
  const node = new EdgeNode({
    value: ({ timeMs }) => {
      lastMs = timeMs;
    },
    lost: () => undefined,
    needsBirth: () => undefined,
  });
  const send = (sentS, receivedS, pastS) => {
    const past = pastS !== undefined && { isHistorical: true, timestamp: NOON + 1000 * pastS };
    const payload = {
      seq,
      timeMs: NOON + 1000 * sentS,
      metrics: [{ name: 'T', datatype: 10, doubleValue: 1, ...past }],
    };
    node.take({ type: seq++ === 0 ? 'NBIRTH' : 'NDATA', device: '', payload, receivedMs: NOON + 1000 * receivedS });
    return (lastMs - NOON) / 1000;
  };
  send(aheadS, 0);
  return send;
}

it.each([0, 3600])('takes a burst of delayed messages for no change in a clock that is %i s ahead', (aheadS) => {
  const send = bornNode(aheadS);
  expect([10, 11, 12].map((sentS) => send(aheadS + sentS, 55))).toEqual([10, 11, 12]);
  expect(send(aheadS + 56, 56, aheadS - 100)).toBe(-100);
});

it('follows a clock that was set, once several messages agree', () => {
  const send = bornNode(0);
  expect([10, 20, 30].map((nowS) => send(nowS - 3600, nowS))).toEqual([10, 20, 30]);
  expect(send(40 - 3600, 40, 35 - 3600)).toBe(35);
});
