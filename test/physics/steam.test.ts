import { expect, it } from 'vitest';
import { celsius } from '../../src/physics/constants.js';
import { boilingPointK, fluidAt, saturatedAt, steamAt, waterAt } from '../../src/physics/steam.js';

it('treats steam just below saturation as saturated vapour', () => {
  const state = steamAt({ pressurePa: 1e6, temperatureK: celsius(179.5) });
  expect(state.phase).toBe('saturated');
  expect(state.enthalpyJPerKg / 1000).toBeCloseTo(2777.1, 1);
  expect(fluidAt({ pressurePa: 1e6, temperatureK: celsius(179.5) }).enthalpyJPerKg / 1000).toBeCloseTo(761.0, 0);
});

it('gives vapour on the saturation line itself', () => {
  expect(steamAt({ pressurePa: 5.6772e6, temperatureK: 545.15 }).enthalpyJPerKg / 1000).toBeCloseTo(2788.0, 0);
});

it('flags a steam line far below saturation, and a water line far above it', () => {
  expect(steamAt({ pressurePa: 1e6, temperatureK: celsius(120) })).toEqual({ ok: false, problem: 'wrong-phase' });
  expect(waterAt({ pressurePa: 1e6, temperatureK: celsius(220) })).toEqual({ ok: false, problem: 'wrong-phase' });
});

it('treats water just above saturation as boiling water', () => {
  expect(waterAt({ pressurePa: 1e6, temperatureK: celsius(181) }).enthalpyJPerKg / 1000).toBeCloseTo(762.7, 1);
});

it('mixes by dryness, with or without a thermometer', () => {
  const expected = 762.68 + 0.97 * 2014.44;
  expect(steamAt({ pressurePa: 1e6, dryness: 0.97 }).enthalpyJPerKg / 1000).toBeCloseTo(expected, 1);
  expect(steamAt({ pressurePa: 1e6, temperatureK: celsius(181), dryness: 0.97 }).enthalpyJPerKg / 1000).toBeCloseTo(
    expected,
    1,
  );
});

it.each([
  ['region 3', 25e6, 650],
  ['region 5', 1e6, 1200],
  ['ice', 1e5, 260],
  ['no pressure', 0, 400],
  ['too much pressure', 101e6, 400],
  ['no number', Number.NaN, 400],
])('says that %s is out of range', (_, pressurePa, temperatureK) => {
  expect(fluidAt({ pressurePa, temperatureK })).toEqual({ ok: false, problem: 'out-of-range' });
});

it('has no saturated state in region 3, and no boiling point above the critical pressure', () => {
  expect(saturatedAt(18e6, 1).ok).toBe(false);
  expect(boilingPointK(23e6)).toBeNull();
});
