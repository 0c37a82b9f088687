import { formatNumber } from '../format';
import { shortNames } from '../names';
import { type LegendEntry, type Picture, paperWidth, textWidth, withLegend } from './picture';

/** A bar's parts are stacked, the negative ones to the left of zero. */
export interface Bar {
  name: string;
  parts: (LegendEntry & { value: number })[];
  /** Stands at the end of its row. */
  text: string;
}

export function barsPicture(title: string, bars: Bar[], width = paperWidth, legend?: LegendEntry[]): Picture {
  const pitch = 22;
  const short = shortNames(
    bars.map(({ name }) => name),
    Math.floor(width / 18),
  );
  const widest = (texts: string[]) => texts.reduce((most, text) => Math.max(most, textWidth(text)), 0);
  const left = 22 + widest(bars.map(({ name }) => short(name)));
  const right = Math.max(left + 60, width - 22 - widest(bars.map(({ text }) => text)));
  const reach = (side: number) =>
    bars.reduce(
      (most, { parts }) =>
        Math.max(
          most,
          parts.reduce((sum, { value }) => sum + Math.max(0, side * value), 0),
        ),
      0,
    );
  const [low, high] = [-reach(-1), reach(1)];
  const at = (value: number) => left + ((value - low) / (high - low || 1)) * (right - left);
  const height = 32 + pitch * bars.length;

  const rowOf = ({ name, parts, text }: Bar, row: number) => {
    const ends = { below: 0, above: 0 };
    return (
      <g transform={`translate(0,${26 + pitch * row})`}>
        <text class="label" x={left - 10} y={15} text-anchor="end">
          {short(name)}
          <title>{name}</title>
        </text>
        {parts.map((part) => {
          const start = part.value < 0 ? (ends.below += part.value) : (ends.above += part.value) - part.value;
          return (
            <rect x={at(start)} y={4} width={at(Math.abs(part.value)) - at(0)} height={14} fill={part.colour}>
              <title>{`${part.name}: ${formatNumber(part.value, 7)}`}</title>
            </rect>
          );
        })}
        <text class="label" x={right + 10} y={15}>
          {text}
        </text>
      </g>
    );
  };
  const body = (
    <>
      <text class="label" x={12} y={15}>
        {title}
      </text>
      {bars.map(rowOf)}
      <line class="zero" x1={at(0)} x2={at(0)} y1={26} y2={height - 6} />
    </>
  );
  return withLegend(
    { width: Math.max(width, right + 22 + widest(bars.map(({ text }) => text))), height, body },
    legend,
  );
}
