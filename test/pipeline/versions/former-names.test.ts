import { expect, it } from 'vitest';
import { adopt } from '../../../src/pipeline/versions/adopt.js';
import { lostNames } from '../../../src/pipeline/versions/former-names.js';
import { at, openStore } from '../../support/record.js';
import { works } from '../../support/works.js';

const statsOf = (mean) => ({ coverage: 1, mean, min: mean, max: mean, last: mean, fresh: true });

/** With one window, in which 36 t/h enter HP and 20 t/h enter MP. */
function recordOf(plant) {
  const store = openStore();
  adopt(plant, store);
  const tags = new Map(Object.entries({ HP_F: statsOf(36), MP_F: statsOf(20) }));
  store.inputs.save({ startMs: at(0), endMs: at(600), tags, balances: new Map() });
  return store;
}

it('tells of a retired line and its section until the edit is in use', () => {
  const [store, retired] = [recordOf(works()), works({ lines: ['HP'] })];
  const notes = [expect.stringContaining('has line MP,'), expect.stringContaining('has section MP-1,')];
  expect(lostNames(retired, store)).toEqual(notes);
  expect(adopt(retired, store)).toEqual([...notes, expect.stringContaining('holds from')]);
  expect(adopt(retired, store)).toEqual([]);
  expect(lostNames(retired, store)).toEqual([]);
});

it('goes on telling of a name that seems to have a successor', () => {
  const [store, renamed] = [recordOf(works()), works({ names: { MP: 'South' }, formerly: false })];
  adopt(renamed, store);
  expect(adopt(renamed, store)).toEqual([expect.stringContaining('add "formerly: MP" to South')]);
});

it("keeps two tags' values apart after a renaming has been refused", () => {
  const store = recordOf(works());
  const { description } = works();
  const refused = works({ lines: ['HP'], names: { MP_F: 'HP_F' } });
  expect(() => adopt(refused, store)).toThrow(/both tags were in the plant/);
  const { tags } = store.inputs.at(at(0));
  expect([tags.get('HP_F')?.mean, tags.get('MP_F')?.mean]).toEqual([36, 20]);
  expect(store.plants.versions()).toMatchObject([{ description }]);
});

it('brings a survey of traps to its line and section when "formerly" is added late', () => {
  const store = openStore();
  const names = { HP: 'North', 'HP-1': 'Rack' };
  adopt(works(), store);
  store.traps.save('spring', 'traps.csv', [
    { line: 'HP', section: 'HP-1', item: 'T-1', timeMs: at(0), kind: 'trap', state: 'blowing' },
  ]);
  adopt(works({ names, formerly: false }), store);
  adopt(works({ names }), store);
  expect(store.traps.readings()).toMatchObject([{ line: 'North', section: 'Rack' }]);
});

it("has InfluxDB forget a flow meter's series when the meter is renamed", () => {
  const store = recordOf(works());
  store.learning.saveDay('HP', { startMs: at(0), meters: [{ tag: 'HP_F', error: 0.01 }] });
  adopt(works({ names: { HP_F: 'FI-101' } }), store);
  expect(store.learning.day('HP', at(0)).meters).toEqual([{ tag: 'FI-101', error: 0.01 }]);
  expect(store.rewrites.count()).toBeGreaterThan(0);
});
