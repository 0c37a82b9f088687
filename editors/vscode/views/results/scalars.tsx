import { useState } from 'preact/hooks';
import { Card, Search, SourceLink } from '../controls';
import type { NamedValue } from '../data';
import { ExportMenu } from '../export/menu';
import { formatChange, formatNumber, matches } from '../format';
import { useShortNames } from '../names';
import { type Column, SortableTable } from '../table';

export function Scalars({ scalars, previous }: { scalars: NamedValue[]; previous?: NamedValue[] }) {
  const [query, setQuery] = useState('');
  const before = new Map(previous?.map(({ path, value }) => [path, value]));
  const rows = scalars.filter(({ path }) => matches(path, query));
  const short = useShortNames(
    scalars.map(({ path }) => path),
    44,
  );
  const columns: Column<NamedValue>[] = [
    {
      title: 'Variable',
      key: (row) => row.path,
      cell: (row) => (
        <SourceLink place={row.place} short={short(row.path)}>
          {row.path}
        </SourceLink>
      ),
    },
    { title: 'Value', numeric: true, key: (row) => row.value, cell: (row) => formatNumber(row.value, 5) },
  ];
  if (scalars.some(({ unit }) => unit))
    columns.push({ title: 'Unit', key: ({ unit }) => unit, cell: ({ unit }) => unit });
  if (previous) {
    columns.push({
      title: 'Change',
      numeric: true,
      key: ({ path, value }) => (value - (before.get(path) ?? 0)) / Math.abs(before.get(path) || 1),
      cell: ({ path, value }) => <span class="change">{formatChange(value, before.get(path))}</span>,
    });
  }
  const tools = (
    <>
      <Search label="Search scalars" value={query} onChange={setQuery} />
      <ExportMenu
        name="Capacities"
        table={() => [['variable', 'value', 'unit'], ...rows.map(({ path, value, unit }) => [path, value, unit])]}
      />
    </>
  );
  return (
    <Card title="Capacities and scalars" tools={tools}>
      <SortableTable columns={columns} rows={rows} />
    </Card>
  );
}
