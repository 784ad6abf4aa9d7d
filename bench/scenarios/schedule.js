// The faults of one plant's half year. The lines take turns, so that each has healthy weeks between its faults.
import { RANGE } from '../../dist/demo/simulator/instruments.js';
import { Random } from '../../dist/demo/simulator/random.js';

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;
export const DAYS = 182;
const FIRST_DAY = 24;
const TURN_DAYS = 13;
const ROUNDS = 4;
const GROWTH_DAYS = 90;
/** What is left of the insulation's resistance when a section's loss, supports included, is up by a quarter. */
const WET_RESISTANCE = 0.76;

/** Each maker gets a line's design, and the instruments in its balance. `name` is the fault's row in the table. */
function makers({ traits }, random) {
  const sign = () => random.pick([1, -1]);
  const leak = (percent) => (line) => ({
    name: `leak ${percent}`,
    kind: 'leak',
    share: percent / 100,
    section: random.pick(line.sections.filter(({ role }) => role !== 'standby')).id,
  });
  const main = (line) => `${line.id}_${random.pick(['station', 'end'])}_F`;
  /** At least 2.5 % of the reading, and 1 to 2 % of the line's flow. A meter that often stands still is left out. */
  const meter = (line, instruments) => {
    const steady = instruments.filter(({ tag, meter }) => meter && !/_(mid|relief|spray|tie)_/.test(tag));
    const { tag, lines, meter } = random.pick(steady);
    const meanTPerH = meter.design.rangeTPerH / (traits.seasons ? RANGE.seasons : RANGE.steady);
    const share = sign() * Math.max(0.025, (random.uniform(0.01, 0.02) * line.flowTPerH) / meanTPerH);
    return { name: 'meter', kind: 'meter', tag, lines, share };
  };
  const thermometer = (_line, instruments) => {
    const { tag } = random.pick(instruments.filter(({ tag }) => /_(station|end|side)_T$/.test(tag)));
    return { name: 'thermometer', kind: 'thermometer', tag, offsetK: 5 * sign() };
  };
  const wet = (line) => ({
    name: 'wet',
    kind: 'wet',
    section: random.pick(line.sections.filter(({ hasSensor }) => hasSensor)).id,
    resistance: WET_RESISTANCE,
    rampMs: HOUR,
  });
  const dead = (line) => {
    const kind = random.pick(['frozen', 'zero']);
    return { name: kind, kind, tag: main(line), days: 3 };
  };
  const small = traits.lastingNoise ? [leak(1), meter] : [leak(0.5), leak(0.5)];
  const deck = [leak(1.5), leak(1.5), leak(1), ...small, meter, meter, wet, wet, thermometer, thermometer, dead];
  return { deck, growing: leak(2) };
}

/** Faults for the simulator, each with its `name` and the `lines` whose balance it touches. */
export function scheduleOf({ design, instruments }, startMs) {
  const random = new Random(design.seed + 4_000_003);
  const at = (day) => startMs + Math.round(day * 144) * (DAY / 144);
  const { deck, growing } = makers(design, random);
  const draw = () => deck.splice(Math.floor(random.uniform(0, deck.length)), 1)[0];
  const slow = random.uniform() < 0.4 ? random.pick(design.lines) : undefined;
  const faults = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, line] of design.lines.entries()) {
      if (line === slow && round > 1) continue;
      const day = FIRST_DAY + TURN_DAYS * (round * design.lines.length + index) + random.uniform();
      const isLast = round === ROUNDS - 1;
      // A shared meter's fault must not meet another fault on its other line.
      const own = instruments.filter(
        ({ lines }) => lines.includes(line.id) && (lines.length === 1 || !(isLast || lines.includes(slow?.id))),
      );
      const grows = line === slow && round === 1;
      const fault = grows ? { ...growing(line), name: 'growing', rampMs: GROWTH_DAYS * DAY } : draw()(line, own);
      const stays = grows || (isLast && !fault.days && random.uniform() < 0.6);
      const endMs = at(stays ? DAYS : day + (fault.days ?? 10));
      faults.push({ line: line.id, lines: [line.id], ...fault, startMs: at(day), endMs });
    }
  }
  // A shutdown is no fault: any alarm that it brings is false. It falls between the second fault and the third.
  const shut = { name: 'shutdown', kind: 'shutdown', line: design.lines.at(-1).id, lines: [] };
  if (random.uniform() < 0.5) shut.line = design.lines[0].id;
  return [...faults, { ...shut, startMs: at(FIRST_DAY + 24.2), endMs: at(FIRST_DAY + 25.4) }];
}
