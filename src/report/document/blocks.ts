/** The report as a reader sees it, apart from any format. HTML and PDF lay out the same blocks, so they can't disagree. */

export interface Tile {
  label: string;
  value: string;
  unit: string;
  notes: string[];
}

export interface Column {
  title: string;
  unit?: string;
  /** Text is set to the left and may wrap; the rest is figures. */
  text?: boolean;
}

export interface Row {
  cells: string[];
  total?: boolean;
  /** Runs under the row, across the table. */
  note?: string;
}

export interface Fact {
  label: string;
  value: string;
  /** A part of the fact above it, or a sum. */
  role?: 'part' | 'total';
}

export interface FactGroup {
  title: string;
  facts: Fact[];
}

export interface Chart {
  kind: 'chart';
  /** It holds no text of the user's. */
  svg: string;
  width: number;
  height: number;
  description: string;
}

export interface Table {
  kind: 'table';
  columns: Column[];
  rows: Row[];
}

export interface Paragraph {
  kind: 'paragraph';
  text: string;
  /** Set in bold before the text. */
  lead?: string;
  tone?: 'note' | 'warning';
}

export type Block =
  | Paragraph
  | Table
  | Chart
  | { kind: 'tiles'; tiles: Tile[] }
  | { kind: 'facts'; groups: FactGroup[] }
  | { kind: 'steps'; steps: { title: string; detail: string }[] };

export interface Chapter {
  title?: string;
  blocks: Block[];
  /** On paper it is not split if it fits a page. */
  together?: boolean;
  newPage?: boolean;
  /** It opens the appendix, which always starts a page. */
  appendix?: boolean;
}

export interface ReportDocument {
  title: string;
  site: string;
  /** The period, the revision and when it was made. */
  details: string[];
  simulated: boolean;
  chapters: Chapter[];
}

export const COLOURS = {
  ink: '#1b2733',
  muted: '#5a6877',
  rule: '#d5dce3',
  panel: '#f2f5f8',
  accent: '#1f5c8b',
  wall: '#5b97c4',
  leak: '#e0a030',
  vented: '#9aa7b3',
  model: '#c2510c',
  air: '#2b7a57',
  wind: '#7a6aa8',
  warning: '#7a4a00',
  warningPanel: '#fdf3dc',
} as const;

export const paragraph = (text: string, lead?: string): Paragraph => ({ kind: 'paragraph', text, lead });
export const note = (text: string): Paragraph => ({ kind: 'paragraph', text, tone: 'note' });
export const warning = (text: string): Paragraph => ({ kind: 'paragraph', text, tone: 'warning' });

/** A table from its columns, each of which knows how to write its cell. */
export function tableOf<Item>(
  items: readonly Item[],
  columns: readonly (Column & { cell: (item: Item) => string })[],
  more: (item: Item) => Omit<Row, 'cells'> = () => ({}),
): Table {
  return {
    kind: 'table',
    columns: columns.map(({ title, unit, text }) => ({ title, unit, text })),
    rows: items.map((item) => ({ cells: columns.map(({ cell }) => cell(item)), ...more(item) })),
  };
}
