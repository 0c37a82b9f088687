import { useMemo, useState } from 'preact/hooks';
import { type Span, clampSpan } from '../charts/series';
import { formatNumber } from '../format';

export type SetSpan = (span?: Span) => void;

/** The steps on show. It opens on a week of hours, or as many stored values, where single steps can be told apart. */
export function useSpan(length: number, stride: number): [Span, SetSpan] {
  const [chosen, setChosen] = useState<Span>();
  const span = useMemo(() => clampSpan(chosen ?? { from: 0, to: 168 * stride }, length), [chosen, length, stride]);
  return [span, (next) => setChosen(next ?? { from: 0, to: Number.MAX_SAFE_INTEGER })];
}

export function SpanControl({ span, length, onSpan }: { span: Span; length: number; onSpan: SetSpan }) {
  const width = span.to - span.from;
  if (length <= 24 && width === length) return null;
  const show = (from: number, steps: number) => onSpan({ from, to: from + steps });
  return (
    <div class="span">
      <div class="segments" role="group" aria-label="Steps on show">
        {[24, 168, 720, 8760]
          .filter((steps) => steps < length)
          .map((steps) => (
            <button aria-pressed={width === steps} title={`Show ${steps} steps`} onClick={() => show(span.from, steps)}>
              {formatNumber(steps)}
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
      <span class="hint">
        steps {formatNumber(span.from)} to {formatNumber(span.to - 1)}
      </span>
    </div>
  );
}

/** Says what the numbers in a legend are. */
export function describeCursor(step: number | undefined, stride: number): string {
  if (step === undefined) return 'Mean over all steps';
  return stride === 1
    ? `Step ${formatNumber(step)}`
    : `Mean of steps ${formatNumber(step)} to ${formatNumber(step + stride - 1)}`;
}
