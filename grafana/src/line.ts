import type { Dashboard, Panel } from '@grafana/grafana-foundation-sdk/dashboard';
import { activeAlarms, dashboard, WRAPPED } from './dashboard.js';
import { daily, IN_RANGE, latest, narrowed, SITE, type Source, select, trend, WINDOWS } from './influxql.js';
import { amount, band, DASHED, DOTS, fixedColor, graph, STACKED, stat, table, WATTS } from './panels.js';

const SECTIONS: Source = { ...WINDOWS, from: 'steam_section', by: ['section'] };
const ACCOUNT: Source = { ...WINDOWS, from: 'steam_account' };
const ACCOUNT_PARTS = {
  Wall: 'wallW',
  Leak: 'leakW',
  Unmetered: 'unmeteredW',
  Condensate: 'condensateW',
  Stored: 'storedW',
  'Meter error': 'meterErrorW',
};
const WEATHER: Source = { from: 'weather', where: [SITE, IN_RANGE] };
const PARTS = { Convective: 'convectiveW', Radiative: 'radiativeW', Supports: 'supportsW' };

const mean = (name: string, field: string, source: Source = WINDOWS): string =>
  trend({ [name]: `mean("${field}")` }, source);

function withBand(name: string, field: string, uncertainty: string): string[] {
  const edge = (sign: string): string => `mean("${field}") ${sign} mean("${uncertainty}")`;
  return [mean(name, field), trend({ [`${name}, high`]: edge('+'), [`${name}, low`]: edge('-') }, WINDOWS)];
}

const reconciled: Panel = graph({
  title: 'Loss',
  description: 'Heat through the walls and in leaks, as it was known at the time. The band is a 95 % interval.',
  queries: [...withBand('Loss', 'reconciledW', 'reconciledUncertaintyW'), mean('Leak', 'leakW', ACCOUNT)],
  look: WATTS,
  looks: {
    Loss: { color: fixedColor('blue'), custom: { lineWidth: 2 } },
    ...band('Loss, high', 'Loss, low', 'blue'),
    Leak: { color: fixedColor('orange') },
  },
});

const account: Panel = graph({
  title: 'Account',
  description:
    'What the measured loss is made of. Only the wall and the leak are lost heat. A negative part is drawn below 0.',
  queries: Object.entries(ACCOUNT_PARTS).map(([name, field]) => mean(name, field, ACCOUNT)),
  look: { ...WATTS, custom: STACKED },
});

const meterErrors: Panel = graph({
  title: "Meters' errors",
  description: 'As a share of the reading, for the meters that the balance can check. There is one point a day.',
  queries: [
    daily(
      { Error: 'last("error")' },
      { ...narrowed(WINDOWS, '"checkable" = true'), from: 'steam_meter', by: ['tag'] },
      'none',
    ),
  ],
  alias: '$tag_tag',
  look: { unit: 'percentunit', decimals: 1 },
});

const loss: Panel = graph({
  title: 'Measured against model',
  description:
    'The bands are 95 % intervals. Expected is what these meters would show on a healthy line; the baseline is the ' +
    "model with each section's accepted resistance.",
  queries: [
    ...withBand('Measured', 'measuredW', 'measuredUncertaintyW'),
    ...withBand('Model', 'modelW', 'modelUncertaintyW'),
    mean('Expected', 'expectedW'),
    mean('Baseline', 'baselineW'),
  ],
  look: WATTS,
  looks: {
    Measured: { color: fixedColor('blue'), custom: { lineWidth: 2 } },
    ...band('Measured, high', 'Measured, low', 'blue'),
    Model: { color: fixedColor('text'), custom: { lineWidth: 2 } },
    ...band('Model, high', 'Model, low', 'text'),
    Expected: { color: fixedColor('blue'), custom: DASHED },
    Baseline: { color: fixedColor('text'), custom: DASHED },
  },
});

const split: Panel = graph({
  title: 'Split of the measured loss',
  description: 'Heat that leaves through the wall, and heat in the steam that goes in but is not metered coming out.',
  queries: [mean('Wall', 'wallW'), mean('Imbalance', 'imbalanceW')],
  look: WATTS,
});

const missingSteam: Panel = graph({
  title: 'Steam in minus steam out',
  queries: [trend({ Imbalance: 'mean("imbalanceKgPerS") * 3.6' }, WINDOWS)],
  look: amount('t/h', 2),
});

const parts: Panel = graph({
  title: 'Parts of the modelled loss',
  queries: Object.entries(PARTS).map(([name, field]) => mean(name, field)),
  look: { ...WATTS, custom: STACKED },
});

const shares: Panel = stat({
  title: 'Shares over the time range',
  queries: Object.entries(PARTS).map(([name, field]) =>
    select({ [name]: `sum("${field}") / sum("modelW")` }, narrowed(WINDOWS, '"modelW" != 0')),
  ),
  look: { unit: 'percentunit', decimals: 0 },
});

const sections: Panel = table({
  title: 'Sections',
  description: 'The last window in the time range. The basis says where the surface temperature comes from.',
  queries: [
    latest({ Loss: '"lossW"' }, SECTIONS),
    latest({ Baseline: '"baselineW"' }, SECTIONS),
    latest({ Surface: '"surfaceC"' }, SECTIONS),
    latest({ Basis: '"basis"' }, SECTIONS),
  ],
  descending: 'Loss',
  looks: {
    section: { displayName: 'Section' },
    Loss: WATTS,
    Baseline: WATTS,
    Surface: { unit: 'celsius', decimals: 1 },
  },
});

function bySection(title: string, field: string, unit: string): Panel {
  return graph({ title, queries: [mean('Value', field, SECTIONS)], alias: '$tag_section', look: { unit } });
}

const air: Panel = graph({
  title: 'Air temperature',
  queries: [mean('Air', 'airC', WEATHER)],
  look: { unit: 'celsius' },
});

const wind: Panel = graph({
  title: 'Wind speed',
  queries: [mean('Wind', 'windMPerS', WEATHER)],
  look: { unit: 'velocityms', min: 0 },
});

const windDirection: Panel = graph({
  title: 'Wind direction',
  // The mean of 350° and 10° is not 180°.
  queries: [trend({ From: 'last("windDirectionDeg")' }, WEATHER)],
  look: { unit: 'degree', min: 0, max: 360, custom: DOTS },
});

const incomplete: Panel = table({
  title: 'Incomplete windows',
  description: 'The last 100. A window with no data at all is not stored, and shows only as a gap.',
  queries: [
    `${select({ Quality: '"quality"', Reasons: '"reasons"' }, narrowed(WINDOWS, `"quality" != 'good'`))} ORDER BY time DESC LIMIT 100`,
  ],
  time: 'Window',
  look: { noValue: undefined },
  looks: { Quality: { custom: { width: 100 } }, Reasons: WRAPPED },
});

export const line: Dashboard = dashboard('line', { manyLines: false }, [
  [5, [24, activeAlarms]],
  [10, [24, reconciled]],
  [9, [14, account], [10, meterErrors]],
  [11, [24, loss]],
  [8, [12, split], [12, missingSteam]],
  [8, [18, parts], [6, shares]],
  [
    8,
    [12, bySection('Loss by section', 'lossW', 'watt')],
    [12, bySection('Surface temperature', 'surfaceC', 'celsius')],
  ],
  [8, [12, sections], [12, incomplete]],
  [7, [8, air], [8, wind], [8, windDirection]],
]);
