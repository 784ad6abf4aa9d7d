// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work on a fresh clone.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

if (changedAt('node_modules/.package-lock.json') === 0) run('npm ci --include=dev');

const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
const builtAt = changedAt('dist/.built');
if (sources.some((path) => changedAt(path) > builtAt)) run('npm run build');
