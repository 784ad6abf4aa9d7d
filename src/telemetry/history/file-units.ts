/** What to do when a file gives a tag another unit than the plant file does. */
import { InputError } from '../../base/errors.js';
import { findUnit, fromSi, toSi, type Unit } from '../../base/units.js';
import type { Plant, Tag } from '../../plant/plant.js';
import { quoted } from '../../tables/row.js';
import { bareUnit, unitInFile } from '../../tables/unit-names.js';

/** Brings a value to the tag's unit. Undefined where it is in that unit already. */
export type Convert = ((value: number) => number) | undefined;

/** Pressures that historians write without saying whether they are gauge or absolute. */
const EITHER_WAY = /^(bar|mbar|millibars?|psi|Pa|hPa|kPa|MPa|кПа|МПа|kgf?\/cm[2²])$/i;
/** What stands in a unit's place and says nothing of the scale, as `avg` and `10 min mean` do. */
const REMARK =
  /^(\d+\s?(s|min|h)[\s-])?(avg|ave|average|mean|median|min|minimum|max|maximum|tot|total|sum|last|pv|value|val|actual|measured|raw|smp|sample|snapshot|inst|instantaneous|interpolated|calc|calculated|wvc|mittel(wert)?|istwert|ср|среднее)\.?(,?\s\d+\s?(s|min|h))?$/i;
/** Such as "Steam flow": plain words that end in the name of a quantity. */
const DESCRIPTION = /^(\p{L}+[\s-])*(flow|pressure|temp(erature)?|speed|direction|heat|duty|rain)$/iu;

/** What a value arrives in before a tag's scale and offset. */
const SIGNAL = /^(mA|m?V|%|counts?|digits?|pulses?|Hz|ohms?|Ω|raw)$/i;

function isSame(a: Unit, b: Unit): boolean {
  return Math.abs(a.factor / b.factor - 1) < 1e-12 && Math.abs(a.offset - b.offset) < 1e-9;
}

/** Whether two spellings are one unit for this tag. Where a file gives none, the tag's own counts. */
export function isSameUnit(tag: Tag | undefined, written: string, earlier: string | undefined): boolean {
  if (bareUnit(written) === earlier) return true;
  if (!tag) return false;
  const [a, b] = [written, earlier ?? tag.unit.symbol].map((each) => unitInFile(each, [tag.unit.dimension]));
  return a !== undefined && b !== undefined && isSame(a, b);
}

/** Converts where the file's unit is beyond doubt, and throws where it contradicts the tag's in another way. */
export function converterFor(plant: Plant, tag: Tag, written: string, where: string, notes: Set<string>): Convert {
  const symbol = bareUnit(written);
  if (/^(|[-–—?]+|n\/a|none)$/i.test(symbol)) return undefined;
  const clash = `${where}: ${tag.name} is in ${quoted(symbol)} here, but in ${tag.unit.symbol} in the plant file`;
  const remedy = "Correct one of the two, or add --ignore-units if the values are in the plant file's unit.";
  const isScaled = tag.scale !== 1 || tag.offset !== 0;
  if (isScaled && SIGNAL.test(symbol)) return undefined;
  if (tag.unit.dimension === 'pressure' && EITHER_WAY.test(symbol)) {
    const sized = unitInFile(symbol, ['pressure']) ?? findUnit(`${symbol}(a)`, ['pressure']);
    if (sized?.factor === tag.unit.factor) return undefined;
    // Pascals are absolute by rule, which is safe to rely on only where the plant file's unit is absolute too.
    if (tag.unit.offset !== 0 || !unitInFile(symbol, ['pressure']))
      throw new InputError(`${clash}, and ${quoted(symbol)} could be gauge or absolute. ${remedy}`);
  }
  const isBareDegree = tag.unit.dimension === 'temperature' && unitInFile(symbol, ['angle'])?.symbol === 'deg';
  const unit = isBareDegree ? tag.unit : unitInFile(symbol, [tag.unit.dimension], plant.site.atmospherePa);
  if (!unit) {
    if (!REMARK.test(symbol) && !DESCRIPTION.test(symbol))
      throw new InputError(`${clash}, and can't be converted. ${remedy}`);
    notes.add(`${quoted(symbol)} is not a known unit, so ${tag.name} is taken to be in ${tag.unit.symbol}.`);
    return undefined;
  }
  if (isSame(unit, tag.unit)) {
    if (isScaled)
      notes.add(`${tag.name} is in ${unit.symbol} in the history, and its scale and offset are applied all the same.`);
    return undefined;
  }
  if (isScaled)
    throw new InputError(
      `${clash}, where its scale may make up for that. Add --ignore-units if the values are as they arrive, before the scale.`,
    );
  notes.add(`${tag.name} is in ${unit.symbol} in the history, and was converted to ${tag.unit.symbol}.`);
  // Rounding takes off the noise of the conversion, so that 57690 kg/h is exactly 57.69 t/h.
  return (value) => Number(fromSi(toSi(value, unit), tag.unit).toPrecision(12));
}
