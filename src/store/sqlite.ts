/**
 * Picks the SQLite driver. better-sqlite3 13 needs Node.js 22. Version 12 runs on Node.js 20, but aborts during garbage
 * collection when it is compiled under 24.19 or later (https://github.com/nodejs/node/issues/65446).
 */
import { createRequire } from 'node:module';
import type Database from 'better-sqlite3';

const require = createRequire(import.meta.url);
const DRIVERS =
  Number.parseInt(process.versions.node, 10) >= 22 ? ['better-sqlite3-13', 'better-sqlite3'] : ['better-sqlite3'];

function isInstalled(name: string): boolean {
  try {
    require.resolve(name);
    return true;
  } catch {
    return false;
  }
}

export function connect(path: string, options?: Database.Options): Database.Database {
  const name = DRIVERS.find(isInstalled);
  if (name === undefined)
    throw new Error(
      'SQLite is not installed. Install steamloss again, with its optional dependencies. Where better-sqlite3 must be compiled, that needs Python, make and a C++ compiler.',
    );
  const Driver = require(name) as typeof Database;
  return new Driver(path, options);
}
