import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:https';
import { join } from 'node:path';
import { pino } from 'pino';
import { describe, expect, it } from 'vitest';
import { parsePlant } from '../../../src/plant/load.js';
import { testApp } from '../../support/app.js';
import { scratch } from '../../support/folders.js';
import { installed } from '../../support/servers.js';
import { alarmOf, smallPlant } from '../../support/small-plant.js';

const TOKEN = 'k3y-of-the-control-room';
const BEARER = { authorization: `Bearer ${TOKEN}` };
const ACKNOWLEDGE = '/alarms/a/acknowledge';

async function serve(http, options) {
  const server = await testApp(smallPlant({ http }), options);
  server.store.alarms.save(alarmOf({ id: 'a' }));
  const statuses = async (headers) => [
    (await server.get('/overview', headers)).statusCode,
    (await server.post(ACKNOWLEDGE, { by: 'Shift A' }, headers)).statusCode,
  ];
  return { ...server, statuses };
}

describe('the plant file', () => {
  it('listens on loopback by default', () => {
    expect(parsePlant(smallPlant()).http.host).toBe('127.0.0.1');
  });

  it.each(['{ host: 0.0.0.0 }', '{ host: "::" }', '{ host: 127.0.0.1.example }', '{ hosts: [steam.example] }'])(
    'refuses %s without a token or anonymous viewing',
    (http) => expect(() => parsePlant(smallPlant({ http }))).toThrow(/Add "token", or "anonymous: true"/),
  );

  it('refuses an unusable token without repeating it', () => {
    const parse = () => parsePlant(smallPlant({ http: '{ token: "two secret words" }' }));
    expect(parse).toThrow(/without spaces/);
    expect(parse).not.toThrow(/secret words/);
  });
});

describe('the token', () => {
  it.each([
    ['{}', [200, 200], [200, 200]],
    [`{ token: ${TOKEN} }`, [401, 401], [200, 200]],
    [`{ host: 0.0.0.0, token: ${TOKEN} }`, [401, 401], [200, 200]],
    [`{ host: 0.0.0.0, token: ${TOKEN}, anonymous: true }`, [200, 401], [200, 200]],
    ['{ host: 0.0.0.0, anonymous: true }', [200, 403], [200, 403]],
  ])('with %s, viewing and changing give %j without it and %j with it', async (http, without, withIt) => {
    const { statuses, store } = await serve(http);
    expect(await statuses({})).toEqual(without);
    expect(await statuses({ authorization: `Bearer ${TOKEN}x` })).toEqual(without);
    expect(store.alarms.get('a').acknowledgedBy).toBe(without[1] === 200 ? 'Shift A' : null);
    expect(await statuses(BEARER)).toEqual(withIt);
  });

  it('guards every described route but health, readiness and the way to sign in', async () => {
    const { app, get } = await serve(`{ token: ${TOKEN} }`);
    const open = new Set();
    for (const [path, methods] of Object.entries((await get('/openapi.json', BEARER)).json().paths)) {
      for (const method of Object.keys(methods)) {
        const reply = await app.inject({ method, url: path.replace(/\{\w+\}/g, 'MP') });
        if (reply.statusCode !== 401) open.add(path);
      }
    }
    expect([...open]).toEqual(['/api/v1/health', '/api/v1/ready', '/api/v1/session']);
  });

  it('tells a caller without it only whether the daemon is ready', async () => {
    const { get, health } = await serve(`{ token: ${TOKEN} }`);
    health.report('source:scada', 'No route to scada.internal.');
    const reply = await get('/ready');
    expect([reply.statusCode, reply.json()]).toEqual([503, { ready: false }]);
    expect((await get('/ready', BEARER)).json().troubles).toMatchObject([{ part: 'source:scada' }]);
  });

  it('stays out of replies and the log, as does the cause of a failure out of the reply', async () => {
    let logged = '';
    const log = pino({ level: 'debug' }, { write: (line) => (logged += line) });
    const { get, post, store } = await serve(`{ token: ${TOKEN} }`, { log });
    const replies = [await get(`/site?token=${TOKEN}`), await post(ACKNOWLEDGE, { by: 'Shift A' }, BEARER)];
    for (const path of ['/site', '/overview', '/openapi.json', `/no?token=${TOKEN}`])
      replies.push(await get(path, BEARER));
    store.db.connection.exec('DROP TABLE fits');
    const failed = await get('/fits', BEARER);
    expect([failed.statusCode, failed.json().message]).toEqual([500, "The request failed. See the daemon's log."]);
    expect(logged).toContain('no such table');
    expect(logged + replies.map(({ body }) => body).join()).not.toContain(TOKEN);
  });
});

describe('the Host header', () => {
  it.each([
    ['{}', 'localhost:8080', 200],
    ['{}', '[::1]:8080', 200],
    ['{}', 'other.example', 403],
    ['{}', 'localhost.other.example', 403],
    ['{}', 'other.example@localhost', 403],
    ['{ host: 0.0.0.0, anonymous: true }', '192.0.2.7:8080', 200],
    ['{ host: 0.0.0.0, anonymous: true }', 'other.example', 403],
    ['{ anonymous: true, hosts: ["Steam.example:8443"] }', 'STEAM.example', 200],
  ])('with %s, %s gets %i', async (http, host, status) => {
    const reply = await (await serve(http)).get('/site', { host });
    expect(reply.statusCode).toBe(status);
    if (status === 403) expect(reply.json().message).toContain('http.hosts');
  });
});

describe('cross-site requests', () => {
  const host = 'localhost:8080';

  it.each([
    { origin: 'https://other.example' },
    { origin: 'http://localhost:3000' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site' },
  ])('refuses %j and changes nothing', async (headers) => {
    const { statuses, store } = await serve('{}');
    expect(await statuses({ host, ...headers })).toEqual([403, 403]);
    expect(store.alarms.actionsOn('a')).toEqual([]);
  });

  it('allows the page itself, also behind a proxy, and a link from another site', async () => {
    const { statuses } = await serve(`{ token: ${TOKEN}, hosts: [steam.example] }`);
    expect(await statuses({ ...BEARER, host, origin: `http://${host}` })).toEqual([200, 200]);
    expect(await statuses({ ...BEARER, host, origin: 'https://steam.example' })).toEqual([200, 200]);
    expect(await statuses({ ...BEARER, 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'navigate' })).toEqual([
      200, 403,
    ]);
  });

  it.each(['text/plain', 'application/x-www-form-urlencoded'])("refuses a form's %s", async (type) => {
    const reply = await (await serve('{}')).post(ACKNOWLEDGE, '{"by":"x"}', { 'content-type': type });
    expect(reply.statusCode).toBe(415);
  });
});

describe('TLS', () => {
  const plantIn = (folder) =>
    parsePlant(smallPlant({ http: '{ tls: { cert: cert.pem, key: key.pem } }' }), join(folder, 'plant.yaml'));

  it.skipIf(!installed('openssl'))('serves HTTPS with the certificate beside the plant file', async () => {
    const cwd = scratch();
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem';
    const names = '-subj /CN=steamloss -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', `${request} ${names}`.split(' '), { cwd, stdio: 'ignore' });
    const url = await (await testApp(plantIn(cwd))).listen();
    const [response] = await once(get(`${url}/api/v1/health`, { ca: readFileSync(join(cwd, 'cert.pem')) }), 'response');
    expect(response.resume().statusCode).toBe(200);
  });

  it.each([{}, { 'cert.pem': 'no certificate', 'key.pem': 'no key' }])(
    'names the setting when the files are %j',
    async (files) => {
      await expect(testApp(plantIn(scratch(files)))).rejects.toThrow(/Can't use "http.tls"/);
    },
  );
});
