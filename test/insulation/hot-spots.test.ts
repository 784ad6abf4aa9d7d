import { describe, expect, it } from 'vitest';
import { bareSupportLossW } from '../../src/physics/bare-support.js';
import { surveyResults } from '../../src/surveys/results.js';
import { openStore } from '../support/record.js';
import { HEADER, importRows, NIGHT, paperLoss, row, surveyPlant } from '../support/surveys.js';

const loss = (surface) => paperLoss({ surface });

/** Each piece is its temperature and the cells of the further columns. */
async function surveyed(pieces, { columns = 'position [m],pieceLength [m]', section = {} } = {}) {
  const [plant, store] = [surveyPlant({ sections: [{ id: 'B' }, { id: 'A', ...section }] }), openStore()];
  const rows = pieces.map(([surface, ...cells]) => [row('A', surface), ...cells].join());
  const imported = await importRows(plant, store, rows, { header: `${HEADER},${columns}` });
  const results = surveyResults(plant, store);
  return { plant, store, imported, results, result: results.sections[0] };
}

describe("a section's pieces", () => {
  it('are summed, and the one at 95 °C is kept apart from the sound jacket', async () => {
    const { result, store } = await surveyed([[30], [28], [27], [95]]);
    const soundWPerM = (loss(30) + loss(28) + loss(27)) / 3;
    expect(result.jacketLossWPerM).toBeCloseTo((3 * soundWPerM + loss(95)) / 4, 5);
    expect(result.jacketLossWPerM / loss(45)).toBeGreaterThan(1.01);
    expect(loss(store.surveys.readings()[0].surfaceK - 273.15)).toBeCloseTo(result.jacketLossWPerM, 5);
    expect(result.soundSurfaceC).toBeCloseTo(28.33, 1);
    const excessW = 25 * (loss(95) - soundWPerM);
    expect(result.hotSpots).toMatchObject([
      { lengthM: 25, excessW: expect.closeTo(excessW, 3), costPerHour: expect.closeTo(excessW * 3600e-9 * 10, 6) },
    ]);
    expect(result.warnings).toEqual(['hot-spot-length']);
  });

  it('stand for the pipe nearest to them, and a hot spot for its own length', async () => {
    const { result, results } = await surveyed([
      [12, 10],
      [95, 40, 2],
      [10, 30],
      [11, 90],
    ]);
    const soundWPerM = 0.2 * loss(12) + 0.4 * loss(10) + 0.4 * loss(11);
    expect(result.jacketLossWPerM).toBeCloseTo(0.98 * soundWPerM + 0.02 * loss(95), 5);
    expect(result).toMatchObject({ warnings: [], standardDeviationOfMeanK: expect.closeTo(1 / Math.sqrt(3), 9) });
    expect(results.profiles[0].sections[0].pieces.map(({ distanceM, hot }) => [distanceM, hot])).toEqual([
      [110, false],
      [130, false],
      [140, true],
      [190, false],
    ]);
  });

  it('find hot spots that outnumber the sound rows', async () => {
    const { result } = await surveyed([[10], [80, 5, 1], [90, 6, 1], [85, 7, 1]]);
    expect(result.jacketLossWPerM).toBeCloseTo((97 * loss(10) + loss(80) + loss(90) + loss(85)) / 100, 5);
    expect(result.hotSpots).toHaveLength(3);
  });

  it('do not stretch a hot spot over what was not seen', async () => {
    expect(
      (
        await surveyed([
          [10, 5, 4],
          [90, 50, 2],
        ])
      ).result.hotSpots,
    ).toMatchObject([{ lengthM: 2 }]);
    expect((await surveyed([[90, 50, 2]])).result.warnings).toEqual(['short-pieces']);
  });

  it('make no hot spot of a lull in the wind', async () => {
    const [plant, store] = [surveyPlant(), openStore()];
    await importRows(plant, store, [`${NIGHT},A,8,0,6,90,227`, `${NIGHT},A,8,0,6,90,227`, `${NIGHT},A,24,0,1,90,227`]);
    expect(surveyResults(plant, store).sections[0].hotSpots).toEqual([]);
  });

  it('stay a plain mean in a reading that was stored as one', async () => {
    const { plant, store } = await surveyed([[45]]);
    const pieces = [30, 28, 27, 95].map((surface) => ({ surfaceK: surface + 273.15 }));
    store.surveys.addReadings([{ ...store.surveys.readings()[0], pieces }]);
    expect(surveyResults(plant, store).sections).toMatchObject([
      { jacketLossWPerM: expect.closeTo(loss(45), 6), hotSpots: [] },
    ]);
  });

  it('are refused beyond the end of the section', async () => {
    const { imported } = await surveyed([
      [10, 0],
      [10, 180],
    ]);
    expect(imported.refused).toMatchObject([{ row: 3, message: expect.stringMatching(/only 100 m long/) }]);
  });
});

describe('measured supports', () => {
  const air = (airC, windMPerS) => ({ airK: airC + 273.15, radiantK: airC + 273.15, windMPerS, windAngleFactor: 1 });
  const lossW = (steelC, around) =>
    bareSupportLossW({ surfaceK: steelC + 273.15, areaM2: 0.2, emissivity: 0.8 }, around);

  it('lose what a handbook gives for their area', () => {
    // 0.252 m across, film at 35 °C: Re = 45 800 and Nu = 129 by Churchill and Bernstein, so α = 13.8 W/(m²·K).
    const radiation = 0.8 * 5.6704e-8 * (333.15 ** 4 - 283.15 ** 4);
    expect(lossW(60, air(10, 3)) / (0.2 * (13.8 * 50 + radiation))).toBeCloseTo(1, 1);
  });

  it("come to Kostov's 180 to 240 W on average over his Table 1, with a bare area of 0.2 m²", () => {
    const nights = [
      [0.85, 22, 58, 69, 75],
      [3.2, 13, 53, 64, 70],
      [7.4, -8, 49, 57, 66],
      [4, 2, 55, 62, 69],
      [2.1, 26, 59, 71, 76],
    ];
    const all = nights.flatMap(([wind, airC, ...steels]) => steels.map((steelC) => lossW(steelC, air(airC, wind))));
    const meanW = all.reduce((a, b) => a + b) / 15;
    expect(meanW).toBeGreaterThan(180);
    expect(meanW).toBeLessThan(240);
  });

  it("take the place of the plant file's loss in the survey", async () => {
    const section = { supports: { count: 10, loss: '500 W', area: '0.2 m²' } };
    const { result } = await surveyed([[10, 60]], { columns: 'supportTemperature [°C]', section });
    const eachW = lossW(60, air(0, 2.5));
    expect(result.supports).toMatchObject({
      lossEachW: expect.closeTo(eachW, 6),
      plantFileEachW: expect.closeTo(500, 6),
    });
    expect(result.lossW).toBeCloseTo(138 * loss(10) + 10 * eachW, 3);
    expect(result.reasons).toEqual([expect.stringMatching(/plant file gives 500 W/)]);
  });

  it('need an area', async () => {
    await expect(surveyed([[10, 60]], { columns: 'supportTemperature [°C]' })).rejects.toThrow(
      /bare area of one support/,
    );
  });
});
