import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { connect } from '../../src/store/sqlite.js';
import { output, steamloss } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { HEAT_LINE } from '../support/record.js';
import { expectedKW, liveSite, troubleOf } from '../support/run.js';
import { installed, startInflux, startMosquitto } from '../support/servers.js';

const SLOWLY = { interval: 500 };

/** It takes connections and never answers. */
async function silentServer() {
  const sockets = [];
  const server = createServer((socket) => sockets.push(socket.on('error', () => undefined))).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { port: server.address().port, sockets };
}

describe.skipIf(!installed('mosquitto') || !installed('influxd'))('steamloss run', () => {
  let broker;
  let influx;
  beforeAll(async () => {
    [broker, influx] = await Promise.all([startMosquitto(), startInflux()]);
  });
  afterAll(() => Promise.all([broker.stop(), influx.stop('SIGKILL')]));

  const toInflux = () => ({ influx: { url: influx.url, database: 'steam' } });
  const inInflux = async ({ name }) =>
    (await influx.query(`SELECT measuredW FROM steam_line WHERE site = '${name}'`)).map(
      ({ measuredW }) => measuredW / 1000,
    );

  it('keeps its data folder from a second daemon, but not from a backup', async () => {
    const site = liveSite(broker);
    const daemon = await site.start();
    await site.publish(0, 20);
    await expect.poll(site.lossesKW, SLOWLY).toEqual(expectedKW(0, 20));
    const second = await steamloss(['run', ...site.where]);
    expect(second).toMatchObject({ code: 2, stderr: expect.stringContaining('already running') });

    const file = join(site.folder, 'backup.db');
    const [said] = await Promise.all([output(['backup', file, ...site.where]), site.publish(20, 200)]);
    expect(said).toContain('Not in it: the plant file');
    expect(await daemon.stop()).toBe(0);

    const restored = scratch();
    copyFileSync(file, join(restored, 'steamloss.db'));
    expect((await site.lossesKW(restored)).slice(0, 20)).toEqual(expectedKW(0, 20));
    await site.start(restored);
    await site.publish(20, 210);
    await expect.poll(() => site.lossesKW(restored), SLOWLY).toEqual(expectedKW(0, 210));
  });

  it('stops on SIGTERM while InfluxDB hangs, and writes what waited at the next start', async () => {
    const silent = await silentServer();
    const site = liveSite(broker, { influx: { url: `http://127.0.0.1:${silent.port}`, database: 'steam' } });
    const daemon = await site.start();
    await site.publish(0, 30);
    await expect.poll(site.lossesKW, SLOWLY).toEqual(expectedKW(0, 30));
    await expect.poll(() => silent.sockets.length).toBeGreaterThan(0);
    expect(await daemon.stop()).toBe(0);
    // It didn't wait for the write to time out.
    expect(daemon.stderr).not.toMatch(/timed out|While stopping/);
    expect(daemon.stderr).toContain('"Stopped"');

    site.write(toInflux());
    await site.start();
    await expect.poll(() => inInflux(site)).toEqual(expectedKW(0, 30));
  });

  it('shares one InfluxDB with the daemon of another site that has the same line ids', async () => {
    const [north, south] = [liveSite(broker, toInflux(), 'north'), liveSite(broker, toInflux(), 'south')];
    await Promise.all([north.start(), south.start()]);
    await Promise.all([north.publish(0, 20), south.publish(10, 40)]);
    const both = () => Promise.all([inInflux(north), inInflux(south)]);
    await expect.poll(both).toEqual([expectedKW(0, 20), expectedKW(10, 40)]);

    await influx.query(`DELETE FROM steam_line WHERE site = 'north'`);
    expect((await steamloss(['influx', 'refill', '--erase', ...north.where])).stderr).toContain('does the sending');
    await expect.poll(both).toEqual([expectedKW(0, 20), expectedKW(10, 40)]);
  });

  it('reloads the plant file on SIGHUP, all or nothing, and loses no sample', async () => {
    const site = liveSite(broker);
    const daemon = await site.start();
    const reload = async (wanted) => {
      daemon.stderr = '';
      daemon.child.kill('SIGHUP');
      await expect.poll(() => daemon.stderr).toMatch(wanted);
    };
    const latest = async () =>
      (await (await fetch(`${daemon.url}/api/v1/windows/latest`)).json()).map(({ line }) => line);
    const lines = [HEAT_LINE, { ...HEAT_LINE, id: 'NEW' }];

    writeFileSync(site.config, readFileSync(site.config, 'utf8').replace('"kW"', '"bar"'));
    await Promise.all([site.publish(0, 50), reload(/not reloaded.*plant\.yaml:1:/)]);
    const renamed = [{ ...HEAT_LINE, id: 'NEW', formerly: 'H' }];
    site.write({ lines: renamed, http: { port: (await silentServer()).port } });
    await Promise.all([site.publish(50, 100), reload(/not reloaded.*Can't listen/)]);
    await expect.poll(site.lossesKW, SLOWLY).toEqual(expectedKW(0, 100));
    expect(await latest()).toEqual(['H']);

    site.write(toInflux());
    await Promise.all([site.publish(100, 150), reload(/Reloaded/)]);
    expect(daemon.stderr).not.toContain('Connected');
    site.write({ ...toInflux(), tags: { IN: site.tag('IN'), OUT: site.tag('OUT'), SPARE: site.tag('SPARE') } });
    await Promise.all([site.publish(150, 300), reload(/Reloaded.*Connected/s)]);
    await expect.poll(site.lossesKW, SLOWLY).toEqual(expectedKW(0, 300));
    await expect.poll(async () => (await inInflux(site)).slice(-150)).toEqual(expectedKW(150, 300));

    site.write({ lines });
    await reload(/Reloaded/);
    await site.publish(300, 301);
    await expect.poll(latest).toEqual(['H', 'NEW']);
  });

  it.skipIf(!installed('prlimit'))(
    'reports a full disk, acknowledges nothing meanwhile, and recovers by itself',
    async () => {
      const site = liveSite(broker);
      const limitFiles = ({ child }, bytes) =>
        execFileSync(installed('prlimit'), [`--pid=${child.pid}`, `--fsize=${bytes}:`]);
      let daemon = await site.start();
      await site.publish(0, 10);
      await expect.poll(site.lossesKW, SLOWLY).toEqual(expectedKW(0, 10));

      limitFiles(daemon, 1000);
      await site.publish(10, 60);
      await expect.poll(() => troubleOf(daemon, 'disk')).toMatch(/can't be written.*Free some space/);
      limitFiles(daemon, 'unlimited');
      await expect.poll(() => troubleOf(daemon, 'disk')).toBeUndefined();
      await expect.poll(site.lossesKW, SLOWLY).toEqual(expectedKW(0, 60));

      // What it holds only in memory dies with it, so the broker must still have that.
      limitFiles(daemon, 1000);
      await site.publish(60, 100);
      await expect.poll(() => troubleOf(daemon, 'disk')).toBeDefined();
      await daemon.stop('SIGKILL');
      daemon = await site.start();
      await expect.poll(site.lossesKW, SLOWLY).toEqual(expectedKW(0, 100));
      const record = connect(join(site.data, 'steamloss.db'));
      expect(record.pragma('integrity_check', { simple: true })).toBe('ok');
      record.close();
    },
  );
});
