/** Against conda-forge's asyncua. The tests run in order, on one server and one data folder. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { output, ROOT, steamloss } from '../../support/cli.js';
import { scratch } from '../../support/folders.js';
import { freePort, fromConda } from '../../support/servers.js';
import { plantText, startRig } from '../rig.js';

describe.skipIf(!fromConda('uaserver'))('asyncua', () => {
  const cwd = scratch();
  const node = (name) => `nsu=urn:plant;s=${name}`;
  const tags = {
    moving: { node: node('moving') },
    steady: { node: node('steady') },
    second: { node: node('pair'), field: 1 },
    heat: { node: node('meter'), field: 'Heat' },
  };
  let port;
  let plc;
  let child;
  let lines;

  async function start() {
    const python = join(dirname(fromConda('uaserver')), 'python');
    child = spawn(python, [join(ROOT, 'test/support/asyncua-server.py'), port, cwd], {
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    expect((await lines.next()).value).toBe('ready');
  }
  async function write(samples) {
    child.stdin.write(`${JSON.stringify(samples)}\n`);
    expect((await lines.next()).value).toBe('written');
  }
  beforeAll(async () => {
    port = await freePort();
    plc = { type: 'opcua', endpoint: `opc.tcp://127.0.0.1:${port}` };
    writeFileSync(join(cwd, 'plant.yaml'), plantText(plc, tags));
    await start();
  });
  afterAll(() => child.kill('SIGKILL'));

  it('is refused until it is trusted, and can then be browsed', async () => {
    const refused = await steamloss(['browse', 'plc'], { cwd });
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('is not trusted') });
    await output(/steamloss (trust \w+)/.exec(refused.stderr)[1].split(' '), { cwd });
    const offers = JSON.parse(await output(['browse', 'plc', '--json'], { cwd }));
    expect(offers.map(({ node: id, field, value, configured }) => [id, field, value, configured])).toEqual([
      [node('meter'), 'Heat', 260, true],
      [node('meter'), 'Count', -5, false],
      [node('pair'), '0', 7, false],
      [node('pair'), '1', 250, true],
      [node('moving'), undefined, 0, true],
      [node('steady'), undefined, 250, true],
    ]);
  });

  it('fills 2500 values and a steady tag after we were stopped', async () => {
    const rig = await startRig(plc, { moving: tags.moving, steady: tags.steady }, { folder: cwd });
    await rig.sees('moving', 0);
    await rig.sees('steady', 250);
    await rig.stop();
    const fromMs = Date.now() + 1;
    await expect.poll(() => Date.now()).toBeGreaterThan(fromMs + 2500);
    await write(Array.from({ length: 2500 }, (_, index) => ['moving', (index + 1) / 10, fromMs + index]));
    await rig.start();
    for (const name of ['moving', 'steady'])
      await expect.poll(() => rig.stats(name, fromMs, fromMs + 2500).coverage).toBe(1);
    await expect.poll(() => rig.stats('moving', fromMs, fromMs + 2500).mean).toBeCloseTo(125.05, 9);
    expect(rig.stats('steady', fromMs, fromMs + 2500).mean).toBe(250);
    expect(rig.warnings).toEqual([]);
  });

  it('delivers changes and members over an encrypted session, and again after its restart', async () => {
    const rig = await startRig(plc, tags, { folder: cwd });
    await rig.sees('second', 250);
    await rig.sees('heat', 260);
    await write([['moving', 41, Date.now()]]);
    await rig.sees('moving', 41);
    child.kill('SIGKILL');
    await once(child, 'exit');
    await rig.sees('heat', Number.NaN);
    await start();
    await write([['moving', 42, Date.now()]]);
    await rig.sees('moving', 42);
    await rig.sees('heat', 260);
    await rig.connected();
  });
});
