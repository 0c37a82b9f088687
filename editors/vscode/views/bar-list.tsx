import type { ComponentChildren } from 'preact';
import { SourceLink } from './controls';
import type { Place } from './data';
import { useHost } from './host';
import { useShortNames } from './names';
import { barsPicture } from './pictures/bars';
import type { Picture } from './pictures/picture';
import { colour } from './theme';

export interface BarRow {
  name: string;
  value: number;
  text: string;
  place?: Place;
  /** Where a tick is drawn. */
  before?: number;
  remark?: ComponentChildren;
}

const toneOf = (value: number) => colour(value < 0 ? 2 : 1);

/** Bars to either side of zero. Each leads to its line, as its name does. */
export function BarList({ rows, longestName = 36 }: { rows: BarRow[]; longestName?: number }) {
  const host = useHost();
  const short = useShortNames(
    rows.map(({ name }) => name),
    longestName,
  );
  const values = rows.flatMap(({ value, before = 0 }) => [value, before]);
  const low = values.reduce((a, b) => Math.min(a, b), 0);
  const high = values.reduce((a, b) => Math.max(a, b), 0);
  const percent = (value: number) => `${(100 * value) / (high - low || 1)}%`;
  return (
    <div class="scroll">
      <div class={rows.some(({ name }) => name.length > 16) ? 'bars long' : 'bars'}>
        {rows.map(({ name, value, text, place, before, remark }) => (
          <div class="bar-row" key={name}>
            {place ? (
              <SourceLink place={place} short={short(name)}>
                {name}
              </SourceLink>
            ) : (
              <span class="name" title={name}>
                {short(name)}
              </span>
            )}
            <div class={place ? 'track leads' : 'track'} onClick={() => place && host.open(place)}>
              <div
                class="bar"
                style={{
                  left: percent(Math.min(0, value) - low),
                  width: percent(Math.abs(value)),
                  background: toneOf(value),
                }}
              />
              {before !== undefined && <div class="tick" style={{ left: percent(before - low) }} />}
            </div>
            <span class="number">{text}</span>
            <span class="number hint">{remark}</span>
          </div>
        ))}
      </div>
    </div>
  );
}

export function barListPicture(title: string, rows: BarRow[]): Picture {
  return barsPicture(
    title,
    rows.map(({ name, value, text }) => ({ name, text, parts: [{ name, value, colour: toneOf(value) }] })),
  );
}
