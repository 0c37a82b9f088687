// Series in the browser, and their thinning to the width of a chart. Thinning keeps means and extremes apart:
// means can be stacked without losing energy, and extremes keep every peak in sight.

import type { EncodedSeries, ReportData } from '../data';

export interface Series {
  length: number;
  stride: number;
  mean: Float32Array;
  min: Float32Array;
  max: Float32Array;
  duration?: Float32Array;
  /** The spacing of the values, if they were rounded. */
  quantum?: number;
}

/** The steps `from` up to, but without, `to`. */
export interface Span {
  from: number;
  to: number;
}

/** Equal runs of `stride` steps. `edges` has their first steps, and the end of the last. */
export interface Buckets {
  stride: number;
  edges: number[];
}

export type Values = (number | null)[];

export function seriesIn({ series }: ReportData, id: number): EncodedSeries | undefined {
  const entry = series[id];
  const found = typeof entry === 'number' ? series[entry] : entry;
  return typeof found === 'number' ? undefined : found;
}

export function decode(encoded: EncodedSeries): Series {
  const { quantum, offset = 0 } = encoded;
  const mean =
    quantum === undefined
      ? floats(encoded.mean)
      : new Float32Array(new Uint16Array(bytesOf(encoded.mean))).map((level) => offset + level * quantum);
  return {
    quantum,
    length: encoded.length,
    stride: encoded.stride,
    mean,
    min: encoded.min ? floats(encoded.min) : mean,
    max: encoded.max ? floats(encoded.max) : mean,
    duration: encoded.duration ? floats(encoded.duration) : undefined,
  };
}

function floats(base64: string): Float32Array {
  return new Float32Array(bytesOf(base64));
}

function bytesOf(base64: string): ArrayBuffer {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes.buffer;
}

/** Divisors and multiples of 24, since steps are mostly hours and other strides would beat against the day. */
export function bucketsFor(span: Span, series: Series[], limit: number): Buckets {
  const stored = Math.max(1, ...series.map(({ stride }) => stride));
  const needed = (span.to - span.from) / limit;
  const stride =
    [1, 2, 3, 4, 6, 8, 12, 24].find((size) => size >= needed && size % stored === 0) ??
    (stored > 24 ? stored * Math.ceil(needed / stored) : 24 * Math.ceil(needed / 24));
  const edges = [];
  for (let step = span.from - (span.from % stride); step < span.to + stride; step += stride) edges.push(step);
  return { stride, edges };
}

/** One value per edge. Each holds until the next edge, so the last repeats the one before it. */
export function reduce(series: Series, { edges }: Buckets): { mean: Values; min: Values; max: Values } {
  const result = { mean: [] as Values, min: [] as Values, max: [] as Values };
  edges.forEach((from, bucket) => {
    const to = Math.min(edges[bucket + 1] ?? from, series.length);
    let [sum, min, max] = [0, Infinity, -Infinity];
    for (let entry = Math.floor(from / series.stride); from < to && entry * series.stride < to; entry++) {
      const steps = Math.min(to, (entry + 1) * series.stride) - Math.max(from, entry * series.stride);
      sum += steps * (series.mean[entry] ?? NaN);
      min = Math.min(min, series.min[entry] ?? NaN);
      max = Math.max(max, series.max[entry] ?? NaN);
    }
    const closes = from >= to && (edges[bucket - 1] ?? Infinity) < series.length;
    const push = (values: Values, value: number) =>
      values.push(closes ? (values.at(-1) ?? null) : Number.isFinite(value) ? value : null);
    push(result.mean, from < to ? sum / (to - from) : NaN);
    push(result.min, min);
    push(result.max, max);
  });
  return result;
}

/** The value that is reached or exceeded in each of `points` evenly spaced shares of the steps, from none to all. */
export function durationCurve(series: Series, points: number): Values {
  series.duration ??= series.mean.filter(Number.isFinite).sort().reverse();
  const sorted = series.duration;
  return Array.from({ length: points }, (_, i) => sorted[Math.round((i * (sorted.length - 1)) / (points - 1))] ?? null);
}

/** Moves a span inside the steps that exist, keeping its width where it can. */
export function clampSpan({ from, to }: Span, length: number): Span {
  const width = Math.min(length, Math.max(2, Math.round(to - from)));
  const start = Math.max(0, Math.min(length - width, Math.round(from)));
  return { from: start, to: start + width };
}

export function zoomSpan({ from, to }: Span, factor: number, anchor = (from + to) / 2): Span {
  const round = factor > 1 ? ([Math.floor, Math.ceil] as const) : ([Math.ceil, Math.floor] as const);
  return { from: round[0](anchor - (anchor - from) * factor), to: round[1](anchor + (to - anchor) * factor) };
}
