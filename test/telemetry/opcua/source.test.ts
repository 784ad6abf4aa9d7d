import { coerceStatusCode, standardUnits } from 'node-opcua';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { DAY_MS, HOUR_MS } from '../../../src/base/time.js';
import { nodeOf, startOpcuaServer } from '../../support/opcua-server.js';
import { startProxy, startRig } from '../rig.js';

const plc = ({ port }, more) => ({ type: 'opcua', endpoint: `opc.tcp://127.0.0.1:${port}`, security: 'none', ...more });
const tagsOf = (names) => Object.fromEntries(names.map((name) => [name, { node: nodeOf(name) }]));
const numbered = (prefix, count) => Array.from({ length: count }, (_, index) => `${prefix}${index}`);

describe('a server that stays up', () => {
  let server;
  beforeAll(async () => {
    server = await startOpcuaServer({
      history: true,
      pageSize: 3,
      hostname: 'localhost',
      serverCapabilities: {
        maxMonitoredItemsPerSubscription: 600,
        operationLimits: {
          maxMonitoredItemsPerCall: 100,
          maxNodesPerRead: 100,
          maxNodesPerTranslateBrowsePathsToNodeIds: 100,
        },
      },
    });
  });
  afterAll(() => server.stop());

  it('uses every Good status, and no Uncertain one', async () => {
    const statuses = {
      da: coerceStatusCode(0xc0),
      overflow: coerceStatusCode(0x480),
      override: 'GoodLocalOverride',
      last: 'UncertainLastUsableValue',
    };
    for (const [name, status] of Object.entries(statuses)) server.set(name, 250, { status });
    const rig = await startRig(plc(server), tagsOf(Object.keys(statuses)));
    for (const name of ['da', 'overflow', 'override']) await rig.sees(name, 250);
    await rig.sees('last', Number.NaN);
    expect(rig.values('last')).not.toContain(250);
  });

  it('covers half of a window in which the sensor fails halfway', async () => {
    server.set('failing', 250);
    const rig = await startRig(plc(server), tagsOf(['failing']));
    await rig.sees('failing', 250);
    await rig.reaches('failing', rig.lastMs('failing') + 1000);
    const failedMs = Date.now();
    server.set('failing', 0, { status: 'BadSensorFailure', timeMs: failedMs });
    await rig.reaches('failing', failedMs + 1000);
    expect(rig.stats('failing', failedMs - 1000, failedMs + 1000)).toMatchObject({
      coverage: 0.5,
      mean: 250,
      bad: true,
    });
  });

  it('holds a steady value beyond staleAfter, and writes nothing at its 30-day-old timestamp', async () => {
    server.set('steady', 250, { timeMs: Date.now() - 30 * DAY_MS });
    const startedMs = Date.now();
    const rig = await startRig(plc(server), tagsOf(['steady']), { staleAfter: '1 s' });
    await rig.sees('steady', 250);
    const [[firstMs]] = rig.samples('steady');
    await rig.reaches('steady', firstMs + 2500);
    expect(firstMs).toBeGreaterThanOrEqual(startedMs);
    expect(rig.stats('steady', firstMs, firstMs + 2500)).toMatchObject({ coverage: 1, mean: 250 });
  });

  it('keeps the time of a change that comes before the first value is published', async () => {
    server.set('early', 1);
    let changedMs;
    const change = (response) => {
      if (response.schema.name !== 'CreateMonitoredItemsResponse') return;
      server.server.off('response', change);
      setTimeout(() => {
        changedMs = Date.now();
        server.set('early', 2, { timeMs: changedMs });
      }, 20);
    };
    server.server.on('response', change);
    const rig = await startRig(plc(server), tagsOf(['early']), { window: '1 min', staleAfter: '1 min' });
    await rig.sees('early', 2);
    expect(rig.samples('early').find(([, value]) => value === 2)).toEqual([changedMs, 2]);
    expect(rig.samples('early').filter(([timeMs, value]) => value === 1 && timeMs >= changedMs)).toEqual([]);
  });

  it.each([
    ['behind', -2 * HOUR_MS],
    ['ahead', 2 * HOUR_MS],
  ])('takes the time of a change from the server when the device is two hours %s', async (name, offMs) => {
    server.set(name, 1, { timeMs: Date.now() + offMs });
    const rig = await startRig(plc(server), tagsOf([name]));
    await rig.sees(name, 1);
    const changedMs = Date.now();
    server.set(name, 2, { timeMs: changedMs + offMs });
    await rig.sees(name, 2);
    const [timeMs] = rig.samples(name).find(([, value]) => value === 2);
    expect(timeMs).toBeGreaterThanOrEqual(changedMs);
    expect(timeMs).toBeLessThanOrEqual(Date.now());
  });

  it.each([5000, HOUR_MS])(
    'never takes a reading from %i ms before the held one for the present value',
    async (ageMs) => {
      const name = `late${ageMs}`;
      server.set(name, 250);
      const rig = await startRig(plc(server), tagsOf([name]));
      await rig.sees(name, 250);
      server.set(name, 100, { timeMs: Date.now() - ageMs });
      await expect.poll(() => rig.rejects).toEqual([expect.stringContaining('older than the value that is held')]);
      server.set(name, 260);
      await rig.sees(name, 260);
      expect(rig.values(name)).not.toContain(100);
    },
  );

  it('delivers 1000 tags from a server that takes 100 a call and 600 a subscription', async () => {
    const names = numbered('many', 1000);
    for (const [index, name] of names.entries()) server.set(name, index);
    server.requests.length = 0;
    const rig = await startRig(plc(server), tagsOf(names), { window: '1 min', staleAfter: '1 min' });
    await expect.poll(() => names.filter((name, index) => rig.last(name) === index).length).toBe(1000);
    const sizes = server.requests.map(
      (each) => (each.itemsToCreate ?? each.nodesToRead ?? each.browsePaths ?? []).length,
    );
    expect(Math.max(...sizes)).toBe(100);
  });

  it('reads 64-bit integers and numbers in text, and refuses an array', async () => {
    server.set('signed', [0xffffffff, 0xfffffffb], { dataType: 'Int64' });
    server.set('unsigned', [1, 705_032_704], { dataType: 'UInt64' });
    server.set('text', '12.5', { dataType: 'String' });
    server.set('pair', [1, 705_032_704], { dataType: 'UInt32', array: true });
    const rig = await startRig(plc(server), tagsOf(['signed', 'unsigned', 'text', 'pair']));
    await rig.sees('signed', -5);
    await rig.sees('unsigned', 5_000_000_000);
    await rig.sees('text', 12.5);
    await rig.sees('pair', Number.NaN);
    expect(rig.rejects).toEqual([
      'pair: the node holds an array of UInt32, not a single number; pick one with "field": 0, 1',
    ]);
  });

  it('stays on the dialled address when the server advertises another', async () => {
    server.set('dialled', 250);
    const rig = await startRig(plc(await startProxy(server.port)), tagsOf(['dialled']));
    await rig.sees('dialled', 250);
    expect(server.server.getEndpointUrl()).toBe(`opc.tcp://localhost:${server.port}`);
  });

  it('warns when EngineeringUnits contradicts the plant file, and only then', async () => {
    server.set('hot', 482, { unit: standardUnits.degree_fahrenheit });
    server.set('right', 250, { unit: standardUnits.degree_celsius });
    server.set('header', 10, { unit: standardUnits.bar });
    const rig = await startRig(plc(server), {
      ...tagsOf(['right', 'hot']),
      header: { node: nodeOf('header'), unit: 'barg' },
    });
    await expect.poll(() => rig.warnings).toEqual([expect.stringMatching(/^hot: .* °F, but the plant file says °C/)]);
    await rig.sees('hot', 482);
  });

  it('shows a silent stall as a gap, and resumes unaided', async () => {
    server.set('stalled', 250);
    const proxy = await startProxy(server.port);
    const rig = await startRig(plc(proxy, { history: false }), tagsOf(['stalled']), { staleAfter: '15 min' });
    await rig.sees('stalled', 250);
    proxy.swallowing = true;
    const stalledMs = Date.now();
    await rig.sees('stalled', Number.NaN);
    proxy.swallowing = false;
    const mendedMs = Date.now();
    await rig.sees('stalled', 250);
    expect(rig.problems[0]).toContain('fallen silent');
    expect(rig.stats('stalled', stalledMs + 1, mendedMs).coverage).toBe(0);
  });

  /** Ten values 100 ms apart: their mean is 5.5. */
  async function changeTenTimes(name) {
    const fromMs = Date.now() + 1;
    await expect.poll(() => Date.now()).toBeGreaterThan(fromMs + 1000);
    for (let step = 0; step < 10; step++) server.set(name, step + 1, { timeMs: fromMs + 100 * step });
    return fromMs;
  }

  it('fills an outage from history, page by page, and takes back its mark', async () => {
    server.set('moving', 0);
    server.set('still', 7);
    const proxy = await startProxy(server.port);
    const rig = await startRig(plc(proxy), tagsOf(['moving', 'still']), { staleAfter: '1 s' });
    await rig.sees('moving', 0);
    await rig.sees('still', 7);
    const beforeMs = Date.now();
    proxy.refusing = true;
    proxy.cut();
    await rig.sees('moving', Number.NaN);
    const fromMs = await changeTenTimes('moving');
    proxy.refusing = false;
    await rig.sees('moving', 10);
    const afterMs = rig.lastMs('moving');
    for (const name of ['moving', 'still'])
      await expect.poll(() => rig.stats(name, beforeMs, afterMs).coverage).toBe(1);
    expect(rig.stats('moving', fromMs, fromMs + 1000).mean).toBeCloseTo(5.5, 9);
    expect(rig.values('still').every((value) => value === 7)).toBe(true);
  });

  it('fills the time for which we were stopped, even after a start that was cut short', async () => {
    server.set('resumed', 0);
    const rig = await startRig(plc(server), tagsOf(['resumed']));
    await rig.sees('resumed', 0);
    const beforeMs = Date.now();
    await rig.stop();
    const fromMs = await changeTenTimes('resumed');
    const { push } = rig.sink;
    const cutShort = new Promise((resolve) => {
      rig.sink.push = (...sample) => {
        push(...sample);
        rig.sink.push = push;
        queueMicrotask(() => resolve(rig.stop()));
      };
    });
    await rig.start();
    await cutShort;
    expect(rig.values('resumed')).not.toContain(5);
    await rig.start();
    await rig.sees('resumed', 10);
    const afterMs = rig.lastMs('resumed');
    await expect.poll(() => rig.stats('resumed', beforeMs, afterMs).coverage).toBe(1);
    expect(rig.stats('resumed', fromMs, fromMs + 1000).mean).toBeCloseTo(5.5, 9);
  });

  it('has sent nothing that could change the server', () => {
    const names = new Set(server.requests.map((request) => request.schema.name));
    expect(names).toContain('HistoryReadRequest');
    expect([...names].filter((name) => /Write|Call|Update|Nodes|References/.test(name))).toEqual([]);
  });
});

describe('a server that restarts', () => {
  it('resumes the tags that are left, names the missing one, and follows the namespace to its new index', async () => {
    const names = numbered('T', 10);
    const other = (addressSpace) =>
      addressSpace
        .registerNamespace('urn:other')
        .addVariable({ browseName: 'T0', nodeId: 's=T0', dataType: 'Double' })
        .setValueFromSource({ dataType: 'Double', value: 7 });
    const server = await startOpcuaServer({
      values: Object.fromEntries(names.map((name) => [name, 250])),
      history: 'built-in',
    });
    onTestFinished(() => server.stop());
    other(server.server.engine.addressSpace);
    const rig = await startRig(plc(server), tagsOf(names));
    for (const name of names) await rig.sees(name, 250);

    await server.stop();
    await rig.sees('T0', Number.NaN);
    const downMs = Date.now();
    server.remove('T9');
    await expect.poll(() => Date.now()).toBeGreaterThan(downMs + 2000);
    await server.start({ build: other });
    for (const name of names.slice(0, 9)) await rig.sees(name, 250);
    await expect.poll(() => rig.problem).toContain("doesn't deliver T9 (BadNodeIdUnknown)");
    expect(rig.last('T9')).toBeNaN();

    server.set('T9', 251);
    await rig.sees('T9', 251);
    await rig.connected();
    expect(rig.pushed.map(({ value }) => value)).not.toContain(7);
    expect(rig.stats('T0', downMs, downMs + 2000).coverage).toBe(0);

    server.remove('T8');
    await rig.sees('T8', Number.NaN);
    server.set('T8', 252);
    await rig.sees('T8', 252);
  });
});
