import type { VNode } from 'preact';

export interface LegendEntry {
  name: string;
  /** One of the style sheet's colours. */
  colour: string;
  mark: 'solid' | 'dashed' | 'dotted' | 'band' | 'dot' | 'cross';
}

/** Outside the chart, where it can wrap on a phone. */
export function Legend({ entries }: { entries: readonly LegendEntry[] }): VNode {
  return (
    <ul class="legend">
      {entries.map(({ name, colour, mark }) => (
        <li key={name}>
          <span class={`mark ${mark}`} style={{ color: `var(--${colour})` }} />
          {name}
        </li>
      ))}
    </ul>
  );
}
