import { formulaResult } from '../../monitor/windows/flow-meter.js';
import type { Tag } from '../../plant/plant.js';
import { formulaTags } from '../../plant/schema/formula.js';
import type { ApiContext, LiveView } from './context.js';
import { paced, shared } from './pacing.js';
import type { GetPresent } from './present.js';

export const TAG_QUALITIES = ['good', 'stale', 'bad', 'impossible', 'none'] as const;

export interface Reading {
  tag: Tag;
  /** As it arrives, before `scale` and `offset`. A formula's is as old as its oldest input. */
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
export function watchTags({ plant, live }: ApiContext, present: GetPresent): GetReadings {
  const usesTotalizers = [...plant.tags.values()].some(({ formula }) =>
    formulaTags(formula).some((name) => plant.tags.get(name)?.totalizer),
  );
  return shared(async () => {
    // In a formula a totalizer stands for its rate, which only a window knows.
    const rates = usesTotalizers ? (await present()).openInputs.tags : undefined;
    const read = (tag: Tag): Reading => {
      if (tag.formula === undefined) {
        const sample = live.lastSample(tag.name);
        return { tag, sample, quality: qualityOf(tag, sample) };
      }
      const inputs = new Map(formulaTags(tag.formula).map((name) => [name, read(plant.tags.get(name) as Tag)]));
      const all = [...inputs.values()];
      if (all.some(({ sample }) => !sample)) return { tag, sample: undefined, quality: 'none' };
      const value = formulaResult(plant, tag.formula, (name) => {
        const input = inputs.get(name) as Reading;
        const raw = input.tag.totalizer ? rates?.get(name)?.last : input.sample?.value;
        return input.quality === 'impossible' ? Number.NaN : (raw ?? Number.NaN);
      });
      const sample = { timeMs: Math.min(...all.map((input) => input.sample?.timeMs as number)), value };
      const failed = all.find(({ quality }) => quality !== 'good');
      return { tag, sample, quality: failed?.quality ?? qualityOf(tag, { timeMs: Date.now(), value }) };
    };
    const readings: Reading[] = [];
    for await (const tag of paced(plant.tags.values())) readings.push(read(tag));
    return readings;
  });
}
