/** What a JSON payload says about the quality of a value. The same number means different things under different keys. */
import { isClassicGood } from '../common/classic-quality.js';
import { numberFrom } from '../common/numbers.js';
import { quoted } from '../common/wording.js';
import { child, isObject, type Spot } from './finder.js';

const GOOD_WORD = /^(good|ok$|true$)/i;
const BAD_WORD = /^(bad|uncertain|stale)/i;
const FAULT_WORD = /^(false$|err|fault|fail|invalid)/i;
/** From here on, an OPC UA status is Uncertain or Bad. Between 1 and the first info bit there are none. */
const UA_UNCERTAIN = 0x4000_0000;
const UA_FIRST_INFO_BIT = 0x400;

interface Scale {
  /** Whether a code is good, when the plant file names the key. */
  isGood(code: number): boolean;
  /** Whether a value is beyond doubt a bad quality, when it doesn't. */
  isSurelyBad(quality: string | number): boolean;
  /** Whether publishers may leave it out when all is well. */
  isOptional: boolean;
}

const isUaBad = (code: number): boolean => code >= UA_UNCERTAIN || code < -UA_UNCERTAIN;
const saysBad = (quality: string | number): boolean =>
  typeof quality === 'number' ? isUaBad(quality) : BAD_WORD.test(quality);

/** 0 is bad in OPC Classic and good in OPC UA, so only `goodQuality` can make it good here. */
const GENERAL: Scale = {
  isGood: isClassicGood,
  isSurelyBad: (quality) => saysBad(quality) || FAULT_WORD.test(String(quality)),
  isOptional: false,
};
const OPC_UA: Scale = {
  isGood: (code) => code === 0 || isClassicGood(code) || (code >= UA_FIRST_INFO_BIT && code < UA_UNCERTAIN),
  isSurelyBad: saysBad,
  isOptional: true,
};
/** Industrial Edge: 0 is bad, 1 uncertain, 2 and 3 good. */
const SIEMENS: Scale = {
  isGood: (code) => code === 2 || code === 3 || isClassicGood(code),
  isSurelyBad: (quality) => quality === 0 || quality === 1,
  isOptional: true,
};

const SCALES = new Map<string, Scale>([
  ...['quality', 'Quality', 'qualityCode', 'QualityCode'].map((key) => [key, GENERAL] as const),
  // A lone `q` may be a flow, and a `status` may be a pump's.
  ['q', { ...GENERAL, isSurelyBad: (quality) => typeof quality === 'string' && GENERAL.isSurelyBad(quality) }],
  ['status', { ...GENERAL, isSurelyBad: saysBad }],
  ...['StatusCode', 'statusCode', 'Status'].map((key) => [key, OPC_UA] as const),
  ['qc', SIEMENS],
]);
const KEYS = [...SCALES.keys()];

export const isQualityKey = (key: string): boolean => SCALES.has(key) || /^(q|quality)$/i.test(key);

/** A code or a word. OPC UA wraps its code in an object that is empty for Good, and Telegraf ends a sentence with it. */
function plain(quality: unknown): string | number {
  if (isObject(quality)) return plain(quality.Code ?? quality.code ?? quality.Symbol ?? 0);
  const text = String(quality).trim();
  const hex = /(?:^|\()0x([\da-f]{1,8})\)?$/i.exec(text)?.[1];
  return hex ? Number.parseInt(hex, 16) : (numberFrom(text) ?? text);
}

/** The quality as written, when a key beside the value calls it bad. That is believed, even if nobody asked. */
export function statedBadQuality(value: Spot): string | undefined {
  for (let inner = value; inner.parent; inner = inner.parent) {
    if (inner.key === undefined) continue;
    const holder = inner.parent.value;
    if (isObject(holder))
      for (const key of KEYS) {
        const quality = holder[key];
        if (quality !== undefined && key !== inner.key && SCALES.get(key)?.isSurelyBad(plain(quality)))
          return quoted(quality);
      }
    // OPC UA's status also covers what lies inside a `Value`, and the bare values of a `Payload`.
    const { key } = inner.parent;
    if (key !== undefined && key !== 'Value' && key !== 'Payload' && !Array.isArray(holder)) break;
  }
  return undefined;
}

/** Judges what `qualityField` finds. Gives the quality as written when it is not good, and "nothing" when it is absent. */
export function qualityJudge(
  keys: readonly string[],
  goodQuality: string | undefined,
): (quality: unknown, value: Spot) => string | undefined {
  const key = keys.at(/^(code|symbol)$/i.test(keys.at(-1) ?? '') ? -2 : -1) ?? '';
  const named = SCALES.get(key) ?? GENERAL;
  const listed = goodQuality?.split(',').map((each) => String(plain(each)).toLowerCase());
  return (quality, value) => {
    // Anyone's key may be called `Status`, but beside a `Value` it is OPC UA's.
    const isForeign =
      key === 'Status' && value.key !== 'Value' && value.key !== 'Body' && value.parent?.key !== 'Payload';
    const isSentence = typeof quality === 'string' && /\(0x[\da-f]+\)$/i.test(quality);
    const scale = isSentence ? OPC_UA : isForeign ? GENERAL : named;
    if (quality === undefined || quality === null) return scale.isOptional ? statedBadQuality(value) : quoted(quality);
    if (typeof quality === 'object' && scale !== OPC_UA) return quoted(quality);
    const stated = plain(quality);
    const isGood = listed
      ? listed.includes(String(stated).toLowerCase()) || listed.includes(String(child(quality, 'Symbol')).toLowerCase())
      : typeof stated === 'number'
        ? scale.isGood(stated)
        : GOOD_WORD.test(stated);
    return isGood ? undefined : quoted(quality);
  };
}
