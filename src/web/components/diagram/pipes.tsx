/** One line as a tree of pipes, with what enters and leaves it. */
import type { VNode } from 'preact';
import type { ListedAlarm, SiteReply, StreamReply } from '../../../http/types.js';
import { useFormat } from '../../common/hooks.js';
import { href } from '../../common/router.js';
import { toneOf } from '../alarm-list.js';
import { type Box, boxStyle, type Placed, place, type Size, sizeStyle, textWidth, type Wire } from './layout.js';
import { faultOf, gravest } from './marks.js';

export type Shape = Pick<SiteReply['lines'][number], 'sections' | 'unmetered'>;

const ROW = 2.4;
const WIDTH = { least: 5.2, most: 11, arrow: 1.1 };

function nameOf({ id, role, link, kind }: StreamReply): string {
  if (kind === 'vent') return `${id} (vent)`;
  if (kind === 'spray') return 'spray';
  return link ? `${id} ${role === 'consumers' ? 'to' : 'from'} ${link.line}` : id;
}

/** What a drawing depends on, so that it is laid out again only when that changes. */
export function shapeKey({ sections, unmetered }: Shape, streams: readonly StreamReply[]): string {
  return JSON.stringify([sections, unmetered, streams.map((each) => [nameOf(each), each.role, each.position])]);
}

const feedsHead = ({ role, position }: StreamReply): boolean => role !== 'consumers' && position === 0;

export function placePipes({ sections, unmetered }: Shape, streams: readonly StreamReply[]): Placed {
  const names = [...sections.map(({ id }) => id), ...unmetered.map(({ id }) => id), ...streams.map(nameOf)];
  const width = Math.min(Math.max(WIDTH.least, ...names.map(textWidth)), WIDTH.most) + WIDTH.arrow;
  const sizes = new Map<string, Size>();
  const wires: Wire[] = [];
  const join = (from: string, to: string): void => {
    for (const name of [from, to]) sizes.set(name, { width: name === 'node 0' ? 0 : width, height: ROW });
    wires.push({ from, to });
  };
  for (const [index, stream] of streams.entries()) if (feedsHead(stream)) join(`stream ${index}`, 'node 0');
  // Pipes come before users, so that the trunk runs straight along the top.
  for (const [index, { position }] of sections.entries()) join(`node ${position}`, `node ${index + 1}`);
  for (const [index, stream] of streams.entries())
    if (!feedsHead(stream)) join(`node ${stream.position}`, `stream ${index}`);
  for (const [index, { position }] of unmetered.entries())
    join(`node ${position ?? Math.ceil(sections.length / 2)}`, `unmetered ${index}`);
  return place(sizes, wires, { sideways: true, along: 1.2, across: 0.15, align: 'UL', tree: true });
}

interface PipesProps {
  placed: Placed;
  shape: Shape;
  streams: readonly StreamReply[];
  alarms: readonly ListedAlarm[];
}

interface PartProps {
  box: Box | undefined;
  kind: string;
  name: string;
  note?: string;
  alarm?: ListedAlarm;
}

function Part({ box, kind, name, note, alarm }: PartProps): VNode | null {
  if (!box) return null;
  const text = (
    <>
      <span class="name">{name}</span> <span class="flow">{note}</span>
    </>
  );
  return alarm ? (
    <a
      class={`piece ${kind} marked ${toneOf(alarm)}`}
      style={boxStyle(box)}
      href={href('alarms', alarm.id)}
      title={alarm.message}
    >
      {text}
    </a>
  ) : (
    <div class={`piece ${kind}`} style={boxStyle(box)} title={name}>
      {text}
    </div>
  );
}

export function Pipes({ placed, shape, streams, alarms }: PipesProps): VNode {
  const format = useFormat();
  const stream = (each: StreamReply, index: number): VNode => {
    const { flowKgPerS, powerW, role, reversed, tags } = each;
    const tagsRead = Object.values(tags).filter((tag) => tag !== null);
    const alarm = gravest(alarms, (found) => tagsRead.includes(faultOf(found).tag ?? ''));
    const size = (value: number | null): number | null => (reversed && value !== null ? -value : value);
    const flow =
      tags.heat !== null || flowKgPerS === null ? format.text('power', size(powerW)) : format.flow(size(flowKgPerS));
    const backwards = (role !== 'consumers' && !feedsHead(each)) !== reversed;
    return (
      <Part
        key={`stream ${index}`}
        box={placed.boxes.get(`stream ${index}`)}
        kind={`stream ${feedsHead(each) ? 'feed' : ''} ${backwards ? 'backwards' : ''}`}
        name={nameOf(each)}
        note={reversed ? `${flow} back` : flow}
        alarm={alarm}
      />
    );
  };
  return (
    <div class="drawing" style={sizeStyle(placed)}>
      <svg viewBox={`0 0 ${placed.width} ${placed.height}`} aria-hidden="true">
        <path class="wire" d={placed.wires.map(({ path }) => path).join('')} />
      </svg>
      {shape.sections.map(({ id, standby }, index) => (
        <Part
          key={id}
          box={placed.boxes.get(`node ${index + 1}`)}
          kind={standby ? 'pipe standby' : 'pipe'}
          name={id}
          note={standby ? 'standby' : undefined}
          alarm={gravest(alarms, (found) => faultOf(found).section === id)}
        />
      ))}
      {streams.map(stream)}
      {shape.unmetered.map(({ id }, index) => (
        <Part
          key={`unmetered ${id}`}
          box={placed.boxes.get(`unmetered ${index}`)}
          kind="stream"
          name={id}
          note="no meter"
        />
      ))}
    </div>
  );
}
