const locale = 'en-US';

/** Rounds to significant digits, but never within the whole part. */
export function formatNumber(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size === 0) return '0';
  if (!Number.isFinite(value)) return '–';
  if (size < 1e-4 || size >= 1e12) return Number(value.toPrecision(Math.min(digits, 3))).toExponential();
  const whole = Math.floor(Math.log10(size)) + 1;
  return value.toLocaleString(locale, { maximumSignificantDigits: Math.max(digits, whole) });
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
