/** Histories of imperfect servers. The outage lasts 50 s. */
import { DataType, DataValue, HistoryData, StatusCodes } from 'node-opcua-client';
import { expect, it } from 'vitest';
import { backfill } from '../../../src/telemetry/opcua/backfill.js';
import { Outages } from '../../../src/telemetry/opcua/outages.js';
import { makeRig } from '../rig.js';

const START = Date.now() - 60_000;
const END = START + 50_000;
const DAY = 86_400_000;

function answer(samples, more) {
  const dataValues = samples.map(
    ([timeMs, value]) =>
      new DataValue({ value: { dataType: DataType.Double, value }, sourceTimestamp: new Date(timeMs) }),
  );
  return { statusCode: StatusCodes.Good, historyData: new HistoryData({ dataValues }), ...more };
}

/** Gives no bounds and no continuation points. */
function plainHistory(samples, { most = Number.POSITIVE_INFINITY, reverses = true } = {}) {
  return ({ startTime, endTime, numValuesPerNode }) => {
    const within = samples.filter(
      ([timeMs]) => timeMs >= Math.min(startTime, endTime) && timeMs <= Math.max(startTime, endTime),
    );
    return answer(
      (startTime > endTime && reverses ? within.reverse() : within).slice(0, Math.min(numValuesPerNode, most)),
    );
  };
}

async function fill(history, { live = 250, accessLevel = 5, unfit } = {}) {
  const rig = makeRig({ type: 'opcua', endpoint: 'opc.tcp://127.0.0.1:4840' }, { T: { node: 'ns=1;s=T' } });
  const server = {
    skewMs: 0,
    startedMs: async () => undefined,
    read: async () => [{ statusCode: StatusCodes.Good, value: { value: accessLevel } }],
    session: { historyRead: async ({ historyReadDetails }) => ({ results: [history(historyReadDetails)] }) },
  };
  const outages = new Outages(rig.folder, 'plc');
  outages.add('T', START);
  const item = {
    held: { tag: rig.plant.tags.get('T') },
    member: [],
    nodeId: 'ns=1;s=T',
    first: { timeMs: END, value: live },
  };
  await backfill([item], { server, outages, context: rig.context, signal: new AbortController().signal, unfit });
  return Object.assign(rig, { outage: rig.stats('T', START, END) });
}

it('leaves a hole where a history breaks off, though it ends in the live value', async () => {
  const pages = [
    answer(
      [
        [START - DAY, 7],
        [START, 250],
      ],
      { continuationPoint: Buffer.of(1) },
    ),
    { statusCode: StatusCodes.BadContinuationPointInvalid },
  ];
  const rig = await fill(() => pages.shift());
  expect(rig.samples('T')).toEqual([
    [START, 250],
    [START + 1, Number.NaN],
  ]);
  expect(rig.warnings).toEqual([expect.stringMatching(/could not be filled.*BadContinuationPointInvalid/)]);
});

it.each([1000, 300])('asks on where a server stops after %i values without saying so', async (most) => {
  const samples = Array.from({ length: 2500 }, (_, index) => [START + 20 * index, index / 10]);
  const rig = await fill(plainHistory(samples, { most }), { live: 249.9 });
  expect(rig.samples('T')).toEqual(samples);
  expect(rig.warnings).toEqual([]);
});

const steady = plainHistory([
  [START - 9 * DAY, 7],
  [START - DAY, 250],
]);
it.each([
  ['returns no bounds', steady],
  [
    'refuses bounds',
    (asked) => (asked.returnBounds ? { statusCode: StatusCodes.BadBoundNotSupported } : steady(asked)),
  ],
  [
    'marks its bounds as unsupported',
    (asked) => {
      const result = steady(asked);
      if (asked.returnBounds)
        result.historyData.dataValues.unshift(
          new DataValue({ statusCode: StatusCodes.BadBoundNotSupported, sourceTimestamp: asked.startTime }),
        );
      return result;
    },
  ],
])('fills a steady tag from a server that %s', async (_, history) => {
  expect(await fill(history)).toMatchObject({ outage: { coverage: 1, mean: 250 }, warnings: [] });
});

it("doesn't take the oldest value for the last from a server that can't read backwards", async () => {
  const rig = await fill(
    plainHistory(
      [
        [START - 9 * DAY, 7],
        [START - DAY, 240],
        [START + 25_000, 250],
      ],
      { reverses: false },
    ),
  );
  expect(rig).toMatchObject({
    outage: { coverage: 0.5, mean: 250 },
    warnings: [expect.stringContaining('has a hole')],
  });
});

it.each([
  ['keeps no history', steady, { accessLevel: 1 }, 0],
  ['has a hole', plainHistory([]), {}, 0],
  ['has a hole', steady, { live: 260 }, 0],
  ['had no data itself', steady, { unfit: { startMs: START + 10_000, endMs: END } }, 0.2],
])('reports an outage that stays because the server or its history %s', async (why, history, more, coverage) => {
  const rig = await fill(history, more);
  expect(rig.outage.coverage).toBeCloseTo(coverage, 6);
  expect(rig.warnings).toEqual([
    expect.stringMatching(
      new RegExp(`${new Date(START).toISOString()} .* could not be filled, and a gap stays in T: .*${why}`),
    ),
  ]);
});
