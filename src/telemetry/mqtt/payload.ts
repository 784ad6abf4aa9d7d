/** Plain and JSON payloads. */
import type { Tag } from '../../plant/plant.js';
import { isClassicGood } from '../common/classic-quality.js';
import { numberFrom } from '../common/numbers.js';
import { quoted } from '../common/wording.js';
import { timeFrom } from './timestamps.js';

const MAX_PAYLOAD_BYTES = 1024 * 1024;
export const MAX_NESTING = 64;

const GOOD_WORD = /^(good|ok$|true$)/i;
const BAD_WORD = /^(bad|uncertain|stale)/i;
/** `dateutc` and `gmtTime`, but not `mgmt` or `outcome`. */
const NAMES_UTC = /^(utc|gmt)|(utc|(?<!^m)gmt)$/i;

/** Why a payload can't be used. It is no Error, because a flood of bad payloads must stay cheap. */
export class Unusable {
  readonly why: string;

  constructor(why: string) {
    this.why = why;
  }
}

export interface PayloadReading {
  /** NaN when the payload says that it has no good value. */
  value: number;
  /** Undefined for a tag without `timeField`. */
  timeMs: number | undefined;
  /** The quality as written, when it is not good. */
  badQuality?: string;
}

function nestsTooDeep(text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < text.length && depth <= MAX_NESTING; index++) {
    const character = text[index];
    if (character === '"') inString = !inString;
    else if (inString) index += character === '\\' ? 1 : 0;
    else if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth--;
  }
  return depth > MAX_NESTING;
}

/** What a payload holds: its JSON value, or else its text. */
export function parsePayload(payload: Buffer): unknown {
  if (payload.length > MAX_PAYLOAD_BYTES)
    return new Unusable(`the payload has ${payload.length} bytes; the limit is 1 MiB`);
  // Firmware in C often sends the string's closing zero. `trim` also takes off a byte order mark.
  const text = payload.toString('utf8', 0, payload.length - (payload[payload.length - 1] === 0 ? 1 : 0)).trim();
  if (text === '') return new Unusable('the payload is empty');
  if (!'{["'.includes(text.charAt(0)))
    return text === 'true' || text === 'false' || text === 'null' ? JSON.parse(text) : text;
  if (text.length > 2 * MAX_NESTING && nestsTooDeep(text))
    return new Unusable(`the payload nests more than ${MAX_NESTING} levels deep`);
  try {
    return JSON.parse(text);
  } catch {
    return new Unusable(`the payload ${quoted(text)} is not valid JSON`);
  }
}

/** `wind.speed`, `values[0].v` and `values.0.v` name steps; a backslash makes the next character part of a key. */
export function splitPath(path: string): string[] {
  const steps = path.replace(/^\$(?=[.[])/, '').match(/(\\.|[^.[\]\\])+/gs) ?? [];
  return steps.map((step) => step.replace(/\\(.)/gs, '$1'));
}

export function joinPath(steps: readonly string[]): string {
  return steps.map((step) => step.replace(/[.[\]\\]|^\$$/g, '\\$&')).join('.');
}

function child(parent: unknown, key: string): unknown {
  const has = typeof parent === 'object' && parent !== null && Object.hasOwn(parent, key);
  return has && !(key === 'length' && Array.isArray(parent)) ? (parent as Record<string, unknown>)[key] : undefined;
}

function finder(path: string): (document: unknown) => unknown {
  const steps = splitPath(path);
  return (document) => {
    const found = steps.reduce(child, document);
    return found === undefined ? child(document, path) : found;
  };
}

/** 0 is bad in OPC Classic and good in OPC UA, so only `goodQuality` can make it good. */
function isGoodByDefault(quality: unknown): boolean {
  const code = typeof quality === 'boolean' ? undefined : numberFrom(quality);
  return code === undefined ? GOOD_WORD.test(String(quality).trim()) : isClassicGood(code);
}

/** Gives the quality as written when it is not good. */
function qualityJudge({ field, qualityField, goodQuality }: Address): (document: unknown) => string | undefined {
  if (qualityField === undefined) {
    // A payload that calls its own value bad is believed, even if nobody asked.
    const beside = [...splitPath(field ?? '').slice(0, -1), 'quality'];
    return (document) => {
      const quality = beside.reduce(child, document);
      return typeof quality === 'string' && BAD_WORD.test(quality) ? quoted(quality) : undefined;
    };
  }
  const find = finder(qualityField);
  const listed = goodQuality?.split(',').map((each) => each.trim().toLowerCase());
  return (document) => {
    const quality = find(document);
    if (typeof quality === 'object') return quoted(quality);
    const isGood = listed ? listed.includes(String(quality).trim().toLowerCase()) : isGoodByDefault(quality);
    return isGood ? undefined : quoted(quality);
  };
}

type Address = Pick<Tag, 'field' | 'timeField' | 'timezone' | 'qualityField' | 'goodQuality'>;

export type PayloadReader = (document: unknown, nowMs: number) => PayloadReading | Unusable;

function noNumber(document: unknown, written: unknown, field: string | undefined): Unusable {
  if (written === undefined && typeof document !== 'object')
    return new Unusable(`the payload ${quoted(document)} is not a JSON object in UTF-8, so it has no field "${field}"`);
  if (written === undefined) return new Unusable(`the payload has no field "${field}"`);
  if (typeof written !== 'object') return new Unusable(`${quoted(written)} is not a number`);
  return new Unusable(`${quoted(written)} is not a number; name the number inside it with "field"`);
}

/** Prepares the reading of one tag from parsed payloads. */
export function payloadReader(address: Address, siteZone: string): PayloadReader {
  const { field, timeField } = address;
  const findValue = finder(field ?? '');
  const findTime = timeField === undefined ? undefined : finder(timeField);
  const zone = address.timezone ?? (NAMES_UTC.test(splitPath(timeField ?? '').at(-1) ?? '') ? 'utc' : siteZone);
  const judge = qualityJudge(address);
  return (document, nowMs) => {
    if (document instanceof Unusable) return document;
    const written = findValue(document);
    const badQuality = judge(document);
    if (written === undefined && (badQuality === undefined || badQuality === 'nothing'))
      return noNumber(document, written, field);
    const value = written === null || badQuality !== undefined ? Number.NaN : numberFrom(written);
    if (value === undefined) return noNumber(document, written, field);
    if (!findTime) return { value, timeMs: undefined, badQuality };
    const timeMs = timeFrom(findTime(document), zone, nowMs);
    if (timeMs !== undefined) return { value, timeMs, badQuality };
    return new Unusable(
      `"${timeField}" holds ${quoted(findTime(document))}; send ISO 8601, or seconds or milliseconds since 1970`,
    );
  };
}

export function readersByTopic(tags: readonly Tag[], zone: string): Map<string, { tag: Tag; read: PayloadReader }[]> {
  const byTopic = new Map<string, { tag: Tag; read: PayloadReader }[]>();
  for (const tag of tags) {
    const topic = tag.topic ?? '';
    byTopic.set(topic, [...(byTopic.get(topic) ?? []), { tag, read: payloadReader(tag, zone) }]);
  }
  return byTopic;
}
