/** A line is a tree of nodes. Node 0 is its head, and node i + 1 is the end of section i. */

type Sections = readonly { id?: unknown; after?: unknown; standby?: unknown }[];

/** The node that `after` names, or −1. */
export function nodeAfter(sections: Sections, after: unknown): number {
  const index = sections.findIndex(({ id }) => id === after);
  return index >= 0 || after === 'head' ? index + 1 : -1;
}

/** The node at which each section starts. */
export function parentsOf(sections: Sections): number[] {
  return sections.map(({ after }, index) => (after === undefined ? index : nodeAfter(sections, after)));
}

/** The nodes at which the pipe that carries steam ends. */
export function endsOf(sections: Sections): number[] {
  const inner = new Set(parentsOf(sections).filter((_, index) => sections[index]?.standby === undefined));
  return sections.flatMap(({ standby }, index) => (standby === undefined && !inner.has(index + 1) ? index + 1 : []));
}

/** The sections' indexes, each after the one that feeds it. */
export function walkingOrder(parents: readonly number[]): number[] {
  const children: number[][] = Array.from({ length: parents.length + 1 }, () => []);
  for (const [index, node] of parents.entries()) children[node]?.unshift(index);
  const order: number[] = [];
  for (const waiting = children[0] ?? []; waiting.length > 0; ) {
    const index = waiting.pop() as number;
    order.push(index);
    waiting.push(...(children[index + 1] ?? []));
  }
  return order;
}
