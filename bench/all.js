// Runs the benchmarks one after another, or those that are named: `npm run bench -- mqtt replay`.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const folder = fileURLToPath(new URL('.', import.meta.url));
const ALL = [
  'startup',
  'thermogram',
  'retrofit',
  'report',
  'trend',
  'disk',
  'learning',
  'sections',
  'replay',
  'mqtt',
  'opcua',
  'site',
];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : ALL;

console.log(`Node.js ${process.versions.node} on ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const name of wanted) {
  console.log(`\n${name}`);
  if (!readdirSync(folder).includes(`${name}.js`))
    console.error(`There is no such benchmark. Choose from: ${ALL.join(', ')}.`);
  else if (spawnSync(process.execPath, [`${folder}${name}.js`], { stdio: 'inherit' }).status === 0) continue;
  process.exitCode = 1;
}
