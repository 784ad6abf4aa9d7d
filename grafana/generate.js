// Writes the dashboards and the alert rules from grafana/src.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

const here = import.meta.dirname;
const [bundle] = buildSync({
  entryPoints: [join(here, 'src/files.ts')],
  bundle: true,
  format: 'esm',
  write: false,
}).outputFiles;
const { FILES } = await import(`data:text/javascript;base64,${Buffer.from(bundle.contents).toString('base64')}`);

for (const [name, content] of Object.entries(FILES)) writeFileSync(join(here, name), JSON.stringify(content));
const biome = join(here, '../node_modules/@biomejs/biome/bin/biome');
execFileSync(process.execPath, [biome, 'format', '--write', ...Object.keys(FILES)], { cwd: here, stdio: 'inherit' });
