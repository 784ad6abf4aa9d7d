/** Turns what a connection offers into lines of a plant file. */
import { stringify } from 'yaml';
import { findUnit } from '../base/units.js';
import type { Tag } from '../plant/plant.js';
import { rateOf, TAG_DIMENSIONS } from '../plant/yaml/outline.js';
import type { Offer } from './common/inspector.js';

/** Such a step says nothing without the one before it. */
const VAGUE = /^(v|val|value|pv|data|state|\d+)$/i;
/** Absolute in the plant file, but a source calls a gauge pressure so too. */
const PASCALS = /^\s*[hkM]?Pa\s*$/i;

export interface OfferedTag extends Offer {
  name: string;
  /** As the plant file spells it; undefined when the source's unit is missing or won't do. */
  tagUnit: string | undefined;
  totalizer: boolean;
  /** Whether the plant file has it already. */
  configured: boolean;
}

function addressKey({ node, topic, field, device, metric }: Offer['address']): string {
  return JSON.stringify([node, topic, field, device, metric]);
}

/** The shortest end of each path that no other shares. */
function namesOf(offers: readonly Offer[], taken: Iterable<string>): string[] {
  const endOf = ({ path }: Offer, steps: number): string =>
    path
      .slice(-steps)
      .join('.')
      .replace(/[\s\p{C}$]+/gu, '_')
      .slice(-180) || 'tag';
  const counts = new Map<string, number>();
  for (const offer of offers)
    for (const end of new Set(offer.path.map((_, index) => endOf(offer, index + 1))))
      counts.set(end, (counts.get(end) ?? 0) + 1);
  const used = new Set(taken);
  return offers.map((offer) => {
    let steps = VAGUE.test(offer.path.at(-1) ?? '') ? 2 : 1;
    while (steps < offer.path.length && (counts.get(endOf(offer, steps)) !== 1 || used.has(endOf(offer, steps))))
      steps++;
    let name = endOf(offer, steps);
    for (let copy = 2; used.has(name); copy++) name = `${endOf(offer, steps)}-${copy}`;
    used.add(name);
    return name;
  });
}

export function offeredTags(
  offers: readonly Offer[],
  connection: string,
  tags: ReadonlyMap<string, Tag>,
): OfferedTag[] {
  const existing = new Map(
    [...tags.values()].filter(({ from }) => from === connection).map((tag) => [addressKey(tag), tag]),
  );
  const names = namesOf(offers, tags.keys());
  return offers.map((offer, index) => {
    const tag = existing.get(addressKey(offer.address));
    const stated = offer.unit ?? '';
    const unit = tag?.unit ?? (PASCALS.test(stated) ? undefined : findUnit(stated, TAG_DIMENSIONS));
    const totalizer = unit !== undefined && rateOf(unit) !== undefined;
    return {
      ...offer,
      name: tag?.name ?? names[index] ?? '',
      tagUnit: unit?.symbol,
      totalizer,
      configured: tag !== undefined,
    };
  });
}

/** Plain where YAML would read it back as the same text, and quoted otherwise. `$$` keeps the environment out. */
function scalar(text: string): string {
  const isPlain = /^[\p{L}°][\p{L}\p{N}°_./-]*$/u.test(text) && stringify(text).trim() === text;
  return isPlain
    ? text
    : JSON.stringify(text.replace(/\$\{\w+\}/g, '$$$&')).replace(
        /[\p{C}\u2028\u2029]/gu,
        (each) => `\\U${(each.codePointAt(0) ?? 0).toString(16).padStart(8, '0')}`,
      );
}

/** One line for under `tags:`. A tag that is there already comes as a comment, so that pasting doubles nothing. */
export function tagLine(tag: OfferedTag, connection: string): string {
  const keys = Object.entries({
    unit: tag.tagUnit ?? '?',
    totalizer: tag.totalizer || undefined,
    from: connection,
    ...tag.address,
  });
  const pairs = keys.flatMap(([key, value]) =>
    value === undefined ? [] : [`${key}: ${value === true ? value : scalar(value)}`],
  );
  const value = tag.value === null ? 'no good value' : Number(tag.value.toPrecision(7));
  const place = tag.address.topic || tag.address.metric ? '' : `, at ${tag.path.join('/')}`;
  const remark = `${value}${tag.unit ? ` ${tag.unit}` : ''}${place}${tag.configured ? ', in the plant file' : ''}`;
  return `  ${tag.configured ? '# ' : ''}${scalar(tag.name)}: { ${pairs.join(', ')} } # ${remark.replace(/[\p{C}\u2028\u2029]/gu, ' ')}`;
}
