import { useMemo, useState } from 'preact/hooks';
import { Card, Search, SourceLink } from '../controls';
import type { Results, Statistics } from '../data';
import { ExportMenu } from '../export/menu';
import { formatCount, formatNumber, matches } from '../format';
import { useShortNames } from '../names';
import { type Column, SortableTable } from '../table';

/** Totals, peaks, full-load hours and storage cycles. */
export function SeriesFigures({ results: { statistics, series, horizon } }: { results: Results }) {
  const [query, setQuery] = useState('');
  const places = useMemo(() => new Map(series.map(({ path, place }) => [path, place])), [series]);
  const short = useShortNames(
    statistics.map(({ path }) => path),
    56,
  );
  if (statistics.length === 0) return null;

  const figure = (title: string, key: 'total' | 'peak' | 'fullLoadHours' | 'cycles'): Column<Statistics> => ({
    title,
    numeric: true,
    key: (row) => row[key] ?? -Infinity,
    cell: (row) =>
      row[key] !== null && (
        <span title={key === 'total' || key === 'peak' ? undefined : `Of ${row.capacity || 'its peak'}`}>
          {formatNumber(row[key])}
        </span>
      ),
  });
  const columns: Column<Statistics>[] = [
    {
      title: 'Series',
      key: ({ path }) => path,
      cell: ({ path }) => {
        const place = places.get(path);
        return place ? (
          <SourceLink place={place} short={short(path)}>
            {path}
          </SourceLink>
        ) : (
          path
        );
      },
    },
    { title: 'Unit', key: ({ unit }) => unit, cell: ({ unit }) => unit },
    figure('Total', 'total'),
    figure('Peak', 'peak'),
    figure('Full-load hours', 'fullLoadHours'),
    figure('Cycles', 'cycles'),
  ];
  const rows = statistics.filter(({ path }) => matches(path, query));
  const table = () => [
    ['series', 'unit', 'total', 'peak', 'full-load hours', 'cycles', 'capacity'],
    ...rows.map((row) => [row.path, row.unit, row.total, row.peak, row.fullLoadHours, row.cycles, row.capacity]),
  ];
  const tools = (
    <>
      <Search label="Search figures" value={query} onChange={setQuery} />
      <ExportMenu name="Figures per series" table={table} />
    </>
  );
  return (
    <Card title="Figures per series" wide tools={tools}>
      <SortableTable columns={columns} rows={rows} />
      <p class="hint">
        Over all {formatCount(horizon, 'step')}. Hours and cycles refer to the capacity that limits a series, or else to
        its peak.
      </p>
    </Card>
  );
}
