// Bundles the work of `steamloss calc`. Most of a calculation's time would otherwise go into finding and compiling
// the two hundred modules of zod and yaml.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const ENTRY = 'dist/cli/calc-case.js';

// One run fills the code cache.
const WARM_UP = `calculate: thickness
section: { pipeDiameter: DN 100, insulation: [{ material: rock-wool }] }
conditions:
  fluidTemperature: 150 °C # in still air
  airTemperature: 20 °C
limit: { loss: 50 W/m }
`;

const notice = (name) => `/*! ${name}\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/`;

function setup({ onLoad, onResolve }) {
  // Only a namespace import lets esbuild leave out what isn't used, such as zod's translations.
  onLoad({ filter: /[\\/]dist[\\/].*\.js$/ }, ({ path }) => ({
    contents: readFileSync(path, 'utf8').replace("import { z } from 'zod'", "import * as z from 'zod'"),
  }));
  // The program must know InputError by one class.
  onResolve({ filter: /\/errors\.js$/ }, ({ importer }) =>
    /node_modules[\\/](zod|yaml)[\\/]/.test(importer) ? undefined : { path: 'errors', external: true },
  );
}

export async function bundleCalc() {
  const { outputFiles } = await build({
    entryPoints: [ENTRY],
    write: false,
    bundle: true,
    format: 'cjs',
    // Not "node", for which yaml offers only CommonJS, which can't be trimmed.
    platform: 'neutral',
    mainFields: ['module', 'main'],
    target: 'node20',
    minify: true,
    external: ['node:*'],
    define: { 'import.meta.url': 'moduleUrl' },
    banner: { js: '(function (require, moduleUrl) { "use strict"; const module = {};' },
    footer: { js: `return module.exports; })\n${['zod', 'yaml'].map(notice).join('\n')}` },
    logLevel: 'warning',
    plugins: [{ name: 'calc', setup }],
  });
  const [{ text }] = outputFiles;
  // V8 checks a cache only against the length of its source, so the name must change with the content.
  const name = `calc-${createHash('sha256').update(text).digest('hex').slice(0, 12)}.js`;
  writeFileSync(`dist/cli/${name}`, text);
  writeFileSync(ENTRY, readFileSync('scripts/calc-loader.js', 'utf8').replace('BUNDLE_NAME', name));
  writeFileSync('dist/warm-up.yaml', WARM_UP);
  execFileSync(process.execPath, ['dist/cli/main.js', 'calc', 'dist/warm-up.yaml']);
  rmSync('dist/warm-up.yaml');
}
