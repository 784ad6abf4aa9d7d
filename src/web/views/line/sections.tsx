import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { LineReply, ListedAlarm, SectionWindow, WindowRecord } from '../../../http/types.js';
import { type Quantity, UNKNOWN } from '../../common/format.js';
import { useFormat } from '../../common/hooks.js';
import { faultOf, gravest } from '../../components/diagram/marks.js';
import { Pipes, placePipes, shapeKey } from '../../components/diagram/pipes.js';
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
  detail: LineReply;
  alarms: readonly ListedAlarm[];
}

/** Width is length and height is loss per length, so each block's area is its section's loss. */
function Strip({ rows }: { rows: readonly Row[] }): VNode {
  const format = useFormat();
  const top = Math.max(1, ...rows.flatMap((row) => [row.lossWPerM ?? 0, row.baselineWPerM ?? 0]));
  const height = (wattsPerM: number): string => `${(100 * Math.max(wattsPerM, 0)) / top}%`;
  return (
    <div class="scroll">
      <ol class="strip" aria-label="Sections along the route">
        {rows.map((row) => (
          <li key={row.id} class={row.inAlarm ? 'alarm' : 'plain'} style={{ flexGrow: row.lengthM }}>
            <div class="name">
              <strong>{row.id}</strong> {row.inAlarm && <Badge tone="alarm">Alarm</Badge>}
              <small>{format.text('lossPerLength', row.lossWPerM)}</small>
            </div>
            <div class="column">
              {row.lossWPerM !== null && <div class="loss" style={{ height: height(row.lossWPerM) }} />}
              {row.baselineWPerM !== null && <div class="baseline" style={{ height: height(row.baselineWPerM) }} />}
            </div>
          </li>
        ))}
      </ol>
    </div>
  );
}

export function Sections({ line, window, detail, alarms }: SectionsProps): VNode {
  const { streams } = detail;
  const placed = useMemo(() => placePipes(detail, streams), [shapeKey(detail, streams)]);
  const format = useFormat();
  const rows = line.sections.map(({ id, lengthM }): Row => {
    const read = window.sections.find((section) => section.id === id);
    const perLength = (watts: number | null | undefined): number | null => (watts == null ? null : watts / lengthM);
    const [lossWPerM, baselineWPerM] = [perLength(read?.lossW), perLength(read?.baselineW)];
    return {
      ...read,
      id,
      lengthM,
      lossWPerM,
      baselineWPerM,
      inAlarm: gravest(alarms, (alarm) => faultOf(alarm).section === id) !== undefined,
    };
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
      hint="Below the pipes, a block's width is its section's length and its height the loss per length. The dashed line is its baseline."
    >
      <div class="diagram scroll">
        <Pipes placed={placed} shape={detail} streams={streams} alarms={alarms} />
      </div>
      <Strip rows={rows} />
      <Table stacked label="Sections" columns={columns} rows={rows} rowKey={({ id }) => id} />
    </Card>
  );
}
