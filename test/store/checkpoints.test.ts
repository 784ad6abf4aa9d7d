import { expect, it } from 'vitest';
import { finish } from '../../src/base/work.js';
import { openStore } from '../support/record.js';

const filled = (Type, length, seed) => Type.from({ length }, (_, at) => Math.sin(at + seed));
const stateOf = (seed) => ({
  empty: new Float32Array(0),
  // One array larger than a part, and more small ones than a part holds.
  covariance: filled(Float64Array, 140_000, seed),
  onsets: Array.from({ length: 9 }, (_, at) => ({ at, absorbed: filled(Float32Array, 33_333, seed + at) })),
  view: filled(Float64Array, 5, seed).subarray(2),
  last: new Float64Array(0),
});
const textOf = (state) =>
  JSON.stringify(state, (_, value) => (ArrayBuffer.isView(value) ? `${value.constructor.name} ${value}` : value));

it('gives back a large state exactly, and none whose saving was cut short', () => {
  const { checkpoints, db } = openStore();
  finish(checkpoints.saving(1000, 1, stateOf(1), 1000));
  const cutShort = checkpoints.saving(2000, 1, stateOf(2), 2000);
  cutShort.next();
  const first = checkpoints.latest(2000, 1);
  expect([first.atMs, textOf(first.state) === textOf(stateOf(1))]).toEqual([1000, true]);

  finish(checkpoints.saving(2000, 2, stateOf(3), 2000));
  expect(textOf(checkpoints.latest(2000, 2).state) === textOf(stateOf(3))).toBe(true);
  expect(db.sql('SELECT DISTINCT atMs FROM checkpoint_parts').pluck().all()).toEqual([2000]);
});
