import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { aggregate } from '../../../src/monitor/windows/inputs.js';
import { SampleBuffer } from '../../../src/monitor/windows/series.js';
import { at, plantOf } from '../../support/record.js';

const plant = plantOf({ tags: { DIR: { unit: 'deg' }, COUNT: { unit: 'kg', totalizer: true } } });

/** `samples` are [tag, second, value]. */
function inputsOf(samples, from = 0, to = 60) {
  const buffer = new SampleBuffer();
  for (const [tag, second, value] of samples) buffer.of(tag).add(at(second), value);
  return aggregate(plant, buffer, { startMs: at(from), endMs: at(to) });
}

const statsOf = (tag, readings, from, to) =>
  inputsOf(
    readings.map((reading) => [tag, ...reading]),
    from,
    to,
  ).tags.get(tag);

/** Readings ten seconds apart. */
const counted = (tag, counts) =>
  statsOf(
    tag,
    counts.map((count, index) => [10 * index, count]),
    0,
    10 * (counts.length - 1),
  );

const readings = fc.uniqueArray(
  fc.tuple(
    fc.integer({ min: -120, max: 300 }),
    fc.oneof(fc.integer({ min: 0, max: 1000 }), fc.integer({ min: 0, max: 1000 }), fc.constant(Number.NaN)),
  ),
  { selector: ([second]) => second, maxLength: 20 },
);

/** The value in each second, found without the code under test. */
function bySecond(of, from, to) {
  return Array.from({ length: to - from }, (_, index) => {
    const held = of.filter(([second]) => second <= from + index && second > from + index - 90);
    return held.sort(([a], [b]) => b - a)[0]?.[1] ?? Number.NaN;
  });
}

const sum = (values) => values.reduce((total, value) => total + value, 0);
const known = (values) => values.filter((value) => !Number.isNaN(value));

describe('a tag over a window', () => {
  it('is weighted by time: 100 for 50 s and 200 for 10 s average 116.7', () => {
    expect(
      statsOf('IN', [
        [0, 100],
        [50, 200],
      ]).mean,
    ).toBeCloseTo(116.667, 3);
  });

  it('gives the same energy for a value sent once and for the same value sent every 30 s', () => {
    const once = inputsOf([
      ['IN', 0, 500],
      ['OUT', 0, 400],
    ]);
    expect(once.balances.get('H').streams.map(({ powerW }) => powerW)).toEqual([500e3, 400e3]);
    expect(
      inputsOf(
        [0, 30, 60].flatMap((second) => [
          ['IN', second, 500],
          ['OUT', second, 400],
        ]),
      ),
    ).toEqual(once);
  });

  it('is half covered after 30 s good and 30 s bad, with neither 0 nor the old value for the rest', () => {
    expect(
      statsOf('IN', [
        [0, 250],
        [30, Number.NaN],
      ]),
    ).toMatchObject({ coverage: 0.5, mean: 250, bad: true });
  });

  it('ends when it goes stale, and then leaves no trace', () => {
    expect(statsOf('IN', [[0, 250]], 60, 120).coverage).toBe(0.5);
    expect(statsOf('IN', [[0, 250]], 120, 180)).toBeUndefined();
  });

  it('leaves out a placeholder such as −9999', () => {
    expect(
      statsOf('AIR', [
        [0, 10],
        [45, -9999],
      ]),
    ).toMatchObject({ coverage: 0.75, mean: 10, impossible: true });
  });

  it('averages directions either side of north to north', () => {
    expect(
      statsOf('DIR', [
        [0, 350],
        [30, 20],
      ]).mean,
    ).toBeCloseTo(5, 6);
  });

  it('agrees with a count second by second, in any order of arrival', () => {
    fc.assert(
      fc.property(readings, fc.integer({ min: 1, max: 300 }), (of, length) => {
        const values = known(bySecond(of, 0, length));
        const stats = statsOf('IN', [...of, ...of.slice(0, 3)], 0, length);
        expect(stats?.coverage ?? 0).toBeCloseTo(values.length / length, 6);
        if (values.length === 0) return;
        expect(stats.mean).toBeCloseTo(sum(values) / values.length, 9);
        expect([stats.min, stats.max, stats.last]).toEqual([Math.min(...values), Math.max(...values), values.at(-1)]);
      }),
    );
  });
});

it("a line's energy is that of the seconds in which all its streams are known, however time is cut into windows", () => {
  fc.assert(
    fc.property(readings, readings, fc.constantFrom(1, 5, 20, 60, 300), (into, out, length) => {
      const outs = bySecond(out, 0, 300);
      const expectedKJ = sum(known(bySecond(into, 0, 300).map((value, index) => value - outs[index])));
      const samples = [...into.map((each) => ['IN', ...each]), ...out.map((each) => ['OUT', ...each])];
      let energyJ = 0;
      for (let from = 0; from < 300; from += length) {
        const { coverage = 0, streams } = inputsOf(samples, from, from + length).balances.get('H') ?? {};
        if (coverage > 0) energyJ += (streams[0].powerW - streams[1].powerW) * coverage * length;
      }
      expect(energyJ / 1000).toBeCloseTo(expectedKJ, 5);
    }),
  );
});

describe('a totalizer that counts 10 kg/s', () => {
  it.each([
    ['counts on', 'Q', [100, 200, 300, 400, 500], 1],
    ['rolls over', 'Q', [9750, 9850, 9950, 50, 150], 1],
    ['rolls over to exactly 0', 'Q', [9800, 9900, 0, 100, 200], 1],
    ['rolls over where the plant file names no rollover', 'COUNT', [9750, 9850, 9950, 50, 150], 0.75],
    ['is reset', 'Q', [5000, 5100, 0, 100, 200], 0.75],
    ['is reset, and has counted on by the next reading', 'Q', [5000, 5100, 30, 130, 230], 0.75],
    ['is reset when it is near its rollover', 'Q', [8000, 8100, 0, 100, 200], 0.75],
    ['drops to 0 for one reading', 'Q', [5000, 5100, 0, 5300, 5400], 0.5],
    ['drops to 0 for several readings', 'Q', [5000, 5100, 0, 0, 0, 5500, 5600, 5700, 5800], 0.5],
    ['is bad, then 0, then back', 'Q', [5000, 5100, Number.NaN, 0, 5400], 0.25],
    ['leaps up for one reading', 'Q', [100, 200, 6000, 400, 500], 0.5],
    ['leaps to the top of its range for one reading', 'Q', [100, 200, 9999, 400, 500], 0.5],
    ['drops to 0 for one reading near its rollover', 'Q', [8000, 8100, 0, 8300, 8400], 0.5],
  ])('still shows 10 kg/s when it %s', (_name, tag, counts, coverage) => {
    expect(counted(tag, counts)).toMatchObject({ mean: 10, coverage });
  });

  it('claims nothing between readings further apart than staleAfter', () => {
    expect(
      statsOf('Q', [
        [0, 0],
        [100, 1000],
      ]).coverage,
    ).toBe(0);
  });

  it('gives every kilogram to exactly one window, through any number of rollovers', () => {
    const steps = fc.array(
      fc.tuple(fc.integer({ min: 1, max: 90 }), fc.oneof(fc.constant(0), fc.integer({ min: 200, max: 2000 }))),
      {
        minLength: 1,
        maxLength: 40,
        size: 'max',
      },
    );
    fc.assert(
      fc.property(steps, fc.integer({ min: 0, max: 9999 }), (of, first) => {
        const counts = [[0, first]];
        for (const [seconds, kg] of of) counts.push([counts.at(-1)[0] + seconds, (counts.at(-1)[1] + kg) % 10_000]);
        let totalKg = 0;
        for (let from = 0; from < counts.at(-1)[0]; from += 60) {
          const { mean, coverage } = statsOf('Q', counts, from, from + 60);
          totalKg += mean * coverage * 60;
        }
        expect(totalKg).toBeCloseTo(sum(of.map(([, kg]) => kg)), 2);
      }),
    );
  });
});
