import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { exported, output } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { hasIapws, mapInPython } from '../support/iapws.js';
import { expectNear } from '../support/near.js';
import { hasReference, reference } from '../support/reference.js';

/** Each line's balance in W from one row. The users without instruments lie on a straight line of length over flow. */
const BALANCES = `
from iapws import IAPWS97 as W
DESIGN = dict(HP_station=(4.24, 415), HP_mid=(4.09, 394), HP_letdown=(4.09, 394), HP_end=(4.06, 381), HP_side=(4.03, 388),
    MP_station=(1.59, 330), MP_mid=(1.55, 299), MP_end=(1.54, 284), MP_side=(1.53, 302),
    LP_station=(1.06, 230), LP_mid=(1.04, 207), LP_end=(1.04, 198), LP_side=(1.03, 202))
LENGTHS = dict(MP=(743, 945, 647), LP=(723, 847, 719))
def steam(p, k):
    dry = W(P=p, x=1)
    return dry if k <= dry.T else W(P=p, T=k)
def f(r):
    at = lambda n: steam(r[n + '_P'] / 10 + 0.101325, r[n + '_T'] + 273.15)
    flow = lambda n, s: r[n + '_F'] / 3.6 * (s.rho / W(P=DESIGN[n][0], T=DESIGN[n][1] + 273.15).rho) ** 0.5
    heat = lambda n, s: flow(n, s) * s.h
    own = lambda n: heat(n, at(n))
    spray = r['HP_spray_F'] / 3.6
    linked = own('HP_letdown') + spray * W(P=5, T=383.15).h
    kW = dict(HP=own('HP_station') - own('HP_end') - own('HP_side') - own('HP_letdown') - heat('HP_mid', at('HP_letdown')))
    for line, extra, mass in (('MP', linked, flow('HP_letdown', at('HP_letdown')) + spray), ('LP', 0, 0)):
        station, end, L = at(line + '_station'), at(line + '_end'), LENGTHS[line]
        head = W(P=station.P, h=(own(line + '_station') + extra) / (flow(line + '_station', station) + mass))
        m = [r[line + n + '_F'] for n in ('_side', '_mid', '_end')]
        way = [L[i] / sum(m[i:]) for i in range(3)]
        mid = steam(end.P + (head.P - end.P) * L[2] / sum(L), end.T + (head.T - end.T) * way[2] / sum(way))
        kW[line] = own(line + '_station') + extra - own(line + '_end') - own(line + '_side') - heat(line + '_mid', mid)
    return {line: 1000 * value for line, value in kW.items()}`;

describe.skipIf(!hasReference)('a simulated refinery with branches, orifices and a letdown station', () => {
  const DAYS = 10;
  let rows;
  let windows;

  beforeAll(async () => {
    const lines = gunzipSync(readFileSync(reference('plants/network/history.csv.gz')))
      .toString()
      .split('\n', 1 + 144 * DAYS);
    const [names, ...cells] = lines.map((line) => line.trim().split(','));
    rows = cells.map((row) => Object.fromEntries(row.map((cell, at) => [names[at], at ? Number(cell) : cell])));
    const folder = scratch({ 'history.csv': lines.join('\n') });
    const data = join(folder, 'data');
    const where = ['-c', reference('plants/network/plant.yaml'), '-d', data];
    await output(['survey', 'import', reference('plants/network/survey.csv'), ...where]);
    await output(['replay', join(folder, 'history.csv'), ...where]);
    windows = await exported('windows', data);
  });

  it.skipIf(!hasIapws)('has the balances that python3-iapws gives', () => {
    const some = rows.filter((_, at) => at % 30 === 0);
    const expected = mapInPython(
      BALANCES,
      some.map((row) => [row]),
    );
    const worst = {};
    for (const [at, { time }] of some.entries())
      for (const { line, measuredW } of windows.filter(({ start }) => Date.parse(start) === Date.parse(time)))
        worst[line] = Math.max(worst[line] ?? 0, Math.abs(measuredW - expected[at][line]));
    // On HP every state is measured. Elsewhere, 10 kW is a kelvin or two at the user that has no thermometer.
    expect(worst.HP).toBeLessThan(1);
    expect(Math.max(worst.MP, worst.LP)).toBeLessThan(10_000);
  });

  it.each(['HP', 'MP', 'LP'])('has the true loss of %s and of its branch, once the convection is fitted', (id) => {
    const truth = JSON.parse(readFileSync(reference('plants/network/truth.json'), 'utf8')).daily[id];
    const lastDay = windows.filter(({ line }) => line === id).slice(144 * (DAYS - 1), 144 * DAYS);
    const meanOf = (read) => lastDay.reduce((sum, window) => sum + read(window), 0) / 144;
    expectNear(
      meanOf(({ modelW }) => modelW),
      truth.wallW[DAYS - 1],
      0.08,
    );
    expectNear(
      meanOf(({ sections }) => sections[3].lossW),
      truth.sections[`${id}-A`][DAYS - 1],
      0.06,
    );
  });
});
