import type { VNode } from 'preact';
import { FORMATS } from '../../base/conventions.js';
import type { ListedMonth, ListedRevision, ReportListing } from '../../http/types.js';
import { apiPath } from '../common/api.js';
import { type Format, UNKNOWN } from '../common/format.js';
import { useApi, useFormat, useObjectUrl } from '../common/hooks.js';
import { href, type ViewProps } from '../common/router.js';
import { DownloadButton } from '../components/controls.js';
import { Badge, Card, Empty, Loaded, Page, Problem } from '../components/layout.js';
import { type Column, Table } from '../components/table.js';

const REFRESH_MS = 15_000;

interface Row extends ListedMonth {
  filed: ListedRevision | undefined;
  superseded: boolean;
}

const STATES: Record<ListedMonth['state'], string> = {
  filed: 'Filed',
  'not-filed': 'Not filed yet',
  'to-date': 'Month to date',
  'no-data': 'No data, so no report',
};

const filePath = (month: string, format: string, revision: string | number | undefined): string =>
  apiPath(['reports', month, `report.${format}`], { revision });

function Downloads({ month, revision }: { month: string; revision: string | number | undefined }): VNode {
  return (
    <div class="row">
      {FORMATS.map((format) => (
        <DownloadButton key={format} path={filePath(month, format, revision)}>
          {format.toUpperCase()}
        </DownloadButton>
      ))}
    </div>
  );
}

function Mail({ filed, format }: { filed: ListedRevision | undefined; format: Format }): VNode | null {
  if (!filed?.mail) return null;
  if (filed.mail === 'sent') return <span class="nowrap">Sent {format.dateTime(filed.mailedAt)}</span>;
  return (
    <>
      <Badge tone={filed.mailProblem ? 'warning' : 'plain'}>{filed.mail === 'due' ? 'Waiting' : 'Refused'}</Badge>{' '}
      <small>{filed.mailProblem}</small>
    </>
  );
}

function Edition({ row: { filed, state, superseded }, format }: { row: Row; format: Format }): VNode {
  if (!filed) return <span class="muted">{STATES[state]}</span>;
  return (
    <span class={superseded ? 'muted' : undefined}>
      Revision {filed.revision}
      {superseded && ', replaced'} <small class="nowrap">{format.date(filed.madeAt)}</small>
    </span>
  );
}

/** A report that an earlier version filed has only the balance. */
function lossText(format: Format, { reconciledGJ, reconciledUncertaintyGJ, lossGJ }: ListedRevision): string {
  if (reconciledGJ == null) return `${format.value('energy', lossGJ)} by the balance`;
  const { value, margin = '' } = format.known('energy', reconciledGJ, reconciledUncertaintyGJ);
  return `${value} ${margin}`;
}

function costsText(format: Format, filed: ListedRevision): string {
  const { reconciledGJ = null, reconciledUncertaintyGJ = null, reconciledCosts = [], costs } = filed;
  return (reconciledGJ === null ? costs : reconciledCosts)
    .map(({ amount, currency }) => `${format.cost(amount, reconciledGJ, reconciledUncertaintyGJ)} ${currency}`)
    .join(' + ');
}

function columnsOf(format: Format, mailing: boolean): Column<Row>[] {
  const figure = (title: string, cell: (filed: ListedRevision) => string, unit?: string): Column<Row> => ({
    title,
    unit,
    numeric: true,
    minor: title !== 'Loss',
    cell: ({ filed }) => (filed ? cell(filed) : ''),
  });
  const mail: Column<Row> = {
    title: 'E-mail',
    minor: true,
    cell: ({ filed }) => <Mail filed={filed} format={format} />,
  };
  return [
    {
      title: 'Month',
      cell: ({ month, name, state, filed }) =>
        state === 'no-data' ? (
          name
        ) : (
          <a href={href('reports', month, ...(filed ? [`${filed.revision}`] : []))}>{name}</a>
        ),
    },
    { title: 'Report', cell: (row) => <Edition row={row} format={format} /> },
    figure('Loss', (filed) => lossText(format, filed), format.unit('energy')),
    figure('Of it, under alarm', ({ avoidableGJ }) => format.value('energy', avoidableGJ), format.unit('energy')),
    figure('Cost', (filed) => costsText(format, filed) || UNKNOWN),
    figure('Coverage', ({ coverage }) => format.percent(Math.floor(coverage * 1000 + 1e-6) / 1000, 1)),
    ...(mailing ? [mail] : []),
    {
      title: 'Download',
      minor: true,
      cell: ({ month, state, filed }) => state !== 'no-data' && <Downloads month={month} revision={filed?.revision} />,
    },
  ];
}

function Months({ months }: { months: readonly ListedMonth[] }): VNode {
  const format = useFormat();
  if (months.length === 0) return <Empty>There is no data yet, so there is no report.</Empty>;
  const rows = months.flatMap((month): Row[] =>
    [...(month.state === 'filed' ? [] : [undefined]), ...month.revisions].map((filed, at) => ({
      ...month,
      filed,
      superseded: at > 0,
    })),
  );
  const mailing = rows.some(({ filed }) => filed?.mail);
  return (
    <Table
      label="Monthly reports"
      columns={columnsOf(format, mailing)}
      rows={rows}
      rowKey={({ month, filed }) => `${month} ${filed?.revision}`}
    />
  );
}

function ReportList(): VNode {
  const listing = useApi<ReportListing>('/reports', { everyMs: REFRESH_MS });
  return (
    <Page
      title="Reports"
      hint="Each finished month is filed once. A correction is filed beside it as the next revision."
    >
      <Card>
        <Loaded from={listing}>{({ months }) => <Months months={months} />}</Loaded>
      </Card>
    </Page>
  );
}

function OneReport({ month, revision }: { month: string; revision: string | undefined }): VNode {
  const { url, error } = useObjectUrl(filePath(month, 'html', revision));
  return (
    <Page
      title={`Report ${month}`}
      hint={<a href={href('reports')}>All reports</a>}
      actions={url && <Downloads month={month} revision={revision} />}
    >
      <Problem error={error} />
      {!url && !error && <Empty>Making the report…</Empty>}
      {url && (
        <iframe
          title={`Report ${month}`}
          src={url}
          sandbox=""
          class="card"
          style={{ width: '100%', height: 'calc(100vh - 11rem)', minHeight: '24rem', padding: 0 }}
        />
      )}
    </Page>
  );
}

export function ReportsView({ path: [month, revision] }: ViewProps): VNode {
  return month === undefined ? <ReportList /> : <OneReport month={month} revision={revision} />;
}
