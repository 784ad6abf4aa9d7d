import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { placeText } from '../../../base/places.js';
import { reasonsBySection, sectionList } from '../../../base/remarks.js';
import type { TrapItem, TrapResults } from '../../../http/types.js';
import { sendJson } from '../../common/api.js';
import { formatNumber, rough, UNKNOWN } from '../../common/format.js';
import { useAction, useFormat } from '../../common/hooks.js';
import { useOffers } from '../../common/session.js';
import { Choice, Dialog, Field } from '../../components/controls.js';
import { Card, Empty, Problem } from '../../components/layout.js';
import { type Column, Table } from '../../components/table.js';
import { Remarks } from '../surveys/remarks.js';

const VIEWS = [
  ['open', 'Failed'],
  ['repaired', 'Repaired'],
  ['all', 'All'],
] as const;

const keyOf = ({ line, id }: TrapItem): string => `${line} ${id}`;

const span = (range: readonly number[] | null, write: (end: number) => string): string =>
  range?.map(write).join(' to ') ?? UNKNOWN;

export function Items({ results: { items, notes }, onChanged }: { results: TrapResults; onChanged(): void }): VNode {
  const format = useFormat();
  const mayMark = useOffers()('operate');
  const [view, setView] = useState<(typeof VIEWS)[number][0]>('open');
  const [ticked, setTicked] = useState<readonly string[]>([]);
  const [asking, setAsking] = useState(false);
  const [marking, undoing] = [useAction(), useAction()];
  const shown = items.filter(({ open, repairedAt }) => ({ open, repaired: repairedAt !== null, all: true })[view]);
  const chosen = shown.filter((item) => item.open && ticked.includes(keyOf(item)));
  const mark = async (form: FormData): Promise<void> => {
    for (const line of new Set(chosen.map((item) => item.line))) {
      const ids = chosen.filter((item) => item.line === line).map(({ id }) => id);
      await sendJson('/traps/repaired', { items: ids, line, on: form.get('on') });
    }
    setAsking(false);
    setTicked([]);
    onChanged();
  };
  const undo = ({ id, line }: TrapItem): Promise<void> =>
    undoing.run(() => sendJson('/traps/repaired/undo', { items: [id], line }).then(onChanged));
  const tick = (item: TrapItem): VNode => (
    <label class="nowrap">
      <input
        type="checkbox"
        checked={ticked.includes(keyOf(item))}
        onChange={({ currentTarget }) =>
          setTicked((old) => [
            ...old.filter((key) => key !== keyOf(item)),
            ...(currentTarget.checked ? [keyOf(item)] : []),
          ])
        }
      />{' '}
      {item.id}
    </label>
  );
  const flow = (kgPerS: number | null): string => format.value('flow', kgPerS, 3);
  const repaired: Column<TrapItem> = {
    title: 'Repaired',
    cell: (item) =>
      item.repairedAt && (
        <span class="nowrap">
          {format.date(item.repairedAt)}{' '}
          {mayMark && (
            <button type="button" aria-label={`Undo the repair of ${item.id}`} onClick={() => undo(item)}>
              Undo
            </button>
          )}
        </span>
      ),
  };
  const columns: Column<TrapItem>[] = [
    { title: 'Id', cell: (item) => (mayMark && item.open ? tick(item) : item.id) },
    { title: 'Where', cell: (item) => placeText(item, (metres) => format.text('length', metres, 0)) },
    {
      title: 'State',
      cell: ({ kind, state }) => (kind === 'leak' && state === 'leaking' ? 'leak' : state.replaceAll('-', ' ')),
    },
    { title: 'Found', minor: true, cell: ({ time }) => <span class="nowrap">{format.date(time)}</span> },
    {
      title: 'Pressure',
      unit: format.unit('pressure'),
      numeric: true,
      minor: true,
      cell: ({ pressurePa, pressureFrom }) =>
        `${pressureFrom === 'record' ? '* ' : ''}${format.value('pressure', pressurePa, 1)}`,
    },
    { title: 'Loss', unit: format.unit('flow'), numeric: true, cell: (item) => flow(item.flowKgPerS) },
    { title: 'Its range', numeric: true, minor: true, cell: (item) => span(item.flowRangeKgPerS, flow) },
    {
      title: 'Cost a year',
      numeric: true,
      cell: ({ costRange, currency }) =>
        costRange ? `${span(costRange, (end) => formatNumber(rough(end)))} ${currency}` : UNKNOWN,
    },
    {
      title: 'CO₂',
      unit: `${format.unit('mass')} a year`,
      numeric: true,
      minor: true,
      cell: (item) => span(item.co2RangeKg, (end) => format.value('mass', end, 0)),
    },
    ...(view === 'open' ? [] : [repaired]),
  ];
  const actions = items.length > 0 && (
    <>
      <Choice<(typeof VIEWS)[number][0]> label="Items to show" options={VIEWS} value={view} onChange={setView} />
      {mayMark && (
        <button type="button" disabled={chosen.length === 0} onClick={() => setAsking(true)}>
          Mark as repaired
        </button>
      )}
    </>
  );
  const remarks = [
    ...(shown.some(({ pressureFrom }) => pressureFrom === 'record') ? ["* The line's pressure, from the record."] : []),
    ...reasonsBySection(shown.map(({ id, reasons }) => ({ section: id, reasons }))),
    ...notes,
  ];
  const today = format.date(Date.now());
  return (
    <Card
      title="Surveyed items"
      hint={mayMark && items.length > 0 && 'Tick those that have been repaired.'}
      actions={actions}
    >
      <Problem error={undoing.error} />
      {shown.length > 0 ? (
        <Table label="Traps and leaks" columns={columns} rows={shown} rowKey={keyOf} stacked />
      ) : (
        <Empty>{items.length > 0 ? 'None.' : 'There is no survey of traps or leaks. Upload one below.'}</Empty>
      )}
      <Remarks notes={remarks} warnings={[]} />
      {asking && (
        <Dialog
          title={`Mark ${sectionList(chosen.map(({ id }) => id))} as repaired`}
          confirm="Mark"
          busy={marking.busy}
          error={marking.error}
          onSubmit={(form) => marking.run(() => mark(form))}
          onClose={() => setAsking(false)}
        >
          <Field label="Day of the repair" hint="The balance before this day is compared with the balance after it.">
            <input type="date" name="on" defaultValue={today} max={today} required />
          </Field>
        </Dialog>
      )}
    </Card>
  );
}
