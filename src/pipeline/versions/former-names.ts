/** Carries out a plant file's `formerly`, and points out where one seems to be missing. */

import { closest } from 'fastest-levenshtein';
import { InputError } from '../../base/errors.js';
import { ALL_TIME } from '../../base/time.js';
import { fingerprintOf } from '../../monitor/windows/stream-integral.js';
import type { NameKind } from '../../plant/description.js';
import { namesIn, renamed } from '../../plant/description.js';
import type { Line, Plant } from '../../plant/plant.js';
import { MonthWindows } from '../../store/month-windows.js';
import type { PlantVersion } from '../../store/plants.js';
import { refingerprint, rekeyLine, renameInRecord } from '../../store/renaming.js';
import type { Store } from '../../store/store.js';
import { startFrom } from '../../store/trend.js';
import { NO_KEYS } from './succession.js';
import { plantOfVersion, Timeline } from './timeline.js';

const KINDS = ['tag', 'section', 'line'] as const;

function entriesOf(plant: Plant, kind: NameKind): { name: string; formerly: readonly string[] }[] {
  if (kind === 'tag') return [...plant.tags.values()];
  return (kind === 'line' ? plant.lines : plant.lines.flatMap(({ sections }) => sections)).map(({ id, formerly }) => ({
    name: id,
    formerly,
  }));
}

/** Every name of a kind that the record has. */
function recordedNames(store: Store, versions: readonly PlantVersion[], kind: NameKind): Set<string> {
  if (kind === 'tag') return new Set(store.tagIds.names());
  // Only the windows from before versions were kept can have names that no version has.
  const lines = versions.length === 0 || store.plants.seals().length > 0 ? new MonthWindows(store.db).lines() : [];
  const sectionsOf = (line: string): string[] =>
    [store.windows.latest(line), store.windows.get(line, startFrom(store.db, line, ALL_TIME.startMs) ?? 0)].flatMap(
      (window) => window?.sections.map(({ id }) => id) ?? [],
    );
  const stored =
    kind === 'line' ? lines : [...lines.flatMap(sectionsOf), ...store.surveys.readings().map(({ section }) => section)];
  const ofTraps = store.traps.readings().flatMap((reading) => reading[kind] ?? []);
  return new Set([...stored, ...ofTraps, ...versions.flatMap(({ description }) => namesIn(description, kind))]);
}

/** The key stays what it was, so the name must now say which that is. */
function renamedVersion(version: PlantVersion, kind: NameKind, names: ReadonlyMap<string, string>): PlantVersion {
  const present = namesIn(version.description, kind);
  const keys = new Map(version.keys[kind]);
  for (const [old, name] of names) {
    if (!present.includes(old)) continue;
    if (present.includes(name))
      throw new InputError(
        `"${name}" can't formerly have been "${old}": the record has a time in which both ${kind}s were in the plant. Remove "formerly" there.`,
      );
    keys.set(name, keys.get(old) ?? old);
    keys.delete(old);
  }
  const kept = [...keys].filter(([name, key]) => name !== key).sort();
  return {
    ...version,
    description: renamed(version.description, kind, names),
    keys: { ...version.keys, [kind]: kept },
  };
}

function lineKeysOf({ description, keys }: PlantVersion): string[] {
  const keyed = new Map(keys.line);
  return namesIn(description, 'line').map((name) => keyed.get(name) ?? name);
}

/** Call it in a transaction. Returns what it did. A record without versions gets its first, as today's file under the old names. */
export function applyFormerNames(plant: Plant, store: Store): string[] {
  const notes: string[] = [];
  const renamings = KINDS.map((kind) => {
    const entries = entriesOf(plant, kind).filter(({ formerly }) => formerly.length > 0);
    const recorded = entries.length > 0 ? recordedNames(store, store.plants.versions(), kind) : new Set();
    return [
      kind,
      new Map(
        entries.flatMap(({ name, formerly }) =>
          formerly.filter((old) => recorded.has(old)).map((old) => [old, name] as const),
        ),
      ),
    ] as const;
  }).filter(([, names]) => names.size > 0);
  if (renamings.length > 0 && store.plants.versions().length === 0) {
    const description = renamings.reduce(
      (now, [kind, names]) => renamed(now, kind, new Map([...names].map(([old, name]) => [name, old]))),
      plant.description,
    );
    store.plants.save({ fromMs: ALL_TIME.startMs, description, keys: NO_KEYS });
  }
  for (const [kind, names] of renamings) {
    for (const [old, name] of names) {
      renameInRecord(store, kind, old, name);
      notes.push(`The history of ${kind} ${old} is now that of ${name}.`);
    }
    const keys = new Map<string, string>();
    for (const version of store.plants.versions()) {
      const next = renamedVersion(version, kind, names);
      const used = [...names.values()].filter((name) => namesIn(version.description, kind).includes(name));
      // The new name was in use for a while without its history, and what was learned then must be learned again with it.
      if (used.length > 0 && kind !== 'tag') store.progress.redoFrom(version.fromMs);
      else if (used.length > 0)
        store.progress.rereadWithin({ startMs: version.fromMs, endMs: store.inputs.extent()?.endMs ?? 0 });
      const own = new Map(next.keys[kind]);
      for (const name of new Set(names.values())) {
        if (!namesIn(next.description, kind).includes(name)) continue;
        keys.set(name, keys.get(name) ?? own.get(name) ?? name);
        own.set(name, keys.get(name) as string);
      }
      next.keys[kind] = [...own].filter(([name, key]) => name !== key).sort();
      const [before, after] = kind === 'tag' ? [plantOfVersion(version, plant), plantOfVersion(next, plant)] : [];
      for (const [at, line] of before?.lines.entries() ?? [])
        refingerprint(
          store,
          line.id,
          fingerprintOf(before as Plant, line),
          fingerprintOf(after as Plant, after?.lines[at] as Line),
        );
      store.plants.save(next);
    }
    // Where the two names weren't known to be one line, each has been a key of its own.
    const inUse = new Set(store.plants.versions().flatMap(lineKeysOf));
    for (const [old, name] of kind === 'line' ? names : [])
      for (const each of [old, name]) if (!inUse.has(each)) rekeyLine(store, each, keys.get(name) ?? name);
    store.progress.noteOutside(ALL_TIME.endMs);
  }
  return notes;
}

const MOST_NOTES = 12;

/**
 * What the record has and the plant file has lost, each with its likely new name. A name without one is only told of
 * until the edit is in use. To a record that had no versions, `isFirst`, every loss is news. It only reads.
 */
export function lostNames(plant: Plant, store: Store, isFirst = store.plants.versions().length === 0): string[] {
  const timeline = new Timeline(plant, store);
  const keys = timeline.keysAfter(ALL_TIME.endMs);
  return KINDS.toReversed().flatMap((kind) => {
    const entries = entriesOf(plant, kind);
    const known = new Set(entries.flatMap(({ name, formerly }) => [name, ...formerly]));
    const recorded = recordedNames(store, store.plants.versions(), kind);
    const keyed = new Map(keys[kind]);
    const fresh = entries.map(({ name }) => name).filter((name) => !recorded.has(name));
    const likelyFor = (old: string): string | undefined =>
      entries.find(({ name }) => (keyed.get(name) ?? name) === timeline.keyOf(kind, old))?.name ??
      (store.plants.versions().length === 0 && fresh.length > 0 ? closest(old, fresh) : undefined);
    const inUse = isFirst ? recorded : new Set(namesIn(timeline.latest.description, kind));
    const lost = [...recorded].filter((name) => !known.has(name) && (inUse.has(name) || likelyFor(name)));
    const notes = lost.slice(0, MOST_NOTES).map((old) => {
      const likely = likelyFor(old);
      const advice = likely
        ? `If it is now ${likely}, add "formerly: ${old}" to ${likely}, and its history carries over.`
        : `Its past is kept. If it was renamed, add "formerly: ${old}" to the new one.`;
      return `The record has ${kind} ${old}, which the plant file doesn't. ${advice}`;
    });
    return lost.length > MOST_NOTES
      ? [...notes, `The same goes for ${lost.length - MOST_NOTES} more ${kind}s.`]
      : notes;
  });
}
