/**
 * The root of a continuous function between two bounds at which it has opposite signs, by the Illinois method.
 * Without a change of sign, the bound that comes closer to zero is returned.
 */
export function findRoot(f: (x: number) => number, from: number, to: number, tolerance = 1e-9): number {
  let a = from;
  let b = to;
  let fa = f(a);
  let fb = f(b);
  if (!(fa * fb < 0)) return Math.abs(fa) < Math.abs(fb) ? a : b;
  for (let step = 0; step < 200; step++) {
    const x = b - (fb * (b - a)) / (fb - fa);
    const fx = f(x);
    if (fx === 0 || Math.abs(x - b) < tolerance) return x;
    if (fx * fb < 0) {
      a = b;
      fa = fb;
    } else {
      fa /= 2;
    }
    b = x;
    fb = fx;
  }
  return b;
}
