// Uses the steamloss that is installed in the current folder, as a new user would.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';

const bin = resolve('node_modules/.bin/steamloss');
const examples = resolve('node_modules/steamloss/config');
const cwd = mkdtempSync(resolve('use-'));
const node = (...args) => execFileSync(process.execPath, args, { cwd, encoding: 'utf8' });
const steamloss = (...args) => node(bin, ...args);

steamloss('init');
assert.match(steamloss('check'), /is valid/);
for (const name of readdirSync(`${examples}/cases`).filter((file) => file.endsWith('.yaml')))
  JSON.parse(steamloss('calc', `${examples}/cases/${name}`, '--json'));
assert.match(
  node(
    '--input-type=module',
    '-e',
    "import { steamAt } from 'steamloss'; console.log(steamAt({ pressurePa: 1e6 }).enthalpyJPerKg)",
  ),
  /^27771/,
);

const nights = ['--config', `${examples}/refinery-nights/plant.yaml`];
steamloss('replay', `${examples}/refinery-nights/history.csv`, ...nights);
steamloss('report', '2022-01', '--out', 'report', ...nights);
// 4.3 MW for one hour.
assert.equal(JSON.parse(readFileSync(`${cwd}/report/report.json`, 'utf8')).lines[0].measuredGJ.toFixed(2), '15.48');
assert.match(readFileSync(`${cwd}/report/report.pdf`, 'latin1'), /DejaVu/);

const demo = spawn(process.execPath, [bin, 'demo', '--port', '0'], {
  cwd,
  stdio: ['ignore', 'pipe', 'inherit'],
  timeout: 180_000,
});
const exited = once(demo, 'exit');
try {
  let printed = '';
  for await (const text of demo.stdout.setEncoding('utf8').iterator({ destroyOnReturn: false })) {
    printed += text;
    if (/^LP .*good$/m.test(printed)) break;
  }
  const url = /Open (\S+)/.exec(printed)[1];
  const page = await (await fetch(url)).text();
  for (const [, file] of page.matchAll(/(?:src|href)="([^"#]+)"/g))
    assert.equal((await fetch(new URL(file, `${url}/`))).status, 200, file);
  assert.match(page, /<script/);
} finally {
  demo.kill();
}
assert.deepEqual(await exited, [0, null]);
console.log(`The installed package works on Node.js ${process.versions.node}.`);
