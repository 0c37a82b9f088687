import type { Clock } from '../data';
import type { Series } from './series';

/** A series cut into days. */
export interface Days {
  count: number;
  /** Steps in a day. */
  steps: number;
  /** The step at which the first day begins; negative if the series starts after midnight. */
  origin: number;
  /** Not a number outside the series. */
  at(day: number, step: number): number;
}

/** Nothing unless a day is several whole steps, and there are two days of them. */
export function daysOf(series: Series, { start = 0, stepHours }: Clock): Days | undefined {
  const steps = Math.round(24 / stepHours);
  if (Math.abs(steps * stepHours - 24) > 1e-3 || steps < 2 || series.length < 2 * steps) return undefined;
  const origin = -Math.round((((start % 86_400) + 86_400) % 86_400) / 3600 / stepHours);
  return {
    count: Math.ceil((series.length - origin) / steps),
    steps,
    origin,
    at: (day, step) => {
      const index = origin + day * steps + step;
      return index < series.length ? (series.mean[Math.floor(index / series.stride)] ?? NaN) : NaN;
    },
  };
}
