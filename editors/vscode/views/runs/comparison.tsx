import { BarList, barListPicture } from '../bar-list';
import { Card, Notes, Status } from '../controls';
import type { Change, Comparison, FigureChange, SeriesChange } from '../data';
import { ExportMenu, Provenance } from '../export/menu';
import { formatChange, formatCount, formatNumber, formatPercent, formatSigned, labelOf } from '../format';
import { useShortNames } from '../names';
import { type Column, SortableTable } from '../table';

const word = (value: string | number | null) =>
  typeof value === 'number' ? formatNumber(value, 7) : (value ?? 'none');
const changeOf = (from: number | null, to: number | null) =>
  to === null ? 'gone' : formatChange(to, from ?? undefined);

/** What changed in the inputs, beside what changed in the results. */
export function ComparisonCards({ comparison }: { comparison: Comparison }) {
  const { first, second, costs, scalars, series } = comparison;
  const labels = [labelOf(first), labelOf(second)] as const;
  const solved = first.objective !== null && second.objective !== null;
  const bars = costs.map(({ path, from, to }) => {
    const value = (to ?? 0) - (from ?? 0);
    return { name: path, value, text: formatSigned(value, 4), remark: changeOf(from, to) };
  });
  const costTitle = `Change of cost from ${labels[0]} to ${labels[1]}`;
  const costTable = () => [['node', ...labels], ...costs.map(({ path, from, to }) => [path, from, to])];
  const dispatch: Column<SeriesChange>[] = [
    {
      title: 'Peak',
      numeric: true,
      key: ({ peakFrom, peakTo }) => (peakTo ?? 0) - (peakFrom ?? 0),
      cell: ({ peakFrom, peakTo }) => <span class="change">{changeOf(peakFrom, peakTo)}</span>,
    },
    {
      title: 'Shifted',
      numeric: true,
      key: ({ shifted }) => shifted ?? NaN,
      cell: ({ shifted }) => formatNumber(shifted ?? NaN),
    },
  ];
  return (
    <Provenance.Provider value={`${second.model}: ${labels.join(' and ')}`}>
      <Heads comparison={comparison} />
      <Inputs comparison={comparison} />
      {solved && (
        <>
          <Card
            title="Change of cost per node"
            tools={
              <ExportMenu name="Change of cost" picture={() => barListPicture(costTitle, bars)} table={costTable} />
            }
          >
            {bars.length > 0 ? <BarList rows={bars} /> : <p class="hint">The same.</p>}
          </Card>
          <Changes title="Capacities and scalars" labels={labels} rows={scalars} />
          <Changes title="Dispatch, in totals over the horizon" labels={labels} rows={series} more={dispatch} />
        </>
      )}
    </Provenance.Provider>
  );
}

function Heads({ comparison: { first, second } }: { comparison: Comparison }) {
  const runs = [first, second];
  const row = (title: string, cell: (run: typeof first) => string | null | false) =>
    runs.some(cell) && (
      <tr>
        <th>{title}</th>
        {runs.map((run) => (
          <td>{cell(run) || '–'}</td>
        ))}
      </tr>
    );
  const change =
    first.objective !== null &&
    second.objective !== null &&
    (formatChange(second.objective, first.objective) || 'unchanged');
  return (
    <Card
      title={`From ${labelOf(first)} to ${labelOf(second)}`}
      wide
      tools={
        <span class="change" id="difference">
          {change}
        </span>
      }
    >
      <table class="heads">
        <tr>
          <th>Status</th>
          {runs.map((run) => (
            <td>
              {labelOf(run)} <Status status={run.status} />
            </td>
          ))}
        </tr>
        {row('Objective', ({ objective }) => objective !== null && word(objective))}
        {row('Bound', ({ bound }) => bound !== null && word(bound))}
        {row('Gap', ({ gap }) => gap !== null && formatPercent(gap))}
        {row('Cost per unit', ({ perUnit }) => perUnit)}
        {row('Horizon', ({ horizon }) => formatCount(horizon, 'step'))}
        {row('Overrides', ({ overrides }) => overrides.join('; ') || 'none')}
      </table>
      <Notes notes={runs.flatMap((run) => run.notes.map((note) => `${labelOf(run)}: ${note}`))} />
    </Card>
  );
}

function Inputs({ comparison: { settings, parameters, text } }: { comparison: Comparison }) {
  const entry = ({ path, from, to }: Change<string | number>) => (
    <div class="entry sentence">
      <span class="name">{path}</span>
      <span>
        {word(from)} → <strong>{word(to)}</strong>
      </span>
    </div>
  );
  const derived = parameters.filter((change) => change.derived);
  return (
    <Card title="What changed in the inputs">
      <div class="scroll">
        {settings.length + parameters.length + text.length === 0 && <p class="hint">Nothing.</p>}
        {[...parameters.filter((change) => !change.derived), ...settings].map(entry)}
        {derived.length > 0 && (
          <details>
            <summary class="hint">and with that {formatCount(derived.length, 'other parameter')}</summary>
            {derived.map(entry)}
          </details>
        )}
        {text.map(({ file, lines }) => (
          <>
            <h3>{file}</h3>
            {lines.map(({ added, line, text }) => (
              <pre
                class={added ? 'diff added' : 'diff'}
              >{`${added ? '+' : '−'} ${String(line).padStart(4)}  ${text}`}</pre>
            ))}
          </>
        ))}
      </div>
    </Card>
  );
}

function Changes<Row extends FigureChange>(props: {
  title: string;
  labels: readonly [string, string];
  rows: Row[];
  more?: Column<Row>[];
}) {
  const { title, labels, rows, more = [] } = props;
  const short = useShortNames(
    rows.map(({ path }) => path),
    56,
  );
  const columns: Column<Row>[] = [
    {
      title: 'Variable',
      key: ({ path }) => path,
      cell: ({ path }) => (
        <span class="name" title={path}>
          {short(path)}
        </span>
      ),
    },
    { title: 'Unit', key: ({ unit }) => unit, cell: ({ unit }) => unit },
    {
      title: labels[0],
      numeric: true,
      key: ({ from }) => from ?? NaN,
      cell: ({ from }) => formatNumber(from ?? NaN, 5),
    },
    { title: labels[1], numeric: true, key: ({ to }) => to ?? NaN, cell: ({ to }) => formatNumber(to ?? NaN, 5) },
    {
      title: 'Change',
      numeric: true,
      key: ({ from, to }) => (to ?? 0) - (from ?? 0),
      cell: ({ from, to }) => <span class="change">{changeOf(from, to)}</span>,
    },
    ...more,
  ];
  const table = () => [columns.map((column) => column.title), ...rows.map((row) => columns.map(({ key }) => key(row)))];
  return (
    <Card title={title} wide tools={<ExportMenu name={title} table={table} />}>
      {rows.length > 0 ? <SortableTable columns={columns} rows={rows} /> : <p class="hint">The same.</p>}
    </Card>
  );
}
