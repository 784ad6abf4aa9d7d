import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { finish } from '../../src/base/work.js';
import { at, feedOn, openStore, plantOf, replayInto, windowsOf } from '../support/record.js';

const plant = plantOf();
const END = 1200;

const VALUES = {
  IN: fc.integer({ min: 450, max: 550 }),
  OUT: fc.double({ min: 350, max: 450, noNaN: true }),
  F: fc.integer({ min: 30, max: 40 }),
  P: fc.constantFrom(9.5, 10, 10.5, -9999),
  AIR: fc.integer({ min: -5, max: 20 }),
  Q: fc.constantFrom('count', 'count', 'count', 'count', 0, 9000),
};

/** A sample, with how long it is under way and whether it comes twice. */
const delivery = fc.constantFrom(...Object.keys(VALUES), 'Q').chain((tag) =>
  fc.record({
    tag: fc.constant(tag),
    second: fc.oneof(
      fc.integer({ min: 0, max: 300 }),
      fc.integer({ min: 0, max: 10 }).map((n) => 60 * n),
      fc.integer({ min: 560, max: 660 }),
    ),
    value: fc.oneof({ weight: 9, arbitrary: VALUES[tag] }, { weight: 1, arbitrary: fc.constant(Number.NaN) }),
    delay: fc.oneof(fc.constant(0), fc.integer({ min: 0, max: 20 }), fc.integer({ min: 0, max: 400 })),
    repeatAfter: fc.option(fc.integer({ min: 0, max: 100 }), { freq: 2 }),
    /** What happens to the daemon just before. */
    before: fc.constantFrom('tick', 'tick', 'slice', 'slice', 'slice', 'nothing', 'nothing', 'sort', 'restart'),
  }),
);
const deliveries = fc.uniqueArray(delivery, {
  selector: ({ tag, second }) => `${tag} ${second}`,
  maxLength: 120,
  size: 'max',
});

const sampleOf = ({ tag, second, value }) => [
  tag,
  at(second),
  value === 'count' ? (9000 + 10 * second) % 10_000 : value,
];

function runLive(store, all, limits, startSecond = 0) {
  const arrivals = all
    .flatMap((each) =>
      [0, each.repeatAfter]
        .filter((more) => more !== null)
        .map((more) => ({ ...each, arrival: Math.max(each.second + each.delay + more, startSecond) })),
    )
    .sort((a, b) => a.arrival - b.arrival);
  let feed = feedOn(plant, store, at(startSecond), limits);
  for (const each of arrivals) {
    const nowMs = at(each.arrival);
    if (each.before === 'restart' || each.before === 'sort') {
      feed.flush();
      if (each.before === 'sort') finish(store.samples.sorting());
      feed = feedOn(plant, store, nowMs, limits);
    }
    // A slice leaves work half done, so that samples arrive in the middle of it.
    if (each.before !== 'nothing' || feed.push(...sampleOf(each))) feed.tick(nowMs, () => each.before === 'tick');
    expect(feed.push(...sampleOf(each))).toBeUndefined();
  }
  for (const second of [END, END + 10, END + 20]) feed.tick(at(second));
}

/** What is learned from a line depends on what was known when each window first closed. */
const comparable = (store) => ({
  inputs: [...store.inputs.between({ startMs: 0, endMs: at(END) })],
  windows: windowsOf(store).map(({ reasons, ...window }) => ({
    ...window,
    reasons: reasons.filter((each) => each !== 'learning'),
  })),
});

async function replayed(all) {
  const store = openStore();
  await replayInto(plant, store, all.map(sampleOf));
  return comparable(store);
}

const RUNS = { numRuns: Number(process.env.STEAMLOSS_PROPERTY_RUNS ?? 20) };

describe('live running and replay give the same windows', () => {
  it.each([
    ['from memory', undefined],
    ['when the samples have left memory', { recent: 8, waiting: 5 }],
  ])('for shuffled, late and repeated samples, through restarts, %s', async (_name, limits) => {
    await fc.assert(
      fc.asyncProperty(deliveries, async (all) => {
        const store = openStore();
        runLive(store, all, limits);
        expect(comparable(store)).toEqual(await replayed(all));
        expect(store.reopened.all()).toEqual([]);
      }),
      RUNS,
    );
  });

  it('when live running follows a replay of the first part', async () => {
    await fc.assert(
      fc.asyncProperty(deliveries, fc.integer({ min: 0, max: 660 }), async (all, cut) => {
        const store = openStore();
        await replayInto(plant, store, all.filter(({ second }) => second < cut).map(sampleOf), at(cut));
        runLive(
          store,
          all.filter(({ second }) => second >= cut - 30),
          undefined,
          cut,
        );
        expect(comparable(store)).toEqual(await replayed(all));
      }),
      RUNS,
    );
  });

  it('when a replay repeats what ran live', async () => {
    await fc.assert(
      fc.asyncProperty(deliveries, async (all) => {
        const store = openStore();
        runLive(store, all);
        expect((await replayInto(plant, store, all.map(sampleOf))).windows).toBe(0);
      }),
      RUNS,
    );
  });
});
