// Fails when a package that ships with steamloss has a licence that doesn't go with MIT.
import { readFileSync } from 'node:fs';

const PERMISSIVE =
  /^(MIT|MIT-0|ISC|0BSD|BSD-[23]-Clause|Apache-2\.0|BlueOak-1\.0\.0|BSL-1\.0|Zlib|CC0-1\.0|Unlicense|WTFPL)$/;
/** Read from their licence files, because their package.json has no SPDX name. */
const READ = {
  'dejavu-fonts-ttf': 'Bitstream-Vera',
  dequeue: 'BSD-2-Clause',
  humanize: 'MIT',
  precond: 'MIT',
  suncalc: 'BSD-2-Clause',
};
/** The page's bundle includes them. */
const BUNDLED = ['preact', '@dagrejs/dagre', '@dagrejs/graphlib'];

const allowed = (expression) =>
  expression
    .replace(/[()]/g, '')
    .split(' OR ')
    .some((all) => all.split(' AND ').every((one) => PERMISSIVE.test(one)));

const counts = {};
for (const [path, { dev, license }] of Object.entries(JSON.parse(readFileSync('package-lock.json', 'utf8')).packages)) {
  const name = path.split('node_modules/').at(-1);
  if (path === '' || (dev && !BUNDLED.includes(name))) continue;
  const licence = READ[name] ?? String(license);
  counts[licence] = (counts[licence] ?? 0) + 1;
  if (name in READ || allowed(licence)) continue;
  console.error(`${name}: ${licence}`);
  process.exitCode = 1;
}
console.log(
  Object.entries(counts)
    .map(([licence, count]) => `${licence}: ${count}`)
    .join(', '),
);
