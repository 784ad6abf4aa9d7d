import { quantileSorted } from 'simple-statistics';
import { result } from '../result.js';

const quantile = (values, share) =>
  quantileSorted(
    values.toSorted((a, b) => a - b),
    share,
  );
const count = (items, test) => `${items.filter(test).length} of ${items.length}`;
const percent = (share) => `${(100 * share).toFixed(1)} %`;

export function printAccuracy(title, runs) {
  const fits = runs.flatMap(({ fit }) => fit ?? []);
  const row = (name, errors, limit, show) => {
    const sizes = errors.map(Math.abs);
    console.log(
      `| ${name} | ${show(limit)} | ${count(sizes, (size) => size <= limit)} | ${show(quantile(errors, 0.5))} | ${show(quantile(sizes, 0.9))} |`,
    );
  };
  console.log(`\n${title}: the site's fit is accepted on ${count(runs, ({ fit }) => fit)}.\n`);
  console.log('| Error of | Aim | Plants within it | Median | Nine in ten within |\n|---|---|---|---|---|');
  row(
    'm',
    fits.map(({ m }) => m),
    0.03,
    (value) => value.toFixed(3),
  );
  row(
    'Nu, the worse of Re 5·10⁴ and 3·10⁵',
    fits.map(({ nu }) => nu),
    0.05,
    percent,
  );
  for (const [line, name, limit] of [
    ['HP', 'superheated, with sensors', 0.03],
    ['LP', 'condensing', 0.05],
    ['MP', 'mostly from a survey', 0.06],
  ]) {
    row(
      `A month's model, ${name}`,
      runs.map(({ month }) => month[line].error),
      limit,
      percent,
    );
  }
  const held = (key) => count(fits, (fit) => fit[key]);
  const months = count(
    runs.flatMap(({ month }) => Object.values(month)),
    (month) => month.held,
  );
  console.log(
    `\n95 % intervals that hold the truth: m ${held('mHeld')}, C ${held('cHeld')}, Nu ${held('nuHeld')}, a month's model ${months}.`,
  );
  console.log(
    `Median half-width of Nu: ${percent(
      quantile(
        fits.map((fit) => fit.nuUncertainty),
        0.5,
      ),
    )}.`,
  );
}

export function printFalseAlarms(runs) {
  const alarms = runs.flatMap(({ falseAlarms }) => falseAlarms);
  const lineYears = runs.reduce((sum, run) => sum + run.lineYears, 0);
  console.log(`\n${alarms.length} false alarms in ${lineYears.toFixed(1)} healthy line-years.`);
  result('False alarms', alarms.length / lineYears, 'per line-year', 0.5);
  console.log(
    `The recalibration raised an alarm before it was accepted on ${count(runs, (run) => run.recalibrationSeen)}.`,
  );
}

export function printDetections(runs) {
  const all = runs.flatMap(({ detections }) => detections);
  console.log(
    '\n| Fault | Found | Median | Nine in ten within | Raised twice | Wrong alarm |\n|---|---|---|---|---|---|',
  );
  for (const name of new Set(all.map((each) => each.name))) {
    const of = all.filter((each) => each.name === name);
    const hours = of.map((each) => each.hours ?? 1e9);
    const time = (share) => (quantile(hours, share) < 1e3 ? `${quantile(hours, share).toFixed(1)} h` : '–');
    const number = (test) => of.filter(test).length;
    console.log(
      `| ${name} | ${count(of, (each) => each.hours !== null)} | ${time(0.5)} | ${time(0.9)} | ${number((each) => each.raised > 1)} | ${number((each) => each.wrong.length > 0)} |`,
    );
  }
  console.log(`\nAn alarm was still active after the last repair on ${count(runs, ({ stuck }) => stuck.length > 0)}.`);
}

export function printDecay(runs) {
  console.log('');
  for (const [id, name] of [
    ['HP-3', 'with a sensor'],
    ['MP-3', 'without a sensor'],
  ]) {
    const of = runs.map(({ sections }) => sections[id]);
    const falls = of.flatMap(({ fall }) => fall ?? []);
    const when = `at a fall of ${percent(quantile(falls, 0.5))} (median), at most ${percent(Math.max(...falls))}`;
    console.log(
      `Slow decay ${name}: found on ${count(of, ({ fall }) => fall !== null)}, ${when}; active at the end on ${count(of, (each) => each.activeAtEnd)}; raised ${quantile(
        of.map(({ raised }) => raised),
        0.5,
      )} times (median), at most ${Math.max(...of.map(({ raised }) => raised))}.`,
    );
  }
  console.log(
    `Meanwhile the site's Nu moved by at most ${percent(Math.max(...runs.map(({ fitMoved }) => Math.abs(fitMoved))))}.`,
  );
}
