import type { ELK, ElkNode, ElkPoint } from 'elkjs';
import type { Block, Graph, Link } from '../data';

export interface Box {
  path: string;
  lines: string[];
  /** Whether other blocks lie inside. */
  frame: boolean;
  x: number;
  y: number;
  width: number;
  height: number;
}

/** All links between one node and one hyperedge. Its points lead from the node if the first link supplies. */
export interface Route {
  links: Link[];
  points: ElkPoint[];
}

export interface Layout {
  style: Style;
  width: number;
  height: number;
  /** Parents come before their children. */
  boxes: Box[];
  routes: Route[];
}

export const lineHeight = 16;
/** Above this many blocks, only the quick methods are used. */
const largeGraph = 150;
/** Takes a moment to start, which the results should not wait for. */
let elk: Promise<ELK> | undefined;

/** Changes exactly when the graph must be laid out again; sizes, errors and results have their room reserved. */
export function structureOf({ blocks, links }: Graph): string {
  return JSON.stringify([blocks.map(({ path, kind }) => [path, kind]), links]);
}

interface Style {
  direction: 'RIGHT' | 'DOWN';
  /** Breaks a long chain into rows, like text. */
  wrapped: boolean;
  /** How much its size counts: one straight flow is easier to follow than rows. */
  merit: number;
}

const across: Style = { direction: 'RIGHT', wrapped: false, merit: 1 };
const otherStyles: Style[] = [
  { direction: 'DOWN', wrapped: false, merit: 0.95 },
  { direction: 'RIGHT', wrapped: true, merit: 0.75 },
];

/**
 * Tries styles until one is easy to read in this space, and otherwise takes the one that can be drawn largest.
 * After a small edit it keeps the style of the layout before, which is quicker and spares the reader a jump.
 */
export async function layOut(graph: Graph, width: number, height: number, before?: Layout): Promise<Layout> {
  // ELK cannot wrap edges that cross the border of a node.
  const isPossible = ({ wrapped }: Style) => !wrapped || graph.blocks.every(({ parent }) => !parent);
  const isSimilar = before && Math.abs(before.boxes.length - graph.blocks.length) < 0.2 * graph.blocks.length;
  if (isSimilar && isPossible(before.style)) return layOutIn(graph, before.style, width / height);

  const score = (layout: Layout) => layout.style.merit * Math.min(width / layout.width, height / layout.height);
  let best = await layOutIn(graph, across, width / height);
  for (const style of otherStyles.filter(isPossible)) {
    if (score(best) > 0.85 || graph.blocks.length > largeGraph) break;
    const layout = await layOutIn(graph, style, width / height);
    if (score(layout) > score(best)) best = layout;
  }
  return best;
}

async function layOutIn(graph: Graph, style: Style, aspect: number): Promise<Layout> {
  const { direction, wrapped } = style;
  const spacing = {
    'elk.spacing.nodeNode': '16',
    'elk.spacing.edgeNode': '14',
    'elk.layered.spacing.nodeNodeBetweenLayers': '26',
    'elk.layered.spacing.edgeNodeBetweenLayers': '16',
  };
  const parents = new Set(graph.blocks.map(({ parent }) => parent));
  const top: ElkNode[] = [];
  const nodes = new Map<string, ElkNode>();
  const titles = new Map<string, string[]>();
  for (const block of graph.blocks) {
    const frame = parents.has(block.path);
    const lines = frame ? [block.name] : wrap(block.name, direction === 'RIGHT' ? 12 : 18);
    const size = sizeOf(block, lines);
    const frameOptions = {
      ...spacing,
      'elk.padding': '[top=48,left=14,bottom=14,right=14]',
      'elk.nodeSize.constraints': 'MINIMUM_SIZE',
      'elk.nodeSize.minimum': direction === 'RIGHT' ? `(${size.width},0)` : `(0,${size.width})`,
    };
    // Edges share a hyperedge's two ports, which draws it as the bus that it is.
    const ports = block.kind === 'node' ? [] : [{ id: `${block.path} in` }, { id: `${block.path} out` }];
    const node = frame
      ? { id: block.path, children: [], layoutOptions: frameOptions }
      : { id: block.path, ports, ...size };
    (nodes.get(block.parent ?? '')?.children ?? top).push(node);
    nodes.set(block.path, node);
    titles.set(block.path, lines);
  }

  const groups = new Map<string, [Link, ...Link[]]>();
  for (const link of graph.links.filter(({ node, hyperedge }) => nodes.has(node) && nodes.has(hyperedge))) {
    const id = `${link.node} ${link.hyperedge}`;
    groups.set(id, [...(groups.get(id) ?? []), link] as [Link, ...Link[]]);
  }
  const edges = [...groups].map(([id, [{ node, hyperedge, supplies }]]) => ({
    id,
    sources: [supplies ? node : `${hyperedge} out`],
    targets: [supplies ? `${hyperedge} in` : node],
  }));

  elk ??= import('elkjs/lib/elk.bundled.js').then((module) => new module.default());
  const engine = await elk;
  const root: ElkNode = await engine.layout({
    id: '#root',
    children: top,
    edges,
    layoutOptions: {
      ...spacing,
      'elk.algorithm': 'layered',
      'elk.direction': direction,
      'elk.hierarchyHandling': graph.blocks.some(({ parent }) => parent) ? 'INCLUDE_CHILDREN' : 'SEPARATE_CHILDREN',
      'elk.layered.nodePlacement.strategy': graph.blocks.length > largeGraph ? 'BRANDES_KOEPF' : 'NETWORK_SIMPLEX',
      'elk.aspectRatio': String(aspect),
      'elk.layered.wrapping.strategy': wrapped ? 'MULTI_EDGE' : 'OFF',
      'elk.json.shapeCoords': 'ROOT',
      'elk.json.edgeCoords': 'ROOT',
    },
  });

  const boxesOf = ({ id, x = 0, y = 0, width = 0, height = 0, children = [] }: ElkNode): Box[] => [
    { path: id, lines: titles.get(id) ?? [], frame: children.length > 0, x, y, width, height },
    ...children.flatMap(boxesOf),
  ];
  return {
    style,
    width: root.width ?? 0,
    height: root.height ?? 0,
    boxes: (root.children ?? []).flatMap(boxesOf),
    routes: (root.edges ?? []).map(({ id, sections = [] }) => ({
      links: groups.get(id) ?? [],
      points: sections.flatMap(({ startPoint, bendPoints = [], endPoint }) => [startPoint, ...bendPoints, endPoint]),
    })),
  };
}

/** Breaks a name after underscores. */
function wrap(name: string, columns: number): string[] {
  const lines: string[] = [];
  for (const word of name.split(/(?<=_)/)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length <= columns) lines[lines.length - 1] = last + word;
    else lines.push(word);
  }
  return lines;
}

let ruler: CanvasRenderingContext2D | null | undefined;

function sizeOf({ kind }: Block, lines: string[]): { width: number; height: number } {
  ruler ??= document.createElement('canvas').getContext('2d');
  if (ruler) ruler.font = `600 13px ${getComputedStyle(document.body).fontFamily}`;
  const text = Math.max(...lines.map((line) => ruler?.measureText(line).width ?? 9 * line.length));
  return kind === 'node'
    ? { width: Math.max(text + 16, 100), height: lines.length * lineHeight + 46 }
    : { width: Math.max(text + 22, 90), height: lines.length * lineHeight + 28 };
}
