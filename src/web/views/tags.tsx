import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { SECOND_MS } from '../../base/time.js';
import type { TagReply, TagsReply } from '../../http/types.js';
import { apiPath } from '../common/api.js';
import { decimalsFor, formatNumber, UNKNOWN } from '../common/format.js';
import { useApi, useFormat, useSite } from '../common/hooks.js';
import { LIVE_MS } from '../common/live.js';
import type { ViewProps } from '../common/router.js';
import { Choice, DownloadButton } from '../components/controls.js';
import { Badge, Card, Empty, Loaded, Page } from '../components/layout.js';
import { type Column, Table } from '../components/table.js';
import type { Label } from '../components/words.js';

const PAGE_LENGTH = 100;

const FAULTS: Record<Exclude<TagReply['quality'], 'good'>, Label> = {
  stale: ['Stale', 'doubt'],
  none: ['No value', 'doubt'],
  bad: ['Bad', 'warning'],
  impossible: ['Out of range', 'warning'],
};

const SHOWN = [
  ['all', 'All'],
  ['not-good', 'Problems only'],
] as const;

function Connections({ connections }: Pick<TagsReply, 'connections'>): VNode {
  const columns: Column<TagsReply['connections'][number]>[] = [
    { title: 'Connection', cell: ({ name }) => name },
    {
      title: 'State',
      cell: ({ problem }) =>
        problem === null ? (
          'Connected'
        ) : (
          <>
            <Badge tone="warning">Trouble</Badge> {problem}
          </>
        ),
    },
    { title: 'Accepted', numeric: true, minor: true, cell: ({ accepted }) => formatNumber(accepted) },
    { title: 'Rejected', numeric: true, cell: ({ rejected }) => formatNumber(rejected) },
  ];
  return (
    <Card>
      <Table label="Connections" columns={columns} rows={connections} rowKey={({ name }) => name} />
    </Card>
  );
}

function TagTable({ tags }: Pick<TagsReply, 'tags'>): VNode {
  const format = useFormat();
  const columns: Column<TagReply>[] = [
    { title: 'Tag', cell: ({ name }) => <span class="anywhere">{name}</span> },
    {
      title: 'Value',
      numeric: true,
      cell: ({ value, quality }) => (
        <span class={quality === 'stale' ? 'out-of-date' : ''}>
          {formatNumber(value, Math.abs(value ?? 0) < 1 ? Math.max(decimalsFor(value ?? 0, 2), 2) : 2)}
        </span>
      ),
    },
    {
      title: 'Unit',
      cell: ({ unit, raw }) => (
        <>
          {unit} {raw !== null && <small class="under">arrives as {formatNumber(raw, decimalsFor(raw, 4))}</small>}
        </>
      ),
    },
    { title: 'Age', numeric: true, cell: ({ ageS }) => format.duration(ageS === null ? null : ageS * SECOND_MS) },
    {
      title: 'Quality',
      cell: ({ quality }) =>
        quality === 'good' ? 'Good' : <Badge tone={FAULTS[quality][1]}>{FAULTS[quality][0]}</Badge>,
    },
    { title: 'Time', minor: true, cell: ({ time }) => (time ? format.timestamp(time) : UNKNOWN) },
    {
      title: 'From',
      minor: true,
      cell: ({ connection, inputs }) =>
        inputs.length > 0 ? `a formula of ${inputs.join(', ')}` : (connection ?? 'history files'),
    },
  ];
  return <Table label="Tags" columns={columns} rows={tags} rowKey={({ name }) => name} />;
}

function Tags({ name }: { name: string }): VNode {
  const { lines } = useSite();
  const [filter, setFilter] = useState({
    search: name,
    line: '',
    shown: 'all' as (typeof SHOWN)[number][0],
    offset: 0,
  });
  const { search, line, shown, offset } = filter;
  const narrow = (change: Partial<typeof filter>): void => setFilter({ ...filter, offset: 0, ...change });
  const query = { search: search.trim(), line, quality: shown === 'all' ? null : shown };
  const resource = useApi<TagsReply>(apiPath(['tags'], { ...query, offset, limit: PAGE_LENGTH }), {
    everyMs: LIVE_MS,
    keep: true,
  });
  const actions = (
    <>
      <input
        type="search"
        aria-label="Find a tag"
        placeholder="Find a tag"
        maxLength={200}
        value={search}
        onInput={(event) => narrow({ search: event.currentTarget.value })}
      />
      <select aria-label="Line" value={line} onChange={(event) => narrow({ line: event.currentTarget.value })}>
        <option value="">All lines</option>
        {lines.map(({ id }) => (
          <option key={id}>{id}</option>
        ))}
      </select>
      <Choice label="Show" options={SHOWN} value={shown} onChange={(value) => narrow({ shown: value })} />
      <DownloadButton path={apiPath(['tags.csv'], query)}>Download CSV</DownloadButton>
    </>
  );
  return (
    <Page title="Tags" hint="Each instrument's newest value, in its own unit." actions={actions}>
      <Loaded from={resource}>
        {({ tags, total, connections }) => (
          <>
            {connections.length > 0 && <Connections connections={connections} />}
            <Card>
              {tags.length > 0 ? <TagTable tags={tags} /> : <Empty>No tag matches.</Empty>}
              {(total > PAGE_LENGTH || offset > 0) && (
                <div class="row">
                  <button
                    type="button"
                    disabled={offset === 0}
                    onClick={() => narrow({ offset: offset - PAGE_LENGTH })}
                  >
                    Previous
                  </button>
                  <button
                    type="button"
                    disabled={offset + PAGE_LENGTH >= total}
                    onClick={() => narrow({ offset: offset + PAGE_LENGTH })}
                  >
                    Next
                  </button>
                  <span class="hint">
                    {formatNumber(offset + 1)} to {formatNumber(offset + tags.length)} of {formatNumber(total)}
                  </span>
                </div>
              )}
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}

export function TagsView({ path: [name = ''] }: ViewProps): VNode {
  return <Tags key={name} name={name} />;
}
