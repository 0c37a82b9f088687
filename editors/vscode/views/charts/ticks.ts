/** Distances between the ticks of a time axis, in whole days where steps are hours. */
export const wholeSteps = [
  1, 2, 3, 6, 12, 24, 48, 168, 336, 720, 2184, 4368, 8760, 17520, 43800, 87600, 5e5, 1e6, 1e7, 1e8,
];

/** Round values in a range, about `count` at the most. */
export function ticks(low: number, high: number, count: number, distances?: number[]): number[] {
  const least = (high - low) / count;
  if (!(least > 0 && Number.isFinite(least))) return [low];
  const power = 10 ** Math.floor(Math.log10(least));
  const distance = (distances ?? [1, 2, 5, 10].map((digit) => digit * power)).find((one) => one >= least) ?? least;
  const first = Math.ceil(low / distance - 1e-9);
  const length = Math.floor(high / distance + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * distance).toPrecision(12)));
}

/** What a y axis shows of these values. It holds zero unless it is `tight` and they differ. */
export function valueRange(min: number, max: number, tight = false): [number, number] {
  if (!(min <= max) || (min === 0 && max === 0)) return [0, 1];
  const differ = max - min > 1e-4 * Math.max(Math.abs(min), Math.abs(max));
  const [low, high] = tight && differ ? [min, max] : [Math.min(0, min), Math.max(0, max)];
  const margin = (high - low) * 0.06;
  return [low === 0 ? 0 : low - margin, high + margin];
}
