/** Servers that are small, redundant or unwell. */
import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { createServer } from 'node:net';
import { DataType, ServerState, ServiceFault, StatusCodes, Variant } from 'node-opcua';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { checkLive } from '../../../src/telemetry/live-check.js';
import { browse } from '../../../src/telemetry/opcua/inspector.js';
import { nodeOf, startOpcuaServer } from '../../support/opcua-server.js';
import { freePort } from '../../support/servers.js';
import { makeRig, startProxy, startRig } from '../rig.js';

const at = ({ port }) => `opc.tcp://127.0.0.1:${port}`;
const plc = (endpoint, more) => ({ type: 'opcua', endpoint, security: 'none', ...more });
const T = { T: { node: nodeOf('T') } };

let a;
let b;
beforeAll(async () => {
  [a, b] = [
    await startOpcuaServer({ values: { T: 250 }, history: true }),
    await startOpcuaServer({ values: { T: 260 } }),
  ];
});
afterAll(() => Promise.all([a.stop(), b.stop()]));

function say({ server: { engine } }, state, serviceLevel) {
  engine.setServerState(ServerState[state]);
  engine.addressSpace
    .findNode('i=2267')
    .bindVariable({ get: () => new Variant({ dataType: DataType.Byte, value: serviceLevel }) }, true);
}

function sayUntilEnd(server, state, serviceLevel) {
  say(server, state, serviceLevel);
  onTestFinished(() => say(server, 'Running', 255));
}

describe('an array', () => {
  it('offers its members, which can be read', async () => {
    a.set('pair', [7, 250], { dataType: 'Float', array: true });
    a.set(
      'counts',
      [
        [0xffffffff, 0xfffffffb],
        [0, 9],
      ],
      { dataType: 'Int64', array: true },
    );
    const tags = {
      second: { node: nodeOf('pair'), field: '[1]' },
      count: { node: nodeOf('counts'), field: 0 },
      third: { node: nodeOf('pair'), field: 2 },
    };
    const rig = await startRig(plc(at(a)), tags);
    const offers = await browse(rig.plant.connections.plc, rig.context, { under: nodeOf('pair'), limit: 9 });
    expect(offers.map(({ address, value }) => [address.field, value])).toEqual([
      ['0', 7],
      ['1', 250],
    ]);
    await rig.sees('second', 250);
    await rig.sees('count', -5);
    await rig.sees('third', Number.NaN);
    expect(rig.rejects).toEqual([expect.stringContaining('no number at "2"; it has 0, 1')]);
    a.set('pair', [7, 251]);
    await rig.sees('second', 251);
  });
});

describe('a small server', () => {
  it.each([
    ['CreateSubscription', 'BadServiceUnsupported'],
    ['CreateSubscription', 'BadTooManySubscriptions'],
    ['CreateMonitoredItems', 'BadNotImplemented'],
    ['Publish', 'BadServiceUnsupported'],
  ])('that answers %s with %s is polled', async (service, status) => {
    const name = `${service}${status}`;
    b.set(name, 1);
    b.server[`_on_${service}Request`] = (message, channel) =>
      channel.send_response(
        'MSG',
        new ServiceFault({ responseHeader: { serviceResult: StatusCodes[status] } }),
        message,
      );
    onTestFinished(() => delete b.server[`_on_${service}Request`]);
    const rig = await startRig(
      plc(at(b)),
      { T: { node: nodeOf(name) }, later: { node: nodeOf(`later${name}`) } },
      { staleAfter: '1 s' },
    );
    await rig.sees('T', 1);
    const fromMs = rig.lastMs('T');
    await rig.reaches('T', fromMs + 1500);
    expect(rig.stats('T', fromMs, fromMs + 1500)).toMatchObject({ coverage: 1, mean: 1 });
    expect(rig.problem).toContain("doesn't deliver later (BadNodeIdUnknown)");
    b.set(`later${name}`, 5);
    b.set(name, 2);
    await rig.sees('later', 5);
    await rig.sees('T', 2);
    b.set(name, 0, { status: 'BadSensorFailure' });
    await rig.sees('T', Number.NaN);
    expect(rig.problems.join()).not.toContain('Check the address');
  });
});

describe("a server's own word", () => {
  it.each([
    ['CommunicationFault', 1],
    ['Test', 255],
    ['Running', 0],
  ])(
    'makes Good values unknown in State %s at ServiceLevel %i, and its history fills none of that',
    async (state, level) => {
      const rig = await startRig(plc(at(a)), T);
      await rig.sees('T', 250);
      sayUntilEnd(a, state, level);
      const fromMs = Date.now();
      await expect.poll(() => rig.problem).toContain(`its State is ${state} and its ServiceLevel ${level}`);
      expect(rig.last('T')).toBeNaN();
      await expect.poll(() => rig.problems.length).toBeGreaterThan(2);
      const untilMs = Date.now();
      say(a, 'Running', 255);
      await rig.sees('T', 250);
      await expect.poll(() => rig.warnings).toEqual([expect.stringContaining('the server had no data itself')]);
      expect(rig.stats('T', fromMs + 1500, Math.max(untilMs, fromMs + 1501)).coverage).toBe(0);
    },
  );

  it('fails a live check', async () => {
    sayUntilEnd(a, 'CommunicationFault', 1);
    const { connections, readings } = await checkLive(makeRig(plc(at(a)), T).context);
    expect([connections[0].problem, readings[0].value]).toEqual([expect.stringContaining('CommunicationFault'), null]);
  });

  it('is not asked of a server that never sets its ServiceLevel', async () => {
    sayUntilEnd(a, 'Running', 0);
    await (await startRig(plc(at(a)), T)).sees('T', 250);
  });
});

describe('redundant servers', () => {
  it('hand over when the first dies', async () => {
    const proxy = await startProxy(a.port);
    const rig = await startRig(plc([at(proxy), at(b)]), T);
    await rig.sees('T', 250);
    proxy.refusing = true;
    proxy.cut();
    await rig.sees('T', 260);
    expect(rig.problems).toEqual([]);
  });

  it.each([1, 100])('hand over when the first falls to ServiceLevel %i', async (level) => {
    const rig = await startRig(plc([at(a), at(b)]), T);
    await rig.sees('T', 250);
    sayUntilEnd(a, 'Running', level);
    await rig.sees('T', 260);
  });
});

describe('a failure to connect', () => {
  it('blames the address where nothing listens', async () => {
    const rig = await startRig(plc(at({ port: await freePort() })), T);
    await expect.poll(() => rig.problem).toMatch(/ECONNREFUSED.*Check the address/);
  });

  it.each([
    [() => createServer((socket) => socket.once('data', () => socket.destroy())), 'hung up before it accepted us'],
    [() => createHttpServer(), 'may not speak OPC UA'],
  ])("doesn't where something does (case %#)", async (make, reason) => {
    const server = make().listen(0, '127.0.0.1');
    onTestFinished(() => server.close());
    await once(server, 'listening');
    const rig = await startRig(plc(at(server.address())), T);
    await expect.poll(() => rig.problem).toBeTruthy();
    expect(rig.problem).toContain(reason);
  });
});
