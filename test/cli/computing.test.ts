/** Commands that change the record, beside a real daemon and killed midway. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { isSettled } from '../../src/pipeline/record/recorder.js';
import { BIN, exported, output, steamloss } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { HEAT_LINE, openStore, replayInto, windowsOf } from '../support/record.js';
import { expectedKW, liveSite } from '../support/run.js';
import { installed, startMosquitto } from '../support/servers.js';
import { csvOf, date, samplesOf, works, worksSettings } from '../support/works.js';

const SLOWLY = { interval: 500 };

describe.skipIf(!installed('mosquitto'))('beside a daemon', () => {
  let broker;
  beforeAll(async () => {
    broker = await startMosquitto();
  });
  afterAll(() => broker.stop());

  it('replay and recompute print what they do alone, and no live sample is lost', async () => {
    const site = liveSite(broker);
    await site.start();
    await site.publish(0, 20);
    await expect.poll(site.lossesKW, SLOWLY).toEqual(expectedKW(0, 20));
    const file = join(site.folder, 'earlier.csv');
    const rows = expectedKW(-60, 0).flatMap((lossKW, index) => [
      ['IN', site.zeroMs + 1000 * (index - 60), 400 + lossKW],
      ['OUT', site.zeroMs + 1000 * (index - 60), 400],
    ]);
    writeFileSync(file, csvOf(rows));
    const [said] = await Promise.all([output(['replay', file, ...site.where]), site.publish(20, 200)]);
    expect(said).toBe(await output(['replay', file, '--config', site.config, '--data', scratch()]));
    const recompute = ['recompute', '--from', '2020-01-01', '--json', ...site.where];
    const [recomputed] = await Promise.all([output(recompute), site.publish(200, 400)]);
    expect(JSON.parse(recomputed)).toMatchObject({ removed: 0, blanked: [] });
    await expect.poll(site.lossesKW, SLOWLY).toEqual(expectedKW(-60, 400));
  });

  it("makes it reload an edited plant file, but doesn't give it another file's plant", async () => {
    const site = liveSite(broker);
    const daemon = await site.start();
    await site.publish(0, 20);
    await expect.poll(site.lossesKW, SLOWLY).toEqual(expectedKW(0, 20));
    const renamed = {
      tags: { SENT: { ...site.tag('IN'), formerly: 'IN' }, OUT: site.tag('OUT') },
      lines: [{ ...HEAT_LINE, id: 'North', formerly: 'H', sources: [{ id: 'a', heat: 'SENT' }] }],
    };
    site.write(renamed);
    await Promise.all([output(['recompute', '--from', '2020-01-01', ...site.where]), site.publish(20, 100)]);
    await expect.poll(() => daemon.stderr).toContain('Reloaded');
    await site.publish(100, 120);
    await expect.poll(site.lossesKW, SLOWLY).toEqual(expectedKW(0, 120));

    const other = liveSite(broker, { ...renamed, tags: { ...renamed.tags, OUT: site.tag('OUT', 'W') } }, site.name);
    await output(['recompute', '--from', '2100-01-01', '--config', other.config, '--data', site.data]);
    await site.publish(120, 140);
    await expect.poll(site.lossesKW, SLOWLY).toEqual(expectedKW(0, 140));
    expect(new Set((await exported('windows', site.data)).map(({ line }) => line))).toEqual(new Set(['North']));
  });

  it('names a lost line at the start, with its likely new name', async () => {
    const site = liveSite(broker);
    const first = await site.start();
    await site.publish(0, 5);
    await expect.poll(site.lossesKW, SLOWLY).toEqual(expectedKW(0, 5));
    await first.stop();
    site.write({ lines: [{ ...HEAT_LINE, id: 'North' }] });
    expect((await site.start()).stderr).toMatch(/has line H, .*formerly: H.* to North/);
  });
});

it('finishes a replay and a recompute that were killed, and a dry run changes nothing', {
  timeout: 300_000,
}, async () => {
  const samples = samplesOf(date('03-01'), date('03-15'), { faults: { HP: { leak: 0.2 } } });
  const folder = scratch({
    'wrong.yaml': JSON.stringify(worksSettings({ units: { P: 'barg' } })),
    'right.yaml': JSON.stringify(worksSettings()),
    'march.csv': csvOf(samples),
  });
  const store = openStore();
  const on = (config) => ['--config', join(folder, config), '--data', store.folder];
  async function killMidway(args) {
    const child = spawn(process.execPath, [BIN, ...args], { stdio: 'ignore' });
    const exited = once(child, 'exit');
    await expect.poll(() => isSettled(store), { interval: 5 }).toBe(false);
    child.kill('SIGKILL');
    await exited;
    expect(isSettled(store)).toBe(false);
  }

  await killMidway(['replay', join(folder, 'march.csv'), ...on('wrong.yaml')]);
  await output(['replay', join(folder, 'march.csv'), ...on('wrong.yaml')]);
  const before = windowsOf(store);
  const dry = await steamloss(['recompute', '--from', '2026-03-14', '--dry-run', ...on('right.yaml')]);
  expect(dry).toMatchObject({ code: 0, stdout: expect.stringMatching(/HP +2026-03 .*→.*Nothing was changed/s) });
  expect(windowsOf(store)).toEqual(before);

  await killMidway(['recompute', '--from', '2026-03-01', ...on('right.yaml')]);
  await output(['alarms', ...on('right.yaml')]);
  const fresh = openStore();
  await replayInto(works(), fresh, samples, date('12-01'));
  expect(windowsOf(store)).toEqual(windowsOf(fresh));
  expect(store.alarms.between()).toEqual(fresh.alarms.between());
});
