/** Tells the record which plant file is in use. An edit holds from when it is first used. */

import { DateTime } from 'luxon';
import { ALL_TIME } from '../../base/time.js';
import type { Plant } from '../../plant/plant.js';
import type { PlantVersion } from '../../store/plants.js';
import type { Store } from '../../store/store.js';
import { applyFormerNames, lostNames } from './former-names.js';
import { sealNote, sealsFor } from './released.js';
import { NO_KEYS } from './succession.js';
import { descriptionText, Timeline } from './timeline.js';

/** Has InfluxDB get the windows again from where their cost or their CO₂ has changed. */
function repriceInflux(plant: Plant, store: Store): void {
  const timeline = new Timeline(plant, store);
  const extent = store.inputs.extent();
  const owners = [null, ...new Set(timeline.spans().flatMap((each) => each.plant.lines.map(({ id }) => id)))];
  const entries = owners.flatMap((id) =>
    (timeline.pricesOf(id) ?? []).map(({ from = '', price }) => JSON.stringify([from, id, price])),
  );
  entries.push(JSON.stringify(['', 'co2', timeline.siteAt(ALL_TIME.startMs).co2KgPerJ ?? null]));
  const sent = store.state.get<string[]>('prices-sent');
  const changed = sent
    ? [...entries.filter((each) => !sent.includes(each)), ...sent.filter((each) => !entries.includes(each))]
    : [];
  if (!sent || changed.length > 0) store.state.set('prices-sent', entries);
  const froms = changed.map((each) => (JSON.parse(each) as [string])[0]);
  const startMs = Math.min(
    ...froms.map((from) =>
      from ? DateTime.fromISO(from, { zone: plant.site.timezone }).toMillis() : ALL_TIME.startMs,
    ),
  );
  if (plant.influx && extent && startMs < extent.endMs)
    store.rewrites.add('lines', null, { ...extent, startMs: Math.max(startMs, extent.startMs) }, false);
}

/** The first step of using a plant file: its renamings, and for a record without versions the first one. Returns notes for the user. */
export function introduce(plant: Plant, store: Store): string[] {
  // Reading a large plant's versions takes seconds, for which a daemon shouldn't be locked out.
  new Timeline(plant, store).spans();
  const work = (): string[] => {
    const isFirst = store.plants.versions().length === 0;
    const done = [...applyFormerNames(plant, store), ...lostNames(plant, store, isFirst)];
    if (!isFirst) return done;
    if (store.plants.versions().length === 0)
      store.plants.save({ fromMs: ALL_TIME.startMs, description: plant.description, keys: NO_KEYS });
    store.plants.setSeals(sealsFor(plant, store));
    return [...done, ...store.plants.seals().map((seal) => sealNote(plant, seal))];
  };
  try {
    const notes = store.transaction(work);
    store.tagIds.register(plant.tags.keys());
    return notes;
  } catch (error) {
    // A renaming that is undone in the record must not live on in memory: a daemon goes on with its old plant.
    store.tagIds.load();
    throw error;
  }
}

/**
 * Makes a plant file the version from a time on, in place of any later ones. By default that is the end of the record.
 * Call `introduce` first. Returns whether anything changed.
 */
export function holdFrom(plant: Plant, store: Store, timeMs?: number): boolean {
  return store.transaction(() => {
    const extent = store.inputs.extent();
    const wantedMs = Math.min(timeMs ?? ALL_TIME.endMs, extent?.endMs ?? ALL_TIME.startMs);
    const fromMs =
      !extent || wantedMs <= extent.startMs ? ALL_TIME.startMs : (store.inputs.at(wantedMs)?.startMs ?? wantedMs);
    const timeline = new Timeline(plant, store);
    const isSame = ({ description }: PlantVersion): boolean => JSON.stringify(description) === descriptionText(plant);
    const replaced = timeline.versions.filter(
      (_, at) => (timeline.versions[at + 1]?.fromMs ?? ALL_TIME.endMs) > fromMs,
    );
    const changed = !replaced.every(isSame);
    if (changed) {
      const before = timeline.versions.findLast((version) => version.fromMs < fromMs);
      store.plants.dropFrom(fromMs);
      if (!before || !isSame(before))
        store.plants.save({
          fromMs,
          description: plant.description,
          keys: extent ? timeline.keysAfter(fromMs - 1) : NO_KEYS,
        });
      store.progress.noteOutside(fromMs);
    }
    repriceInflux(plant, store);
    return changed && extent !== undefined;
  });
}

export function editNote(plant: Plant, store: Store): string {
  const fromMs = store.plants.versions().at(-1)?.fromMs ?? 0;
  const from =
    fromMs === ALL_TIME.startMs
      ? 'the start'
      : DateTime.fromMillis(fromMs, { zone: plant.site.timezone }).toFormat('yyyy-MM-dd HH:mm');
  return `The plant file has changed, and holds from ${from}. Earlier times keep the plant as it was. If the change was true before, run "steamloss recompute --from" with that date.`;
}

/** Returns notes for the user. */
export function adopt(plant: Plant, store: Store): string[] {
  const notes = introduce(plant, store);
  return holdFrom(plant, store) ? [...notes, editNote(plant, store)] : notes;
}
