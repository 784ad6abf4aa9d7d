const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** A comma before exactly three digits may group thousands, so it counts as decimal only after a lone zero. */
const DECIMAL_COMMA = /^[+-]?(0,\d+|\d+,(\d{1,2}|\d{4,}))$/;

/** A finite number from a number, a boolean or decimal text. `Number()` alone would read "" and null as 0. */
export function numberFrom(value: unknown): number | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? value : undefined;
  if (typeof value === 'boolean') return Number(value);
  if (typeof value !== 'string') return undefined;
  const text = value.trim();
  if (DECIMAL.test(text)) return numberFrom(Number(text));
  return DECIMAL_COMMA.test(text) ? numberFrom(Number(text.replace(',', '.'))) : undefined;
}
