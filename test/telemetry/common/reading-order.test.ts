import { expect, it } from 'vitest';
import { ReadingOrder } from '../../../src/telemetry/common/reading-order.js';

const HOUR = 3600;

/** Each reading is its own time and that of its arrival, in seconds. */
function whichAreOld(...readings) {
  const order = new ReadingOrder();
  return readings.map(([own, now]) => order.isOld(1e12 + 1000 * own, 1e12 + 1000 * now, true));
}

it('takes a replay for old, however long it lasts', () =>
  expect(whichAreOld([0, 0], [-HOUR, 1], [60 - HOUR, 7], [120 - HOUR, 14], [15, 15])).toEqual([
    false,
    true,
    true,
    true,
    false,
  ]));

it('believes a clock that was set back once three readings over 10 s agree', () =>
  expect(whichAreOld([0, 0], [1 - HOUR, 1], [6 - HOUR, 6], [11 - HOUR, 11], [12 - HOUR, 12])).toEqual([
    false,
    true,
    true,
    false,
    false,
  ]));

it('is not put off by one time from the future', () => expect(whichAreOld([HOUR, 0], [1, 1])).toEqual([false, false]));
