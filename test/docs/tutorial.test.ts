/** Follows docs/tutorial.md. The expected figures are the simulation's own, in truth.json. */
import { appendFileSync, cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { output, ROOT, startDaemon } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { expectNear } from '../support/near.js';

const read = (...path) => readFileSync(join(...path), 'utf8').replaceAll('\r\n', '\n');
const SHIPPED = join(ROOT, 'config', 'tutorial');
const truth = JSON.parse(read(SHIPPED, 'truth.json'));
const blocks = [...read(ROOT, 'docs', 'tutorial.md').matchAll(/^```(\w+)\n(.*?)^```/gms)].map(([, kind, text]) => ({
  kind,
  text,
}));
const HOUR_MS = 3_600_000;

const cwd = scratch();
const printed = new Map();
let served;

/** Asks the daemon for what the tutorial's reader sees on the page. */
async function visit(args) {
  const daemon = await startDaemon(args, { cwd });
  const get = async (path) => (await fetch(`${daemon.url}/api/v1/${path}`)).json();
  try {
    served = {
      alarms: await get('alarms'),
      before: await get('lines/HP/trend?from=2026-03-16&to=2026-03-23&points=7'),
      since: await get('lines/HP/trend?from=2026-03-25&to=2026-03-29&points=4'),
      worked: await get('windows?line=HP&from=2026-03-30T12:00&to=2026-03-30T12:15'),
    };
  } finally {
    expect(await daemon.stop()).toBe(0);
  }
  return daemon.stdout;
}

beforeAll(async () => {
  cpSync(SHIPPED, cwd, { recursive: true });
  appendFileSync(join(cwd, 'plant.yaml'), 'http: { port: 0 }\n');
  for (const { kind, text } of blocks) {
    if (kind !== 'sh' || !text.startsWith('steamloss ')) continue;
    const [, ...args] = text.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
    printed.set(text, await (args[0] === 'run' ? visit(args) : output(args, { cwd })));
  }
}, 300_000);

it('shows the plant file that is shipped', () => {
  expect(blocks.find(({ kind }) => kind === 'yaml').text).toBe(read(SHIPPED, 'plant.yaml'));
});

it('shows what its commands print', () => {
  const shown = blocks.flatMap(({ kind, text }, at) => (kind === 'text' ? [[blocks[at - 1].text, text]] : []));
  expect(shown).not.toHaveLength(0);
  for (const [command, text] of shown)
    for (const piece of text.split(/[…\n]/)) expect(printed.get(command)).toContain(piece.trim());
});

it('finds a loss of about 0.6 MW before the leak, and 2.3 MW with it', () => {
  for (const [{ points }, lossW] of [
    [served.before, 0.6e6],
    [served.since, 2.3e6],
  ]) {
    expect(points).not.toHaveLength(0);
    for (const { reconciledW } of points) expectNear(reconciledW, lossW, 0.2);
  }
});

it('raises one alarm within an hour, and diagnoses the leak with its size', () => {
  expect(served.alarms).toMatchObject([{ kind: 'excess-loss', clearedAt: null, diagnosis: { what: 'leak' } }]);
  const [{ raisedAt, message }] = served.alarms;
  const delayMs = Date.parse(raisedAt) - Date.parse(truth.leakStart);
  expect(delayMs).toBeGreaterThan(0);
  expect(delayMs).toBeLessThanOrEqual(HOUR_MS);
  expectNear(Number(/([\d.]+) t\/h/.exec(message)[1]), truth.leakTPerH, 0.1);
  expect(printed.get('steamloss alarms\n')).toContain(message);
});

it("reports the month's loss near the truth, and within its range", () => {
  const { total } = JSON.parse(read(cwd, 'report-2026-03', 'report.json'));
  expectNear(total.account.wallGJ, truth.wallGJ, 0.1);
  expectNear(total.account.leakGJ, truth.leakGJ, 0.2);
  expect(Math.abs(total.reconciledGJ - truth.wallGJ - truth.leakGJ)).toBeLessThan(total.reconciledUncertaintyGJ);
  expect(existsSync(join(cwd, 'report-2026-03', 'report.pdf'))).toBe(true);
});

it('ranks the more aged section first, with a payback of about 3 years', () => {
  const [, paybackYears] = /^ +1 +HP-2 +90000 +([\d.]+)/m.exec(printed.get('steamloss retrofit --cost "150 EUR/m"\n'));
  expectNear(Number(paybackYears), 3, 0.25);
});

it('agrees with the balance that docs/concepts.md works by hand', () => {
  const [window] = served.worked;
  expectNear(window.measuredW, 2424e3, 0.001);
  expectNear(window.measuredUncertaintyW, 770e3, 0.01);
  expectNear(window.wallW, 563e3, 0.001);
  expectNear(window.storedW, -13e3, 0.05);
  expectNear(window.reconciledW, 2348e3, 0.1);
});
