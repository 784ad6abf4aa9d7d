/** The plant at any time: the record's versions of it, with today's prices and outputs. */

import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Span } from '../../base/time.js';
import { ALL_TIME } from '../../base/time.js';
import type { NameKind } from '../../plant/description.js';
import { namesIn } from '../../plant/description.js';
import { describedPlant } from '../../plant/load.js';
import type { Plant } from '../../plant/plant.js';
import type { HeatPrice } from '../../plant/schema/heat-price.js';
import type { PlantVersion, Seal } from '../../store/plants.js';
import type { Store } from '../../store/store.js';
import type { Pricing } from './prices.js';
import { pricesOver } from './prices.js';
import type { Keys } from './succession.js';
import { keysAfter, NO_KEYS, withKeys } from './succession.js';

/** Reading a large plant takes a second, and it is wanted again after every correction. */
const described = new LRUCache<string, Plant>({ max: 8 });
const texts = new WeakMap<Plant, string>();

export function descriptionText(plant: Plant): string {
  const text = texts.get(plant) ?? JSON.stringify(plant.description);
  texts.set(plant, text);
  return text;
}

/** The plant that a version describes. `today` spares reading it again where it is the same. */
export function plantOfVersion({ description, keys }: PlantVersion, today: Plant): Plant {
  const text = JSON.stringify(description);
  const isPlain = Object.values(keys).every(({ length }) => length === 0);
  if (isPlain && text === descriptionText(today)) return today;
  const id = createHash('sha256').update(text).update(JSON.stringify(keys)).digest('base64');
  const plant =
    described.get(id) ??
    withKeys(text === descriptionText(today) ? today : describedPlant(description, today.folder), keys);
  described.set(id, plant);
  return plant;
}

export class Timeline {
  readonly today: Plant;
  readonly versions: readonly PlantVersion[];
  readonly seals: readonly Seal[];
  readonly headMs: number;
  readonly #plants = new Map<PlantVersion, Plant>();
  readonly #priced = new Map<string | null, HeatPrice | undefined>();

  constructor(today: Plant, store: Store) {
    const versions = store.plants.versions();
    this.today = today;
    this.versions =
      versions.length > 0 ? versions : [{ fromMs: ALL_TIME.startMs, description: today.description, keys: NO_KEYS }];
    this.seals = store.plants.seals();
    this.headMs = store.inputs.extent()?.endMs ?? ALL_TIME.startMs;
  }

  at(timeMs: number): Plant {
    return this.plantOf(this.versions.findLast(({ fromMs }) => fromMs <= timeMs) ?? (this.versions[0] as PlantVersion));
  }

  get latest(): Plant {
    return this.at(ALL_TIME.endMs);
  }

  /** Whether the last version is today's plant file. */
  get isCurrent(): boolean {
    return JSON.stringify(this.versions.at(-1)?.description) === descriptionText(this.today);
  }

  /** The keys of today's plant file, if it follows the plant of a time. */
  keysAfter(timeMs: number): Keys {
    return keysAfter(this.at(timeMs), this.today, (kind, name) => this.keyOf(kind, name));
  }

  plantOf(version: PlantVersion): Plant {
    const plant = this.#plants.get(version) ?? plantOfVersion(version, this.today);
    this.#plants.set(version, plant);
    return plant;
  }

  /** Each version with the time for which it holds, oldest first. */
  spans(): (Span & { plant: Plant })[] {
    return this.versions.map((version, at) => ({
      startMs: at === 0 ? ALL_TIME.startMs : version.fromMs,
      endMs: this.versions[at + 1]?.fromMs ?? ALL_TIME.endMs,
      plant: this.plantOf(version),
    }));
  }

  sealOn(line: string | null, timeMs: number): Seal | undefined {
    return this.seals.find((seal) => seal.line === line && timeMs < seal.untilMs);
  }

  /** The site as it was at a time, under today's name, with the prices of all time. Without a CO₂ factor then, it has the next. */
  siteAt(timeMs: number): Plant['site'] {
    const { site } = this.today;
    const stated = this.versions.find(
      (version, at) =>
        timeMs < (this.versions[at + 1]?.fromMs ?? ALL_TIME.endMs) &&
        this.plantOf(version).site.co2KgPerJ !== undefined,
    );
    const { co2KgPerJ } = stated ? this.plantOf(stated).site : site;
    return { ...site, co2KgPerJ, heatPrice: this.pricesOf(null) };
  }

  /** Of a line or of the site, over all time. */
  pricesOf(id: string | null): HeatPrice | undefined {
    if (this.#priced.has(id)) return this.#priced.get(id);
    const historyOf = (owner: string | null): Pricing[] =>
      [...this.spans(), { startMs: this.headMs, plant: this.today }].flatMap(({ startMs, plant }) => {
        const own = owner === null ? plant.site : plant.lines.find((line) => line.id === owner);
        return own ? { startMs, heatPrice: own.heatPrice } : [];
      });
    const prices = pricesOver(historyOf(id), historyOf(null), this.today.site.timezone);
    this.#priced.set(id, prices);
    return prices;
  }

  /** Today's line, section or tag under the key that the record has for it. */
  keyOf(kind: NameKind, name: string): string {
    const version = this.versions.findLast(({ description }) => namesIn(description, kind).includes(name));
    return version?.keys[kind].find(([each]) => each === name)?.[1] ?? name;
  }
}
