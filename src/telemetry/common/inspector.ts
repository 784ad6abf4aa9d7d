/** A short look at a connection, for `check --live` and `browse`. It leaves a running daemon and its record alone. */
import type { Tag } from '../../plant/plant.js';
import type { Connection } from '../../plant/schema/connections.js';
import type { Access } from './source.js';

export interface Inspection extends Access {
  /** How long to listen to a broker. */
  waitMs: number;
}

export interface TagReading {
  /** In the tag's own unit. */
  value: number | null;
  timeMs: number | null;
  quality: 'good' | 'uncertain' | 'bad' | 'stale' | 'missing';
  /** What is wrong or doubtful, and what to check. */
  note?: string;
}

/** Something that could be a tag. */
export interface Offer {
  /** Its place at the source, the most general step first. */
  path: string[];
  /** The keys of a tag that lead to it. */
  address: Partial<
    Pick<Tag, 'node' | 'topic' | 'field' | 'timeField' | 'timezone' | 'qualityField' | 'device' | 'metric'>
  >;
  value: number | null;
  /** As the source states it. */
  unit?: string;
}

export interface BrowseRequest {
  /** OPC UA: the node to start from. MQTT: a topic filter. Sparkplug: an edge node. */
  under: string | undefined;
  /** It may stop once it has more offers than this. */
  limit: number;
}

/** Both throw, saying what to check, when the connection can't be made. */
export interface Inspector {
  /** By tag name. */
  read(connection: Connection, inspection: Inspection, tags: readonly Tag[]): Promise<Map<string, TagReading>>;
  browse(connection: Connection, inspection: Inspection, request: BrowseRequest): Promise<Offer[]>;
}

export function missing(note: string): TagReading {
  return { value: null, timeMs: null, quality: 'missing', note };
}

export function knownOrNull(value: number | undefined): number | null {
  return value === undefined || Number.isNaN(value) ? null : value;
}
