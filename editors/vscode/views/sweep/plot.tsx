import type { Values } from '../charts/series';
import { ExportMenu } from '../export/menu';
import { formatNumber } from '../format';
import { barsPicture } from '../pictures/bars';
import { PictureView, paperWidth } from '../pictures/picture';
import { plotPicture } from '../pictures/plot';
import { colour } from '../theme';
import type { Arrangement } from './axis';

interface Props {
  name: string;
  /** What the values are, with their unit. */
  title: string;
  axis: string;
  arrangement: Arrangement;
  /** All of one unit. As bars they are stacked. */
  lines: { name: string; values: Values }[];
  /** Whether it means something to be between two scenarios. */
  joined: boolean;
  tight?: boolean;
}

/** Bars for scenarios by name, and points along a parameter. */
export function SweepPlot({ name, title, axis, arrangement: { x, labels, groups }, lines, joined, tight }: Props) {
  const legend = lines.length > 1 ? lines.map((line, i) => ({ name: line.name, colour: colour(i + 1) })) : [];
  const barOf = (label: string, slot: number) => {
    const parts = lines.flatMap((line, i) => {
      const value = line.values[slot];
      return typeof value === 'number' ? [{ name: line.name, value, colour: colour(i + 1) }] : [];
    });
    const scenario = groups[0]?.slots[slot];
    const absent = scenario?.objective === null ? scenario.status : '–';
    return {
      name: label,
      parts,
      text:
        parts.length > 0
          ? formatNumber(
              parts.reduce((sum, { value }) => sum + value, 0),
              5,
            )
          : absent,
    };
  };
  const traces = lines.map(({ values }, i) => ({
    shape: joined ? ('points' as const) : ('dots' as const),
    colour: colour(i + 1),
    values,
  }));
  const draw = (width: number) =>
    labels
      ? barsPicture(title, labels.map(barOf), width, legend)
      : plotPicture({ x, traces, xTitle: axis, yTitle: title, tight, legend }, width, 260);
  const table = () => [
    [axis, ...lines.map((line) => (lines.length > 1 ? line.name : title))],
    ...x.map((value, slot) => [labels?.[slot] ?? value, ...lines.map(({ values }) => values[slot])]),
  ];
  return (
    <div class="multiple">
      <ExportMenu name={`Sweep of ${name}`} picture={() => draw(paperWidth)} table={table} />
      <PictureView label={`${name} against ${axis}`} draw={draw} />
    </div>
  );
}
