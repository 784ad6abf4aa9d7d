/** Units as loggers, historians and other languages spell them. */
import { DIMENSIONS, type Dimension, findUnit, type Unit } from '../base/units.js';

const SPELLINGS: readonly [RegExp, string][] = [
  [/^(?:Â?[°º˚o?\ufffd]|deg(?:rees?)?|grad)?[\s._]*(?:[cс]|cel[cs]ius|centigrade)$/i, '°C'],
  [/^(?:Â?[°º˚o?\ufffd]|deg(?:rees?)?)?[\s._]*(?:f|fahrenheit)$/i, '°F'],
  [/^(?:kelvin|(?:°|deg)\s*k)$/i, 'K'],
  [/^(?:met(?:er|re)s?\s*(?:\/|per)\s*sec(?:ond)?|m\/sec|mps|m\s?s\^?-1|m\s?per\s?s|м\/[сc])$/i, 'm/s'],
  [/^(?:miles?\s*(?:\/|per)\s*hour|mi\/hr?|mp\/h|m\.p\.h\.?)$/i, 'mph'],
  [/^(?:kmh|kmph|km\/hour)$/i, 'km/h'],
  [/^(?:kts|knot|knoten)$/i, 'kn'],
  [/^fps$/i, 'ft/s'],
  [
    /^(?:Â?[°º˚]|degs?\.?|degrees?|grad|град)(?:[\s_]*(?:(?:cw\s|clockwise\s)?from\s(?:true\s)?)?(?:n|north|t|true))?$/i,
    'deg',
  ],
  [/^(?:millibars?|mbar|mb|hectopascals?)$/i, 'hPa'],
  [/^(?:(?:tonnes?|te)\s*(?:\/|per)\s*h(?:r|our)?|tph|т\/ч)$/i, 't/h'],
  [/^МПа$/, 'MPa'],
  [/^кПа$/i, 'kPa'],
  [/^(?:per\s?cent|pct|%\s?r\.?[hf]\.?)$/i, '%'],
  [/^(?:bar\s?(?:gauge|ü|\(ü\)|\(e\))|бар\s?\(?изб\.?\)?)$/i, 'barg'],
  [/^(?:bar\s?\(?abs(?:olute?)?\.?\)?|бар\s?\(?абс\.?\)?)$/i, 'bara'],
  [/^(?:k#\/hr?|klbm\/hr?|kilopounds?\s*(?:\/|per)\s*h(?:r|our)?)$/i, 'klb/h'],
  [/^#\/hr?$/i, 'lb/h'],
];

/** Words that stand alone or on either side of "per". A "ton" is left out, since there are three. */
const WORDS: readonly [RegExp, string][] = [
  [/^(?:tonne[sn]?|metric\stons?|te|т|тонн?[аы]?)$/i, 't'],
  [/^(?:kilo(?:gram(?:me?)?)?s?|kgs|кг)$/i, 'kg'],
  [/^pounds?$/i, 'lb'],
  [/^(?:watts?|Вт)$/i, 'W'],
  [/^(?:kilowatts?|kWth?|кВт)$/i, 'kW'],
  [/^(?:[Mm]egawatts?|MEGAWATTS?|MWth?|МВт)$/, 'MW'],
  [/^(?:kilowatt[\s-]?hours?|кВт[\s·*.]?ч)$/i, 'kWh'],
  [/^(?:[Mm]egawatt[\s-]?[Hh]ours?|МВт[\s·*.]?ч)$/, 'MWh'],
  [/^(?:gigajoules?|ГДж)$/i, 'GJ'],
  [/^(?:megajoules?|МДж)$/i, 'MJ'],
  [/^(?:gigacalories?|Гкал)$/i, 'Gcal'],
  [/^ккал$/i, 'kcal'],
  [/^(?:kilomet(?:er|re)s?|км)$/i, 'km'],
  [/^(?:met(?:er|re)s?|м)$/i, 'm'],
  [/^(?:millimet(?:er|re)s?|мм)$/i, 'mm'],
  [/^(?:cubic\smet(?:er|re)s?|cbm|м[3³]|куб\.?\s?м)$/i, 'm³'],
  [/^(?:lit(?:er|re)s?|л)$/i, 'L'],
  [/^(?:us\s?)?gal(?:lons?)?$/i, 'gal'],
  [/^(?:feet|foot)$/i, 'ft'],
  [/^(?:hours?|hrs?|std|stunde|ч|час)$/i, 'h'],
  [/^(?:minutes?|мин)$/i, 'min'],
  [/^(?:seconds?|secs?|с|сек)$/i, 's'],
  [/^(?:days?|сут)$/i, 'd'],
];

/** `kg per hour`, `kg h-1` and `кг/ч` as `kg/h`. */
function inSymbols(bare: string): string {
  return bare
    .replace(/[\s·*.]+(\p{L}+)\^?[-−⁻][1¹]$/u, '/$1')
    .split(/\/|\s(?:per|pro)\s/i)
    .map((word) => WORDS.find(([pattern]) => pattern.test(word.trim()))?.[1] ?? word)
    .join('/');
}

function symbolOf(bare: string): string {
  return bare.length < 40 ? (SPELLINGS.find(([pattern]) => pattern.test(bare))?.[1] ?? inSymbols(bare)) : bare;
}

/** `0.1 °C`, `1000 lb/h` and `10s deg`. */
const MULTIPLE = /^(0[.,]0?1|1000|10(?='?s ))(?:'?s)? (\D.*)$/;

/** Not a unit that we know, but too much like one to be a remark such as "avg". */
const LIKE_A_UNIT =
  /^(?!n\/a$|(?:africa|america|asia|atlantic|etc|europe|indian|pacific|us)\/)[a-z]\S{0,7}\s?\/\s?\S{1,8}$|^\S*[°²³]\S*$|^(in|mm|cm)\.?\s?(hg|h2o|wc)$|^[kmg]?(w|pa|bar|lbs?|tons?|pph|m3|gpm|scfm|v|a)[ag]?$|^\S+ per (h|hr|hour|min|minute|s|sec|second|day)$|^[а-я]\S{0,7}\/\S{1,8}$/i;

/** A unit without the brackets that it is often written in. */
export function bareUnit(written: string): string {
  return written.replace(/^\[(.*)\]$|^\((.*)\)$/s, '$1$2').trim();
}

/** The unit that a file means, if it is of one of these dimensions. */
export function unitInFile(written: string, dimensions: readonly Dimension[], atmospherePa?: number): Unit | undefined {
  const bare = bareUnit(written);
  const [, times, rest = ''] = MULTIPLE.exec(bare) ?? [];
  const symbol = symbolOf(times ? rest : bare);
  // The same unit goes by one name for the air's pressure, and by the other for a difference.
  const unit =
    findUnit(symbol, dimensions, atmospherePa) ?? (symbol === 'hPa' ? findUnit('mbar', dimensions) : undefined);
  return unit && times ? { ...unit, symbol: bare, factor: unit.factor * Number(times.replace(',', '.')) } : unit;
}

export function isUnit(written: string): boolean {
  return written.length < 40 && unitInFile(written, DIMENSIONS) !== undefined;
}

export function looksLikeUnit(written: string): boolean {
  return isUnit(written) || LIKE_A_UNIT.test(written);
}

/** In a header, "Min" is a minimum. */
export function isUnitCell(cell: string): boolean {
  return (looksLikeUnit(cell) && !/^min\.?$/i.test(cell)) || /^\[.*\]$/.test(cell);
}
