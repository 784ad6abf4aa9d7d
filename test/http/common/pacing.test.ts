import { afterEach, expect, it, vi } from 'vitest';
import { paced, shared } from '../../../src/http/common/pacing.js';

afterEach(() => vi.restoreAllMocks());

it('lets the event loop turn between any two slices, however many requests are at work', async () => {
  let clockMs = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => clockMs);
  const workPerTurn = [0];
  let done = false;
  const turn = () => done || (workPerTurn.push(0) && setImmediate(turn));
  turn();
  const request = async () => {
    for await (const _ of paced(Array(40).keys())) {
      clockMs += 1;
      workPerTurn[workPerTurn.length - 1]++;
    }
  };
  await Promise.all(Array.from({ length: 20 }, request));
  done = true;
  expect(workPerTurn.reduce((sum, work) => sum + work)).toBe(800);
  expect(Math.max(...workPerTurn)).toBeLessThanOrEqual(8);
});

it('makes one result for all who ask within a second, and tries again after a failure', async () => {
  let clockMs = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => clockMs);
  const make = vi
    .fn()
    .mockResolvedValueOnce('first')
    .mockRejectedValueOnce(new Error('locked'))
    .mockResolvedValue('third');
  const get = shared(make);
  expect(await Promise.all([get(), get()])).toEqual(['first', 'first']);
  clockMs = 999;
  expect(await get()).toBe('first');
  clockMs = 1000;
  await expect(get()).rejects.toThrow('locked');
  clockMs = 2000;
  expect(await get()).toBe('third');
});
