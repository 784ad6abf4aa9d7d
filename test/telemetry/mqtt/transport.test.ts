import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { credentialProblems } from '../../../src/plant/credentials.js';
import { startPublisher } from '../../support/broker.js';
import { scratch } from '../../support/folders.js';
import { freePort, installed, startMosquitto } from '../../support/servers.js';
import { makeCertificates } from '../certificates.js';
import { startRig } from '../rig.js';

describe.skipIf(!installed('mosquitto') || !installed('openssl'))('Mosquitto over TLS and WebSocket', () => {
  const folder = scratch();
  const mine = { ca: 'ca.crt', certificate: 'client.crt', key: 'client.key' };
  const ports = {};
  let broker;
  let publisher;
  beforeAll(async () => {
    makeCertificates(folder);
    for (const scheme of ['mqtts', 'ws', 'wss', 'named-mqtts', 'named-wss']) ports[scheme] = await freePort();
    const tls = `cafile ${folder}/ca.crt\ncertfile ${folder}/server.crt\nkeyfile ${folder}/server.key`;
    const websocket = (port) => `listener ${port} 127.0.0.1\nprotocol websockets\nsocket_domain ipv4`;
    broker = await startMosquitto(
      [
        'allow_anonymous true',
        `listener ${ports.mqtts} 127.0.0.1`,
        tls,
        'require_certificate true',
        websocket(ports.ws),
        websocket(ports.wss),
        tls,
        `listener ${ports['named-mqtts']} 127.0.0.1`,
        tls.replaceAll('/server.', '/named.'),
        websocket(ports['named-wss']),
        tls.replaceAll('/server.', '/named.'),
      ].join('\n'),
    );
    publisher = await startPublisher(broker.url);
  });
  afterAll(async () => {
    await publisher.close();
    await broker.stop();
  });
  const start = (scheme, more) =>
    startRig(
      { type: 'mqtt', url: `${scheme}://127.0.0.1:${ports[scheme]}`, persistent: false, ...more },
      { T: { topic: 'T', field: 'v', timeField: 't' } },
      { folder },
    );

  it.each([
    ['mqtts', mine],
    ['mqtts', { ...mine, protocolVersion: 5 }],
    ['ws', {}],
    ['wss', { ca: 'ca.crt', protocolVersion: 5 }],
  ])('receives more than the broker sends unacknowledged over %s with %j', async (scheme, more) => {
    const rig = await start(scheme, more);
    await rig.connected();
    const nowMs = Date.now();
    await Promise.all(Array.from({ length: 100 }, (_, v) => publisher.publish('T', { v, t: nowMs + v })));
    await expect.poll(() => rig.values('T').length).toBe(100);
  });

  it.each([
    ['mqtts', { certificate: 'client.crt', key: 'client.key' }, 'CA with "ca"'],
    ['wss', {}, 'CA with "ca"'],
    ['mqtts', { ca: 'ca.crt' }, 'client certificate'],
    ['mqtts', { ...mine, ca: 'nowhere.crt' }, "Can't read a certificate from"],
    ['mqtts', { ...mine, key: 'server.key' }, 'server.key is not the key of client.crt'],
  ])('says what is wrong over %s with %j', async (scheme, more, advice) => {
    const rig = await start(scheme, more);
    await expect.poll(() => rig.problem).toContain(advice);
  });

  it.each(['mqtts', 'wss'])('expects the name in "serverName" over %s', async (scheme) => {
    const named = { url: `${scheme}://127.0.0.1:${ports[`named-${scheme}`]}`, ca: 'ca.crt' };
    for (const serverName of [undefined, 'other.plant.test']) {
      const rig = await start(scheme, { ...named, serverName });
      await expect.poll(() => rig.problem).toContain('say which to expect with "serverName"');
      await rig.stop();
    }
    const rig = await start(scheme, { ...named, serverName: 'scada.plant.test' });
    await rig.connected();
    await publisher.publish('T', { v: 250, t: Date.now() });
    await rig.sees('T', 250);
  });

  it('reads certificates and keys as editors save them', () => {
    const forms = [
      (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
      (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
      (text) => `Bag Attributes\n${text.replaceAll('\n', ' \n\n')}`,
    ];
    for (const form of forms) {
      for (const kind of ['crt', 'key'])
        writeFileSync(join(folder, `saved.${kind}`), form(readFileSync(join(folder, `client.${kind}`), 'utf8')));
      expect(credentialProblems({ certificate: 'saved.crt', key: 'saved.key' }, folder)).toEqual([]);
    }
  });
});
