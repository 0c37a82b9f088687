import { useState } from 'preact/hooks';
import { Card, Search, SourceLink } from '../controls';
import type { NamedValue } from '../data';
import { formatChange, formatNumber, matches } from '../format';
import { type Column, SortableTable } from '../table';

export function Scalars({ scalars, previous }: { scalars: NamedValue[]; previous?: NamedValue[] }) {
  const [query, setQuery] = useState('');
  const before = new Map(previous?.map(({ path, value }) => [path, value]));
  const columns: Column<NamedValue>[] = [
    { title: 'Variable', key: (row) => row.path, cell: (row) => <SourceLink place={row.place}>{row.path}</SourceLink> },
    { title: 'Value', numeric: true, key: (row) => row.value, cell: (row) => formatNumber(row.value, 5) },
  ];
  if (previous) {
    columns.push({
      title: 'Change',
      numeric: true,
      key: ({ path, value }) => (value - (before.get(path) ?? 0)) / Math.abs(before.get(path) || 1),
      cell: ({ path, value }) => <span class="change">{formatChange(value, before.get(path))}</span>,
    });
  }
  return (
    <Card title="Capacities and scalars" tools={<Search label="Search scalars" value={query} onChange={setQuery} />}>
      <SortableTable columns={columns} rows={scalars.filter(({ path }) => matches(path, query))} />
    </Card>
  );
}
