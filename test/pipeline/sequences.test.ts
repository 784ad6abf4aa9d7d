/** STEAMLOSS_SEQUENCES and STEAMLOSS_SEQUENCE_SEED make a longer or a different run. */
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ALL_TIME, DAY_MS, HOUR_MS } from '../../src/base/time.js';
import { recompute } from '../../src/pipeline/history/recompute.js';
import { acceptPlace, actOnAlarm } from '../../src/pipeline/record/alarm-actions.js';
import { Recorder } from '../../src/pipeline/record/recorder.js';
import { adopt } from '../../src/pipeline/versions/adopt.js';
import { NO_KEYS } from '../../src/pipeline/versions/succession.js';
import { feedOn, openStore, play, replayInto, windowsOf } from '../support/record.js';
import { date, samplesOf, works } from '../support/works.js';

const START_MS = date('02-16');
const NOW_MS = date('12-01');
const WHO = { by: 'Shift A', atMs: NOW_MS, note: null };
/** Long windows make weeks quick. With raw samples kept, live windows can be recomputed exactly. */
const SETTINGS = {
  window: '1 h',
  staleAfter: '90 min',
  keepSamples: '2400 h',
  notifications: { hook: { type: 'webhook', url: 'http://127.0.0.1:1/never-called' } },
};
const FAULTS = [
  {},
  { HP: { leak: 0.2 } },
  { MP: { leak: 0.1 } },
  { HP: { wet: true } },
  { frozen: 'HP_FO' },
  { dead: 'MP_FO' },
  { missing: 'MP_T' },
];

const share = fc.integer({ min: 0, max: 100 }).map((percent) => percent / 100);
const hours = (min, max) => fc.noBias(fc.integer({ min, max }));
const faults = fc.constantFrom(...FAULTS);
const of = (kind, fields) => fc.record({ kind: fc.constant(kind), ...fields });

const goingOn = fc.oneof(
  of('file', { gap: fc.oneof(fc.constant(0), hours(1, 40)), length: hours(12, 96), overlap: hours(0, 30), faults }),
  of('live', { length: hours(4, 30), restartEvery: hours(2, 20), faults }),
);
const meddling = fc.oneof(
  of('past', { at: share, length: hours(1, 48), faults }),
  of('edit', { what: fc.constantFrom('consumer', 'line', 'unit') }),
  of('rename', { what: fc.constantFrom('HP', 'MP', 'HP-1', 'HP_FO', 'MP_T', 'HP_J') }),
  of('act', { action: fc.constantFrom('accept', 'accept', 'acknowledge', 'calibrate') }),
  of('recompute', { at: share }),
  of('kill', { at: share, slices: hours(1, 100) }),
);

/** The record under test, and beside it the facts alone, under the names that things had first. */
class Site {
  store = openStore();
  options = { lines: ['HP', 'MP'], side: true, units: {} };
  names = {};
  versions = [{ fromMs: ALL_TIME.startMs, options: this.options }];
  samples = new Map();
  nowMs = START_MS;

  get plant() {
    return works({ ...SETTINGS, ...this.options, names: this.names });
  }

  get headMs() {
    return this.store.inputs.extent().endMs;
  }

  timeAt(at) {
    return START_MS + HOUR_MS * Math.floor((at * (this.nowMs - START_MS)) / HOUR_MS);
  }

  named(samples) {
    return samples.map(([tag, ...rest]) => [this.names[tag]?.at(-1) ?? tag, ...rest]);
  }

  measure(fromMs, length, { frozen, dead, missing, ...faults }) {
    const untilMs = fromMs + length * HOUR_MS;
    const samples = samplesOf(fromMs, untilMs, { faults, stepMs: HOUR_MS })
      .filter(([tag]) => tag !== missing)
      .map(([tag, timeMs, value]) => [tag, timeMs, tag === frozen ? 27 : tag === dead ? 0 : value]);
    for (const sample of samples) this.samples.set(`${sample[0]} ${sample[1]}`, sample);
    this.nowMs = Math.max(this.nowMs, untilMs);
    return samples;
  }

  holdFrom(fromMs) {
    const sinceMs = fromMs <= START_MS ? ALL_TIME.startMs : fromMs;
    this.versions = [
      ...this.versions.filter((each) => each.fromMs < sinceMs),
      { fromMs: sinceMs, options: this.options },
    ];
  }

  /** Each step returns the first moment that it may change. */
  async file({ gap, length, overlap, faults }) {
    const fromMs = this.nowMs;
    const repeated = [...this.samples.values()].filter(([, timeMs]) => timeMs >= fromMs - overlap * HOUR_MS);
    const samples = [...repeated, ...this.measure(fromMs + gap * HOUR_MS, length, faults)];
    await replayInto(this.plant, this.store, this.named(samples), NOW_MS);
    return fromMs;
  }

  live({ length, restartEvery, faults }) {
    const [fromMs, { plant, store }] = [this.nowMs, this];
    for (let done = 0; done < length; done += restartEvery) {
      const feed = feedOn(plant, store, this.nowMs - 60_000);
      play(feed, this.named(this.measure(this.nowMs, Math.min(restartEvery, length - done), faults)));
      if (done + restartEvery >= length) for (const later of [3, 4]) feed.tick(this.nowMs + later * HOUR_MS);
    }
    return fromMs;
  }

  async past({ at, length, faults }) {
    const fromMs = this.timeAt(at);
    await replayInto(this.plant, this.store, this.named(this.measure(fromMs, length, faults)), NOW_MS);
    return fromMs;
  }

  edit({ what }) {
    const { side, lines, units } = this.options;
    const edits = {
      consumer: { side: !side },
      line: { lines: lines.length > 1 ? ['HP'] : ['HP', 'MP'] },
      unit: { units: units.P ? {} : { P: 'barg' } },
    };
    this.options = { ...this.options, ...edits[what] };
    this.holdFrom(this.headMs);
    adopt(this.plant, this.store);
  }

  rename({ what }) {
    const earlier = this.names[what] ?? [];
    this.names = { ...this.names, [what]: [...earlier, `${what}_v${earlier.length}`] };
    adopt(this.plant, this.store);
  }

  act({ action }) {
    const { plant, store } = this;
    const alarm = store.alarms.active().find(({ tag }) => tag === null);
    if (alarm && action !== 'calibrate') actOnAlarm(plant, store, { ...WHO, alarmId: alarm.id, action });
    else acceptPlace(plant, store, plant.lines[0], undefined, WHO);
  }

  async recompute({ at }) {
    this.holdFrom(this.timeAt(at));
    await recompute(this.plant, this.store, this.timeAt(at));
    return this.timeAt(at);
  }

  /** A rewind is left half done, for the next step to find. */
  kill({ at, slices }) {
    this.store.progress.redoFrom(this.timeAt(at));
    let left = slices;
    new Recorder(this.plant, this.store).catchUp(() => left-- > 0);
  }

  async freshReplay() {
    const [plant, store, samples] = [works({ ...SETTINGS, ...this.options }), openStore(), [...this.samples.values()]];
    // An empty record has no past for a version to hold in.
    await replayInto(plant, store, samples.slice(-1), NOW_MS);
    store.progress.redoFrom(ALL_TIME.startMs);
    for (const { fromMs, options } of this.versions)
      store.plants.save({ fromMs, description: works({ ...SETTINGS, ...options }).description, keys: NO_KEYS });
    for (const each of plain(this.store.learning.acceptances(0, NOW_MS))) store.learning.addAcceptance(each, WHO);
    for (const each of plain(this.store.alarms.actions())) store.alarms.addAction(each);
    await replayInto(plant, store, samples, NOW_MS);
    return store;
  }
}

const plain = (value) => JSON.parse(JSON.stringify(value).replace(/_v\d+/g, ''));

const resultsOf = (store) => ({
  windows: plain(windowsOf(store)),
  fits: plain(store.fits.between()),
  alarms: plain(store.alarms.between()),
  days: plain(['HP', 'MP'].map((line) => store.learning.days(line, ALL_TIME))),
});

/** A meter that is found frozen takes the windows since it froze with it. */
const untouched = (store, fromMs) =>
  plain([...store.windows.between({ startMs: START_MS, endMs: fromMs - 2 * DAY_MS })]).map((each) =>
    JSON.stringify(each),
  );

it('equals a fresh replay after any sequence of files, live running, edits, actions, kills and recomputes', {
  timeout: 3_000_000,
}, async () => {
  const seen = { alarms: 0, fits: 0 };
  const rounds = fc.array(fc.tuple(goingOn, fc.array(meddling, { maxLength: 3 })), { minLength: 5, maxLength: 8 });
  await fc.assert(
    fc.asyncProperty(rounds, async (all) => {
      const site = new Site();
      const { store } = site;
      await site.file({ gap: 0, length: 14 * 24, overlap: 0, faults: {} });
      const last = { kind: 'file', gap: 0, length: 6, overlap: 0, faults: {} };
      let wasKilled = false;
      for (const step of [...all.flat(2), last]) {
        const [before, told] = [untouched(store, NOW_MS), store.outbox.count('notification:hook')];
        const after = untouched(store, (await site[step.kind](step)) ?? NOW_MS);
        if (!wasKilled && step.kind !== 'kill')
          expect(after, `what ${step.kind} didn't touch`).toEqual(before.slice(0, after.length));
        if (step.kind !== 'live' && step.kind !== 'act') expect(store.outbox.count('notification:hook')).toBe(told);
        wasKilled = step.kind === 'kill' || (wasKilled && ['edit', 'rename', 'act'].includes(step.kind));
      }
      const [results, fresh] = [resultsOf(store), resultsOf(await site.freshReplay())];
      for (const [part, list] of Object.entries(results)) {
        const [own, expected] = [list.flat(), fresh[part].flat()];
        for (const [index, each] of own.entries()) expect(each, `${part} ${index}`).toEqual(expected[index]);
        expect(own.length, part).toBe(expected.length);
      }
      seen.alarms += results.alarms.length;
      seen.fits += results.fits.length;
    }),
    {
      numRuns: Number(process.env.STEAMLOSS_SEQUENCES ?? 3),
      endOnFailure: true,
      ...(process.env.STEAMLOSS_SEQUENCE_SEED && { seed: Number(process.env.STEAMLOSS_SEQUENCE_SEED) }),
    },
  );
  expect(Math.min(seen.alarms, seen.fits)).toBeGreaterThan(0);
});
