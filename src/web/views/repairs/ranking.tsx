import type { VNode } from 'preact';
import { reasonsBySection } from '../../../base/remarks.js';
import type { Repaired, RepairList, RepairRow, Totals } from '../../../http/types.js';
import { formatNumber, rough, UNKNOWN } from '../../common/format.js';
import { useFormat } from '../../common/hooks.js';
import { href } from '../../common/router.js';
import { Badge, Card, Stat } from '../../components/layout.js';
import { type Column, Table } from '../../components/table.js';
import { Remarks } from '../surveys/remarks.js';

const MINOR = { numeric: true, minor: true };

function range({ paybackRangeYears: years }: RepairRow): string {
  return years ? `${formatNumber(years[0], 1)} to ${years[1] === null ? 'never' : formatNumber(years[1], 1)}` : UNKNOWN;
}

export function Ranking({ list: { sections } }: { list: RepairList }): VNode {
  const format = useFormat();
  const yearly = `${format.unit('energy')} a year`;
  const priced: Column<RepairRow>[] = [
    { title: 'Investment', ...MINOR, cell: (row) => format.money(row.investment, row.currency) },
    {
      title: 'Payback',
      unit: 'years',
      numeric: true,
      cell: (row) => (row.paybackYears === null && row.class ? 'never' : formatNumber(row.paybackYears, 1)),
    },
    { title: 'Its range', ...MINOR, cell: range },
    { title: 'NPV', ...MINOR, cell: (row) => format.money(rough(row.npv), row.currency) },
    { title: 'IRR', ...MINOR, cell: (row) => format.percent(row.irr) },
    { title: 'Discounted', unit: 'years', ...MINOR, cell: (row) => formatNumber(row.discountedPaybackYears, 1) },
    {
      title: 'Class',
      cell: (row) => (row.class ? <Badge>{row.chosen ? `${row.class} ✓` : row.class}</Badge> : UNKNOWN),
    },
  ];
  const affordable: Column<RepairRow> = {
    title: 'Cost for a 4-year payback',
    unit: `per ${format.unit('length')}`,
    ...MINOR,
    cell: ({ affordableCostPerM: cost, currency }) =>
      format.money(cost && cost / format.convert('length', 1), currency),
  };
  const columns: Column<RepairRow>[] = [
    { title: 'Rank', minor: true, cell: (row) => formatNumber(row.rank) },
    {
      title: 'Section',
      cell: ({ section }) => (
        <a class="nowrap" href={href('surveys', section)}>
          {section}
        </a>
      ),
    },
    { title: 'Known from', minor: true, cell: (row) => row.basis ?? UNKNOWN },
    { title: 'Loss', unit: yearly, ...MINOR, cell: (row) => format.roughly('energy', row.annualLossGJ) },
    { title: 'Over standard', ...MINOR, cell: (row) => formatNumber(row.relativeLoss, 2) },
    {
      title: 'Saving',
      unit: yearly,
      ...MINOR,
      cell: (row) => {
        const { value, margin = '' } = format.known('energy', row.savingGJ, row.savingUncertaintyGJ);
        return `${value} ${margin}`;
      },
    },
    {
      title: 'CO₂',
      unit: `${format.unit('mass')} a year`,
      ...MINOR,
      cell: (row) => format.roughly('mass', row.savingCo2Kg),
    },
    {
      title: 'Saved a year',
      numeric: true,
      cell: (row) =>
        row.savingMoney === null
          ? format.text('energy', row.savingGJ, 0)
          : format.money(rough(row.savingMoney), row.currency),
    },
    ...(sections.some(({ investment }) => investment !== null) ? priced : [affordable]),
  ];
  return (
    <Card title="New insulation" hint="Every section against its standard, without its hot spots.">
      <Table label="Ranking" columns={columns} rows={sections} rowKey={({ section }) => section} />
      <Remarks notes={reasonsBySection(sections)} warnings={[]} />
    </Card>
  );
}

export function Sums({ title, hint, totals }: { title: string; hint?: string; totals: Totals }): VNode {
  const format = useFormat();
  const currency = totals.currency ?? undefined;
  const heat = `${format.roughly('energy', totals.savingGJ)} ${format.unit('energy')}, ${format.roughly('mass', totals.savingCo2Kg)} ${format.unit('mass')} CO₂`;
  return (
    <Card title={title} hint={hint}>
      <dl class="stats">
        <Stat label="Saved a year" value={formatNumber(rough(totals.savingMoney))} unit={currency} note={heat} />
        <Stat
          label="Investment"
          value={formatNumber(totals.investment)}
          unit={currency}
          note={`Repairs: ${totals.sections}`}
        />
        <Stat
          label="Payback"
          value={formatNumber(totals.paybackYears, (totals.paybackYears ?? 1) < 1 ? 2 : 1)}
          unit="years"
        />
      </dl>
    </Card>
  );
}

export function AchievedSavings({ repaired }: { repaired: Repaired[] }): VNode {
  const format = useFormat();
  const unit = format.unit('energy');
  const columns: Column<Repaired>[] = [
    { title: 'Section', cell: ({ section }) => section },
    { title: 'Repaired', minor: true, cell: ({ repairedOn }) => repairedOn },
    { title: 'Known from', minor: true, cell: ({ basis }) => basis ?? UNKNOWN },
    { title: 'Hours since', ...MINOR, cell: ({ hours }) => formatNumber(hours) },
    { title: 'Forecast', unit, numeric: true, cell: (row) => format.value('energy', row.forecastGJ) },
    {
      title: 'Achieved',
      unit,
      numeric: true,
      cell: (row) =>
        `${format.value('energy', row.achievedGJ)}${row.achievedUncertaintyGJ === null ? '' : ` ± ${format.value('energy', row.achievedUncertaintyGJ)}`}`,
    },
    { title: 'Of the forecast', numeric: true, cell: (row) => format.percent(row.achievedShare) },
    { title: 'Saved a year', ...MINOR, cell: (row) => format.money(rough(row.achievedMoneyPerYear), row.currency) },
  ];
  return (
    <Card title="Since the repair" hint="Against what the old insulation would have lost in the same weather.">
      <Table label="Achieved savings" columns={columns} rows={repaired} rowKey={({ section }) => section} />
      <Remarks notes={reasonsBySection(repaired)} warnings={[]} />
    </Card>
  );
}
