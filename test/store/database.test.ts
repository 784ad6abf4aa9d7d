import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { Db, MIGRATIONS } from '../../src/store/database.js';
import { lockDataFolder } from '../../src/store/lock.js';
import { connect } from '../../src/store/sqlite.js';
import { Store } from '../../src/store/store.js';
import { scratch } from '../support/folders.js';
import { openStore } from '../support/record.js';

function withFile(folder, work) {
  const connection = connect(join(folder, 'steamloss.db'));
  try {
    return work(connection);
  } finally {
    connection.close();
  }
}

function recordOfVersion(version, more = '') {
  const folder = scratch();
  withFile(folder, (file) => {
    for (const step of MIGRATIONS.slice(0, version)) typeof step === 'string' ? file.exec(step) : step(new Db(file));
    file.exec(`PRAGMA user_version = ${version}; ${more}`);
  });
  return folder;
}

const schemaOf = (folder) =>
  withFile(folder, (file) => ({
    version: file.pragma('user_version', { simple: true }),
    objects: file.prepare('SELECT name, sql FROM sqlite_schema ORDER BY name').all(),
  }));

describe('the schema', () => {
  it.each(MIGRATIONS.map((_, index) => index + 1))(
    'goes from version %i to that of a new record, and keeps the data',
    (version) => {
      const folder = recordOfVersion(version, `INSERT INTO state VALUES ('kept', '42')`);
      expect(openStore(folder).state.get('kept')).toBe(42);
      expect(schemaOf(folder)).toEqual({ ...schemaOf(openStore().folder), version: MIGRATIONS.length });
    },
  );

  it('stays as it was when a migration fails', () => {
    const folder = recordOfVersion(1, 'CREATE TABLE survey_readings (inTheWay)');
    const before = schemaOf(folder);
    expect(() => new Store(folder)).toThrow(/already exists/);
    expect(schemaOf(folder)).toEqual(before);
  });

  it('of a newer steamloss is refused and left alone', () => {
    const folder = recordOfVersion(MIGRATIONS.length + 1);
    expect(() => new Store(folder)).toThrow(/newer steamloss.*Upgrade/);
    expect(schemaOf(folder).version).toBe(MIGRATIONS.length + 1);
  });
});

it('names the remedy for a file that is no record, a folder without one, and a folder that is a file', () => {
  const folder = scratch({ 'steamloss.db': 'time,value\n'.repeat(100) });
  expect(() => new Store(folder)).toThrow(/restore a backup/);
  expect(() => new Store(scratch(), { create: false })).toThrow(/no record.*--data/);
  expect(() => new Store(join(folder, 'steamloss.db'))).toThrow(InputError);
});

it('gives a data folder to one holder at a time', () => {
  const folder = scratch();
  const unlock = lockDataFolder(folder);
  expect(() => lockDataFolder(folder)).toThrow(/already running/);
  unlock();
  expect(() => lockDataFolder(folder)()).not.toThrow();
});
