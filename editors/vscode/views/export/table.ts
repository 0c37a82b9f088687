import type { Series, Span } from '../charts/series';

export type Cell = string | number | null | undefined;
export type Table = Cell[][];

/** A spreadsheet would run text that starts like a formula, so that gets an apostrophe. */
function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return Number.isFinite(cell) ? String(cell) : '';
  const text = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvOf(table: Table): string {
  return table.map((row) => `${row.map(csvCell).join(',')}\r\n`).join('');
}

/** Series travel with seven digits; more would be noise. */
export function stored(value: number | null | undefined): number {
  return Number((value ?? NaN).toPrecision(7));
}

/** The steps of a span at the finest that is known of them, however coarsely they are drawn. */
export function seriesTable(
  steps: { title: string; cell(step: number): Cell },
  span: Span,
  titles: string[],
  series: Series[],
): Table {
  const stride = Math.min(...series.map((one) => one.stride));
  const titleOf = (one: Series, i: number) =>
    (titles[i] ?? '') +
    (one.stride > 1 ? `, mean of ${one.stride} steps` : '') +
    (one.quantum ? `, to within ${one.quantum.toPrecision(1)}` : '');
  const table: Table = [[steps.title, ...series.map(titleOf)]];
  for (let step = span.from - (span.from % stride); step < span.to; step += stride) {
    table.push([
      steps.cell(step),
      ...series.map((one) => (step < one.length ? stored(one.mean[Math.floor(step / one.stride)]) : null)),
    ]);
  }
  return table;
}
