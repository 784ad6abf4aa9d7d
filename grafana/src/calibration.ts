import type { Dashboard, Panel } from '@grafana/grafana-foundation-sdk/dashboard';
import { dashboard, WRAPPED } from './dashboard.js';
import {
  type Columns,
  EVENTS_SINCE,
  IN_RANGE,
  latest,
  narrowed,
  SCOPE,
  SITE,
  type Source,
  select,
  trend,
  WINDOWS,
} from './influxql.js';
import { type CellLook, DOTS, fixedColor, graph, table } from './panels.js';

const FITS: Source = { from: 'steam_fit', where: [SITE, SCOPE], by: ['scope'] };
const ACCEPTED: Source = narrowed(FITS, '"accepted" = true');

/** Each group is known or unknown as a whole. */
const NUMBERS: Columns[] = [
  { C: '"c"', m: '"m"' },
  { 'C, low': '"cLow"', 'C, high': '"cHigh"' },
  { 'm, low': '"mLow"', 'm, high': '"mHigh"' },
  { 'R²': '"r2"' },
  { 'Re from': '"reMin"', 'Re to': '"reMax"' },
];

const WHOLE: CellLook = { unit: 'locale', decimals: 0 };
const LOOKS: Record<string, CellLook> = { scope: { displayName: 'Scope' }, Windows: WHOLE };

const accepted: Panel = table({
  title: 'Last accepted fit of Nu = C·Re^m·εψ',
  description:
    'For the line and for the site, also from the year before the time range. Intervals are 95 %; m has none when it was held.',
  queries: [{ Windows: '"n"' }, ...NUMBERS].map((columns) => latest(columns, narrowed(ACCEPTED, EVENTS_SINCE))),
  time: 'Fitted',
  look: { decimals: 3 },
  looks: { ...LOOKS, 'Re from': WHOLE, 'Re to': WHOLE },
});

const history: Panel = table({
  title: 'All fits',
  queries: [{ Accepted: '"accepted"', Windows: '"n"', Reasons: '"reasons"' }, ...NUMBERS.slice(0, 1)].map((columns) =>
    select(columns, narrowed(FITS, IN_RANGE)),
  ),
  time: 'Fitted',
  descending: 'Fitted',
  look: { decimals: 3 },
  looks: { ...LOOKS, Reasons: { custom: { ...WRAPPED.custom, minWidth: 400 } } },
});

function overTime(title: string, description: string, ...groups: Columns[]): Panel {
  const queries = groups.map((columns) => select(columns, narrowed(ACCEPTED, IN_RANGE)));
  return graph({ title, description, queries, alias: '$tag_scope: $col', look: { custom: DOTS } });
}

const exponent: Panel = overTime(
  'Exponent m',
  'Accepted fits, with the 95 % interval.',
  { m: '"m"' },
  { low: '"mLow"', high: '"mHigh"' },
);

const nusselt: Panel = overTime(
  'Nu at Re = 100 000',
  'C and m trade off against each other, so this shows better than C whether the accepted fits have settled.',
  { Nu: `"c" * exp("m" * ${Math.log(1e5).toFixed(9)})` },
);

const agreement: Panel = graph({
  title: 'Measured wall loss over modelled loss',
  description:
    'Near 100 % when the correlation describes the line. A line whose steam condenses may have no wall loss of its own.',
  queries: [trend({ Ratio: 'sum("wallW") / sum("modelW")' }, narrowed(WINDOWS, '"modelW" > 0'))],
  look: { unit: 'percentunit', color: fixedColor('blue') },
});

export const calibration: Dashboard = dashboard(
  'calibration',
  { ranges: { 'Last 90 days': 'now-90d' }, manyLines: false },
  [
    [5, [24, accepted]],
    [9, [12, exponent], [12, nusselt]],
    [8, [24, agreement]],
    [10, [24, history]],
  ],
);
