import { useMemo, useState } from 'preact/hooks';
import { Chart, type Trace } from '../charts/chart';
import type { Values } from '../charts/series';
import { Swatch } from '../controls';
import { formatNumber } from '../format';
import { colour } from '../theme';
import type { Arrangement } from './axis';

interface Props {
  label: string;
  axis: string;
  arrangement: Arrangement;
  lines: { name: string; values: Values }[];
  tight?: boolean;
}

/** Lines over the swept parameter. Quantities differ in unit and size, so each can be switched off. */
export function SweepPlot({ label, axis, arrangement: { x, labels }, lines, tight }: Props) {
  const [flipped, setFlipped] = useState<string[]>([]);
  const [cursor, setCursor] = useState<number>();
  const shown = (name: string, index: number) => index < 6 !== flipped.includes(name);
  const flip = (name: string) =>
    setFlipped(flipped.includes(name) ? flipped.filter((one) => one !== name) : [...flipped, name]);
  const traces = useMemo(
    () =>
      lines.flatMap(({ name, values }, i): Trace[] =>
        shown(name, i) ? [{ shape: 'points', colour: colour(i + 1), values }] : [],
      ),
    [lines, flipped],
  );
  const shortLabel = (name = '') => (name.length > 12 ? `${name.slice(0, 11)}…` : name);
  return (
    <div class="plot">
      <div>
        <Chart
          label={`${label} against ${axis}`}
          height={280}
          {...{ x, traces, tight }}
          onCursor={setCursor}
          formatX={labels && ((value) => shortLabel(labels[value]))}
        />
        <p class="hint axis">
          {axis}
          {cursor !== undefined && ` = ${labels?.[cursor] ?? formatNumber(x[cursor] ?? NaN, 7)}`}
        </p>
      </div>
      <div class="picker scroll short">
        {lines.map(({ name, values }, i) => (
          <label title={name}>
            <input type="checkbox" checked={shown(name, i)} onChange={() => flip(name)} />
            <Swatch colour={colour(i + 1)} />
            <span class="name">{name}</span>
            {cursor !== undefined && <span class="number">{formatNumber(values[cursor] ?? NaN, 5)}</span>}
          </label>
        ))}
      </div>
    </div>
  );
}
