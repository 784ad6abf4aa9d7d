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

/**
 * The root of a falling function between two bounds, from a guess of the root and of the slope there. It takes secant
 * steps, and halves the interval when they stray or stall. The tolerance is on the function's value.
 */
export function findFallingRoot(
  f: (x: number) => number,
  lowest: number,
  highest: number,
  guess: number,
  slopeGuess: number,
  tolerance: number,
): number {
  let low = lowest;
  let high = highest;
  let slope = slopeGuess;
  let x = Math.min(Math.max(guess, low), high);
  let fx = f(x);
  for (let step = 0; step < 200 && Math.abs(fx) > tolerance; step++) {
    if (fx > 0) low = x;
    else high = x;
    let next = x - fx / slope;
    if (!(next > low && next < high) || (step > 10 && step % 2 === 0)) next = (low + high) / 2;
    if (next === x) break;
    const fNext = f(next);
    slope = (fNext - fx) / (next - x);
    x = next;
    fx = fNext;
  }
  return x;
}
