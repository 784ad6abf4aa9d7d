import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { standardUnits } from 'node-opcua';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parsePlant } from '../../src/plant/load.js';
import { startBroker } from '../support/broker.js';
import { output, steamloss } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { nodeOf, startOpcuaServer } from '../support/opcua-server.js';
import { freePort } from '../support/servers.js';
import { plantText } from '../telemetry/rig.js';
import { DOUBLE, edgeNode } from '../telemetry/sparkplug/wire.js';

const AWKWARD = `TI "1": #a, {b} $${'{HOME}'}`;
const cwd = scratch();
let server;
let broker;
let head;

beforeAll(async () => {
  server = await startOpcuaServer({
    values: {
      'TI-101': { value: 250, unit: standardUnits.degree_celsius },
      [AWKWARD]: 251,
      broken: { value: 0, status: 'BadSensorFailure' },
      label: { value: 'pump', dataType: 'String' },
    },
  });
  broker = await startBroker();
  await broker.publish(
    'weather/mast',
    { time: new Date().toISOString(), wind: { speed: 3.5 }, 'pm2.5': '21' },
    { retain: true },
  );
  await broker.publish('old/TI-9', '17', { retain: true });
  const node = edgeNode(broker.publish);
  broker.aedes.on('publish', async ({ topic }) => {
    if (!topic.includes('NCMD')) return;
    await node.send('NBIRTH', [{ name: 'bdSeq', type: 4, long: 0 }]);
    await node.send('DBIRTH/PLC1', [{ name: 'Header/Pressure', type: DOUBLE, double: 10.5, unit: 'barg' }]);
  });
  head = `site: { name: Test }
connections:
  scada: { type: opcua, endpoint: "${server.endpoint}", security: none }
  mast: { type: mqtt, url: "${broker.url}" }
  edge: { type: sparkplug, url: "${broker.url}", group: Utilities }
  dead: { type: mqtt, url: "mqtt://127.0.0.1:${await freePort()}" }
lines: [{ id: MP, sources: [{ id: in, heat: 2 MW }], consumers: [{ id: out, heat: 1 MW }] }]
`;
  writeFileSync(join(cwd, 'plant.yaml'), head);
});
afterAll(() => Promise.all([server.stop(), broker.close()]));

it('lists tags that can be pasted, and reads them back', async () => {
  const listings = [];
  for (const args of [
    ['scada', '--under', 'Plant'],
    ['mast', '--under', 'weather', '--wait', '1'],
    ['edge', '--under', 'Boilerhouse', '--wait', '2 s'],
  ])
    listings.push(await output(['browse', ...args], { cwd }));
  expect(listings[0]).toContain(`  TI-101: { unit: °C, from: scada, node: "${nodeOf('TI-101')}" }`);
  expect(listings[1]).toContain(
    '  speed: { unit: "?", from: mast, topic: weather/mast, field: wind.speed, timeField: time }',
  );
  expect(listings[2]).toContain(
    '  Pressure: { unit: barg, from: edge, node: Boilerhouse, device: PLC1, metric: Header/Pressure }',
  );
  const pasted = listings.map((text) => text.replace('tags:\n', '').replaceAll('"?"', '°C')).join('');
  writeFileSync(join(cwd, 'pasted.yaml'), `${head}tags:\n${pasted}`);
  const { code, stdout } = await steamloss(['check', '--live', '--json', '--config', 'pasted.yaml'], { cwd });
  expect(JSON.parse(stdout).readings.map(({ value, quality }) => [value, quality])).toEqual([
    [250, 'good'],
    [251, 'good'],
    [null, 'bad'],
    [3.5, 'good'],
    [21, 'good'],
    [10.5, 'good'],
  ]);
  expect(code).toBe(1);
});

it('says of each tag that is not good what to check', async () => {
  const tags = {
    fine: { unit: '°F', from: 'scada', node: nodeOf('TI-101') },
    scaled: { unit: 'kW', scale: 2, offset: -125, from: 'scada', node: nodeOf('TI-101') },
    typo: { unit: '°C', from: 'scada', node: nodeOf('TI-999') },
    absurd: { unit: 'm/s', from: 'scada', node: nodeOf('TI-101') },
    foreign: { unit: '°C', from: 'scada', node: 'nsu=urn:other;s=TI-101' },
    retained: { unit: '°C', from: 'mast', topic: 'old/TI-9' },
    silent: { unit: '°C', from: 'mast', topic: 'nobody' },
    field: { unit: '°C', from: 'mast', topic: 'weather/mast', field: 'air' },
    metric: { unit: '°C', from: 'edge', node: 'Boilerhouse', device: 'PLC1', metric: 'Typo' },
    away: { unit: '°C', from: 'dead', topic: 'x' },
  };
  writeFileSync(join(cwd, 'faulty.yaml'), `${head}tags: ${JSON.stringify(tags)}`);
  const { code, stdout, stderr } = await steamloss(['check', '--live', '--wait', '2', '-c', 'faulty.yaml'], { cwd });
  for (const row of [
    /fine .* 250 +°F .* good +the source gives its unit as °C/,
    /scaled .* 375 +kW .* good/,
    /typo .* missing +BadNodeIdUnknown/,
    /absurd .* bad +not possible in m\/s/,
    /foreign .* no namespace urn:other; it has .*urn:plant/,
    /retained .* 17 +°C +– +stale +retained and of unknown age/,
    /silent .* missing +no message in 2 s/,
    /field .* has no field "air"/,
    /metric .* lists no metric "Typo"/,
    /away .* not connected/,
    /Good: 2 of 10/,
  ])
    expect(stdout).toMatch(row);
  expect(stderr).toMatch(/^dead: mqtt:.*ECONNREFUSED.*Check the address/);
  expect(code).toBe(1);
});

it('refuses a connection that the plant file lacks, and a certificate that is not there', async () => {
  expect(await steamloss(['browse', 'scade'], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "scada"?'),
  });
  writeFileSync(join(cwd, 'tls.yaml'), plantText({ type: 'mqtt', url: 'mqtts://127.0.0.1', ca: 'gone.crt' }, {}));
  expect(await steamloss(['check', '-c', 'tls.yaml'], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('gone.crt'),
  });
});

describe('the plant file', () => {
  const mqtt = { type: 'mqtt', url: 'mqtt://127.0.0.1' };
  const opcua = { type: 'opcua', endpoint: 'opc.tcp://127.0.0.1' };
  it.each([
    [mqtt, { topic: 'plant/+/T' }, 'A wildcard would mix'],
    [mqtt, { topic: 'plant/a+', field: 'v' }, 'one whole level'],
    [mqtt, { topic: 'T', field: "values[?@.id='A'].v" }, 'Not a valid path'],
    [mqtt, { topic: 'T', field: "values[?@.id=='A].v" }, 'unclosed string'],
    [{ ...mqtt, url: [] }, { topic: 'T' }, 'Add an address'],
    [{ ...mqtt, url: [mqtt.url, 'broker'] }, { topic: 'T' }, 'Not a valid address'],
    [{ ...mqtt, url: undefined }, { topic: 'T' }, 'Missing. Write an address'],
    [{ ...mqtt, url: ['mqtts://a', mqtt.url], serverName: 'a' }, { topic: 'T' }, 'Start it with mqtts://'],
    [{ ...opcua, ca: 'ca.crt', security: 'none' }, { node: 's=T' }, 'no certificate is checked'],
    [opcua, { node: 's=T', field: '[*]' }, 'Name one member'],
    [mqtt, { topic: 'T', timeField: 't' }, 'This goes with "field"'],
    [{ ...mqtt, ca: 'ca.crt' }, { topic: 'T' }, 'Start it with mqtts://'],
    [{ ...mqtt, protocolVersion: 6 }, { topic: 'T' }, 'not allowed here'],
    [{ ...opcua, username: 'me' }, { node: 's=T' }, '"username" and "password" go together'],
    [opcua, { node: 'FI-101' }, 'is not a node id'],
    [{ ...mqtt, type: 'sparkplug', group: 'G' }, { node: 'G/N', metric: 'T' }, 'Write the id alone'],
  ])('refuses %j with the tag %j', (connection, tag, advice) =>
    expect(() => parsePlant(plantText(connection, { T: tag }))).toThrow(advice),
  );
});
