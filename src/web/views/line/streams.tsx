import type { VNode } from 'preact';
import type { StreamReply, WindowRecord } from '../../../http/types.js';
import type { Quantity } from '../../common/format.js';
import { useFormat } from '../../common/hooks.js';
import { href } from '../../common/router.js';
import { Card } from '../../components/layout.js';
import { type Column, Table } from '../../components/table.js';

const ROLES = { sources: 'Source', boilers: 'Boiler', consumers: 'Consumer' };

const signed = ({ role }: StreamReply, value: number | null): number | null =>
  value !== null && role === 'consumers' ? -value : value;

const tagLink = (tag: string | null): VNode | undefined =>
  tag === null ? undefined : <a href={href('tags', tag)}>{tag}</a>;

export function Streams({ window, streams }: { window: WindowRecord; streams: readonly StreamReply[] }): VNode {
  const format = useFormat();
  const column = (
    title: string,
    quantity: Quantity,
    value: (stream: StreamReply) => number | null,
    source: (stream: StreamReply) => VNode | string | null | undefined,
  ): Column<StreamReply> => ({
    title,
    unit: format.unit(quantity),
    numeric: true,
    cell: (stream) => (
      <>
        {format.value(quantity, value(stream))} <small class="under">{source(stream)}</small>
      </>
    ),
  });
  const origin = (tag: string | null, value: number | null, otherwise: string): VNode | string | undefined =>
    tagLink(tag) ?? (value === null ? undefined : otherwise);
  const columns: Column<StreamReply>[] = [
    {
      title: 'Stream',
      cell: ({ id, role }) => (
        <>
          <span class="nowrap">{id}</span> <small class="under">{ROLES[role]}</small>
        </>
      ),
      total: 'In less out',
    },
    {
      ...column(
        'Flow',
        'flow',
        (s) => signed(s, s.flowKgPerS),
        (s) => origin(s.tags.flow, s.flowKgPerS, 'constant'),
      ),
      total: format.value('flow', window.imbalanceKgPerS),
    },
    column(
      'Pressure',
      'pressure',
      (s) => s.pressurePa,
      (s) => origin(s.tags.pressure, s.pressurePa, 'constant'),
    ),
    column(
      'Temperature',
      'temperature',
      (s) => s.temperatureC,
      (s) => origin(s.tags.temperature, s.temperatureC, 'no sensor'),
    ),
    column(
      'Enthalpy',
      'enthalpy',
      (s) => s.enthalpyJPerKg,
      (s) => s.phase,
    ),
    {
      ...column(
        'Heat flow',
        'power',
        (s) => signed(s, s.powerW),
        (s) => tagLink(s.tags.heat),
      ),
      total: format.value('power', window.measuredW),
    },
  ];
  return (
    <Card
      title="Why this number"
      hint="Each stream's flow times its enthalpy (IAPWS-IF97) is its heat flow. What enters, less what leaves, is the measured loss."
    >
      <Table stacked label="Streams" columns={columns} rows={streams} rowKey={({ role, id }) => `${role} ${id}`} />
      {window.measuredW !== null && (
        <p class="hint">
          The instruments' stated accuracy leaves ± {format.text('power', window.measuredUncertaintyW)} on this
          difference (95 %). All streams were known for {format.percent(window.coverage)} of the window.
        </p>
      )}
    </Card>
  );
}
