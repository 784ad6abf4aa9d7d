/** Which line, section or tag of an edited plant is which of the one before, whatever it is called now. */
import type { NameKind } from '../../plant/description.js';
import type { Line, Plant, Section } from '../../plant/plant.js';
import { tagsOf } from '../../plant/schema/signal.js';
import { streamSignals } from '../../plant/streams.js';
import { keysOf } from '../../plant/yaml/outline.js';
import type { PlantVersion } from '../../store/plants.js';

export type Keys = PlantVersion['keys'];

export const NO_KEYS: Keys = { line: [], section: [], tag: [] };

/** A copy whose lines, sections and tags have these keys. */
export function withKeys(plant: Plant, keys: Keys): Plant {
  const [lines, sections, tags] = [new Map(keys.line), new Map(keys.section), new Map(keys.tag)];
  if (lines.size + sections.size + tags.size === 0) return plant;
  return {
    ...plant,
    tags: new Map([...plant.tags].map(([name, tag]) => [name, { ...tag, key: tags.get(name) ?? name }])),
    lines: plant.lines.map((line) => ({
      ...line,
      key: lines.get(line.id) ?? line.id,
      sections: line.sections.map((section) => ({ ...section, key: sections.get(section.id) ?? section.id })),
    })),
  };
}

/** Gives each of `now` the key of its namesake, else of the likest of those that have gone, else the one that it had earlier or a new one. */
function keysFor<Item extends { key: string }>(
  before: readonly Item[],
  now: readonly Item[],
  nameOf: (item: Item) => string,
  earlierKey: (name: string) => string,
  likeness: (old: Item, item: Item) => number,
): Map<string, string> {
  const gone = new Map(before.map((item) => [nameOf(item), item]));
  const keys = new Map<string, string>();
  for (const name of now.map(nameOf)) if (gone.has(name)) keys.set(name, (gone.get(name) as Item).key);
  for (const name of keys.keys()) gone.delete(name);
  const fresh = now.filter((item) => !keys.has(nameOf(item)));
  const pairs = fresh.flatMap((item) =>
    [...gone.values()].flatMap((old) => (likeness(old, item) > 0 ? { old, item, score: likeness(old, item) } : [])),
  );
  for (const { old, item } of pairs.sort((a, b) => b.score - a.score))
    if (!keys.has(nameOf(item)) && gone.delete(nameOf(old))) keys.set(nameOf(item), old.key);
  const taken = new Set(keys.values());
  for (const name of fresh.map(nameOf).filter((each) => !keys.has(each))) {
    let key = earlierKey(name);
    for (let count = 2; taken.has(key); count++) key = `${name}#${count}`;
    keys.set(name, key);
    taken.add(key);
  }
  return keys;
}

const sharedShare = (a: readonly string[], b: readonly string[]): number =>
  a.filter((each) => b.includes(each)).length / Math.max(a.length, b.length, 1);

/** What is left of a line when it and all its tags get new names. */
const shapeOf = ({ streams, sections }: Line): string =>
  JSON.stringify([
    streams.map(({ role }) => role),
    sections.map(({ lengthM, jacketDiameterM }) => [lengthM, jacketDiameterM]),
  ]);

/** By tag, where the plant uses it, in words that don't change when things are renamed. */
function usesOf(
  { lines, weather }: Plant,
  lineKey: (line: Line) => string,
  sectionKey: (section: Section) => string,
): Map<string, string> {
  const uses = new Map<string, string>();
  const use = (place: string, signal: unknown): void => {
    const { tag } = keysOf(signal);
    if (typeof tag === 'string' && !uses.has(tag)) uses.set(tag, place);
  };
  for (const [name, signal] of Object.entries(weather ?? {})) use(name, signal);
  for (const line of lines) {
    for (const stream of line.streams)
      for (const [kind, signal] of streamSignals(stream).entries())
        use(`${lineKey(line)}/${stream.role}/${stream.id}/${kind}`, signal);
    for (const section of line.sections)
      for (const [at, signal] of section.surfaceTemperature.entries()) use(`${sectionKey(section)}/${at}`, signal);
  }
  return uses;
}

/** So a fault that stands is never silenced by an edit, even one that renames without saying so. */
export function keysAfter(before: Plant, plant: Plant, earlierKey: (kind: NameKind, name: string) => string): Keys {
  const ids = ({ sections }: Line): string[] => sections.map(({ id }) => id);
  const lines = keysFor(
    before.lines,
    plant.lines,
    ({ id }) => id,
    (name) => earlierKey('line', name),
    (old, line) => {
      const likeness = Math.max(
        sharedShare(old.balanceTags, line.balanceTags),
        sharedShare(ids(old), ids(line)),
        line.sections.length > 0 && shapeOf(old) === shapeOf(line) ? 0.5 : 0,
        line.streams.length === 0 ? sharedShare(old.tags, line.tags) - 0.49 : 0,
      );
      return likeness >= 0.5 ? likeness : 0;
    },
  );
  const placed = (
    { lines: all }: Plant,
    keyOf: (line: Line) => string,
  ): (Section & { place: string; index: number })[] =>
    all.flatMap((line) => line.sections.map((section, index) => ({ ...section, place: keyOf(line), index })));
  const lineKey = ({ id }: Line): string => lines.get(id) ?? id;
  const sections = keysFor(
    placed(before, ({ key }) => key),
    placed(plant, lineKey),
    ({ id }) => id,
    (name) => earlierKey('section', name),
    (old, section) =>
      old.place === section.place
        ? 2 * sharedShare(tagsOf(old.surfaceTemperature), tagsOf(section.surfaceTemperature)) +
          Number(old.lengthM === section.lengthM) * (old.index === section.index ? 1 : 0.5)
        : 0,
  );
  const [oldUses, uses] = [
    usesOf(
      before,
      ({ key }) => key,
      ({ key }) => key,
    ),
    usesOf(plant, lineKey, ({ id }) => sections.get(id) ?? id),
  ];
  const tags = keysFor(
    [...before.tags.values()],
    [...plant.tags.values()],
    ({ name }) => name,
    (name) => earlierKey('tag', name),
    (old, tag) => Number(uses.has(tag.name) && uses.get(tag.name) === oldUses.get(old.name)),
  );
  const differing = (keys: Map<string, string>): [string, string][] =>
    [...keys].filter(([name, key]) => name !== key).sort();
  return { line: differing(lines), section: differing(sections), tag: differing(tags) };
}
