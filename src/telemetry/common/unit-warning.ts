import { DIMENSIONS, findUnit, type Unit } from '../../base/units.js';

/** No tag can have these units, and mistaking a volume for a mass is a costly slip. */
const VOLUME_FLOW = /^(N?m[³3]|l|gal|ft[³3])\/(h|min|s)$/i;

/** A warning when a source states another unit than the plant file. A unit that we don't know contradicts nothing. */
export function unitWarning(symbol: string | undefined, unit: Unit): string | undefined {
  if (symbol === undefined) return undefined;
  // "bar" and "kPa" at a source don't say whether they are gauge or absolute, so only their scale is compared.
  const scaleOnly = unit.dimension === 'pressure' ? findUnit(symbol, ['pressure difference']) : undefined;
  const stated = scaleOnly ?? findUnit(symbol, [unit.dimension, ...DIMENSIONS]);
  if (!stated && !VOLUME_FLOW.test(symbol)) return undefined;
  const agrees =
    stated?.factor === unit.factor &&
    (scaleOnly !== undefined || (stated.dimension === unit.dimension && (stated.offset === 0) === (unit.offset === 0)));
  return agrees
    ? undefined
    : `the source gives its unit as ${symbol}, but the plant file says ${unit.symbol}, which is used`;
}
