import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { testApp } from '../support/app.js';
import { BIN, output } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { smallPlant } from '../support/small-plant.js';

const userIn =
  (data) =>
  (args, input = '') =>
    spawnSync(process.execPath, [BIN, 'user', ...args, '--data', data], { input, encoding: 'utf8' });

const signIn = async ({ post }, secret) => (await post('/session', { name: 'Shift A', secret })).json();

it('manages accounts beside a running server, and a backup holds them', async () => {
  const data = scratch();
  const user = userIn(data);
  const server = await testApp(smallPlant(), { data });
  expect(user(['add', 'Shift A', '--role', 'operate'], 'first secret\r\n').status).toBe(0);
  expect((await server.get('/site')).statusCode).toBe(401);
  expect(await signIn(server, 'first secret')).toMatchObject({ role: 'operate' });

  user(['secret', 'shift a'], 'second secret');
  user(['role', 'Shift A', 'engineer']);
  user(['add', 'Shift B', '--no-secret']);
  expect(JSON.parse(user(['list', '--json']).stdout)).toEqual([
    { name: 'Shift A', role: 'engineer', hasSecret: true },
    { name: 'Shift B', role: 'view', hasSecret: false },
  ]);
  expect((await server.post('/session', { name: 'Shift B', secret: '' })).statusCode).toBe(401);

  const restored = scratch();
  await output(['backup', join(restored, 'steamloss.db'), '--data', data]);
  const second = await testApp(smallPlant(), { data: restored });
  expect(await signIn(second, 'first secret')).toMatchObject({ statusCode: 401 });
  expect(await signIn(second, 'second secret')).toMatchObject({ role: 'engineer' });

  user(['remove', 'Shift A']);
  expect(await signIn(server, 'second secret')).toMatchObject({ statusCode: 401 });
  expect(user(['log']).stdout).toMatch(
    /Added Shift A.*Changed the secret.*role engineer.*Added Shift B.*Removed Shift A/s,
  );
});

it('refuses bad input, and changes nothing', () => {
  const user = userIn(scratch());
  expect(user(['add', 'Shift A', '--no-secret']).stderr).toContain('had no record');
  for (const [args, input, cause] of [
    [['add', 'shift a'], 'a long secret', 'has an account'],
    [['add', 'Shift B'], 'short', '8 to 1000 characters'],
    [['add', 'Shift B'], '', 'No secret was given'],
    [['remove', 'Shift Q'], '', 'Did you mean "Shift A"?'],
  ])
    expect(user(args, input)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  expect(JSON.parse(user(['--json']).stdout)).toHaveLength(1);
});
