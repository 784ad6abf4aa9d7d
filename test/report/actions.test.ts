import { expect, it } from 'vitest';
import { nextActions } from '../../src/report/figures/actions.js';

const line = (id) => ({
  ...{ id, coverage: 1, findings: [], costs: [], reconciledCosts: [] },
  days: [{ hours: 24, coverage: 1 }],
});
const alarm = (fields) => ({
  since: '2026-03-20T00:00Z',
  clearedAt: null,
  costs: [],
  section: null,
  tag: null,
  ...fields,
});

it('puts a large leak without an alarm before a small alarm, and sends nobody after a leak that is one of two meters', () => {
  const others = ['F1', 'F2'].map((tag) => ({ what: 'meter', tag, probability: 0.49 }));
  const figures = {
    ...{ site: { timezone: 'UTC' }, total: { unpricedGJ: 0 }, sections: [], repairs: [], instruments: [] },
    lines: [line('HP'), line('MP')],
    alarms: [
      alarm({ id: 'wet', kind: 'insulation', line: 'HP', section: 'HP-3', energyGJ: 54 }),
      alarm({
        kind: 'excess-loss',
        line: 'MP',
        cause: 'leak-or-meter',
        energyGJ: 900,
        diagnosis: { what: 'undecided', others },
      }),
    ],
  };
  const actions = nextActions(figures, { leakGJ: new Map([['HP', 44_000]]), alarmGJ: new Map([['wet', 4700]]) });
  expect(actions.map(({ title }) => title)).toEqual([
    'Look for a leak or a failed trap on HP',
    'Inspect the insulation of HP-3',
    'Check F1 and F2',
  ]);
});
