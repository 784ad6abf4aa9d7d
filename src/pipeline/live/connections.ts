import type { Health } from '../../base/health.js';
import type { Log } from '../../base/log.js';
import type { Plant, Tag } from '../../plant/plant.js';
import type { Source } from '../../telemetry/common/source.js';
import { createSource } from '../../telemetry/protocols.js';
import { Intake } from './intake.js';
import type { LiveFeed } from './live-feed.js';

export interface Link {
  intake: Intake;
  source: Source;
  /** Everything in the plant file that the source reads. */
  settings: string;
}

interface Context {
  feed: LiveFeed;
  health: Health;
  log: Log;
  dataFolder: string;
}

function settingsOf(plant: Plant, name: string, tags: readonly Tag[]): string {
  const { windowMs, latenessMs, keepSamplesMs, site } = plant;
  const addresses = tags.map(({ accuracy: _accuracy, min: _min, max: _max, ...rest }) => rest);
  return JSON.stringify([plant.connections[name], addresses, windowMs, latenessMs, keepSamplesMs, site.timezone]);
}

/** A source for each connection that feeds a tag, not yet started. One that a reload leaves as it is stays connected. */
export async function linksFor(
  plant: Plant,
  running: readonly Link[],
  { feed, health, log, dataFolder }: Context,
): Promise<Link[]> {
  const links: Link[] = [];
  for (const [name, connection] of Object.entries(plant.connections)) {
    const tags = [...plant.tags.values()].filter((tag) => tag.from === name);
    if (tags.length === 0) continue;
    const settings = settingsOf(plant, name, tags);
    const before = running.find(({ intake }) => intake.name === name);
    if (before?.settings === settings) {
      links.push(before);
      continue;
    }
    const sink = before?.intake ?? new Intake(name, feed, health, log);
    const context = { name, tags, plant, dataFolder, sink, log: log.child({ connection: name }) };
    links.push({ intake: sink, source: await createSource(connection, context), settings });
  }
  return links;
}
