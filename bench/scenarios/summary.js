// The figures of several plants' scores beside their targets, and what went wrong on each plant.
import { quantile } from 'simple-statistics';
import { sumOf } from '../../dist/base/statistics.js';
import { DAYS } from './schedule.js';

const WEEK_HOURS = 168;
const NEVER = 1e9;
const NONE = { value: null, text: '–' };
const percent = (share) => `${(100 * share).toFixed(1)} %`;
const hours = (value) => (value < DAYS * 24 ? `${value.toFixed(1)} h` : 'never');

function share(items, test) {
  const count = items.filter(test).length;
  if (items.length === 0) return NONE;
  return { value: count / items.length, text: `${count} of ${items.length} (${percent(count / items.length)})` };
}

function size(errors, at, show = percent) {
  if (errors.length === 0) return NONE;
  const value = quantile(errors.map(Math.abs), at);
  return { value, text: show(value) };
}

function speed(faults) {
  const times = faults.map((fault) => fault.hours ?? NEVER);
  if (times.length === 0) return NONE;
  const { value, text } = share(faults, (fault) => (fault.hours ?? NEVER) <= (fault.hoursAllowed ?? NEVER - 1));
  return { value, text: `${text}; median ${hours(quantile(times, 0.5))}, 9 in 10 ${hours(quantile(times, 0.9))}` };
}

const isHeld = ({ error, uncertainty }) => Math.abs(error) <= uncertainty;
const isSteady = ({ alarms, clearedEarly }) => alarms.length === 1 && !clearedEarly;
const isNamed = ({ namedHours }) => namedHours !== null && namedHours <= WEEK_HOURS;
const isInLoss = ({ lastWeeks }) => lastWeeks !== null && Math.abs(lastWeeks.error) <= 0.25;
const atMost = (limit, target = percent(limit)) => ({ target: `≤ ${target}`, meets: (value) => value <= limit });
const atLeast = (limit) => ({ target: `≥ ${100 * limit} %`, meets: (value) => value >= limit });

/** By key: the row's `name`, `value`, `text`, `target`, and whether it is `met` (null without a figure or a target). */
export function figuresOf(scores) {
  const months = scores.flatMap((score) => score.months);
  const faults = scores.flatMap((score) => score.faults);
  const fits = scores.flatMap(({ fit }) => fit ?? []);
  const of = (key) => months.flatMap((month) => month[key] ?? []);
  const errors = (key) => of(key).map(({ error }) => error);
  const named = (name) => faults.filter((fault) => fault.name === name);
  const diagnosable = faults.filter((fault) => fault.diagnosable);
  const rate = (all) => {
    const [count, years] = [sumOf(all, ({ falseAlarms }) => falseAlarms), sumOf(all, (each) => each.years)];
    return years > 0
      ? { value: count / years, text: `${(count / years).toFixed(2)} (${count} in ${years.toFixed(1)})` }
      : NONE;
  };
  const ideally = (name) => speed(named(name).map((fault) => ({ ...fault, hours: fault.idealHours })));
  const honest = { target: '85 to 99 %', meets: (value) => value >= 0.85 && value <= 0.99 };
  const diagnosed = (kind) =>
    share(
      diagnosable.filter(({ name }) => name.startsWith(kind)),
      isNamed,
    );
  const rows = {
    medianError: ["Error of a line's monthly reconciledW: median", size(errors('reconciled'), 0.5), atMost(0.12)],
    decileError: ['The same: ninth decile', size(errors('reconciled'), 0.9), atMost(0.25)],
    held: ['Its 95 % interval holds the truth', share(of('reconciled'), isHeld), honest],
    width: [
      "That interval's half-width: median",
      size(
        of('reconciled').map((each) => each.uncertainty),
        0.5,
      ),
    ],
    covered: [
      'Months with reconciledW in 80 % of the windows',
      share(months, (each) => each.reconciled?.covered >= 0.8),
    ],
    falseAlarms: [
      'False alarms per healthy line-year, after day 21',
      rate(scores.map((score) => ({ falseAlarms: score.falseAlarms.length, years: score.healthyLineYears }))),
      atMost(0.3, '0.3'),
    ],
    largeLeak: ['Leak of 1.5 % in 4 h', speed(named('leak 1.5').filter((each) => !each.condensing)), atLeast(0.9)],
    condensingLeak: [
      'The same on a condensing line, in 6 h',
      speed(named('leak 1.5').filter((each) => each.condensing)),
      atLeast(0.9),
    ],
    leak: ['Leak of 1 % in 24 h', speed(named('leak 1')), atLeast(0.9)],
    smallLeak: ['Leak of 0.5 % in 24 h, without lasting noise', speed(named('leak 0.5')), atLeast(0.9)],
    idealFalseAlarms: ['The ideal watcher: false alarms per line-year', rate(scores.flatMap(({ ideal }) => ideal))],
    idealLargeLeak: ['The ideal watcher: leak of 1.5 %', ideally('leak 1.5')],
    idealLeak: ['The ideal watcher: leak of 1 %', ideally('leak 1')],
    idealSmallLeak: ['The ideal watcher: leak of 0.5 %', ideally('leak 0.5')],
    growing: [
      'Leak that grows to 2 % in 90 days: raised once, stays raised',
      share(named('growing'), isSteady),
      atLeast(1),
    ],
    growingInLoss: ["The same: the last two weeks' loss within 25 %", share(named('growing'), isInLoss), atLeast(0.9)],
    wet: ['Wall loss of a sensed section up by a quarter, in 36 h', speed(named('wet')), atLeast(0.9)],
    thermometer: ['Thermometer off by 5 K, in 48 h', speed(named('thermometer')), atLeast(0.9)],
    meter: ["Jump of a meter's gain found", speed(named('meter'))],
    frozen: ['Frozen flow meter found', speed(named('frozen'))],
    zero: ['Flow meter that reads 0 found', speed(named('zero'))],
    diagnosis: ['The right diagnosis within 7 days', share(diagnosable, isNamed), atLeast(0.8)],
    leakNamed: ['The same, of leaks', diagnosed('leak')],
    meterNamed: ['The same, of meters', diagnosed('meter')],
    thermometerNamed: ['The same, of thermometers', diagnosed('thermometer')],
    wetNamed: ['The same, of insulation', diagnosed('wet')],
    sure: [
      'Right, of those called 90 % sure',
      share(
        scores.flatMap((score) => score.sureAndRight),
        Boolean,
      ),
      atLeast(0.9),
    ],
    once: [
      'A fault that was found: raised once, and not cleared while it lasts',
      share(
        faults.filter(({ alarms }) => alarms.length > 0),
        isSteady,
      ),
      atLeast(1),
    ],
    fitted: ["The site's fit is accepted", share(scores, ({ fit }) => fit)],
    m: [
      'Error of m: ninth decile',
      size(
        fits.map(({ m }) => m),
        0.9,
        (value) => value.toFixed(3),
      ),
    ],
    nu: [
      'Error of Nu, the worse of Re 5·10⁴ and 3·10⁵: ninth decile',
      size(
        fits.map(({ nu }) => nu),
        0.9,
      ),
    ],
    model: ["Error of a line's monthly modelW: ninth decile", size(errors('model'), 0.9), atMost(0.08)],
    modelHeld: ['Its 95 % interval holds the truth', share(of('model'), isHeld)],
    branch: ["Error of a branch's monthly loss: ninth decile", size(errors('branch'), 0.9), atMost(0.06)],
  };
  return Object.fromEntries(
    Object.entries(rows).map(([key, [name, figure, aim]]) => [
      key,
      {
        name,
        ...figure,
        target: aim?.target ?? '',
        met: aim && figure.value !== null ? aim.meets(figure.value) : null,
      },
    ]),
  );
}

const KINDS = {
  'normal errors of at most the usual size': ({ errorScale, errorShape }) => errorScale <= 1 && errorShape === 'normal',
  'errors of another shape': ({ errorScale, errorShape }) => errorScale <= 1 && errorShape !== 'normal',
  'errors of twice the size': ({ errorScale }) => errorScale > 1,
};

export function printTable(scores) {
  const kinds = Object.entries(KINDS).map(([name, test]) => {
    const some = scores.filter(({ traits }) => test(traits));
    return { title: `${some.length} with ${name}`, figures: figuresOf(some) };
  });
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  row('', 'Target', `All ${scores.length} plants`, '', ...kinds.map(({ title }) => title));
  row(...Array(4 + kinds.length).fill('---'));
  for (const [key, { name, target, text, met }] of Object.entries(figuresOf(scores)))
    row(
      name,
      target,
      text,
      met === null ? '' : met ? 'met' : 'MISSED',
      ...kinds.map(({ figures }) => figures[key].text),
    );
}

function alarmText({ day, kind, line, clearedAt, raisedAt, diagnosis, message }) {
  const lasted = clearedAt ? `for ${hours((Date.parse(clearedAt) - Date.parse(raisedAt)) / 3.6e6)}` : 'to the end';
  const { what, tag, section, probability } = diagnosis ?? {};
  const verdict = diagnosis ? ` [${what} ${tag ?? section ?? ''} ${probability?.toFixed(2)}]` : '';
  return `day ${day.toFixed(2)} ${lasted}, ${kind} ${line}${verdict} "${message}"`;
}

function troublesOf(fault) {
  const { alarms, hoursAllowed, namedHours, lastWeeks } = fault;
  if (alarms.length === 0) return ['missed'];
  return [
    hoursAllowed !== null && fault.hours > hoursAllowed && `late (${hours(fault.hours)})`,
    alarms.length > 1 && 'repeated',
    fault.clearedEarly && 'cleared early',
    fault.diagnosable && !isNamed(fault) && (namedHours === null ? 'misnamed' : `named late (${hours(namedHours)})`),
    lastWeeks && !isInLoss(fault) && `loss off by ${percent(lastWeeks.error)}`,
  ].filter(Boolean);
}

/** The plant's traits, and a line for each thing that went wrong on it. */
export function printTroubles({ seed, traits, faults, falseAlarms, months, shutdowns }) {
  const say = (text) => console.log(`seed ${seed}: ${text}`);
  const words = Object.entries(traits).flatMap(([key, value]) =>
    value === true ? key : value ? `${key}=${value}` : [],
  );
  say([...words, ...shutdowns.map(({ line, day }) => `(${line} shuts on day ${day.toFixed(1)})`)].join(' '));
  for (const fault of faults) {
    const { name, tag, section, size, day, endDay, condensing, alarms } = fault;
    const troubles = troublesOf(fault);
    const what = `${name} ${tag ?? section}${tag && size ? ` by ${size.toPrecision(2)}` : ''}${condensing ? ', condensing' : ''}`;
    const told = alarms.slice(0, 3).map((alarm) => ` | ${alarmText(alarm)}`);
    if (troubles.length > 0)
      say(`${troubles.join(', ')}: ${what}, days ${day.toFixed(2)} to ${endDay.toFixed(2)}${told.join('')}`);
  }
  for (const alarm of falseAlarms) say(`false alarm: ${alarmText(alarm)}`);
  for (const { line, month, reconciled: loss } of months) {
    if (loss && (!isHeld(loss) || Math.abs(loss.error) > 0.25))
      say(
        `month ${month} of ${line}: off by ${percent(loss.error)} ± ${percent(loss.uncertainty)} of ${Math.round(loss.trueW / 1000)} kW`,
      );
  }
}
