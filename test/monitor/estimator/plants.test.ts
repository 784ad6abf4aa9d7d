/** The estimator through the whole pipeline, on simulated plants whose faults are known. */
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { scoreSeed } from '../../../bench/scenarios/score.js';
import { meteringNetwork } from '../../../bench/scenarios/serth-heenan.js';
import { figuresOf } from '../../../bench/scenarios/summary.js';
import { replay } from '../../../src/pipeline/history/replay.js';
import { meterList } from '../../../src/pipeline/record/line-status.js';
import { parsePlant } from '../../../src/plant/load.js';
import { exported, output } from '../../support/cli.js';
import { scratch } from '../../support/folders.js';
import { openStore } from '../../support/record.js';
import { hasReference, reference } from '../../support/reference.js';

it('meets its targets on the first weeks of two of the benchmark plants', { timeout: 300_000 }, async () => {
  const scores = [await scoreSeed(6, { days: 48 }), await scoreSeed(7, { days: 48 })];
  const figures = figuresOf(scores);
  for (const key of ['decileError', 'falseAlarms', 'largeLeak', 'smallLeak', 'thermometer', 'once'])
    expect(figures[key], key).toMatchObject({ met: true });
});

describe.skipIf(!hasReference)("Serth and Heenan's network", () => {
  it("names a shared meter that jumps by 5 %, once, and says that the small ones can't be checked", {
    timeout: 300_000,
  }, async () => {
    const { nodes, trueThatCloses: flows } = JSON.parse(readFileSync(reference('serth-heenan.json'), 'utf8'));
    const { plantFile, read } = meteringNetwork({ nodes, flows }, { days: 8, jump: { stream: 26, day: 6 } });
    const [plant, store] = [parsePlant(JSON.stringify(plantFile)), openStore()];
    await replay(plant, store, read);
    expect(store.alarms.between()).toMatchObject([{ diagnosis: { what: 'meter', tag: 'FI-26' } }]);
    const unchecked = meterList(plant, store).flatMap(({ tag, checkable }) => (checkable ? [] : tag));
    expect(unchecked).toEqual(expect.arrayContaining(['FI-1', 'FI-2', 'FI-7', 'FI-9']));
  });
});

// It takes over a minute, so it runs only on request.
if (process.env.STEAMLOSS_LONG_TESTS)
  describe.skipIf(!hasReference)('a network from another simulator', () => {
    it('has each of its six faults raised once and named, and no other alarm', { timeout: 600_000 }, async () => {
      const file = (name) => reference(`plants/network/${name}`);
      const where = ['-c', file('plant.yaml'), '-d', scratch()];
      await output(['survey', 'import', file('survey.csv'), ...where]);
      await output(['replay', file('history.csv.gz'), ...where]);
      const alarms = (await exported('alarms', where[3])).sort((a, b) => a.raisedAt.localeCompare(b.raisedAt));
      const { faults } = JSON.parse(readFileSync(file('truth.json'), 'utf8'));
      expect(alarms).toMatchObject(
        faults.map(({ fault, tag = null, section, end }) => ({
          diagnosis: fault === 'wet' ? { what: 'insulation', section } : { what: fault, tag },
          clearedAt: end && expect.toSatisfy((time) => Date.parse(time) >= Date.parse(end)),
        })),
      );
    });
  });
