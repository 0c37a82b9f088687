import type { ElkPoint } from 'elkjs';
import type { Block } from '../data';
import { formatCompact, formatCount, formatNumber } from '../format';
import { type Box, type Route, lineHeight } from './layout';

interface BlockProps {
  block: Block;
  box: Box;
  /** With the costs of the nodes inside. `share` is relative to the dearest node. */
  cost?: { value: number; share: number };
  /** A hyperedge's colour, which its edges share. */
  tone?: string;
  dimmed: boolean;
  onOpen: () => void;
  onPoint: (path?: string) => void;
  onFocus: () => void;
}

export function BlockShape({ block, box, cost, tone, dimmed, onOpen, onPoint, onFocus }: BlockProps) {
  const { kind, errors } = block;
  const rows = `${formatCompact(block.rows)} ${block.rows === 1 ? 'row' : 'rows'}`;
  const variables = `${formatCompact(block.columns)} ${block.columns === 1 ? 'variable' : 'variables'}`;
  const sizes = kind === 'node' ? [variables, rows] : [rows];
  const costs = cost ? [`cost ${formatNumber(cost.value)}`] : [];
  // A cost and its bar take the place of the count of rows.
  const details = box.frame ? [[...sizes, ...costs].join(', ')] : cost ? [variables, ...costs] : sizes;
  const anchor = box.frame ? { x: 14, 'text-anchor': 'start' } : { x: box.width / 2, 'text-anchor': 'middle' };
  const description = [
    block.path,
    ...(kind === 'node' ? [formatCount(block.columns, 'variable')] : []),
    formatCount(block.rows, 'constraint'),
    ...costs,
    ...(errors > 0 ? [formatCount(errors, 'error')] : []),
  ].join(', ');
  return (
    <g
      class={['block', kind, box.frame && 'frame', errors > 0 && 'faulty', dimmed && 'dimmed']
        .filter(Boolean)
        .join(' ')}
      transform={`translate(${box.x},${box.y})`}
      style={{ color: tone }}
      role="button"
      tabindex={0}
      aria-label={description}
      onClick={onOpen}
      onKeyDown={(event) => ['Enter', ' '].includes(event.key) && onOpen()}
      onPointerEnter={() => onPoint(block.path)}
      onPointerLeave={() => onPoint()}
      onFocusIn={onFocus}
      onFocusOut={() => onPoint()}
    >
      <title>{description}</title>
      <rect class="body" width={box.width} height={box.height} rx={kind === 'node' ? 6 : 20} />
      {box.lines.map((line, i) => (
        <text class="title" {...anchor} y={19 + i * lineHeight}>
          {line}
        </text>
      ))}
      {details.map((detail, i) => (
        <text
          class={cost && i > 0 ? 'detail cost' : 'detail'}
          {...anchor}
          y={18 + box.lines.length * lineHeight + 13 * i}
        >
          {detail}
        </text>
      ))}
      {cost && !box.frame && (
        <>
          <rect class="gauge" x={8} y={box.height - 9} width={box.width - 16} height={4} rx={2} />
          <rect
            class={cost.value < 0 ? 'share income' : 'share'}
            x={8}
            y={box.height - 9}
            width={(box.width - 16) * cost.share}
            height={4}
            rx={2}
          />
        </>
      )}
      {errors > 0 && (
        <g class="badge" transform={`translate(${box.width - 4},4)`}>
          <circle r={10} />
          <text y={4}>{errors > 99 ? '99+' : errors}</text>
        </g>
      )}
    </g>
  );
}

/** `share` is the route's mean flow relative to the largest at its hyperedge, since units differ between hyperedges. */
export function RouteShape({
  route,
  share,
  tone,
  dimmed,
}: {
  route: Route;
  share?: number;
  tone?: string;
  dimmed: boolean;
}) {
  const bothWays = route.links.some(({ supplies }) => supplies !== route.links[0]?.supplies);
  return (
    <path
      class={`route ${dimmed ? 'dimmed' : ''} ${share !== undefined && share < 1e-7 ? 'idle' : ''}`}
      stroke={tone}
      d={roundedPath(route.points, bothWays)}
      stroke-width={1.5 + 3 * (share ?? 0)}
      marker-end="url(#arrow)"
      marker-start={bothWays ? 'url(#arrow)' : undefined}
    />
  );
}

export function ArrowMarker() {
  return (
    <marker
      id="arrow"
      viewBox="0 0 10 10"
      refX={2}
      refY={5}
      markerWidth={10}
      markerHeight={10}
      markerUnits="userSpaceOnUse"
      orient="auto-start-reverse"
    >
      <path d="M0,0 L10,5 L0,10 z" />
    </marker>
  );
}

/** Rounds the corners, and stops short of an end that carries an arrow. */
function roundedPath(points: ElkPoint[], bothWays: boolean): string {
  const towards = (from: ElkPoint, to: ElkPoint, distance: number) => {
    const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
    const part = Math.min(distance, length / 2) / length;
    return `${from.x + (to.x - from.x) * part},${from.y + (to.y - from.y) * part}`;
  };
  const commands = points.map((point, i) => {
    const [before, after] = [points[i - 1], points[i + 1]];
    if (!before) return `M${towards(point, after ?? point, bothWays ? 8 : 0)}`;
    if (!after) return `L${towards(point, before, 8)}`;
    return `L${towards(point, before, 8)} Q${point.x},${point.y} ${towards(point, after, 8)}`;
  });
  return commands.join(' ');
}
