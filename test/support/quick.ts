import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** With these a test starts a server, a browser or another program. */
const STARTERS = /^(node:(child_process|net|https?|tls)|playwright-core|aedes|node-opcua|smtp-server)$/;

/** With these a test goes through weeks of a plant's history. */
const WEEKS = /(support\/(bench-plant|works|watched|traps|surveys)|scenarios\/score)\.js$/;

function isSlow(file, seen = new Set()) {
  if (!file.startsWith('test') || seen.has(file)) return false;
  seen.add(file);
  return [...readFileSync(file, 'utf8').matchAll(/\bfrom '([^']+)';/g)].some(([, name]) => {
    if (WEEKS.test(name)) return true;
    const path = join(dirname(file), name);
    if (!name.startsWith('.')) return STARTERS.test(name);
    return isSlow(existsSync(path) ? path : path.replace(/\.js$/, '.ts'), seen);
  });
}

/** The test files that start nothing and replay little, by what they and their helpers import. */
export function quickTests() {
  return readdirSync('test', { recursive: true })
    .map((name) => join('test', name).replaceAll('\\', '/'))
    .filter((file) => file.endsWith('.test.ts') && !isSlow(file));
}
