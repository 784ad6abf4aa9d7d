/** Places boxes and the pipes between them. All lengths are in em. */
import { Graph, layout } from '@dagrejs/dagre';

export interface Size {
  width: number;
  height: number;
}

export interface Box extends Size {
  left: number;
  top: number;
}

export interface Wire {
  from: string;
  to: string;
  label?: Size;
}

export interface Placed extends Size {
  boxes: Map<string, Box>;
  /** In the order given: an SVG path of straight runs, and the place of the label. */
  wires: { path: string; label: Box }[];
}

export interface Placing {
  /** From left to right, and not from the top down. */
  sideways: boolean;
  /** Between boxes in the direction of flow, and across it. */
  along: number;
  across: number;
  align?: 'UL' | 'UR' | 'DL' | 'DR';
  /** A tree keeps the order in which its boxes are given, and its pipes meet each box in the middle. */
  tree?: boolean;
}

type Point = { x: number; y: number };

/** The layout always runs downwards; one that goes sideways is its mirror image. */
export function place(sizes: ReadonlyMap<string, Size>, wires: readonly Wire[], placing: Placing): Placed {
  const { sideways, along, across, align, tree } = placing;
  const turned = ({ width, height }: Size): Size => (sideways ? { width: height, height: width } : { width, height });
  const boxAt = ({ x, y }: Point, size: Size): Box => ({
    ...size,
    left: (sideways ? y : x) - size.width / 2,
    top: (sideways ? x : y) - size.height / 2,
  });
  // The library keeps nodes in plain objects, where a name from the plant file could be any key.
  const keys = new Map([...sizes.keys()].map((name, index) => [name, `n${index}`]));
  const keyOf = (name: string): string => keys.get(name) as string;
  const graph = new Graph({ multigraph: true }).setGraph({ ranksep: along, nodesep: across, edgesep: across, align });
  for (const [name, size] of sizes) graph.setNode(keyOf(name), turned(size));
  for (const [index, { from, to, label }] of wires.entries())
    graph.setEdge(keyOf(from), keyOf(to), label ? { ...turned(label), labelpos: 'c' } : {}, `e${index}`);
  layout(graph, { disableOptimalOrderHeuristic: tree });

  const port = (name: string, towards: Point): Point => {
    const { x, y, width, height } = graph.node(keyOf(name));
    const reach = tree ? 0 : Math.max(width / 2 - 1, 0);
    return { x: Math.min(Math.max(towards.x, x - reach), x + reach), y: y + (Math.sign(towards.y - y) * height) / 2 };
  };
  const [down, over] = sideways ? 'HV' : 'VH';
  return {
    ...turned(graph.graph() as Size),
    boxes: new Map([...sizes].map(([name, size]) => [name, boxAt(graph.node(keyOf(name)), size)])),
    wires: wires.map(({ from, to, label = { width: 0, height: 0 } }, index) => {
      const edge = graph.edge(keyOf(from), keyOf(to), `e${index}`);
      const inner: Point[] = edge.points.slice(1, -1);
      const [start, end] = [port(from, inner[0] as Point), port(to, inner.at(-1) as Point)];
      const gap = (Math.sign(end.y - start.y) * along) / 3;
      const runs = tree
        ? `${down}${(start.y + end.y) / 2}`
        : `${down}${start.y + gap}${inner.map(({ x, y }) => `${over}${x}${down}${y}`).join('')}${down}${end.y - gap}`;
      const origin = sideways ? `M${start.y} ${start.x}` : `M${start.x} ${start.y}`;
      return { path: `${origin}${runs}${over}${end.x}${down}${end.y}`, label: boxAt(edge, label) };
    }),
  };
}

let pen: CanvasRenderingContext2D | null | undefined;

export function textWidth(text: string): number {
  pen ??= document.createElement('canvas').getContext('2d');
  if (!pen) return 0.6 * text.length;
  pen.font = `600 100px ${getComputedStyle(document.documentElement).fontFamily}`;
  return pen.measureText(text).width / 100;
}

export function sizeStyle({ width, height }: Size): Record<string, string> {
  return { width: `${width}em`, height: `${height}em` };
}

export function boxStyle(box: Box): Record<string, string> {
  return { ...sizeStyle(box), left: `${box.left}em`, top: `${box.top}em` };
}
