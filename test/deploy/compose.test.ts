import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { ROOT } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { freePort, fromConda, installed } from '../support/servers.js';

const read = (name) => readFileSync(join(ROOT, name), 'utf8');
const { services } = parse(read('docker-compose.yml'), { merge: true });
const variablesIn = (text) => [...new Set([...text.matchAll(/(?<!\$)\$\{?([A-Z_]+)/g)].map(([, name]) => name))];

function makeEnv(existing) {
  const folder = scratch(existing === undefined ? {} : { '.env': existing });
  cpSync(join(ROOT, 'deploy'), join(folder, 'deploy'), { recursive: true });
  execFileSync('sh', [join(folder, 'deploy/make-env.sh')]);
  return { secrets: parseEnv(readFileSync(join(folder, '.env'), 'utf8')), mode: statSync(join(folder, '.env')).mode };
}

describe('the compose stack', () => {
  it.each(Object.entries(services))('pins, checks and confines %s', (_, { image, healthcheck, ports, volumes }) => {
    if (image) expect([image, healthcheck]).toEqual([expect.stringMatching(/:\d+\.\d+\.\d+$/), expect.anything()]);
    for (const port of ports) expect(port).toMatch(/^127\.0\.0\.1:/);
    for (const volume of volumes.filter((each) => each.startsWith('./'))) {
      expect(existsSync(join(ROOT, volume.split(':')[0])), volume).toBe(true);
    }
  });

  it('has no default for a secret, and a script that makes each one', () => {
    const text = read('docker-compose.yml');
    expect(text.match(/(?<!\$)\$\{?\w+\b(?!:\?)/g)).toBeNull();
    const { secrets, mode } = makeEnv();
    expect(Object.keys(secrets).sort()).toEqual(variablesIn(text).sort());
    const values = [...Object.values(secrets), ...Object.values(makeEnv().secrets)];
    expect(new Set(values.filter((value) => /^[0-9a-f]{48}$/.test(value))).size).toBe(values.length);
    expect(mode & 0o077).toBe(0);
  });

  it('keeps the secrets that are already there', () => {
    expect(makeEnv('INFLUX_TOKEN=mine').secrets).toMatchObject({
      INFLUX_TOKEN: 'mine',
      MQTT_PASSWORD: expect.any(String),
    });
  });

  it('gives each service the variables that its files read', () => {
    const given = (name) => Object.keys(services[name].environment);
    expect(given('steamloss')).toEqual(expect.arrayContaining(variablesIn(read('deploy/demo.yaml'))));
    const datasource = read('grafana/provisioning/datasources/steamloss.yaml');
    expect(given('grafana')).toEqual(expect.arrayContaining(variablesIn(datasource)));
  });

  it.skipIf(!fromConda('docker-compose')).each([
    [[], 'demo'],
    [['-f', 'deploy/plant.override.yml'], 'run'],
  ])('is valid to docker-compose with %j', (override, command) => {
    const cwd = scratch({ 'docker-compose.yml': read('docker-compose.yml') });
    cpSync(join(ROOT, 'deploy'), join(cwd, 'deploy'), { recursive: true });
    const args = ['-p', 'steamloss', '-f', 'docker-compose.yml', ...override, 'config', '--format', 'json'];
    const config = () => execFileSync(fromConda('docker-compose'), args, { cwd, env: {}, stdio: 'pipe' });
    expect(config).toThrow('run sh deploy/make-env.sh');
    execFileSync('sh', [join(cwd, 'deploy/make-env.sh')]);
    expect(JSON.parse(config()).services.steamloss.command[0]).toBe(command);
  });

  it.skipIf(!installed('mosquitto'))('starts a broker that wants its password, also the second time', async () => {
    const folder = scratch();
    const port = await freePort();
    const local = (text) => text.replace(/\/mosquitto\/(data|config)/g, folder).replaceAll('$$', '$');
    const settings = local(read('deploy/mosquitto.conf')).replace('listener 1883', `listener ${port} 127.0.0.1`);
    writeFileSync(join(folder, 'mosquitto.conf'), `user ${userInfo().username}\n${settings}`);
    // From Mosquitto 2.1 on, "-c" refuses a file that exists.
    const strict = `#!/bin/sh\n[ ! -e "$3" ] && exec ${installed('mosquitto_passwd')} "$@"`;
    writeFileSync(join(folder, 'mosquitto_passwd'), strict, { mode: 0o755 });
    const { connectAsync } = await import('mqtt');
    const logIn = (login) =>
      connectAsync(`mqtt://127.0.0.1:${port}`, { ...login, reconnectPeriod: 0 }).then(
        (client) => client.endAsync().then(() => 'in'),
        (error) => error.message,
      );
    for (const password of ['first', 'second']) {
      const [shell, ...args] = services.mosquitto.command.map(local);
      const env = { PATH: `${folder}:${process.env.PATH}:/usr/sbin`, MQTT_PASSWORD: password };
      const broker = spawn(shell, args, { env, stdio: 'ignore' });
      onTestFinished(() => broker.kill());
      await expect.poll(() => logIn({ username: 'steamloss', password })).toBe('in');
      expect(await logIn({})).toContain('Not authorized');
      expect(await logIn({ username: 'steamloss', password: 'wrong' })).toContain('Not authorized');
      broker.kill();
      await once(broker, 'exit');
    }
    expect(existsSync(join(folder, 'mosquitto.db'))).toBe(true);
  });
});
