import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { HOUR_MS, MINUTE_MS } from '../../../src/base/time.js';
import { HeldValue } from '../../../src/telemetry/common/held-value.js';
import { GapFiller } from '../../../src/telemetry/opcua/gap-filler.js';
import { makeRig } from '../rig.js';

const T0 = Math.floor(Date.now() / HOUR_MS) * HOUR_MS - 2 * HOUR_MS;
const at = (seconds) => T0 + 1000 * seconds;

function holding(tag, settings) {
  const rig = makeRig(
    { type: 'opcua', endpoint: 'opc.tcp://127.0.0.1:1' },
    { T: { node: 's=T', ...tag } },
    { folder: '.', ...settings },
  );
  const fresh = () => new HeldValue(rig.plant.tags.get('T'), rig.context, MINUTE_MS);
  return { rig, fresh, held: fresh() };
}

it('covers all the time that is vouched for with the right values, however late each change is reported', () => {
  const changes = fc.array(
    fc.record({ afterS: fc.integer({ min: 1, max: 200 }), lateS: fc.nat(30), value: fc.nat(500) }),
    { minLength: 1 },
  );
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 900 }),
      fc.integer({ min: 1, max: 3600 }),
      changes,
      (stale, window, steps) => {
        const { rig, held } = holding({}, { staleAfter: `${stale} s`, window: `${window} s` });
        let seconds = 0;
        let area = 0;
        held.set(T0, 100);
        for (const { afterS, lateS, value } of steps) {
          area += held.value * afterS;
          seconds += afterS;
          held.vouch(at(seconds + lateS));
          held.set(at(seconds), value);
        }
        held.lose(at(seconds) + 1);
        const { coverage, mean } = rig.stats('T', T0, at(seconds));
        expect(coverage).toBe(1);
        expect(mean).toBeCloseTo(area / seconds, 6);
        expect(rig.stats('T', at(seconds) + 1, at(seconds + 3600)).coverage).toBe(0);
      },
    ),
  );
});

it('ends the value that a killed daemon left standing, once', () => {
  const { rig, held, fresh } = holding({}, { staleAfter: '15 min' });
  held.set(T0, 250);
  expect([fresh().resume(T0), fresh().resume(T0 + 1)]).toEqual([T0 + 1, T0 + 1]);
  expect(rig.samples('T')).toEqual([
    [T0, 250],
    [T0 + 1, Number.NaN],
  ]);
});

describe('a totalizer', () => {
  const counting = () =>
    holding({ unit: 't', totalizer: true }, { window: '1 min', lateness: '10 s', staleAfter: '15 min' });

  it('covers a window in which it stood still before that window closes', () => {
    const { rig, held } = counting();
    held.set(T0, 1000);
    for (let seconds = 1; seconds < 70; seconds++) held.vouch(at(seconds));
    expect(rig.stats('T', T0, at(60))).toMatchObject({ coverage: 1, mean: 0 });
  });

  it('spreads a rare step evenly, even when it comes just after a repeat', () => {
    const { rig, held } = counting();
    held.set(T0, 1000);
    for (let seconds = 1; seconds <= 125; seconds++) held.vouch(at(seconds));
    held.set(at(125) + 1, 1001);
    for (const start of [0, 60]) expect(rig.stats('T', at(start), at(start + 60)).mean).toBeCloseTo(1 / 125, 6);
  });

  it('keeps what was counted during a short outage', () => {
    const { rig, held } = counting();
    held.set(T0, 1000);
    held.lose(at(1));
    held.set(at(60), 1006);
    expect(rig.stats('T', T0, at(60))).toMatchObject({ coverage: 1, mean: 0.1 });
  });
});

describe('an outage from 100 s to 1000 s, filled from history', () => {
  function filled(history, more) {
    const { rig, held } = holding({}, { staleAfter: '1 min' });
    held.set(T0, 250);
    held.lose(at(100));
    held.set(at(1000), 260);
    const gap = {
      startsMs: [at(100)],
      fromMs: at(100),
      end: { timeMs: at(1000), value: 260 },
      totalizer: false,
      staleAfterMs: MINUTE_MS,
      stepMs: 20_000,
      ...more,
    };
    const filler = new GapFiller(gap, (timeMs, value) => rig.sink.push('T', timeMs, value));
    for (const [seconds, value] of history) filler.add({ timeMs: at(seconds), value });
    filler.finish();
    const { coverage, mean } = rig.stats('T', T0, at(1000));
    return { seconds: Math.round(1000 * coverage), mean };
  }

  it('holds each value until the next', () =>
    expect(
      filled([
        [0, 250],
        [500, 260],
      ]),
    ).toEqual({ seconds: 1000, mean: 255 }));
  it('stays a gap when there is no history', () => expect(filled([]).seconds).toBe(100));
  it('stays a gap when the history had stopped recording', () => expect(filled([[0, 250]]).seconds).toBe(100));
  it('leaves out the time for which the server was down', () =>
    expect(
      filled(
        [
          [0, 250],
          [300, 250],
          [700, 260],
        ],
        { serverStartedMs: at(690) },
      ).seconds,
    ).toBe(600));
  it('leaves out what the history calls bad', () =>
    expect(
      filled([
        [0, 250],
        [200, Number.NaN],
        [900, 260],
      ]).seconds,
    ).toBe(300));
});
