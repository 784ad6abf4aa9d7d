// A yardstick for the times in which leaks are found: a watcher who is told every meter's lasting errors, the tracing,
// the condensate and the size of the noise, and has only that noise to see through. It watches each line by itself.
import { Matrix, solve } from 'ml-matrix';
import { standardDeviation } from 'simple-statistics';
import { sumOf } from '../../dist/base/statistics.js';

/** In steps of ten minutes: how long ago a leak may have begun, and the means before that from which the noise is foreseen. */
const AGES = [3, 6, 12, 18, 24, 36, 54, 72, 108, 144];
const PAST = [1, 6, 24, 144, 432];
/** The noise follows the load, so its size is taken anew for each week. */
const WEEK = 1008;
/** Noise of the normal shape passes this about once in ten line-years. The table gives the rate on each kind of plant. */
const DEVIATIONS = 4.9;

/** What the noise of a line's meters, as the historian keeps them, makes go missing now. A dead meter is left out. */
export function noiseKgPerS({ instruments, readings, timeMs }, line, faults) {
  const isDead = (tag) =>
    faults.some((each) => each.days && each.tag === tag && timeMs >= each.startMs && timeMs < each.endMs);
  return sumOf(instruments, ({ tag, lines, meter }) => {
    if (!meter || !lines.includes(line) || isDead(tag)) return 0;
    const enters = lines.length > 1 ? lines[1] === line : /_(station|boiler|spray)_/.test(tag);
    return (enters ? 1 : -1) * meter.noiseKgPerS(readings.get(tag));
  });
}

/** Gives the mean of so many steps before a step. */
function meansOf(values) {
  const sums = [0];
  for (const value of values) sums.push(sums.at(-1) + value);
  return (end, steps) => (sums[end] - sums[Math.max(end - steps, 0)]) / steps;
}

/** Takes a line's noise, step by step. Returns whether some missing steam, with that noise in it, stands out at a step. */
export function idealWatcher(noise) {
  const calm = meansOf(noise);
  const ends = [...noise.keys()].slice(AGES.at(-1));
  const pastOf = (mean, start) => PAST.map((steps) => mean(start, steps));
  const tests = AGES.map((age) => {
    const some = ends.filter((end) => end % 7 === 0);
    const past = new Matrix(some.map((end) => pastOf(calm, end - age)));
    const weights = solve(past, Matrix.columnVector(some.map((end) => calm(end, age))), true).to1DArray();
    const rise = (mean, end) =>
      PAST.reduce((left, steps, at) => left - weights[at] * mean(end - age, steps), mean(end, age));
    const rises = ends.map((end) => rise(calm, end));
    const weeks = Array.from({ length: Math.floor(ends.length / WEEK) }, (_, week) =>
      standardDeviation(rises.slice(Math.max(week - 1, 0) * WEEK, (week + 2) * WEEK)),
    );
    return (mean, end) => rise(mean, end) > DEVIATIONS * (weeks[Math.floor(end / WEEK)] ?? weeks.at(-1));
  });
  const firstAlarm = (mean, from, to) => {
    for (let end = Math.max(from, ends[0]) + 1; end <= Math.min(to, noise.length); end++)
      if (tests.some((test) => test(mean, end))) return end;
    return null;
  };
  return {
    /** With a day's rest after each. */
    falseAlarms(from) {
      let count = 0;
      for (let end = firstAlarm(calm, from, noise.length); end; end = firstAlarm(calm, end + 144, noise.length))
        count++;
      return count;
    },
    /** Null if it takes over a day. */
    stepsToFind(start, kgPerS) {
      const end = firstAlarm(meansOf(noise.map((value, at) => value + (at >= start ? kgPerS : 0))), start, start + 144);
      return end && end - start;
    },
  };
}
