/** A line as text: its tree of sections, what joins and leaves where, and what its instruments can tell. */

import { nodeAfter } from '../plant/catalogue/tree.js';
import type { Line, Section, Stream } from '../plant/plant.js';
import { tagsOf } from '../plant/schema/signal.js';
import { streamSignals } from '../plant/streams.js';
import type { Sight } from './check-sight.js';

const SIGNALS = ['flow', 'pressure', 'temperature', 'heat'];

function streamText(line: Line, stream: Stream): string {
  const { id, role, link, rest, kind, takesLineTemperature, temperature, heat } = stream;
  const arrow = link?.reversible ? 'both' : role === 'consumers' ? 'out' : 'in';
  const other = link && link.end !== 'spray' ? ` ${role === 'consumers' ? 'to' : 'from'} ${link.line}` : '';
  const facts = [
    ...(rest ? ['the rest'] : []),
    ...streamSignals(stream).flatMap((signal, at) =>
      !signal ? [] : 'tag' in signal ? signal.tag : `constant ${SIGNALS[at]}`,
    ),
    ...(takesLineTemperature ? [`at the temperature of ${link?.end === 'to' ? link.line : 'the line'}`] : []),
    ...(line.fluid === 'steam' && !takesLineTemperature && !temperature && !heat ? ['saturated'] : []),
    ...(link?.end === 'to' && link.outlet && !link.sprayed ? ['through a turbine'] : []),
  ];
  return `${arrow.padEnd(4)} ${id}${other}${kind ? ` (${kind})` : ''}: ${facts.join(', ')}`;
}

function sectionText({ id, lengthM, standby, surfaceTemperature }: Section): string {
  const kept = typeof standby === 'object' ? `standby by ${standby.tag}` : standby && `${standby} standby`;
  const sensors = tagsOf(surfaceTemperature).map((name) => `jacket ${name}`);
  return [`${id}: ${Number(lengthM.toPrecision(5))} m`, ...(kept ? [kept] : []), ...sensors].join(', ');
}

/** What is at a node and beyond it. */
function rowsFrom(line: Line, start: number): string[] {
  const rows: string[] = [];
  for (let node = start; ; ) {
    for (const stream of line.streams) if (stream.position === node) rows.push(`  ${streamText(line, stream)}`);
    for (const { id, after } of line.unmetered)
      if (after !== undefined && nodeAfter(line.sections, after) === node) rows.push(`  out  ${id}: unmetered`);
    const next = line.parents.flatMap((parent, index) => (parent === node ? index : []));
    if (next.length === 1) {
      node = (next[0] as number) + 1;
      rows.push(sectionText(line.sections[node - 1] as Section));
      continue;
    }
    for (const index of next) {
      const [corner, side] = index === next.at(-1) ? ['└─ ', '   '] : ['├─ ', '│  '];
      rows.push(corner + sectionText(line.sections[index] as Section));
      rows.push(...rowsFrom(line, index + 1).map((row) => side + row));
    }
    return rows;
  }
}

export function lineText(line: Line, { known, unknown, next }: Sight): string {
  const anywhere = line.unmetered.filter(({ after }) => after === undefined);
  const rows = [
    ...rowsFrom(line, 0),
    ...anywhere.map(({ id }) => `  out  ${id}: unmetered, along the line`),
    ...(known.length > 0 ? [`Can tell: ${known.join('; ')}.`] : []),
    ...unknown.map((each) => `Can't tell: ${each}.`),
    ...(next ? [`Would help most: ${next}.`] : []),
  ];
  return [`Line ${line.id} (${line.fluid})`, ...rows.map((row) => `  ${row}`)].join('\n');
}
