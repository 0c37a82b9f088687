import type { Days } from '../charts/days';
import { ticks } from '../charts/ticks';
import type { Clock } from '../data';
import { dateOf, formatTick } from '../format';
import { type Picture, paperWidth } from './picture';

/** Viridis: even in lightness, so it survives grey print and colour blindness. */
const ramp = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];

function shade(share: number): number[] {
  const position = share * (ramp.length - 1);
  const [below = [], above = []] = [ramp[Math.floor(position)], ramp[Math.ceil(position)]];
  return below.map((part, i) => part + ((above[i] ?? part) - part) * (position % 1));
}

const palette = Array.from({ length: 256 }, (_, i) => Uint8ClampedArray.of(...shade(i / 255), 255));

/** Cells are several pixels large, since a program that smooths pictures would blur single ones. */
function imageOf(columns: number, rows: number, shareAt: (column: number, row: number) => number): string {
  const cells = new ImageData(columns, rows);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const pixel = palette[Math.round(255 * Math.max(0, Math.min(1, shareAt(column, rows - 1 - row))))];
      if (pixel) cells.data.set(pixel, 4 * (row * columns + column));
    }
  }
  const canvas = (width: number, height: number) => Object.assign(document.createElement('canvas'), { width, height });
  const small = canvas(columns, rows);
  small.getContext('2d')?.putImageData(cells, 0, 0);
  const large = canvas(columns * Math.ceil(Math.min(1500 / columns, 200)), rows * Math.ceil(240 / rows));
  const context = large.getContext('2d');
  if (context) context.imageSmoothingEnabled = false;
  context?.drawImage(small, 0, 0, large.width, large.height);
  return large.toDataURL();
}

/** Days from left to right, and the hours of each upwards. Returns its drawing for any width. */
export function heatMap(
  title: string,
  days: Days,
  range: { min: number; max: number },
  clock: Clock,
): (width?: number) => Picture {
  const { min, max } = range;
  const columns = Math.min(days.count, 8000);
  const cells = imageOf(
    columns,
    days.steps,
    (column, step) => (days.at(Math.floor((column * days.count) / columns), step) - min) / (max - min || 1),
  );
  const key = imageOf(1, 64, (_, row) => row / 63);
  const dayName = (day: number) => dateOf(days.origin + day * days.steps, clock)?.slice(0, -6) ?? formatTick(day);
  return (width = paperWidth) => {
    const [left, right, top, bottom] = [56, width - 80, 26, 186];
    const atDay = (day: number) => left + (day / days.count) * (right - left);
    const body = (
      <>
        <text class="label" x={12} y={15}>
          {title}
        </text>
        <image href={cells} x={left} y={top} width={right - left} height={bottom - top} preserveAspectRatio="none" />
        <image href={key} x={right + 12} y={top} width={10} height={bottom - top} preserveAspectRatio="none" />
        {[0, 6, 12, 18, 24].map((hour) => (
          <text
            class="scale"
            x={left - 6}
            y={bottom + 4 - (hour / 24) * (bottom - top)}
            text-anchor="end"
          >{`${hour}:00`}</text>
        ))}
        {ticks(0, days.count, (right - left) / 84, [1, 2, 7, 14, 30, 61, 91, 182, 365, 730, 1825, 3650]).map((day) => (
          <text class="scale" x={atDay(day)} y={bottom + 16} text-anchor="middle">
            {dayName(day)}
          </text>
        ))}
        {[max, (min + max) / 2, min].map((value, i) => (
          <text class="scale" x={right + 27} y={top + 4 + (i * (bottom - top)) / 2}>
            {formatTick(Number(value.toPrecision(3)))}
          </text>
        ))}
        <text class="label" x={(left + right) / 2} y={bottom + 34} text-anchor="middle">
          day
        </text>
      </>
    );
    return { width, height: bottom + 42, body };
  };
}
