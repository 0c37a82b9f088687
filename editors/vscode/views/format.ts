import type { Clock, Run, Setup } from './data';

const locale = 'en-US';
/** By their digits. Making one takes far longer than using it. */
const numberFormats: Intl.NumberFormat[] = [];

/** Rounds to significant digits, but never within the whole part. */
export function formatNumber(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size === 0) return '0';
  if (!Number.isFinite(value)) return '–';
  if (size < 1e-4 || size >= 1e12) return Number(value.toPrecision(Math.min(digits, 3))).toExponential();
  const kept = Math.max(digits, Math.floor(Math.log10(size)) + 1);
  return (numberFormats[kept] ??= new Intl.NumberFormat(locale, { maximumSignificantDigits: kept })).format(value);
}

export function formatCompact(value: number): string {
  return value < 10_000
    ? value.toLocaleString(locale)
    : value.toLocaleString(locale, { notation: 'compact', maximumSignificantDigits: 3 });
}

export function formatCount(count: number, noun: string): string {
  return `${count.toLocaleString(locale)} ${noun}${count === 1 ? '' : 's'}`;
}

/** The change since `before`, relative where that means something. Empty within the solvers' tolerance. */
export function formatChange(value: number, before: number | undefined): string {
  if (before === undefined) return 'new';
  const change = value - before;
  if (Math.abs(change) <= 1e-6 * Math.max(Math.abs(value), Math.abs(before)) + 1e-9) return '';
  const size =
    Math.abs(before) > 1e-9
      ? `${formatNumber(Math.abs((100 * change) / before), 2)}%`
      : formatNumber(Math.abs(change), 3);
  return `${change > 0 ? '+' : '−'}${size}`;
}

/** Whether every word of the query occurs in the text, in any letter case. */
export function matches(text: string, query: string): boolean {
  const lower = text.toLowerCase();
  return query
    .toLowerCase()
    .split(/\s+/)
    .every((word) => lower.includes(word));
}

export function formatPercent(share: number, digits = 3): string {
  return `${formatNumber(100 * share, digits)}%`;
}

export function formatSigned(value: number, digits = 3): string {
  return `${value > 0 ? '+' : value < 0 ? '−' : ''}${formatNumber(Math.abs(value), digits)}`;
}

/** For an axis, where there is little room. */
export function formatTick(value: number): string {
  const size = Math.abs(value);
  return size >= 1e5 && size < 1e12
    ? value.toLocaleString(locale, { notation: 'compact', maximumSignificantDigits: 4 })
    : formatNumber(value, 5);
}

/** `Power (GW)`, or the bare name where the unit is unknown. */
export function withUnit(name: string, unit = ''): string {
  return unit ? `${name} (${unit})` : name;
}

/** `2015-01-01 06:00`; nothing unless the model has a start. */
export function dateOf(step: number, { start, stepHours }: Clock): string | undefined {
  const date = new Date(1000 * Math.round((start ?? NaN) + step * stepHours * 3600));
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString().slice(0, -8).replace('T', ' ');
}

export function formatHorizon({ horizon, writtenHorizon }: Setup): string {
  const steps = formatCount(horizon, 'step');
  return horizon === writtenHorizon ? steps : `${steps}, in place of ${formatNumber(writtenHorizon)}`;
}

export function describeSetup(title: string, setup: Setup): string {
  return [title, formatHorizon(setup), ...setup.overrides].join('; ');
}

export function labelOf({ name, superseded, id }: Run): string {
  return name && !superseded ? name : id;
}
