import { pino } from 'pino';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { hashSecret } from '../../../src/base/secret.js';
import { parsePlant } from '../../../src/plant/load.js';
import { AccountStore } from '../../../src/store/accounts.js';
import { testApp } from '../../support/app.js';
import { alarmOf, smallPlant } from '../../support/small-plant.js';

const SECRET = 'żółw pod mostem';
const HASH = await hashSecret(SECRET);
const ROLES = ['view', 'operate', 'engineer'];
const ACKNOWLEDGE = '/alarms/a/acknowledge';
const bearer = (token) => ({ authorization: `Bearer ${token}` });

afterEach(() => vi.useRealTimers());

/** Each role has an account named after it. */
async function serve(http = '{}', options = {}) {
  const server = await testApp(smallPlant({ http }), options);
  server.store.alarms.save(alarmOf({ id: 'a' }));
  const accounts = new AccountStore(server.store.db);
  for (const role of ROLES) accounts.save({ name: `The ${role}`, role, secretHash: HASH });
  return {
    ...server,
    accounts,
    as: (role) => bearer(accounts.startSession(`The ${role}`, 0, Date.now() + 1e6)),
    signIn: (payload, more = {}) => server.app.inject({ method: 'POST', url: '/api/v1/session', payload, ...more }),
    status: async (headers) => (await server.get('/site', headers)).statusCode,
  };
}

/** A route that isn't listed must need `view` if it is a GET, and else `engineer`. */
const LEAST_ROLE = {
  'GET /network': 'view',
  'GET /heat': 'view',
  'GET /meters': 'view',
  'GET /meters.csv': 'view',
  'GET /alarms/{id}/evidence': 'view',
  'POST /traps/repaired': 'operate',
  'POST /traps/repaired/undo': 'operate',
  'GET /health': 'public',
  'GET /ready': 'public',
  'GET /session': 'public',
  'POST /session': 'public',
  'DELETE /session': 'public',
  'POST /calc': 'view',
  'POST /thermograms': 'view',
  'POST /retrofit': 'view',
  'POST /retrofit/repairs.xlsx': 'view',
  'POST /alarms/{id}/acknowledge': 'operate',
  'POST /alarms/{id}/shelve': 'operate',
  'POST /alarms/{id}/unshelve': 'operate',
};

it('lets each role use its routes and no others', async () => {
  const { app, get, as } = await serve('{ token: the-token }');
  const { paths } = (await get('/openapi.json', as('view'))).json();
  const callers = [() => ({}), ...ROLES.map((role) => () => as(role)), () => bearer('the-token')];
  const EXPECTED = {
    public: ['in', 'in', 'in', 'in', 'in'],
    view: [401, 'in', 'in', 'in', 'in'],
    operate: [401, 403, 'in', 'in', 'in'],
    engineer: [401, 403, 403, 'in', 'in'],
  };
  const routes = [];
  for (const [path, methods] of Object.entries(paths)) {
    for (const method of Object.keys(methods)) {
      const route = `${method.toUpperCase()} ${path.replace('/api/v1', '')}`;
      const outcomes = [];
      for (const headers of callers) {
        const { statusCode } = await app.inject({ method, url: path.replace(/\{\w+\}/g, 'MP'), headers: headers() });
        outcomes.push(statusCode === 401 || statusCode === 403 ? statusCode : 'in');
      }
      expect(outcomes, route).toEqual(EXPECTED[LEAST_ROLE[route] ?? (method === 'get' ? 'view' : 'engineer')]);
      routes.push(route);
    }
  }
  const strict = ['POST /alarms/{id}/accept', 'POST /surveys', 'DELETE /surveys/{id}', 'GET /metrics'];
  expect(routes).toEqual(expect.arrayContaining([...Object.keys(LEAST_ROLE), ...strict]));
});

it('asks who is there from the first account on, and no longer after the last', async () => {
  const { accounts, status } = await serve();
  expect(await status()).toBe(401);
  for (const { name } of accounts.list()) accounts.remove(name);
  expect(await status()).toBe(200);
});

it('never opens a daemon off loopback for want of accounts', async () => {
  const { get } = await testApp(smallPlant({ http: '{ host: 0.0.0.0, accounts: true }' }));
  expect((await get('/site')).json()).toMatchObject({ statusCode: 403, message: expect.stringContaining('user add') });
});

it('records who really acted', async () => {
  const { post, store, accounts, as } = await serve('{ token: the-token, anonymous: true }');
  expect((await post(ACKNOWLEDGE, { by: 'The engineer' })).statusCode).toBe(401);
  await post(ACKNOWLEDGE, { by: 'The engineer' }, as('operate'));
  await post('/alarms/a/shelve', { by: 'the ENGINEER', hours: 1 }, bearer('the-token'));
  await post('/alarms/a/unshelve', { by: 'Shift A' }, bearer('the-token'));
  await post('/alarms/a/accept', {}, as('operate'));
  expect(store.alarms.actionsOn('a').map(({ by }) => by)).toEqual([
    'The operate',
    'the ENGINEER (not signed in)',
    'Shift A',
  ]);
  expect(accounts.auditTrail().map(({ by, what }) => `${by}: ${what}`)).toEqual([
    'The operate: POST /api/v1/alarms/a/acknowledge',
    'the token (from 127.0.0.1): POST /api/v1/alarms/a/shelve',
    'the token (from 127.0.0.1): POST /api/v1/alarms/a/unshelve',
  ]);
});

describe('a session', () => {
  it('starts with the right secret however it is composed, and leaves no secret in the log or the record', async () => {
    let logged = '';
    const { signIn, get, store } = await serve('{}', { log: pino({}, { write: (line) => (logged += line) }) });
    const refusals = [
      await signIn({ name: 'The view', secret: 'another one' }),
      await signIn({ name: SECRET, secret: '' }),
    ];
    for (const reply of refusals)
      expect(reply.json()).toMatchObject({ statusCode: 401, message: 'The name or the secret is wrong.' });
    const { token } = (await signIn({ name: 'the VIEW ', secret: SECRET.normalize('NFD') })).json();
    expect((await get('/session', bearer(token))).json()).toMatchObject({
      name: 'The view',
      role: 'view',
      via: 'account',
    });
    const kept = logged + store.db.connection.serialize().toString();
    expect([kept.includes(SECRET), kept.includes(token), kept.includes('scrypt$32768,8,3$')]).toEqual([
      false,
      false,
      true,
    ]);
  });

  it('ends after 12 hours, or 30 days', async () => {
    const { signIn, status } = await serve();
    const tokens = [];
    for (const lasting of [false, true])
      tokens.push((await signIn({ name: 'The view', secret: SECRET, lasting })).json().token);
    const startMs = Date.now();
    vi.useFakeTimers({ toFake: ['Date'] });
    for (const [hours, expected] of [
      [11, [200, 200]],
      [13, [401, 200]],
      [721, [401, 401]],
    ]) {
      vi.setSystemTime(startMs + hours * 3_600_000);
      expect(await Promise.all(tokens.map((token) => status(bearer(token))))).toEqual(expected);
    }
  });

  it('follows a change of role, and ends with sign-out, a new secret or the account', async () => {
    const { app, accounts, as, status, post } = await serve();
    const [viewer, operator, engineer] = ROLES.map(as);
    accounts.save({ name: 'The view', role: 'operate', secretHash: HASH });
    expect((await post(ACKNOWLEDGE, {}, viewer)).statusCode).toBe(200);
    await app.inject({ method: 'DELETE', url: '/api/v1/session', headers: viewer });
    accounts.save({ name: 'The operate', role: 'operate', secretHash: null });
    accounts.remove('The engineer');
    accounts.save({ name: 'The engineer', role: 'engineer', secretHash: HASH });
    expect(await Promise.all([viewer, operator, engineer].map(status))).toEqual([401, 401, 401]);
  });

  it('is refused after five failures, even at once, but not from another machine', async () => {
    const { signIn } = await serve();
    const wrong = (_, at) =>
      signIn({ name: 'The view', secret: 'a wrong one' }, { headers: { 'x-forwarded-for': `192.0.2.${at}` } });
    const replies = await Promise.all(Array.from({ length: 7 }, wrong));
    expect(replies.map(({ statusCode }) => statusCode).sort()).toEqual([401, 401, 401, 401, 401, 429, 429]);
    const right = { name: 'The view', secret: SECRET };
    const refused = await signIn(right);
    expect([refused.statusCode, Number(refused.headers['retry-after']) > 0]).toEqual([429, true]);
    expect((await signIn(right, { remoteAddress: '192.0.2.9' })).statusCode).toBe(200);
  });
});

describe('a reverse proxy', () => {
  const proxy = (more = '') => `{ proxy: { addresses: [192.0.2.0/28, "2001:db8::1"], header: Remote-User${more} } }`;
  const from = ({ app }, remoteAddress, name, url = '/api/v1/session', more = {}) =>
    app.inject({ url, remoteAddress, headers: { 'remote-user': name, 'x-forwarded-for': '192.0.2.1' }, ...more });

  it.each([
    ['192.0.2.7', 'the engineer', '', { name: 'The engineer', role: 'engineer', via: 'proxy' }],
    ['::ffff:192.0.2.7', 'The view', ', role: operate', { role: 'view' }],
    ['2001:db8::1', 'The operate', '', { role: 'operate' }],
    ['192.0.2.7', 'newcomer', '', { name: 'newcomer', role: null }],
    ['192.0.2.7', Buffer.from('Zmiana Ż').toString('latin1'), ', role: view', { name: 'Zmiana Ż', role: 'view' }],
    ['192.0.2.7', '', ', role: view', { name: null, role: null }],
    ['192.0.2.16', 'The engineer', ', role: view', { name: null, role: null }],
    ['127.0.0.1', 'The engineer', '', { name: null, role: null }],
  ])('at %s that says "%s" (case %#)', async (address, name, more, expected) => {
    expect((await from(await serve(proxy(more)), address, name)).json()).toMatchObject(expected);
  });

  it('names who acted, and is not believed unless the plant file says so', async () => {
    const act = (server) =>
      from(server, '192.0.2.7', 'The operate', `/api/v1${ACKNOWLEDGE}`, {
        method: 'POST',
        payload: { by: 'Someone else' },
      });
    expect((await act(await serve(proxy()))).json().acknowledgedBy).toBe('The operate');
    expect((await act(await serve())).statusCode).toBe(401);
  });

  it.each(['proxy.example', '0.0.0.0/0', '10.0.0.0/33'])("can't be at %s", (address) => {
    const http = `{ proxy: { addresses: [${address}], header: Remote-User } }`;
    expect(() => parsePlant(smallPlant({ http }))).toThrow(/IP address, or a range/);
  });
});
