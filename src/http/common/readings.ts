import type { Tag } from '../../plant/plant.js';
import type { ApiContext, LiveView } from './context.js';
import { paced, shared } from './pacing.js';

export const TAG_QUALITIES = ['good', 'stale', 'bad', 'impossible', 'none'] as const;

export interface Reading {
  tag: Tag;
  sample: ReturnType<LiveView['lastSample']>;
  quality: (typeof TAG_QUALITIES)[number];
}

export type GetReadings = () => Promise<readonly Reading[]>;

function qualityOf(tag: Tag, sample: Reading['sample']): Reading['quality'] {
  if (!sample) return 'none';
  if (Number.isNaN(sample.value)) return 'bad';
  if (Date.now() - sample.timeMs > tag.staleAfterMs) return 'stale';
  // A totalizer's limits are those of its rate, which one count doesn't give.
  return !tag.totalizer && (sample.value < tag.min || sample.value > tag.max) ? 'impossible' : 'good';
}

/** Every tag's newest sample, read once for all who ask. */
export function watchTags({ plant, live }: ApiContext): GetReadings {
  return shared(async () => {
    const readings: Reading[] = [];
    for await (const tag of paced(plant.tags.values())) {
      const sample = live.lastSample(tag.name);
      readings.push({ tag, sample, quality: qualityOf(tag, sample) });
    }
    return readings;
  });
}
