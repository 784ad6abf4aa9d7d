import { describe, expect, it } from 'vitest';
import { leaksText } from '../../../src/base/leak-words.js';
import { topRepairs } from '../../../src/report/repairs.js';
import { markRepaired } from '../../../src/surveys/traps/history.js';
import { lineLeaks, trapResults } from '../../../src/surveys/traps/results.js';
import { openStore } from '../../support/record.js';
import { importTrapRows, meteredPlant, replayLeak } from '../../support/traps.js';

const plant = meteredPlant();
const NOW_MS = Date.parse('2026-06-01');

/** By AM0017, the orifices of 15 mm pass about 0.66 t/h, and that of 2 mm 0.012. The leak falls at noon on 12 January. */
async function repaired(marks, fallTPerH, days = 15) {
  const store = openStore();
  await replayLeak(plant, store, days, (hour) => (hour < 180 ? 1.5 : 1.5 - fallTPerH));
  const rows = ['big,A,5,drip,BT,15,', 'twin,A,9,drip,BT,15,', 'small,A,7,drip,BT,2,', 'coil,B,5,process,BT,15,'];
  await importTrapRows(
    plant,
    store,
    rows.map((row) => `2026-01-08,${row}`),
  );
  for (const [item, on] of Object.entries(marks)) markRepaired(plant, store, { items: [item], on }, NOW_MS);
  return store;
}

const checksOf = async (...args) => trapResults(plant, await repaired(...args), { nowMs: NOW_MS }).repairs;

describe('the check of a repair', () => {
  const on = '2026-01-12';

  it('finds the fall through a biased meter and a rising load', async () => {
    const [check] = await checksOf({ big: on }, 0.65);
    expect(check.verdict).toBe('confirmed');
    expect(Math.abs(3.6 * check.achievedKgPerS - 0.65)).toBeLessThan(0.02);
  });

  it.each([
    ['partly', { big: on }, 0.3],
    ['not-seen', { big: on }, 0],
    ['too-small', { small: on }, 0.012],
    ['too-small', { small: on }, 0.65],
    ['unchecked', { coil: on }, 0.65],
    ['waiting', { big: on }, 0.65, 9],
  ])('says %s for %j and a fall of %f t/h', async (verdict, marks, fall, days) => {
    const isPaid = verdict === 'partly';
    expect(await checksOf(marks, fall, days)).toMatchObject([
      { verdict, achievedMoneyPerYear: isPaid ? expect.any(Number) : null },
    ]);
  });

  it("is a verified saving in the report, unless it isn't seen", async () => {
    const verified = async (fall) => (await topRepairs(plant, await repaired({ big: on }, fall))).verifiedRepairs;
    const [saving] = await verified(0.65);
    expect(saving).toMatchObject({ task: 'big on L', repairedOn: on, basis: 'balance' });
    // A tonne of steam holds 2.7 to 3 GJ.
    expect(saving.savingGJPerYear / (0.65 * 8760)).toBeCloseTo(2.85, 0);
    expect(await verified(0)).toEqual([]);
  });

  it('ends the saving of a trap that fails again, and keeps that of its twin', async () => {
    const store = await repaired({ big: on, twin: on }, 1.3);
    await importTrapRows(plant, store, ['2026-05-04,big,A,5,drip,BT,15,']);
    const [kept, ended] = (await topRepairs(plant, store)).verifiedRepairs;
    expect([kept.task, kept.failedAgainOn]).toEqual(['twin on L', undefined]);
    expect(ended).toMatchObject({ task: 'big on L', failedAgainOn: '2026-05-04' });
    expect(ended.savingGJPerYear / (0.65 * 8760)).toBeCloseTo(2.85, 0);
  });

  it('does not credit one fall to two repairs', async () => {
    expect(await checksOf({ big: on, twin: '2026-01-14' }, 0.65)).toMatchObject([
      { items: ['big', 'twin'], verdict: 'partly' },
    ]);
  });
});

describe("a line's missing steam", () => {
  const item = { open: true, metered: false, state: 'blowing', flowKgPerS: 0.7, flowRangeKgPerS: [0.6, 0.75] };
  const writer = { unit: 'kg/s', figure: (kgPerS) => kgPerS.toFixed(1) };

  it.each([
    [1.1, 'partly', /^1.1 ± 0.3 kg\/s is missing; the survey explains 0.7 .* About 0.4 kg\/s is still/],
    [0.9, 'explained', /may be all of it/],
    [0.2, 'exceeds', /^Only 0.2/],
  ])('of %f kg/s is set against the open items ahead of the meters', (kgPerS, verdict, sentence) => {
    const leaks = lineLeaks('L', [item, { ...item, open: false }, { ...item, metered: true }], {
      kgPerS,
      uncertaintyKgPerS: 0.3,
    });
    expect(leaks).toMatchObject({ verdict, surveyedKgPerS: 0.7, meteredKgPerS: 0.7 });
    expect(leaksText(leaks, writer)).toMatch(sentence);
  });
});
