import { useLayoutEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import { formatTick } from '../format';
import { type CanvasTheme, useCanvasTheme } from '../theme';
import { type Span, zoomSpan } from './series';
import { valueRange, wholeSteps } from './ticks';
import type { Trace } from './traces';

interface Props {
  label: string;
  height: number;
  x: number[];
  traces: Trace[];
  span?: Span;
  /** Makes the chart zoomable. No span means all steps. */
  onSpan?: (span?: Span) => void;
  onCursor?: (index?: number) => void;
  /** Labels of the x axis, which then has ticks at whole numbers only. */
  formatX?: (value: number) => string;
}

const stepped = uPlot.paths.stepped?.({ align: 1 });

export function Chart(props: Props) {
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>();
  const latest = useRef(props);
  latest.current = props;
  const theme = useCanvasTheme();
  const structure = props.traces.map(({ shape, colour }) => shape + colour).join();

  useLayoutEffect(() => {
    const parent = element.current;
    if (!parent) return undefined;
    const created = new uPlot(options(parent.clientWidth, theme, latest), dataOf(props), parent);
    plot.current = created;
    const observer = new ResizeObserver(() => created.setSize({ width: parent.clientWidth, height: props.height }));
    observer.observe(parent);
    return () => {
      observer.disconnect();
      created.destroy();
    };
  }, [structure, theme]);
  useLayoutEffect(() => plot.current?.setData(dataOf(props)), [props.x, props.traces]);

  const { span, onSpan } = props;
  const onKeyDown = (event: KeyboardEvent) => {
    if (!span || !onSpan || event.ctrlKey || event.metaKey || event.altKey) return;
    const shift = Math.ceil((span.to - span.from) / 4);
    const spans: Record<string, Span | undefined> = {
      ArrowLeft: { from: span.from - shift, to: span.to - shift },
      ArrowRight: { from: span.from + shift, to: span.to + shift },
      '+': zoomSpan(span, 0.5),
      '=': zoomSpan(span, 0.5),
      '-': zoomSpan(span, 2),
      '0': undefined,
    };
    if (!(event.key in spans)) return;
    event.preventDefault();
    onSpan(spans[event.key]);
  };
  const onWheel = (event: WheelEvent) => {
    if (!span || !onSpan || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    onSpan(zoomSpan(span, event.deltaY > 0 ? 1.25 : 0.8, plot.current?.posToVal(plot.current.cursor.left ?? 0, 'x')));
  };

  return (
    <div
      ref={element}
      class="chart"
      role="img"
      aria-label={onSpan ? `${props.label}. Arrow keys move, plus and minus zoom, 0 shows all.` : props.label}
      tabIndex={onSpan && 0}
      style={{ height: props.height }}
      onKeyDown={onKeyDown}
      onWheel={onWheel}
      onDblClick={() => onSpan?.()}
    />
  );
}

function dataOf({ x, traces }: Props): uPlot.AlignedData {
  return [x, ...traces.map(({ values }) => values)];
}

function options(width: number, theme: CanvasTheme, latest: { current: Props }): uPlot.Options {
  const { height, traces, onSpan, formatX } = latest.current;
  const axis = { stroke: theme.text, font: theme.font, grid: { stroke: theme.grid, width: 1 }, ticks: { show: false } };
  const xRange = (_: uPlot, min: number, max: number): uPlot.Range.MinMax => {
    const { span } = latest.current;
    const margin = (max - min) * 0.03 || 1;
    return span ? [span.from, span.to] : [min - margin, max + margin];
  };
  const yRange = (_: uPlot, min: number | null, max: number | null) => valueRange(min ?? 0, max ?? 0);
  return {
    width,
    height,
    padding: [8, 32, 0, 0],
    legend: { show: false },
    scales: { x: { time: false, range: xRange }, y: { range: yRange } },
    axes: [
      {
        ...axis,
        size: 26,
        space: 84,
        ...(onSpan && { incrs: wholeSteps }),
        values: (_, splits) => splits.map((value) => (latest.current.formatX ?? formatX ?? formatTick)(value)),
      },
      { ...axis, size: 56, space: 28, values: (_, splits) => splits.map(formatTick) },
    ],
    series: [{}, ...traces.map(seriesOptions)],
    bands: traces.flatMap(({ shape, colour }, index) =>
      shape === 'band' ? [{ series: [index + 1, index + 2] as [number, number], fill: `${colour}38` }] : [],
    ),
    cursor: {
      y: false,
      points: { show: false },
      drag: { x: Boolean(onSpan), y: false, setScale: false },
      bind: { dblclick: () => null },
      // A step's value holds until the next step, so take the one to the left rather than the nearest.
      ...(onSpan && { move: (plot, left, top) => [left < 0 ? left : snapLeft(plot, left), top] }),
    },
    hooks: {
      setCursor: [(plot) => latest.current.onCursor?.(plot.cursor.idx ?? undefined)],
      setSelect: [
        (plot) => {
          const { left, width } = plot.select;
          plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
          if (width > 4)
            latest.current.onSpan?.({ from: plot.posToVal(left, 'x'), to: plot.posToVal(left + width, 'x') });
        },
      ],
    },
  };
}

function snapLeft(plot: uPlot, left: number): number {
  const index = plot.posToIdx(left);
  const position = (i: number) => plot.valToPos(plot.data[0][Math.max(0, i)] ?? 0, 'x');
  return Math.max(0, position(position(index) > left ? index - 1 : index));
}

function seriesOptions({ shape, colour }: Trace): uPlot.Series {
  const common = { stroke: colour, points: { show: false } };
  switch (shape) {
    case 'line':
      return { ...common, width: 1.75, fill: `${colour}1c` };
    case 'steps':
      return { ...common, width: 1.5, paths: stepped };
    case 'area':
      return { ...common, width: 0, fill: colour, fillTo: 0, paths: stepped };
    case 'band':
    case 'hidden':
      return { ...common, width: 0, paths: stepped };
    case 'points':
    case 'dots':
      return { ...common, width: shape === 'dots' ? 0 : 2, points: { show: true, size: 7, fill: colour } };
  }
}
