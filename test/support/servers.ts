/** Debian's servers, on free loopback ports. Each can be stopped and started again on the same port and data. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratch } from './folders.js';

/** The path of a program, or undefined. */
export function installed(name) {
  return [...process.env.PATH.split(delimiter), '/usr/sbin'].map((folder) => join(folder, name)).find(existsSync);
}

/** The path of a program from conda-forge: in the environment that STEAMLOSS_CONDA_ENV names, or else on the PATH. */
export function fromConda(name) {
  return [join(process.env.STEAMLOSS_CONDA_ENV ?? '/nowhere', 'bin', name)].find(existsSync) ?? installed(name);
}

/** Below the range from which the system hands out ports, so that it stays free while its server is down. */
export async function freePort() {
  for (;;) {
    const port = 12_000 + Math.floor(Math.random() * 20_000);
    const server = createServer().listen(port, '127.0.0.1');
    const free = await once(server, 'listening').then(
      () => true,
      () => false,
    );
    if (!free) continue;
    await new Promise((resolve) => server.close(resolve));
    return port;
  }
}

async function answers(port) {
  const socket = connect(port, '127.0.0.1');
  const open = await once(socket, 'connect').then(
    () => true,
    () => false,
  );
  socket.destroy();
  return open;
}

async function server(program, args, port) {
  let child;
  const running = () => child && child.exitCode === null && child.signalCode === null;
  const handle = {
    port,
    async start() {
      child = spawn(installed(program), args, { stdio: 'ignore' });
      while (!(await answers(port))) {
        if (!running()) throw new Error(`${program} didn't start`);
        await sleep(50);
      }
    },
    async stop(signal = 'SIGTERM') {
      if (!running()) return;
      child.kill(signal);
      await once(child, 'exit');
    },
  };
  await handle.start();
  return handle;
}

/** `settings` are further lines of mosquitto.conf; a function of them gets a folder for the broker's files. */
export async function startMosquitto(settings = 'allow_anonymous true') {
  const folder = scratch();
  const port = await freePort();
  const more = typeof settings === 'function' ? settings(folder) : settings;
  writeFileSync(join(folder, 'mosquitto.conf'), `user ${userInfo().username}\nlistener ${port} 127.0.0.1\n${more}\n`);
  return Object.assign(await server('mosquitto', ['-c', join(folder, 'mosquitto.conf')], port), {
    url: `mqtt://127.0.0.1:${port}`,
  });
}

/**
 * InfluxDB 1 with a database "steam". `query` gives rows as objects, tags included, with times in ms.
 * With a `password`, it demands a login and has the user "admin".
 */
export async function startInflux({ password } = {}) {
  const folder = scratch();
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const settings = [
    `reporting-enabled = false\nbind-address = "127.0.0.1:${await freePort()}"`,
    `[meta]\ndir = "${folder}/meta"`,
    `[data]\ndir = "${folder}/data"\nwal-dir = "${folder}/wal"`,
    '[monitor]\nstore-enabled = false',
    `[http]\nbind-address = "127.0.0.1:${port}"\nlog-enabled = false\nauth-enabled = ${password !== undefined}`,
  ];
  writeFileSync(join(folder, 'influxdb.conf'), settings.join('\n'));
  const handle = await server('influxd', ['-config', join(folder, 'influxdb.conf')], port);
  const login = new URLSearchParams(password === undefined ? {} : { u: 'admin', p: password });
  const query = async (q) => {
    const reply = await (
      await fetch(`${url}/query?${login}`, {
        method: 'POST',
        body: new URLSearchParams({ db: 'steam', epoch: 'ms', q }),
      })
    ).json();
    const error = reply.error ?? reply.results[0].error;
    if (error) throw new Error(`${q}: ${error}`);
    return (reply.results[0].series ?? []).flatMap(({ columns, values = [], tags }) =>
      values.map((row) => ({ ...tags, ...Object.fromEntries(columns.map((column, index) => [column, row[index]])) })),
    );
  };
  if (password !== undefined) await query(`CREATE USER admin WITH PASSWORD '${password}' WITH ALL PRIVILEGES`);
  await query('CREATE DATABASE steam');
  return Object.assign(handle, { url, query });
}

/** It takes `/api/v2/write`, as InfluxDB 2 and 3 do. */
export async function startVictoriaMetrics() {
  const port = await freePort();
  const args = [`-httpListenAddr=127.0.0.1:${port}`, `-storageDataPath=${scratch()}`, '-retentionPeriod=100y'];
  return Object.assign(await server('victoria-metrics', args, port), { url: `http://127.0.0.1:${port}` });
}
