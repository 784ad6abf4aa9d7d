/** Checks what spans several entries of a plant file: ids, the tree of each line, its links, and old names. */

import { suggest } from '../../base/suggest.js';
import { endsOf, nodeAfter, parentsOf } from '../catalogue/tree.js';
import type { Outline } from '../yaml/outline.js';
import { itemsOf, keysOf, repeatedIds } from '../yaml/outline.js';
import type { Finding, Path } from '../yaml/yaml-file.js';
import { STREAM_LISTS } from './line.js';

type Item = Record<string, unknown>;

interface Placed {
  item: Item;
  path: Path;
}

function placed(owner: Item, list: string, path: Path = []): Placed[] {
  return itemsOf(owner[list]).map((item, index) => ({ item, path: [...path, list, index] }));
}

const at = ({ path }: Placed, key: string | undefined, message: string): Finding => ({
  path: key ? [...path, key] : path,
  message,
});

const isReversible = ({ item }: Placed): boolean => String(item.reversible) === 'true';

function placeFindings(line: Item, entry: Placed, key: string): Finding[] {
  const written = entry.item[key];
  const sections = itemsOf(line.sections);
  if (typeof written !== 'string' || nodeAfter(sections, written) >= 0) return [];
  const advice =
    suggest(
      written,
      sections.map(({ id }) => String(id)),
    ) || 'Add the section, or remove this key.';
  const whose = entry.path[0] === 'links' ? `Line ${line.id}` : 'This line';
  return [at(entry, key, `${whose} has no section "${written}". ${advice}`)];
}

function treeFindings({ item: line, path }: Placed): Finding[] {
  const sections = placed(line, 'sections', path);
  const parents = parentsOf(itemsOf(line.sections));
  return sections.flatMap((section, index) => {
    const chain = [index];
    for (let node = parents[index] ?? 0; node > 0 && chain.length <= sections.length; node = parents[node - 1] ?? 0) {
      chain.push(node - 1);
      if (node - 1 === index) break;
    }
    const feeder = sections[(parents[index] ?? 0) - 1]?.item;
    if (['hot', 'cold'].includes(String(feeder?.standby)) && !('standby' in section.item))
      return at(
        section,
        'after' in section.item ? 'after' : undefined,
        `This section follows ${feeder?.id}, which is on standby and carries no flow. Name the section that feeds it with "after", or put it on standby too.`,
      );
    if (chain.length === 1 || chain.at(-1) !== index || !('after' in section.item))
      return placeFindings(line, section, 'after');
    const loop = chain.map((each) => sections[each]?.item.id).join(' after ');
    return at(
      section,
      'after',
      `These sections form a loop: ${loop}. Start one at the head with "after: head". A ring main is two branches, or two lines and a reversible link.`,
    );
  });
}

function streamFindings(
  { item: line, path }: Placed,
  linksOut: readonly Placed[],
  linksIn: readonly Placed[],
): Finding[] {
  const sections = itemsOf(line.sections);
  const ends = endsOf(sections).map((node) => sections[node - 1]?.id);
  const lists = [...STREAM_LISTS, 'unmetered'].map((list) => placed(line, list, path));
  const streams = lists.slice(0, -1).flat();
  const findings = lists.flatMap((list) => [
    ...repeatedIds('stream in this list', list),
    ...list.flatMap((each) => placeFindings(line, each, 'after')),
  ]);
  for (const stream of streams) {
    const { item } = stream;
    const leaves = stream.path.at(-2) === 'consumers';
    if (leaves && ends.length > 1 && !('after' in item))
      findings.push(
        at(
          stream,
          undefined,
          `This line has branches, so say where the stream leaves. Add "after" with a section; the ends are ${ends.join(', ')}.`,
        ),
      );
    if (line.fluid === 'water' && 'pressure' in item && !('temperature' in item))
      findings.push(
        at(stream, undefined, 'Water has no enthalpy without its "temperature". Add a tag, a constant or "line".'),
      );
    if (!leaves && 'kind' in item) findings.push(at(stream, 'kind', 'A vent takes steam out. Move it to "consumers".'));
  }
  const flowing = [...streams, ...linksOut].filter(({ item }) => 'flow' in item);
  const rests = flowing.filter(({ item }) => item.flow === 'rest');
  if (rests[1])
    findings.push(
      at(rests[1], 'flow', 'Only one stream of a line can be the rest. Give this one a meter, or join the two.'),
    );
  if (rests[0] && streams.some(({ item }) => 'heat' in item))
    findings.push(
      at(
        rests[0],
        'flow',
        'The rest needs the flow of every other stream, and a heat meter gives none. Give this one a meter.',
      ),
    );
  const unfed = linksIn.length === 0 && !linksOut.some(isReversible);
  const states = (item: Item): boolean => item.temperature !== 'line' && ('pressure' in item || 'temperature' in item);
  if (flowing[0] && unfed && !flowing.some(({ item }) => 'pressure' in item))
    findings.push(
      at(
        flowing[0],
        undefined,
        'A flow needs a "pressure" for the enthalpy, and this line has none. Add a tag, or a constant such as "10 barg".',
      ),
    );
  else if (flowing[0] && unfed && !flowing.some(({ item }) => states(item)))
    findings.push(
      at(flowing[0], undefined, 'No stream of this line has a temperature of its own. Add a tag or a constant here.'),
    );
  return findings;
}

function linkFindings(link: Placed, lines: readonly Placed[]): Finding[] {
  const { item } = link;
  const [from, to] = [item.from, item.to].map((id) => lines.find((line) => line.item.id === id)?.item);
  const findings = (
    [
      ['from', 'after', from],
      ['to', 'enters', to],
    ] as const
  ).flatMap(([key, place, line]) => {
    if (line) return placeFindings(line, link, place);
    const ids = lines.map((each) => String(each.item.id));
    return typeof item[key] === 'string'
      ? at(
          link,
          key,
          `There is no line "${item[key]}". ${suggest(item[key], ids)} Steam that leaves the site is a consumer.`,
        )
      : [];
  });
  if (from && from === to)
    findings.push(at(link, 'to', 'A link joins two lines. Within one line, describe the pipe as sections.'));
  if (from && to && (from.fluid ?? 'steam') !== (to.fluid ?? 'steam'))
    findings.push(
      at(
        link,
        'to',
        'One of these lines carries steam and the other water. Describe a heat exchanger as a consumer of one and a source of the other.',
      ),
    );
  if ('spray' in item && !('flow' in keysOf(item.spray)) && !('outlet' in item))
    findings.push(at(link, 'spray', 'How much water is sprayed? Add its "flow", or the link\'s "outlet".'));
  return findings;
}

function formerFindings(kind: string, entries: readonly Placed[], names: readonly unknown[]): Finding[] {
  const taken = new Set(names);
  return entries.flatMap((entry) =>
    [entry.item.formerly ?? []].flat().flatMap((old) => {
      if (taken.has(old))
        return at(
          entry,
          'formerly',
          `"${old}" is the name, or the old name, of a ${kind} in this file. An old name can belong to only one.`,
        );
      taken.add(old);
      return [];
    }),
  );
}

export function networkFindings({ raw }: Outline): Finding[] {
  const lines = placed(raw, 'lines');
  const links = placed(raw, 'links');
  const sections = lines.flatMap(({ item, path }) => placed(item, 'sections', path));
  const tags = Object.entries(keysOf(raw.tags)).map(([name, tag]) => ({ item: keysOf(tag), path: ['tags', name] }));
  const findings = [
    ...repeatedIds('line', lines),
    ...repeatedIds('section', sections),
    ...repeatedIds('link', links),
    ...formerFindings(
      'line',
      lines,
      lines.map(({ item }) => item.id),
    ),
    ...formerFindings(
      'section',
      sections,
      sections.map(({ item }) => item.id),
    ),
    ...formerFindings('tag', tags, Object.keys(keysOf(raw.tags))),
    ...links.flatMap((link) => linkFindings(link, lines)),
  ];
  for (const line of lines) {
    const { id, sources, boilers, consumers, unmetered } = line.item;
    const [out, into] = [links.filter(({ item }) => item.from === id), links.filter(({ item }) => item.to === id)];
    const tied = [...out, ...into].some(isReversible);
    const fed = tied || itemsOf(sources).length + itemsOf(boilers).length + into.length > 0;
    const drawn = tied || itemsOf(consumers).length + out.length > 0;
    if (id === 'site') findings.push(at(line, 'id', '"site" names the fit of all lines. Choose another id.'));
    if (fed !== drawn)
      findings.push(at(line, undefined, `A balance needs both sides. Add "${fed ? 'consumers' : 'sources'}".`));
    else if (!fed && itemsOf(line.item.sections).length === 0)
      findings.push(
        at(line, undefined, 'This line has nothing to calculate. Add "sources" and "consumers", or "sections".'),
      );
    else if (!fed && itemsOf(unmetered).length > 0)
      findings.push(
        at(
          line,
          'unmetered',
          'Unmetered steam is part of a balance. Add "sources" and "consumers", or remove this key.',
        ),
      );
    findings.push(...treeFindings(line), ...streamFindings(line, out, into));
  }
  return findings;
}
