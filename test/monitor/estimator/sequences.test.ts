/** One event after another on a simulated refinery, where the first must not spoil what follows. */
import { expect, it } from 'vitest';
import { replaySimulated } from '../../../src/demo/history.js';
import { designOf } from '../../../src/demo/simulator/design.js';
import { plantFileOf } from '../../../src/demo/simulator/plant-file.js';
import { Simulator } from '../../../src/demo/simulator/simulator.js';
import { PLAIN } from '../../../src/demo/simulator/traits.js';
import { parsePlant } from '../../../src/plant/load.js';
import { DAY, day } from '../../support/bench-plant.js';
import { openStore } from '../../support/record.js';

async function replayed(seed, days, faults) {
  const simulator = new Simulator(designOf(seed, PLAIN), day(0), faults);
  const plant = parsePlant(JSON.stringify({ ...plantFileOf(simulator), window: '30 min', staleAfter: '30 min' }));
  const store = openStore();
  await replaySimulated(plant, store, simulator, { untilMs: day(days), stepMs: DAY / 48 });
  return store;
}

it('raises a leak on a condensing line whose slowly soaked section has dried', async () => {
  const { alarms } = await replayed(2, 36, [
    {
      kind: 'wet',
      line: 'LP',
      section: 'LP-2',
      resistance: 0.7,
      rampMs: 4 * DAY,
      startMs: day(22.4),
      endMs: day(28.4),
    },
    { kind: 'leak', line: 'LP', share: 0.01, startMs: day(34) },
  ]);
  const [wet, leak, ...others] = alarms.between().sort((a, b) => a.raisedAtMs - b.raisedAtMs);
  expect(wet).toMatchObject({ section: 'LP-2', clearedAtMs: expect.any(Number) });
  expect([leak, others]).toMatchObject([{ line: 'LP', kind: 'excess-loss', clearedAtMs: null }, []]);
  expect(leak.raisedAtMs).toSatisfy((ms) => ms > day(34) && ms < day(35));
});

it("leaves a line's wall loss as it is while another line is shut down", async () => {
  const shut = { startMs: day(10.2), endMs: day(11) };
  const wallW = async (faults) => {
    const windows = [...(await replayed(1, 11, faults)).windows.between(shut, 'MP')];
    return windows.reduce((sum, { account }) => sum + account.wallW, 0) / windows.length;
  };
  const changed = (await wallW([{ kind: 'shutdown', line: 'HP', startMs: day(10) }])) / (await wallW([]));
  expect(Math.abs(changed - 1)).toBeLessThan(0.005);
});
