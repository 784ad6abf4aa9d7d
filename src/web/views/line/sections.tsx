import type { VNode } from 'preact';
import type { SectionWindow, StreamReply, WindowRecord } from '../../../http/types.js';
import { type Quantity, UNKNOWN } from '../../common/format.js';
import { useFormat } from '../../common/hooks.js';
import { Badge, Card } from '../../components/layout.js';
import type { SiteLine } from '../../components/line-parts.js';
import { type Column, Table } from '../../components/table.js';
import { BASES } from '../../components/words.js';

interface Row extends Partial<SectionWindow> {
  id: string;
  lengthM: number;
  lossWPerM: number | null;
  baselineWPerM: number | null;
  inAlarm: boolean;
}

interface SectionsProps {
  line: SiteLine;
  window: WindowRecord;
  streams: readonly StreamReply[];
  inAlarm: readonly string[];
}

/** Width is length and height is loss per length, so each block's area is its section's loss. */
function Strip({ rows, streams }: { rows: readonly Row[]; streams: readonly StreamReply[] }): VNode {
  const format = useFormat();
  const top = Math.max(1, ...rows.flatMap((row) => [row.lossWPerM ?? 0, row.baselineWPerM ?? 0]));
  const height = (wattsPerM: number): string => `${(100 * Math.max(wattsPerM, 0)) / top}%`;
  const joints = (position: number): VNode[] =>
    streams
      .filter((stream) => stream.position === position)
      .map(({ id, role }) => <span key={`${role} ${id}`}>{role === 'consumers' ? `↓ ${id}` : `↑ ${id}`}</span>);
  return (
    <div class="scroll">
      <ol class="strip" aria-label="Sections along the route">
        {rows.map((row, index) => (
          <li key={row.id} class={row.inAlarm ? 'alarm' : 'plain'} style={{ flexGrow: row.lengthM }}>
            <div class="name">
              <strong>{row.id}</strong> {row.inAlarm && <Badge tone="alarm">Alarm</Badge>}
              <small>{format.text('lossPerLength', row.lossWPerM)}</small>
            </div>
            <div class="column">
              {row.lossWPerM !== null && <div class="loss" style={{ height: height(row.lossWPerM) }} />}
              {row.baselineWPerM !== null && <div class="baseline" style={{ height: height(row.baselineWPerM) }} />}
            </div>
            <div class="joints">
              <div>{index === 0 && joints(0)}</div>
              <div>{joints(index + 1)}</div>
            </div>
          </li>
        ))}
      </ol>
    </div>
  );
}

export function Sections({ line, window, streams, inAlarm }: SectionsProps): VNode {
  const format = useFormat();
  const rows = line.sections.map(({ id, lengthM }): Row => {
    const read = window.sections.find((section) => section.id === id);
    const perLength = (watts: number | null | undefined): number | null => (watts == null ? null : watts / lengthM);
    const [lossWPerM, baselineWPerM] = [perLength(read?.lossW), perLength(read?.baselineW)];
    return { ...read, id, lengthM, lossWPerM, baselineWPerM, inAlarm: inAlarm.includes(id) };
  });
  const column = (title: string, quantity: Quantity, of: (row: Row) => number | null | undefined): Column<Row> => ({
    title,
    unit: format.unit(quantity),
    numeric: true,
    cell: (row) => format.value(quantity, of(row)),
  });
  const columns: Column<Row>[] = [
    { title: 'Section', cell: ({ id }) => <span class="nowrap">{id}</span> },
    { title: 'Surface known from', cell: ({ basis }) => (basis ? BASES[basis] : UNKNOWN) },
    { ...column('Length', 'length', ({ lengthM }) => lengthM), minor: true },
    { ...column('Fluid', 'temperature', ({ fluidC }) => fluidC), minor: true },
    column('Surface', 'temperature', ({ surfaceC }) => surfaceC),
    column('Loss', 'power', ({ lossW }) => lossW),
    column('Baseline', 'power', ({ baselineW }) => baselineW),
    {
      title: 'Share',
      numeric: true,
      minor: true,
      cell: ({ lossW }) => format.percent(lossW != null && window.modelW ? lossW / window.modelW : null),
    },
  ];
  return (
    <Card
      title="Along the route"
      hint="In the order of flow. A block's height is its loss per length; the dashed line is its baseline. ↑ enters, ↓ leaves."
    >
      <Strip rows={rows} streams={streams} />
      <Table stacked label="Sections" columns={columns} rows={rows} rowKey={({ id }) => id} />
    </Card>
  );
}
