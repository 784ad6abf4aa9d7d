/** The site: each line a box, the highest pressure first, and the links between them. */
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { ListedAlarm, NetworkReply, OverviewLine, OverviewReply, StreamReply } from '../../../http/types.js';
import { useApi, useFormat, useSite } from '../../common/hooks.js';
import { LIVE_MS } from '../../common/live.js';
import { href } from '../../common/router.js';
import { toneOf } from '../../components/alarm-list.js';
import { usePalette } from '../../components/chart-theme.js';
import { type Box, boxStyle, type Placed, sizeStyle } from '../../components/diagram/layout.js';
import { faultOf, gravest } from '../../components/diagram/marks.js';
import { Pipes, shapeKey } from '../../components/diagram/pipes.js';
import { Badge, Loaded } from '../../components/layout.js';
import { LINE_STATES, shortDiagnosis } from '../../components/words.js';
import { type Drawn, placeSite, pressureOf } from './site-layout.js';

interface LineBoxProps {
  box: Box;
  line: Drawn;
  now: OverviewLine;
  pipes: Placed | undefined;
  alarms: readonly ListedAlarm[];
}

function LineBox({ box, line, now, pipes, alarms }: LineBoxProps): VNode {
  const format = useFormat();
  const [state, tone] = LINE_STATES[now.diagnosedState];
  const alarm = gravest(alarms, (each) => each.line === line.id);
  const tags = line.streams.flatMap((stream) => Object.values(stream.tags));
  const isDrawn = (each: ListedAlarm): boolean => {
    const { section, tag } = faultOf(each);
    return pipes !== undefined && (section !== null || (tag !== null && tags.includes(tag)));
  };
  // An alarm that is marked on its own section or meter leaves the rest of the line grey.
  const unplaced = gravest(alarms, (each) => each.line === line.id && !isDrawn(each));
  const outline = unplaced ? toneOf(unplaced) : alarm ? 'plain' : tone;
  const pressurePa = pressureOf(line);
  return (
    <div
      class={`header-box ${outline} ${pipes ? '' : 'small'} ${now.stale ? 'out-of-date' : ''}`}
      style={boxStyle(box)}
    >
      <div class="title">
        <a href={href('lines', line.id)} title={line.id}>
          {line.id}
        </a>
        <span class="muted">{pressurePa !== null && format.text('pressure', pressurePa, 1)}</span>
        <span class="loss flow">Loss {format.known('power', now.reconciledW, now.reconciledUncertaintyW).text}</span>
        {alarm ? (
          <a class="state" href={href('alarms', alarm.id)} title={alarm.message}>
            <Badge tone={toneOf(alarm)}>{shortDiagnosis(alarm)}</Badge>
          </a>
        ) : (
          now.diagnosedState !== 'normal' && (
            <span class="state">
              <Badge tone={tone}>{state}</Badge>
            </span>
          )
        )}
      </div>
      {pipes && <Pipes placed={pipes} shape={line.shape} streams={line.streams} alarms={alarms} />}
    </div>
  );
}

function Diagram({
  network,
  overview,
  roomRem,
}: {
  network: NetworkReply;
  overview: OverviewReply;
  roomRem: number;
}): VNode {
  const format = useFormat();
  const shapes = new Map(useSite().lines.map((line) => [line.id, line]));
  const states = new Map(overview.lines.map((line) => [line.id, line]));
  const lines = network.lines.flatMap(({ id, streams }): Drawn[] => {
    const shape = shapes.get(id);
    return shape && states.has(id) ? [{ id, shape, streams }] : [];
  });
  const byId = new Map(lines.map((line) => [line.id, line]));
  // Pressures move all the time, and the picture must not: they order it once, when they are first known.
  const gauged = useRef(new Set<string>()).current;
  for (const line of lines) if (pressureOf(line) !== null) gauged.add(line.id);
  const key = lines.map(({ id, shape, streams }) => id + shapeKey(shape, streams)).join();
  const { groups, fontRem } = useMemo(() => placeSite(lines, roomRem), [key, gauged.size, roomRem]);
  return (
    <div class="diagram scroll" style={{ fontSize: `${fontRem}rem` }}>
      {groups.map(({ placed, links, pipes }) => (
        <div key={[...placed.boxes.keys()][0]} class="drawing" style={sizeStyle(placed)}>
          <svg viewBox={`0 0 ${placed.width} ${placed.height}`} aria-hidden="true">
            <marker
              id="arrow"
              viewBox="0 0 2 2"
              refX="2"
              refY="1"
              markerWidth="4"
              markerHeight="4"
              orient="auto-start-reverse"
            >
              <path d="M0 0L2 1L0 2z" />
            </marker>
            {links.map(({ from, index, upward }, at) => {
              const end = byId.get(from)?.streams[index]?.reversed !== upward ? 'marker-start' : 'marker-end';
              return (
                <path key={`${from} ${index}`} class="wire" d={placed.wires[at]?.path} {...{ [end]: 'url(#arrow)' }} />
              );
            })}
          </svg>
          {links.map(({ from, index }, at) => {
            const { id, flowKgPerS } = (byId.get(from) as Drawn).streams[index] as StreamReply;
            return (
              <div
                key={`${from} ${index}`}
                class={states.get(from)?.stale ? 'link out-of-date' : 'link'}
                style={boxStyle(placed.wires[at]?.label as Box)}
              >
                <span>{id}</span> <span class="flow">{format.flow(flowKgPerS && Math.abs(flowKgPerS))}</span>
              </div>
            );
          })}
          {[...placed.boxes].map(([id, box]) => (
            <LineBox
              key={id}
              box={box}
              line={byId.get(id) as Drawn}
              now={states.get(id) as OverviewLine}
              pipes={pipes.get(id)}
              alarms={overview.alarms}
            />
          ))}
        </div>
      ))}
    </div>
  );
}

export function SiteDiagram({ overview }: { overview: OverviewReply }): VNode {
  const network = useApi<NetworkReply>('/network', { everyMs: LIVE_MS });
  const frame = useRef<HTMLDivElement>(null);
  const [roomPx, setRoomPx] = useState(0);
  const roomRem = Math.floor(roomPx / usePalette().rem);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(() => setRoomPx(frame.current?.clientWidth ?? 0));
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);
  return (
    <section class="card" aria-label="Diagram of the site">
      <div ref={frame}>
        <Loaded from={network}>
          {(data) => roomRem > 0 && <Diagram network={data} overview={overview} roomRem={roomRem} />}
        </Loaded>
      </div>
    </section>
  );
}
