/** Reads payloads as the daemon does, without a broker. */
import { Router } from '../../../src/telemetry/mqtt/router.js';

export const NOON = Date.UTC(2026, 2, 31, 12);

export function messageOf(payload, more) {
  const isRaw = typeof payload === 'string' || payload instanceof Uint8Array;
  return {
    topic: 't',
    payload: Buffer.from(isRaw ? payload : JSON.stringify(payload)),
    retained: false,
    receivedMs: NOON,
    ...more,
  };
}

/** What one payload says of a tag, with the warning that it gave. */
export function readingsOf(payload, address = {}) {
  const found = { readings: [], warning: undefined };
  const router = new Router([{ topic: 't', ...address }], 'Europe/Sofia', () => ({
    take: (readings) => found.readings.push(...readings),
    warn: (warning) => Object.assign(found, { warning }),
  }));
  const unusable = router.route(messageOf(payload));
  if (unusable) found.readings.push(unusable);
  return found;
}

export const read = (payload, address) => readingsOf(payload, address).readings[0];
