import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ALL_TIME } from '../../src/base/time.js';
import { finish } from '../../src/base/work.js';
import { Series } from '../../src/monitor/windows/series.js';
import { SampleBlock } from '../../src/store/sample-block.js';
import { packRun, visitRun } from '../../src/store/sample-run.js';
import { openStore, T0 } from '../support/record.js';

function seriesOf(samples) {
  const series = new Series();
  for (const [timeMs, value] of samples) series.add(timeMs, value);
  return series;
}

it('packs any times and values without loss', () => {
  const time = fc.oneof(
    fc.integer({ min: 0, max: 70_000 }),
    fc.integer({ min: 0, max: 2e9 }),
    fc.double({ min: 0, max: 1e6, noNaN: true }),
  );
  const value = fc.oneof(fc.integer({ min: -1, max: 70_000 }), fc.float(), fc.double());
  fc.assert(
    fc.property(
      fc.array(
        fc.tuple(
          time.map((ms) => T0 + ms),
          value,
        ),
        { minLength: 1 },
      ),
      (samples) => {
        const unpacked = new Series();
        visitRun(packRun(seriesOf(samples)), (timeMs, each) => unpacked.add(timeMs, each));
        expect(unpacked).toEqual(seriesOf(samples));
      },
    ),
  );
});

it('packs a 32-bit value a second in 6 bytes', () => {
  const samples = Array.from({ length: 100 }, (_, index) => [T0 + 1000 * index, Math.fround(index / 7)]);
  expect(packRun(seriesOf(samples)).data).toHaveLength(2 + 600);
});

it('lets the later of two samples with one time count, whether or not either has been sorted', () => {
  const store = openStore();
  store.tagIds.register(['A']);
  const read = () => {
    const series = new Series();
    store.samples.visit(ALL_TIME, (_tagId, timeMs, value) => series.add(timeMs, value));
    return series.values;
  };
  for (const value of [1, 2, 3]) {
    const block = new SampleBlock();
    block.add(store.tagIds.idOf('A'), T0, value);
    block.add(store.tagIds.idOf('A'), T0 + 10 - value, 0);
    store.samples.append(block);
    expect(read()[0]).toBe(value);
    finish(store.samples.sorting());
    expect(read()).toEqual([value, ...Array(value).fill(0)]);
  }
  expect(store.samples.journalCount()).toBe(0);
});
