import type { VNode } from 'preact';
import { placeText } from '../../../base/places.js';
import { reasonsBySection } from '../../../base/remarks.js';
import type { RepairItem, RepairList } from '../../../http/types.js';
import { type Format, formatNumber, rough, UNKNOWN } from '../../common/format.js';
import { useFormat } from '../../common/hooks.js';
import { Badge, Card, Empty } from '../../components/layout.js';
import { type Column, Table } from '../../components/table.js';
import { Remarks } from '../surveys/remarks.js';

const keyOf = ({ kind, line, id }: RepairItem): string => `${kind} ${line} ${id}`;

/** A trap pays back in days, which would round to no years at all. */
function lasting(years: number | null): string {
  if (years === null) return 'never';
  const days = Math.ceil(365 * years);
  return years < 0.25 ? `${days}\u00a0${days === 1 ? 'day' : 'days'}` : `${formatNumber(years, 1)}\u00a0years`;
}

function columnsOf(format: Format): Record<'task' | 'where' | 'saved' | 'investment' | 'payback', Column<RepairItem>> {
  return {
    task: { title: 'Repair', cell: ({ task }) => task },
    where: { title: 'Where', cell: (item) => placeText(item, (metres) => format.text('length', metres, 0)) },
    saved: {
      title: 'Saved a year',
      numeric: true,
      cell: ({ savingMoney, savingGJ, currency }) =>
        savingMoney === null ? format.text('energy', savingGJ, 0) : format.money(rough(savingMoney), currency),
    },
    investment: {
      title: 'Investment',
      numeric: true,
      minor: true,
      cell: (item) => format.money(item.investment, item.currency),
    },
    payback: {
      title: 'Payback',
      numeric: true,
      cell: (item) => (item.class ? lasting(item.paybackYears) : UNKNOWN),
    },
  };
}

export function AllRepairs({ list: { repairs, budget } }: { list: RepairList }): VNode {
  const format = useFormat();
  const { task, where, saved, investment, payback } = columnsOf(format);
  const minor = { numeric: true, minor: true };
  const columns: Column<RepairItem>[] = [
    { title: 'Rank', minor: true, cell: ({ rank }) => formatNumber(rank) },
    task,
    { ...where, minor: true },
    {
      title: 'Saving',
      unit: `${format.unit('energy')} a year`,
      ...minor,
      cell: ({ savingGJ }) => format.roughly('energy', savingGJ),
    },
    {
      title: 'CO₂',
      unit: `${format.unit('mass')} a year`,
      ...minor,
      cell: ({ savingCo2Kg }) => format.roughly('mass', savingCo2Kg),
    },
    saved,
    investment,
    payback,
    { title: 'Its range', ...minor, cell: (item) => item.paybackRangeYears?.map(lasting).join(' to ') ?? UNKNOWN },
    {
      title: 'Class',
      cell: (item) => (item.class ? <Badge>{item.chosen ? `${item.class} ✓` : item.class}</Badge> : UNKNOWN),
    },
  ];
  const classes = 'Class A pays back in under 2 years, B in 2 to 4, C in 4 to 6, and D in more.';
  const spots = repairs.filter(({ kind }) => kind !== 'section').map(({ id, reasons }) => ({ section: id, reasons }));
  return (
    <Card title="By payback" hint={`${classes}${budget ? ' ✓ is in the best set for the budget.' : ''}`}>
      <Table label="Repairs by payback" columns={columns} rows={repairs} rowKey={keyOf} />
      <Remarks notes={reasonsBySection(spots)} warnings={[]} />
    </Card>
  );
}

export function WorkList({ list: { repairs } }: { list: RepairList }): VNode {
  const { task, where, saved, payback } = columnsOf(useFormat());
  const stops = repairs.filter(({ stop }) => stop !== null).sort((a, b) => (a.stop ?? 0) - (b.stop ?? 0));
  const columns: Column<RepairItem>[] = [
    { title: 'Stop', cell: ({ stop }) => stop },
    where,
    task,
    { ...saved, minor: true },
    { ...payback, minor: true },
    { title: 'Done on', minor: true, cell: () => <span class="blank" /> },
  ];
  if (stops.length === 0) return <Empty>No repair is worth doing, as far as the surveys tell.</Empty>;
  return (
    <div class="work-list stack">
      {[...new Set(stops.map(({ line }) => line))].map((line) => (
        <Card key={line} title={`Line ${line}`}>
          <Table
            label={`Work on ${line}`}
            columns={columns}
            rows={stops.filter((stop) => stop.line === line)}
            rowKey={keyOf}
          />
        </Card>
      ))}
    </div>
  );
}
