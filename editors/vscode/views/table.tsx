import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';

export interface Column<Row> {
  title: string;
  numeric?: boolean;
  key: (row: Row) => string | number;
  cell: (row: Row) => ComponentChildren;
}

/** More rows than this would make typing in a search box slow. */
const rowLimit = 1000;

/** A table that keeps the given order until a heading is pressed. */
export function SortableTable<Row>({ columns, rows }: { columns: Column<Row>[]; rows: Row[] }) {
  const [order, setOrder] = useState<{ column: number; sign: number }>();
  const key = order && columns[order.column]?.key;
  const sorted = key ? rows.toSorted((a, b) => order.sign * compare(key(a), key(b))) : rows;
  const sortBy = (column: number) =>
    setOrder({ column, sign: order?.column === column ? -order.sign : columns[column]?.numeric ? -1 : 1 });

  return (
    <div class="scroll">
      <table>
        <thead>
          <tr>
            {columns.map(({ title, numeric }, index) => (
              <th
                class={numeric ? 'number' : ''}
                aria-sort={order?.column !== index ? 'none' : order.sign > 0 ? 'ascending' : 'descending'}
              >
                <button onClick={() => sortBy(index)}>{title}</button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {sorted.slice(0, rowLimit).map((row) => (
            <tr>
              {columns.map(({ cell, numeric }) => (
                <td class={numeric ? 'number' : ''}>{cell(row)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length === 0 && <p class="hint">Nothing matches.</p>}
      {rows.length > rowLimit && (
        <p class="hint">
          The first {rowLimit} of {rows.length} rows. Search or sort for the others.
        </p>
      )}
    </div>
  );
}

function compare(a: string | number, b: string | number): number {
  if (typeof a === 'number' && typeof b === 'number') return a < b ? -1 : a > b ? 1 : 0;
  return String(a).localeCompare(String(b), undefined, { numeric: true });
}
