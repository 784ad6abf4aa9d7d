import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ALL_TIME, DAY_MS, HOUR_MS } from '../../src/base/time.js';
import { finish } from '../../src/base/work.js';
import { Rows } from '../../src/store/rows.js';
import { openStore } from '../support/record.js';

const STEP_MS = 4 * HOUR_MS;
const NAMES = ['A', 'B'];
const rowAt = (startMs, value, label = 'old', lengthMs = STEP_MS) => ({
  startMs,
  endMs: startMs + lengthMs,
  parts: [{ label, numbers: [value] }],
});
const spanOf = (row) => row && { startMs: row.startMs, endMs: row.endMs };
const count = (store, table) => store.db.sql(`SELECT count(*) FROM ${table}`).pluck().get();

it('answers as a plain list would, whatever is saved, removed, renamed and packed', () => {
  const store = openStore();
  const time = fc.integer({ min: -8, max: 16 }).map((step) => step * STEP_MS);
  const action = fc.record({
    type: fc.constantFrom('save', 'save', 'save', 'short', 'pack', 'pack', 'remove', 'rename', 'relabel'),
    name: fc.constantFrom(...NAMES),
    fromMs: time,
    steps: fc.integer({ min: 1, max: 12 }),
  });
  const check = (actions, askedMs) => {
    store.db.connection.exec('DELETE FROM recent; DELETE FROM packed');
    const rows = new Rows(store.db, 'windows');
    const model = { A: new Map(), B: new Map() };
    for (const [value, { type, name, fromMs, steps }] of actions.entries()) {
      const starts = Array.from({ length: steps }, (_, step) => fromMs + step * STEP_MS);
      const other = name === 'A' ? 'B' : 'A';
      const saved = { save: starts.map((ms) => rowAt(ms, value)), short: [rowAt(fromMs, value, 'old', HOUR_MS)] }[type];
      for (const row of saved ?? []) {
        rows.save(name, row);
        model[name].set(row.startMs, row);
      }
      if (type === 'pack') finish(rows.packing(fromMs + steps * STEP_MS));
      if (type === 'remove') {
        rows.remove(name, { startMs: fromMs, endMs: fromMs + steps * STEP_MS });
        for (const ms of starts) model[name].delete(ms);
      }
      if (type === 'rename') {
        rows.rename(name, other);
        [model[other], model[name]] = [new Map([...model[name], ...model[other]]), new Map()];
      }
      if (type === 'relabel') {
        rows.relabel('old', 'new', name);
        for (const row of model[name].values()) row.parts[0].label = 'new';
      }

      for (const each of NAMES) {
        const all = [...model[each].values()].sort((a, b) => a.startMs - b.startMs);
        const span = { startMs: askedMs, endMs: askedMs + DAY_MS };
        const within = all.filter(({ startMs }) => startMs >= span.startMs && startMs < span.endMs);
        expect([
          [...rows.between(each, ALL_TIME)],
          [...rows.between(each, span)],
          [...rows.following(each, span)],
          rows.first(each, span),
          rows.spanFrom(each, askedMs),
          rows.spanUpTo(each, askedMs),
        ]).toEqual([
          all,
          within,
          within,
          within[0],
          spanOf(all.find(({ startMs }) => startMs >= askedMs)),
          spanOf(all.findLast(({ startMs }) => startMs <= askedMs)),
        ]);
      }
      const times = NAMES.flatMap((each) => [...model[each].keys()]).sort((a, b) => a - b);
      expect([rows.series(), rows.seriesAt(askedMs), rows.firstStartMs(askedMs), rows.lastStartMs()]).toEqual([
        NAMES.filter((each) => model[each].size > 0),
        NAMES.filter((each) => model[each].has(askedMs)),
        times.find((ms) => ms >= askedMs),
        times.at(-1),
      ]);
    }
  };
  const asked = fc.tuple(time, fc.constantFrom(0, 0, 1, -1)).map(([ms, off]) => ms + off);
  // Within a transaction, it remembers where each series ends.
  const either = (actions, askedMs, inOne) =>
    inOne ? store.transaction(() => check(actions, askedMs)) : check(actions, askedMs);
  const actions = fc.array(action, { minLength: 4, maxLength: 14 });
  fc.assert(fc.property(actions, asked, fc.boolean(), either), { seed: 1, numRuns: 200 });
});

it('packs the days that are over, and a late row into its block again', () => {
  const store = openStore();
  const rows = new Rows(store.db, 'hours');
  for (let startMs = 0; startMs < 3 * DAY_MS; startMs += STEP_MS) rows.save('A', rowAt(startMs, 1));
  finish(rows.packing(2.5 * DAY_MS));
  expect([count(store, 'packed'), count(store, 'recent')]).toEqual([2, 6]);
  rows.save('A', rowAt(2 * STEP_MS, 2));
  finish(rows.packing(2.5 * DAY_MS));
  expect([count(store, 'packed'), count(store, 'recent')]).toEqual([2, 6]);
});

it('follows a packed day as it is changed ahead of the reader', () => {
  const store = openStore();
  const rows = new Rows(store.db, 'inputs');
  for (let startMs = 0; startMs < DAY_MS; startMs += STEP_MS) rows.save('A', rowAt(startMs, 1));
  finish(rows.packing(ALL_TIME.endMs));
  const read = [];
  store.transaction(() => {
    for (const { parts } of rows.following('A', ALL_TIME))
      if (read.push(parts[0].numbers[0]) === 2) rows.save('A', rowAt(3 * STEP_MS, 7));
  });
  expect(read).toEqual([1, 1, 1, 7, 1, 1]);
});

it('gives a reader every row once while another connection packs them', () => {
  const store = openStore();
  const [reading, packing] = [store, openStore(store.folder)].map(({ db }) => new Rows(db, 'windows'));
  const all = Array.from({ length: 1000 }, (_, index) => rowAt(index * 200_000, index, 'old', 200_000));
  store.transaction(() => all.map((row) => reading.save('A', row)));
  const [read, work] = [[], packing.packing(ALL_TIME.endMs)];
  for (const row of reading.between('A', ALL_TIME)) if (read.push(row) % 70 === 0) work.next();
  expect(read).toEqual(all);
  expect(count(store, 'recent')).toBe(0);
});

it('packs a whole day at once, writes a begun one at the commit, and neither if the transaction fails', () => {
  const store = openStore();
  const rows = new Rows(store.db, 'windows');
  const all = Array.from({ length: 8 }, (_, step) => rowAt(step * STEP_MS, step));
  const saveAll = () => all.map((row) => rows.save('A', row));
  expect(() => store.transaction(() => saveAll() && expect.fail('no room'))).toThrow('no room');
  expect([count(store, 'packed'), count(store, 'recent')]).toEqual([0, 0]);
  store.transaction(saveAll);
  expect([count(store, 'packed'), count(store, 'recent')]).toEqual([1, 2]);
  expect([...rows.between('A', ALL_TIME)]).toEqual(all);
});
