import { neutral } from '../theme';
import { type Buckets, type Series, type Values, reduce } from './series';

/**
 * Traces are drawn in order. A `band` is filled down to the trace after it, which should be `hidden`.
 * `points` are joined by a line, and `dots` are not.
 */
export interface Trace {
  shape: 'line' | 'steps' | 'area' | 'band' | 'hidden' | 'points' | 'dots';
  colour: string;
  values: Values;
}

/** A series as a line of means, in a band that reaches to its extremes once steps are merged. */
export function lineTraces(series: Series, buckets: Buckets, colour: string): Trace[] {
  const { mean, min, max } = reduce(series, buckets);
  const line: Trace = { shape: 'steps', colour, values: mean };
  return buckets.stride === 1 ? [line] : [...band(max, min, colour), line];
}

/** The highest total supply and use within each run of steps, behind the stack of means. */
export function peakTraces(supply: Series, use: Series, buckets: Buckets): Trace[] {
  if (buckets.stride === 1) return [];
  const lowest = reduce(use, buckets).max.map((value) => (value === null ? null : -value));
  return band(reduce(supply, buckets).max, lowest, neutral);
}

function band(top: Values, bottom: Values, colour: string): Trace[] {
  return [
    { shape: 'band', colour, values: top },
    { shape: 'hidden', colour, values: bottom },
  ];
}

/** Stacks what flows in above zero and what flows out below. A term that changes sign appears on both sides. */
export function stackTraces(terms: { values: Values; supplies: boolean; colour: string }[]): Trace[] {
  return [1, -1].flatMap((side) => {
    let level: number[] = [];
    const layers = terms.flatMap(({ values, supplies, colour }): Trace[] => {
      const heights = values.map((value) => Math.max(0, side * (supplies ? 1 : -1) * (value ?? 0)));
      if (!heights.some((height) => height > 0)) return [];
      level = heights.map((height, i) => (level[i] ?? 0) + side * height);
      return [{ shape: 'area', colour, values: level.map((top, i) => (values[i] === null ? null : top)) }];
    });
    // Each layer is filled down to zero, so the outermost goes first.
    return layers.reverse();
  });
}
