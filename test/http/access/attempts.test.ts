import { expect, it } from 'vitest';
import { Attempts } from '../../../src/http/access/attempts.js';

const allowedOf = (attempt) => {
  const attempts = new Attempts();
  return Array.from({ length: 100 }, (_, at) => attempt(attempts, at)).filter((waitMs) => waitMs === 0).length;
};

it('limits one name at one address, one address, and one name', () => {
  expect(allowedOf((attempts, at) => attempts.begin(at % 2 ? 'a' : 'A', 'here', 0))).toBe(5);
  expect(allowedOf((attempts, at) => attempts.begin(`name ${at}`, 'here', 0))).toBe(20);
  expect(allowedOf((attempts, at) => attempts.begin('a', `address-${at}`, 0))).toBe(30);
});

it('forgets a failure after ten minutes', () => {
  expect(allowedOf((attempts, minute) => attempts.begin('a', 'here', minute * 60_000))).toBe(50);
});

it('counts no success, and forgives nothing for one', () => {
  const guessBetweenSignIns = (attempts, at) => {
    if (attempts.begin('mine', 'here', 0) === 0) attempts.succeeded('mine', 'here');
    return attempts.begin(`name ${at}`, 'here', 0);
  };
  expect(allowedOf(guessBetweenSignIns)).toBe(20);
});
