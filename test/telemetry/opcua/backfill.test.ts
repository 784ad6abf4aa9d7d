import { DataType, DataValue, HistoryData, StatusCodes } from 'node-opcua-client';
import { expect, it } from 'vitest';
import { backfill } from '../../../src/telemetry/opcua/backfill.js';
import { Outages } from '../../../src/telemetry/opcua/outages.js';
import { makeRig } from '../rig.js';

it('leaves a hole where a history breaks off, though it ends in the live value', async () => {
  const rig = makeRig({ type: 'opcua', endpoint: 'opc.tcp://127.0.0.1:4840' }, { T: { node: 'ns=1;s=T' } });
  const startMs = Date.now() - 60_000;
  const value = { dataType: DataType.Double, value: 250 };
  const dataValues = [new DataValue({ value, sourceTimestamp: new Date(startMs) })];
  const pages = [
    { statusCode: StatusCodes.Good, historyData: new HistoryData({ dataValues }), continuationPoint: Buffer.of(1) },
    { statusCode: StatusCodes.BadContinuationPointInvalid },
  ];
  const server = {
    skewMs: 0,
    startedMs: async () => undefined,
    read: async () => [{ statusCode: StatusCodes.Good, value: { value: 5 } }],
    session: { historyRead: async () => ({ results: [pages.shift()] }) },
  };
  const outages = new Outages(rig.folder, 'plc');
  outages.add('T', startMs);
  const item = {
    held: { tag: rig.plant.tags.get('T') },
    nodeId: 'ns=1;s=T',
    first: { timeMs: startMs + 50_000, value: 250 },
  };
  await backfill(server, [item], outages, rig.context, new AbortController().signal);
  expect(rig.samples('T')).toEqual([
    [startMs, 250],
    [startMs + 1, Number.NaN],
  ]);
  expect(rig.warnings).toEqual([expect.stringContaining('BadContinuationPointInvalid')]);
});
