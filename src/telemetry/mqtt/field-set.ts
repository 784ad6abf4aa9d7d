import { plainKeys } from '../../plant/schema/field-path.js';
import { child, Finder, rootSpot, type Spot } from './finder.js';
import { type Address, TagReader } from './tag-reader.js';

/** The places in one payload that the address with this index leads to. */
export interface Match {
  index: number;
  spots: Spot[];
}

/** The addresses on a topic, prepared to be found in one pass. Topics that are read alike share one, for speed. */
export class FieldSet {
  readonly readers: TagReader[];
  readonly #finder = new Finder();
  /** By index, where its match stands in the present pass's list. An outdated entry points at another's. */
  readonly #positions: number[];
  #matches: Match[] = [];
  #document: unknown;

  constructor(addresses: readonly Address[], siteZone: string) {
    this.readers = addresses.map((address) => new TagReader(address, siteZone));
    this.#positions = addresses.map(() => 0);
    for (const [index, { steps }] of this.readers.entries()) {
      this.#finder.add(steps, (spot) => this.#found(index, spot));
      // A path with dots may also be one key.
      const [keys, field] = [plainKeys(steps), addresses[index]?.field];
      if (keys && field && field !== keys[0])
        this.#finder.add([{ type: 'key', key: field }], (spot) => {
          if (spot.value !== undefined && keys.reduce(child, this.#document) === undefined) this.#found(index, spot);
        });
    }
  }

  static keyOf(addresses: readonly Address[]): string {
    return JSON.stringify(addresses, ['field', 'timeField', 'timezone', 'qualityField', 'goodQuality']);
  }

  find(document: unknown): Match[] {
    this.#document = document;
    this.#matches = [];
    this.#finder.walk(rootSpot(document), document);
    return this.#matches;
  }

  #found(index: number, spot: Spot): void {
    const match = this.#matches[this.#positions[index] as number];
    if (match?.index === index) match.spots.push(spot);
    else this.#positions[index] = this.#matches.push({ index, spots: [spot] }) - 1;
  }
}
