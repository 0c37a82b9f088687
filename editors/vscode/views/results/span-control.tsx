import { useMemo, useState } from 'preact/hooks';
import { type Span, clampSpan } from '../charts/series';
import type { Clock } from '../data';
import { dateOf, formatNumber } from '../format';

export type SetSpan = (span?: Span) => void;

/** The steps on show. It opens on a week of hours, or as many stored values, where single steps can be told apart. */
export function useSpan(length: number, stride: number): [Span, SetSpan] {
  const [chosen, setChosen] = useState<Span>();
  const span = useMemo(() => clampSpan(chosen ?? { from: 0, to: 168 * stride }, length), [chosen, length, stride]);
  return [span, (next) => setChosen(next ?? { from: 0, to: Number.MAX_SAFE_INTEGER })];
}

/** Words the steps of a chart, whose first is step `first` of the horizon. */
export class Steps {
  constructor(
    private readonly clock: Clock,
    private readonly first = 0,
  ) {}

  get title(): string {
    return this.clock.start === undefined ? 'step' : 'time';
  }

  /** For a table. */
  cell(step: number): string | number {
    return dateOf(step + this.first, this.clock) ?? step + this.first;
  }

  /** For an axis: the day alone at midnight, and else the hour without the year. */
  readonly tick = (step: number): string => {
    const date = dateOf(step + this.first, this.clock);
    return date ? (date.endsWith('00:00') ? date.slice(0, -6) : date.slice(-11)) : formatNumber(step + this.first);
  };

  range(from: number, to: number): string {
    const word = (step: number) => dateOf(step + this.first, this.clock) ?? formatNumber(step + this.first);
    const noun = this.clock.start === undefined ? (to > from + 1 ? 'steps ' : 'step ') : '';
    return noun + (to > from + 1 ? `${word(from)} to ${word(to - 1)}` : word(from));
  }

  /** Says what the numbers in a legend are. */
  cursor(step: number | undefined, stride: number): string {
    if (step === undefined) return 'Mean over all steps';
    return `${stride === 1 ? 'At' : 'Mean of'} ${this.range(step, step + stride)}`;
  }
}

export function SpanControl({
  span,
  length,
  steps,
  onSpan,
}: {
  span: Span;
  length: number;
  steps: Steps;
  onSpan: SetSpan;
}) {
  const width = span.to - span.from;
  if (length <= 24 && width === length) return null;
  const show = (from: number, count: number) => onSpan({ from, to: from + count });
  return (
    <div class="span">
      <div class="segments" role="group" aria-label="Steps on show">
        {[24, 168, 720, 8760]
          .filter((count) => count < length)
          .map((count) => (
            <button aria-pressed={width === count} title={`Show ${count} steps`} onClick={() => show(span.from, count)}>
              {formatNumber(count)}
            </button>
          ))}
        <button aria-pressed={width === length} onClick={() => onSpan()}>
          All
        </button>
      </div>
      <input
        type="range"
        aria-label="First step on show"
        min={0}
        max={length - width}
        value={span.from}
        disabled={width === length}
        onInput={(event) => show(event.currentTarget.valueAsNumber, width)}
      />
      <span class="hint">{steps.range(span.from, span.to)}</span>
    </div>
  );
}
