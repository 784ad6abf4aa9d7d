import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { apiPath, sendJson } from '../../common/api.js';
import { useAction, useFormat } from '../../common/hooks.js';
import { useOffers } from '../../common/session.js';
import { Dialog } from '../../components/controls.js';
import { Empty } from '../../components/layout.js';
import { type Column, Table } from '../../components/table.js';

interface StoredProps<Entry> {
  /** Below which a survey's id is deleted. */
  path: readonly string[];
  surveys: readonly Entry[];
  count: Column<Entry>;
  /** Of removing one. */
  consequence: string;
  onRemoved(): void;
}

export function StoredSurveys<Entry extends { id: string; start: string }>({
  path,
  surveys,
  count,
  consequence,
  onRemoved,
}: StoredProps<Entry>): VNode {
  const format = useFormat();
  const mayChange = useOffers()('engineer');
  const [doomed, setDoomed] = useState<string | null>(null);
  const { busy, error, run } = useAction();
  const remove = async (id: string): Promise<void> => {
    await sendJson(apiPath([...path, id]), undefined, 'DELETE');
    setDoomed(null);
    onRemoved();
  };
  const columns: Column<Entry>[] = [
    { title: 'Survey', cell: ({ id }) => id },
    { title: 'Start', minor: true, cell: ({ start }) => format.dateTime(start) },
    { ...count, numeric: true },
    {
      title: '',
      numeric: true,
      cell: ({ id }) =>
        mayChange && (
          <button type="button" aria-label={`Remove ${id}`} onClick={() => setDoomed(id)}>
            Remove
          </button>
        ),
    },
  ];
  if (surveys.length === 0) return <Empty>None yet.</Empty>;
  return (
    <>
      <Table label="Stored surveys" columns={columns} rows={surveys.toReversed()} rowKey={({ id }) => id} />
      {doomed !== null && (
        <Dialog
          title={`Remove ${doomed}?`}
          confirm="Remove"
          busy={busy}
          error={error}
          onSubmit={() => run(() => remove(doomed))}
          onClose={() => setDoomed(null)}
        >
          <p>{consequence} To get them back, import its table again.</p>
        </Dialog>
      )}
    </>
  );
}
