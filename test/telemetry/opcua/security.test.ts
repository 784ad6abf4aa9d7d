import { X509Certificate } from 'node:crypto';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MessageSecurityMode } from 'node-opcua';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { objectionOfCa } from '../../../src/telemetry/opcua/authority.js';
import { TrustStore } from '../../../src/telemetry/opcua/trust-store.js';
import { output, steamloss } from '../../support/cli.js';
import { scratch } from '../../support/folders.js';
import { nodeOf, startOpcuaServer } from '../../support/opcua-server.js';
import { installed } from '../../support/servers.js';
import { makeCertificates } from '../certificates.js';
import { plantText, startRig } from '../rig.js';

const folder = scratch();
const tags = { T: { node: nodeOf('T') } };
const login = { username: 'reader', password: 'sécret' };
let server;
let certificate;
beforeAll(async () => {
  const userManager = { isValidUser: (name, password) => name === login.username && password === login.password };
  server = await startOpcuaServer({ values: { T: 250 }, secure: true, allowAnonymous: false, userManager });
  certificate = new X509Certificate(server.server.getCertificate());
});
afterAll(() => server.stop());

const plc = (more) => ({ type: 'opcua', endpoint: server.endpoint, ...more });
const channel = () => Object.values(server.server.engine._sessions).at(-1).channel;
function trusting(more) {
  new TrustStore(join(folder, 'data')).put(certificate, 'trusted');
  return startRig(plc(more), tags, { folder });
}

it('refuses an unknown server until the command that it prints is run, and then encrypts', async () => {
  const rig = await startRig(plc(login), tags, { folder });
  await expect.poll(() => rig.problem).toContain('is not trusted');
  expect(server.requests.map(({ schema }) => schema.name)).not.toContain('CreateSessionRequest');
  const command = /steamloss (trust .*)/.exec(rig.problem)[1].split(' ');
  expect(command[1]).toBe(certificate.fingerprint256.replaceAll(':', '').toLowerCase());
  expect(await output(command)).toContain('Trusted');
  await rig.sees('T', 250);
  expect(channel().securityMode).toBe(MessageSecurityMode.SignAndEncrypt);
  expect(channel().securityPolicy).toContain('Aes256_Sha256_RsaPss');
  expect(statSync(join(folder, 'data/pki/own/key.pem')).mode & 0o077).toBe(0);
});

it('lists, accepts and withdraws by fingerprint, and accepts no other', async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'plant.yaml'), plantText(plc(login), tags));
  const listed = JSON.parse(await output(['trust', '--json'], { cwd }));
  expect(listed.servers).toMatchObject([{ trusted: false, connections: ['plc'] }]);
  const elsewhere = ['--config', 'none.yaml'];
  expect(await steamloss(['trust', 'ab'.repeat(32), ...elsewhere], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('No server has shown'),
  });
  const store = new TrustStore(join(cwd, 'data'));
  await output(['trust', certificate.fingerprint], { cwd });
  expect(store.isTrusted(certificate)).toBe(true);
  await output(['trust', certificate.fingerprint256, '--remove'], { cwd });
  expect(store.isTrusted(certificate)).toBe(false);
});

it('signs without encrypting, with the policy that is asked for', async () => {
  const rig = await trusting({ ...login, security: 'sign', securityPolicy: 'Basic256Sha256' });
  await rig.sees('T', 250);
  expect(channel().securityMode).toBe(MessageSecurityMode.Sign);
  expect(channel().securityPolicy).toContain('Basic256Sha256');
});

it.skipIf(!installed('openssl'))('logs in with a certificate', async () => {
  makeCertificates(folder);
  await server.server.userCertificateManager.trustCertificate(
    new X509Certificate(readFileSync(join(folder, 'user.crt'))).raw,
  );
  const rig = await trusting({ userCertificate: 'user.crt', userKey: 'user.key' });
  await rig.sees('T', 250);
});

it.each([
  [{ ...login, password: 'wrong' }, 'refuses the login'],
  [{}, 'refuses the login'],
  [{ ...login, securityPolicy: 'Basic256' }, 'It offers: none; sign with Basic256Sha256'],
])('says what is wrong with %j', async (more, advice) => {
  const rig = await trusting(more);
  await expect.poll(() => rig.problem).toContain(advice);
});

it('names our certificate when the server does not trust it', async () => {
  const { serverCertificateManager } = server.server;
  serverCertificateManager.automaticallyAcceptUnknownCertificate = false;
  const stranger = scratch();
  new TrustStore(join(stranger, 'data')).put(certificate, 'trusted');
  const rig = await startRig(plc(login), tags, { folder: stranger });
  const own = join(stranger, 'data/pki/own/certificate.der');
  await expect.poll(() => rig.problem).toContain(`Have its administrator accept ${own}`);
  await serverCertificateManager.trustCertificate(readFileSync(own));
  await rig.sees('T', 250);
});

// Newer versions of Node.js have the padding again, with an OpenSSL that makes it safe.
it('says that Basic128Rsa15 fails for want of its padding', async () => {
  const rig = await trusting({ ...login, securityPolicy: 'Basic128Rsa15' });
  await expect.poll(() => rig.problem).toBeTruthy();
  expect(rig.problem).toMatch(
    process.version.startsWith('v20.') ? /Node.js 20.* has dropped its unsafe padding/ : /Basic128Rsa15/,
  );
  expect(rig.problem).not.toContain('Check the address');
});

it.skipIf(!installed('openssl'))("trusts a server by the plant's CA, under its own name alone", async () => {
  const cwd = scratch();
  makeCertificates(cwd);
  const signed = await startOpcuaServer({
    values: { T: 250 },
    secure: true,
    certificateFile: join(cwd, 'named.crt'),
    privateKeyFile: join(cwd, 'named.key'),
    serverInfo: { applicationUri: 'urn:named' },
  });
  onTestFinished(() => signed.stop());
  const right = { endpoint: signed.endpoint, ca: 'ca.crt', serverName: 'scada.plant.test' };
  for (const [more, reason] of [
    [{ ca: 'user.crt' }, 'the CA in user.crt has not signed it'],
    [{ serverName: undefined }, 'DNS:scada.plant.test, not for 127.0.0.1'],
  ]) {
    const refusing = await startRig(plc({ ...right, ...more }), tags, { folder: cwd });
    await expect.poll(() => refusing.problem).toContain(reason);
    await refusing.stop();
  }
  const rig = await startRig(plc(right), tags, { folder: cwd });
  await rig.sees('T', 250);
  await rig.stop();
  writeFileSync(join(cwd, 'plant.yaml'), plantText(plc(right), tags));
  expect(await output(['trust'], { cwd })).toContain('Trusted by its CA: CN=named (plc)');

  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3 * 86_400_000 });
  onTestFinished(() => vi.useRealTimers());
  const shown = new X509Certificate(readFileSync(join(cwd, 'named.crt'))).raw;
  expect(objectionOfCa(shown, signed.endpoint, right, cwd)).toContain('CN=named has expired');
});
