// A picture is a drawing of fixed size, for the screen and for export alike.

import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { shortNames } from '../names';

export interface Picture {
  width: number;
  height: number;
  body: ComponentChildren;
}

export interface LegendEntry {
  name: string;
  colour: string;
}

/** The width of a figure that is exported and not on screen. */
export const paperWidth = 760;

let ruler: CanvasRenderingContext2D | null | undefined;

/** Of a label, with a little to spare for another font. */
export function textWidth(text: string, size = 12): number {
  ruler ??= document.createElement('canvas').getContext('2d');
  if (ruler) ruler.font = `${size}px ${getComputedStyle(document.body).fontFamily}`;
  return 1.04 * (ruler?.measureText(text).width ?? 0.65 * size * text.length);
}

/** Puts a legend below a picture, in as many rows as it needs. */
export function withLegend(picture: Picture, entries: LegendEntry[] = []): Picture {
  if (entries.length === 0) return picture;
  const short = shortNames(
    entries.map(({ name }) => name),
    Math.floor(picture.width / 9),
  );
  let [x, y] = [12, picture.height + 12];
  const placed = entries.map(({ name, colour }) => {
    const width = textWidth(short(name)) + 32;
    if (x > 12 && x + width > picture.width) [x, y] = [12, y + 18];
    x += width;
    return (
      <g transform={`translate(${x - width},${y})`}>
        <rect y={-9} width={10} height={10} rx={2} fill={colour} />
        <text class="label" x={15}>
          {short(name)}
        </text>
      </g>
    );
  });
  return { width: picture.width, height: y + 10, body: [picture.body, placed] };
}

/** Draws a picture for the width that there is. One that comes out wider is scaled down. */
export function PictureView({ label, draw }: { label: string; draw: (width: number) => Picture }) {
  const element = useRef<HTMLDivElement>(null);
  const [room, setRoom] = useState(0);
  useLayoutEffect(() => {
    const measure = () => setRoom((before) => element.current?.clientWidth || before);
    const observer = new ResizeObserver(measure);
    if (element.current) observer.observe(element.current);
    measure();
    return () => observer.disconnect();
  }, []);
  const picture = room > 0 ? draw(room) : undefined;
  return (
    <div ref={element} class="picture">
      {picture && (
        <svg role="img" aria-label={label} width={picture.width} viewBox={`0 0 ${picture.width} ${picture.height}`}>
          {picture.body}
        </svg>
      )}
    </div>
  );
}
