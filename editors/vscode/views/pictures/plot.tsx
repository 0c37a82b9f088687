import type { Span, Values } from '../charts/series';
import { ticks, valueRange, wholeSteps } from '../charts/ticks';
import type { Trace } from '../charts/traces';
import { formatNumber, formatTick } from '../format';
import { type LegendEntry, type Picture, paperWidth, withLegend } from './picture';

export interface Plot {
  x: number[];
  traces: Trace[];
  span?: Span;
  xTitle: string;
  yTitle: string;
  formatX?: (value: number) => string;
  /** The x axis counts steps. */
  whole?: boolean;
  /** Lets the y axis leave out zero. */
  tight?: boolean;
  legend?: LegendEntry[];
}

export function plotPicture(plot: Plot, width = paperWidth, height = 320): Picture {
  const { x, traces, formatX = formatTick } = plot;
  const [left, right, top, bottom] = [60, width - 36, 26, height - 42];
  const [first, last] = [x[0] ?? 0, x.at(-1) ?? 1];
  const margin = 0.04 * (last - first) || 1;
  const { from, to } = plot.span ?? { from: first - margin, to: last + margin };
  const known = traces.flatMap(({ values }) => values.filter((value) => value !== null));
  const [low, high] = valueRange(
    known.reduce((a, b) => Math.min(a, b), Infinity),
    known.reduce((a, b) => Math.max(a, b), -Infinity),
    plot.tight,
  );
  const atX = (value: number) => left + Math.max(0, Math.min(1, (value - from) / (to - from))) * (right - left);
  const atY = (value: number) => bottom - ((value - low) / (high - low)) * (bottom - top);

  const corners = (values: Values, stepped: boolean) =>
    values.flatMap((value, i) => {
      const ends = stepped && typeof values[i + 1] === 'number' ? [x[i], x[i + 1]] : [x[i]];
      return value === null ? [] : ends.map((end = 0) => `${atX(end).toFixed(1)},${atY(value).toFixed(1)}`);
    });
  const filled = (upper: Values, lower: Values) =>
    `M${[...corners(upper, true), ...corners(lower, true).reverse()].join('L')}z`;
  const shapeOf = ({ shape, colour, values }: Trace, index: number) => {
    if (shape === 'hidden' || values.every((value) => value === null)) return null;
    if (shape === 'area')
      return (
        <path
          d={filled(
            values,
            values.map((value) => value && 0),
          )}
          fill={colour}
        />
      );
    if (shape === 'band')
      return <path d={filled(values, traces[index + 1]?.values ?? [])} fill={colour} fill-opacity={0.22} />;
    // A scenario without a solution breaks the line.
    const line =
      shape === 'points'
        ? values
            .map((value, i) =>
              value === null ? '' : `${typeof values[i - 1] === 'number' ? 'L' : 'M'}${atX(x[i] ?? 0)},${atY(value)}`,
            )
            .join('')
        : `M${corners(values, shape === 'steps').join('L')}`;
    return (
      <>
        {shape !== 'dots' && <path d={line} fill="none" stroke={colour} stroke-width={1.75} stroke-linejoin="round" />}
        {(shape === 'points' || shape === 'dots') &&
          values.map(
            (value, i) =>
              value !== null && (
                <circle cx={atX(x[i] ?? 0)} cy={atY(value)} r={4} fill={colour}>
                  <title>{`${formatNumber(value, 7)} at ${formatNumber(x[i] ?? NaN, 7)}`}</title>
                </circle>
              ),
          )}
      </>
    );
  };

  const body = (
    <>
      <text class="label" x={12} y={15}>
        {plot.yTitle}
      </text>
      {ticks(low, high, (bottom - top) / 32).map((value) => (
        <>
          <line class="grid" x1={left} x2={right} y1={atY(value)} y2={atY(value)} />
          <text class="scale" x={left - 6} y={atY(value) + 4} text-anchor="end">
            {formatTick(value)}
          </text>
        </>
      ))}
      {ticks(from, to, (right - left) / (plot.whole ? 84 : 56), plot.whole ? wholeSteps : undefined).map((value) => (
        <>
          <line class="grid" x1={atX(value)} x2={atX(value)} y1={top} y2={bottom} />
          <text class="scale" x={atX(value)} y={bottom + 16} text-anchor="middle">
            {formatX(value)}
          </text>
        </>
      ))}
      {traces.map(shapeOf)}
      <text class="label" x={(left + right) / 2} y={height - 8} text-anchor="middle">
        {plot.xTitle}
      </text>
    </>
  );
  return withLegend({ width, height, body }, plot.legend);
}
