import type { VNode } from 'preact';
import type { LineReply, StreamReply, WindowRecord } from '../../../http/types.js';
import type { Quantity } from '../../common/format.js';
import { useFormat } from '../../common/hooks.js';
import { href } from '../../common/router.js';
import { Card } from '../../components/layout.js';
import { type Column, Table } from '../../components/table.js';

const ROLES = { sources: 'Source', boilers: 'Boiler', consumers: 'Consumer' };

const KINDS = { vent: 'Vent', letdown: 'Link', turbine: 'Turbine', tie: 'Tie', spray: 'Spray water' };
const ORIGINS = {
  constant: 'constant',
  rest: 'closes the balance',
  outlet: "from the outlet's state",
  line: "the line's here",
  saturation: 'no sensor',
};

function roleOf({ role, kind, link, reversed }: StreamReply): string {
  if (!kind) return ROLES[role];
  const leaves = (role === 'consumers') !== reversed;
  return link && kind !== 'spray'
    ? `${KINDS[kind]} ${leaves ? 'to' : 'from'} ${link.line}${reversed ? ', running backwards' : ''}`
    : KINDS[kind];
}

const signed = ({ role }: StreamReply, value: number | null): number | null =>
  value !== null && role === 'consumers' ? -value : value;

const tagLink = (tag: string | null): VNode | undefined =>
  tag === null ? undefined : <a href={href('tags', tag)}>{tag}</a>;

export function Streams({
  window,
  streams,
  unmetered,
}: { window: WindowRecord } & Pick<LineReply, 'streams' | 'unmetered'>): VNode {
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
  const origin = (
    { tags, origins, indicatedKgPerS }: StreamReply,
    of: keyof StreamReply['origins'],
  ): VNode | string | undefined => {
    const from = origins[of];
    if (from !== 'compensated') return from === 'tag' || from === null ? tagLink(tags[of]) : ORIGINS[from];
    return (
      <>
        {tagLink(tags.flow)}
        <span class="under">
          {indicatedKgPerS === null ? 'times the density' : `reads ${format.value('flow', indicatedKgPerS)}, corrected`}
        </span>
      </>
    );
  };
  const columns: Column<StreamReply>[] = [
    {
      title: 'Stream',
      cell: (stream) => (
        <>
          <span class="nowrap">{stream.id}</span> <small class="under">{roleOf(stream)}</small>
        </>
      ),
      total: 'In less out',
    },
    {
      ...column(
        'Flow',
        'flow',
        (s) => signed(s, s.flowKgPerS),
        (s) => origin(s, 'flow'),
      ),
      total: format.value('flow', window.imbalanceKgPerS),
    },
    column(
      'Pressure',
      'pressure',
      (s) => s.pressurePa,
      (s) => origin(s, 'pressure'),
    ),
    column(
      'Temperature',
      'temperature',
      (s) => s.temperatureC,
      (s) => origin(s, 'temperature'),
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
      {Boolean(window.ventedW) && (
        <p class="hint">
          The vents throw away {format.text('power', window.ventedW)}. That is metered, and so no part of the loss.
        </p>
      )}
      {unmetered.length > 0 && (
        <p class="hint">
          Users without a meter ({unmetered.map(({ id }) => id).join(', ')}) take about{' '}
          {format.text('power', window.account?.unmeteredW)}. That is in the difference above, and no part of the loss.
        </p>
      )}
    </Card>
  );
}
