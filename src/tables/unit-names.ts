/** Units as loggers, historians and other languages spell them. */
import { DIMENSIONS, type Dimension, findUnit, type Unit } from '../plant/units.js';

const SPELLINGS: readonly [RegExp, string][] = [
  [/^(?:Â?[°º˚o?\ufffd]|deg(?:rees?)?|grad)?[\s._]*(?:[cс]|cel[cs]ius|centigrade)$/i, '°C'],
  [/^(?:Â?[°º˚o?\ufffd]|deg(?:rees?)?)?[\s._]*(?:f|fahrenheit)$/i, '°F'],
  [/^(?:kelvin|(?:°|deg)\s*k)$/i, 'K'],
  [/^(?:met(?:er|re)s?\s*(?:\/|per)\s*sec(?:ond)?|m\/sec|mps|m\s?s\^?-1|м\/[сc])$/i, 'm/s'],
  [/^(?:miles?\s*(?:\/|per)\s*hour|mi\/hr?)$/i, 'mph'],
  [/^(?:kts|knot)$/i, 'kn'],
  [/^(?:Â?°|degree|grad|град)$/i, 'deg'],
  [/^(?:millibars?|mbar)$/i, 'hPa'],
  [/^(?:(?:tonnes?|te)\s*(?:\/|per)\s*h(?:r|our)?|tph|т\/ч)$/i, 't/h'],
  [/^кг\/ч$/i, 'kg/h'],
  [/^кг\/с$/i, 'kg/s'],
  [/^МПа$/, 'MPa'],
  [/^кПа$/i, 'kPa'],
  [/^МВт$/, 'MW'],
  [/^кВт$/i, 'kW'],
  [/^Гкал\/ч$/i, 'Gcal/h'],
  [/^percent$/i, '%'],
];

/** Not a unit that we know, but too much like one to be a remark such as "avg". */
const LIKE_A_UNIT =
  /^(?!n\/a$)[a-z]\S{0,7}\s?\/\s?\S{1,8}$|^\S*[°²³]\S*$|^(in|mm|cm)\.?\s?(hg|h2o|wc)$|^[kmg]?(w|pa|bar|lbs?|tons?|pph|m3|gpm|scfm|v|a)[ag]?$/i;

/** A unit without the brackets that it is often written in. */
export function bareUnit(written: string): string {
  return written.replace(/^\[(.*)\]$|^\((.*)\)$/s, '$1$2').trim();
}

/** The unit that a file means, if it is of one of these dimensions. */
export function unitInFile(written: string, dimensions: readonly Dimension[], atmospherePa?: number): Unit | undefined {
  const bare = bareUnit(written);
  const symbol = SPELLINGS.find(([pattern]) => pattern.test(bare))?.[1] ?? bare;
  return findUnit(symbol, dimensions, atmospherePa);
}

export function isUnit(written: string): boolean {
  return written.length < 40 && unitInFile(written, DIMENSIONS) !== undefined;
}

export function looksLikeUnit(written: string): boolean {
  return isUnit(written) || LIKE_A_UNIT.test(written);
}
