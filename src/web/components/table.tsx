import type { ComponentChildren, VNode } from 'preact';

export interface Column<Row> {
  title: string;
  unit?: string;
  /** Aligned to the right. */
  numeric?: boolean;
  /** Left out on a phone. */
  minor?: boolean;
  cell(row: Row): ComponentChildren;
  /** The column's entry in a last row of totals. */
  total?: ComponentChildren;
}

interface TableProps<Row> {
  /** For screen readers. */
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  rowKey(row: Row): string;
  /** On a phone, each row becomes a block of labelled values, so that none is out of sight. */
  stacked?: boolean;
}

const classOf = ({ numeric, minor }: { numeric?: boolean; minor?: boolean }): string =>
  `${numeric ? 'numeric' : ''} ${minor ? 'minor' : ''}`;

/** A table that scrolls sideways when it is too wide. */
export function Table<Row>({ label, columns, rows, rowKey, stacked }: TableProps<Row>): VNode {
  const cells = (content: (column: Column<Row>) => ComponentChildren): VNode[] =>
    columns.map((column) => (
      <td
        key={column.title}
        class={classOf(column)}
        data-label={[column.title, column.unit].filter(Boolean).join(', ')}
      >
        {content(column)}
      </td>
    ));
  return (
    <div class="scroll">
      <table aria-label={label} class={stacked ? 'stacked' : undefined}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column.title} scope="col" class={classOf(column)}>
                {column.title} {column.unit && <span class="unit">{column.unit}</span>}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={rowKey(row)}>{cells((column) => column.cell(row))}</tr>
          ))}
        </tbody>
        {columns.some(({ total }) => total !== undefined) && (
          <tfoot>
            <tr>{cells(({ total }) => total)}</tr>
          </tfoot>
        )}
      </table>
    </div>
  );
}
