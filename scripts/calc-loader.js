// Stands in for dist/cli/calc-case.js and runs its bundle from V8's code cache, for which Node.js 20 has no switch.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';
import * as errors from '../base/errors.js';

const require = createRequire(import.meta.url);
// Importing node:fs as a module would load its streams and promises too.
const { readFileSync, renameSync, writeFileSync } = require('node:fs');

const filename = fileURLToPath(new URL('BUNDLE_NAME', import.meta.url));
const cachePath = `${filename}.${process.versions.v8}.${process.arch}.cache`;

/** The cache only saves time, so a folder that can't be read or written is no failure. */
function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const cachedData = attempt(() => readFileSync(cachePath));
const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
const bundle = script.runInThisContext()((name) => (name === 'errors' ? errors : require(name)), import.meta.url);

export function printCase(...args) {
  bundle.printCase(...args);
  if (cachedData) return;
  // After a run, the cache also holds the functions that V8 compiles only when they are first called.
  attempt(() => {
    writeFileSync(`${cachePath}.${process.pid}`, script.createCachedData());
    renameSync(`${cachePath}.${process.pid}`, cachePath);
  });
}
