import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { exported, output, steamloss } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { mockInflux } from '../support/influx.js';
import { openStore, plantOf, plantSettings, RUNNING, replayInto, steady } from '../support/record.js';

const SITE = { name: 'Test works', timezone: 'Europe/Sofia', simulated: true };

/** Three windows of two lines, from 14:00 in Sofia. */
async function recorded(changes = {}) {
  const folder = scratch();
  const config = join(folder, 'plant.yaml');
  const write = (more) => writeFileSync(config, JSON.stringify(plantSettings({ site: SITE, ...changes, ...more })));
  write();
  const store = openStore();
  await replayInto(plantOf(changes), store, steady(RUNNING, 0, 90));
  return { folder, config, write, data: store.folder, where: ['--config', config, '--data', store.folder] };
}

const refused = (words) => ({ code: 2, stdout: '', stderr: expect.stringMatching(words) });

describe('steamloss export', () => {
  it('prints windows oldest first, with null for what is unknown, and the same as CSV', async () => {
    const { data, where } = await recorded();
    const windows = await exported('windows', data);
    expect(windows.map(({ start, line }) => `${start.slice(11, 16)} ${line}`)).toEqual([
      '12:00 H',
      '12:00 S',
      '12:01 H',
      '12:01 S',
      '12:02 H',
      '12:02 S',
    ]);
    expect(windows[0]).toMatchObject({
      end: '2026-03-02T12:01:00.000Z',
      quality: 'good',
      measuredW: 100e3,
      modelW: null,
    });

    const { stdout, stderr } = await steamloss(['export', 'windows', '--format', 'csv', ...where]);
    const rows = parse(stdout, { columns: true });
    expect(rows[0]).toMatchObject({ line: 'H', measuredW: '100000', modelW: '' });
    expect(JSON.parse(rows[1].sections)).toEqual(windows[1].sections);
    expect(stderr).toContain('simulated');
  });

  it("selects by line and by the site's time, and says when nothing is there", async () => {
    const { where } = await recorded();
    const one = await output([
      'export',
      'windows',
      '--line',
      'H',
      '--from',
      '2026-03-02T14:01',
      '--to',
      '2026-03-02 14:02',
      ...where,
    ]);
    expect(JSON.parse(one)).toMatchObject({ line: 'H', start: '2026-03-02T12:01:00.000Z' });
    expect(await steamloss(['export', 'alarms', ...where])).toEqual({
      code: 0,
      stdout: '',
      stderr: 'The record has no alarms.\n',
    });
    expect(await steamloss(['export', 'windows', '--from', 'March', ...where])).toEqual(refused(/not a date/));
    expect(await steamloss(['export', 'fits', '--data', scratch()])).toEqual(refused(/no record/));
  });

  it('refuses a plant file that is named but missing, and says when dates are UTC', async () => {
    const { data } = await recorded();
    const run = (...args) =>
      steamloss(['export', 'windows', '--from', '2026-03-02T12:02', '--data', data, ...args], { cwd: scratch() });
    expect(await run('--config', 'plant.yaml')).toEqual(refused(/no plant file plant\.yaml/));
    const { code, stdout, stderr } = await run();
    expect([code, stdout.trim().split('\n').length, stderr]).toEqual([0, 2, expect.stringMatching(/read as UTC/)]);
  });

  it('suggests a line for a mistyped one, with or without the plant file', async () => {
    const { data, where } = await recorded();
    for (const place of [where, ['--data', data]])
      expect(await steamloss(['export', 'windows', '--line', 'h', ...place])).toEqual(refused(/Did you mean "H"/));
    expect(await output(['export', 'alarms', '--line', 'H', ...where])).toBe('');
    expect(await output(['export', 'fits', '--line', 'site', ...where])).toBe('');
  });
});

it("steamloss recompute applies a corrected plant file from a moment in the site's time", async () => {
  const { data, where, write } = await recorded();
  write({ tags: { OUT: { unit: 'W' } } });
  expect(await steamloss(['recompute', ...where])).toEqual(refused(/--from/));
  const result = await output(['recompute', '--from', '2026-03-02T14:01', '--json', ...where]);
  expect(JSON.parse(result)).toMatchObject({ from: '2026-03-02T12:01:00.000Z', windows: 4, removed: 0 });
  const windows = (await exported('windows', data)).filter(({ line }) => line === 'H');
  expect(windows.map(({ measuredW }) => measuredW)).toEqual([100e3, 499_600, 499_600]);
});

it('steamloss backup replaces an earlier backup and nothing else, and names what it leaves out', async () => {
  const { folder, config, data, where } = await recorded();
  writeFileSync(join(data, 'mqtt-identity'), 'x');
  const file = join(folder, 'backup.db');
  await output(['backup', file, ...where]);
  expect(JSON.parse(await output(['backup', file, '--json', ...where]))).toMatchObject({
    file,
    leftOut: ['mqtt-identity'],
  });
  expect(await steamloss(['backup', config, ...where])).toEqual(refused(/not a backup/));
  expect(await steamloss(['backup', join(data, 'steamloss.db'), ...where])).toEqual(refused(/in use/));
  expect(await steamloss(['backup', join(folder, 'none', 'b.db'), ...where])).toEqual(refused(/no folder/));
  expect(readFileSync(config, 'utf8')).toContain('Test works');
  expect(readdirSync(folder)).toEqual(['backup.db', 'plant.yaml']);
});

it('steamloss influx shows what waits, sends it, and refills from a date', async () => {
  const mock = await mockInflux(() => 401);
  const { where, write } = await recorded({ influx: mock.settings });
  const json = async (...args) => JSON.parse(await output(['influx', ...args, '--json', ...where]));
  expect(await json()).toEqual({ waiting: 6, rewrites: 0, setAside: [] });
  expect(await steamloss(['influx', 'send', ...where])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/401.*token/),
  });

  mock.answer = (lines) => lines.some((line) => line.startsWith('weather')) && { status: 422, body: 'too old' };
  expect((await json('send')).setAside).toMatchObject(Array(3).fill({ point: expect.stringMatching(/^weather/) }));
  expect(await output(['influx', 'status', ...where])).toMatch(/set aside: 3.*too old.*influx refill/s);

  mock.stored.clear();
  mock.requests = [];
  mock.answer = () => mock.requests.length === 1 && { status: 429, headers: { 'retry-after': '1' } };
  expect(await json('refill', '--from', '2026-03-02T14:02')).toEqual({ waiting: 0, rewrites: 0, setAside: [] });
  expect([...mock.stored].filter((line) => line.startsWith('steam_line'))).toHaveLength(2);

  write({ influx: undefined });
  expect(await steamloss(['influx', 'refill', ...where])).toEqual(refused(/has no "influx"/));
});

it('steamloss check refuses TLS files that the daemon would refuse', async () => {
  const { where } = await recorded({ http: { tls: { cert: 'gone.pem', key: 'key.pem' } } });
  expect(await steamloss(['check', ...where])).toEqual(refused(/http\.tls.*gone\.pem/));
});

it('steamloss alarms wants a name for the audit trail', async () => {
  const { where } = await recorded();
  expect(await steamloss(['alarms', 'accept', 'H', '--by', ' ', ...where])).toEqual(refused(/--by: Say who/));
  expect(await output(['alarms', 'accept', 'H', '--by', 'Shift A', ...where])).toMatch(/new normal/);
});
