import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';

const ROOT = join(import.meta.dirname, '../..');

/**
 * Lets the tests run what the build made of the source, loaded by Node.js itself. Vitest would otherwise compile every
 * module for every test file, into a form that runs slower.
 */
export const fromBuild = {
  name: 'from-build',
  enforce: 'pre',
  resolveId(name, importer) {
    if (!importer || !name.startsWith('.')) return;
    const path = relative(join(ROOT, 'src'), resolve(importer, '..', name));
    const built = join(ROOT, 'dist', path);
    if (!path.startsWith('..') && existsSync(built)) return built;
  },
};

/** Before any test, builds if the source has changed. */
export function setup() {
  execFileSync(process.execPath, ['scripts/ready.js'], { cwd: ROOT, stdio: 'inherit' });
}

/** Replays make much short-lived garbage, and a test is over before the compiler's deepest inlining has paid off. */
export const V8_FLAGS = ['--max-semi-space-size=64', '--max-inlined-bytecode-size-cumulative=300'];
