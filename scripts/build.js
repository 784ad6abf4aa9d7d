// Compiles src/ into dist/, and bundles the page with its libraries into dist/web.
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { bundleCalc } from './bundle-calc.js';

/** The licences of the packages that files come from, which ask to go wherever their code goes. */
function noticesOf(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const notices = (folder) =>
    readdirSync(folder)
      .filter((name) => /^(LICEN[CS]E|NOTICE)(\.|$)/.test(name))
      .map((name) => `${basename(folder)}\n\n${readFileSync(`${folder}/${name}`, 'utf8')}`);
  return [...folders].flatMap(notices).join('\n\n');
}

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
const { metafile } = await build({
  entryPoints: ['main.tsx', 'style.css', 'index.html', 'icon.svg'].map((name) => `src/web/${name}`),
  outdir: 'dist/web',
  loader: { '.html': 'copy', '.svg': 'copy' },
  bundle: true,
  format: 'esm',
  target: ['chrome109', 'firefox115', 'safari16'],
  minify: true,
  metafile: true,
  logLevel: 'warning',
});
writeFileSync('dist/web/licenses.txt', noticesOf(Object.keys(metafile.inputs)));
for (const name of readdirSync('dist/web'))
  writeFileSync(`dist/web/${name}.gz`, gzipSync(readFileSync(`dist/web/${name}`)));
await bundleCalc();
chmodSync('dist/cli/main.js', 0o755);
writeFileSync('dist/.built', '');
