import { expect, it } from 'vitest';
import { parsePlant } from '../../src/plant/load.js';
import { repairList } from '../../src/repairs/repair-list.js';
import { figuresDigest } from '../../src/report/digest.js';
import { gatherFigures } from '../../src/report/gather.js';
import { topRepairs } from '../../src/report/repairs.js';
import { day, hours, LATER, plantFile, recordOf } from './plants.js';

const withSection = (more) => ({
  weather: { airTemperature: '10 °C', windSpeed: '2 m/s' },
  lines: {
    HP: {
      fluidTemperature: '250 °C',
      sections: [
        {
          ...{ id: 'HP-1', length: '100 m', pipeDiameter: '324 mm', ...more },
          insulation: [{ conductivity: '0.06 W/(m·K)', thickness: '150 mm' }],
        },
      ],
    },
  },
});
const windows = hours('HP', day('01'), day('02'));

it('counts the bare fittings of the repair list as recoverable', async () => {
  const { plant, store } = recordOf(
    withSection({ fittings: [{ name: 'valve', count: 2, equivalentLength: '1.5 m', bare: true, position: '70 m' }] }),
    windows,
  );
  const [valves] = repairList(plant, store).repairs;
  expect(valves).toMatchObject({ kind: 'fitting', stop: 1 });
  const { recoverable } = gatherFigures(plant, store, '2026-03', LATER, await topRepairs(plant, store));
  expect(recoverable?.energyGJPerYear).toBe(valves.savingGJ);
});

it('takes a repair that is entered later as news', () => {
  const { plant, store } = recordOf(withSection({}), windows);
  const repaired = parsePlant(plantFile(withSection({ retrofit: { repairedOn: '2026-03-01' } })));
  const digestOf = (each) => figuresDigest(each, store, gatherFigures(each, store, '2026-03', LATER));
  expect(digestOf(repaired)).not.toBe(digestOf(plant));
});
