/** Prints one figure beside its target, which is an upper limit. */
export function result(name, value, unit, atMost) {
  const verdict = atMost === undefined ? '' : `  (at most ${atMost}: ${value <= atMost ? 'met' : 'MISSED'})`;
  console.log(`${name}: ${Number(value.toPrecision(3))} ${unit}${verdict}`);
}
