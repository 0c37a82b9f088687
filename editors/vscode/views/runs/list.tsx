import { useEffect, useState } from 'preact/hooks';
import { ActionButton, Card, Notes, Status } from '../controls';
import type { Comparison, Run, RunList } from '../data';
import { formatNumber, formatPercent, labelOf } from '../format';
import { useHost } from '../host';
import { type Column, SortableTable } from '../table';
import { ComparisonCards } from './comparison';

/** The panel is narrow: the hour for today's runs, and the day for others. */
function briefTime(time: Date): string {
  const today = time.toDateString() === new Date().toDateString();
  return time.toLocaleString(undefined, today ? { timeStyle: 'short' } : { dateStyle: 'short' });
}

/** The kept runs, newest first, and the comparison of two: the last two until others are ticked. */
export function RunsView({ list, comparison }: { list: RunList; comparison?: Comparison }) {
  const { act } = useHost();
  const [ticked, setTicked] = useState<string[]>();
  const chosen = ticked ? list.runs.filter(({ id }) => ticked.includes(id)) : list.runs.slice(-2);
  const [first, second] = chosen;
  useEffect(() => {
    if (first && second) act?.({ action: 'compare', first: first.id, second: second.id });
  }, [chosen.map(({ id, name }) => id + name).join()]);
  const tick = (id: string) => {
    const now = ticked ?? chosen.map((run) => run.id).reverse();
    setTicked(now.includes(id) ? now.filter((other) => other !== id) : [...now.slice(0, 1), id]);
  };

  const columns: Column<Run>[] = [
    {
      title: 'Run',
      key: labelOf,
      cell: (run) => (
        <label class="entry">
          <input
            type="checkbox"
            aria-label={`Compare ${labelOf(run)}`}
            checked={chosen.includes(run)}
            onChange={() => tick(run.id)}
          />
          {labelOf(run)}
        </label>
      ),
    },
    {
      title: 'Time',
      key: ({ time }) => time,
      cell: ({ time }) => <span title={new Date(time).toLocaleString()}>{briefTime(new Date(time))}</span>,
    },
    { title: 'Status', key: ({ status }) => status, cell: ({ status }) => <Status status={status} /> },
    {
      title: 'Objective',
      numeric: true,
      key: ({ objective }) => objective ?? Infinity,
      cell: ({ objective, gap }) =>
        `${formatNumber(objective ?? NaN, 7)}${gap ? `, gap ${formatPercent(gap, 2)}` : ''}`,
    },
    { title: 'Steps', numeric: true, key: ({ horizon }) => horizon, cell: ({ horizon }) => formatNumber(horizon) },
    {
      title: 'Overrides',
      key: ({ overrides }) => overrides.join(),
      cell: ({ overrides }) => <span class="name">{overrides.join('; ')}</span>,
    },
    {
      title: 'Actions',
      numeric: true,
      key: () => 0,
      cell: (run) => (
        <div class="actions">
          {run.objective !== null && (
            <ActionButton action="showRun" run={run} label={`Show ${labelOf(run)}`}>
              Show
            </ActionButton>
          )}
          <ActionButton action="nameRun" run={run} label={`Name ${labelOf(run)}`}>
            Name
          </ActionButton>
          <ActionButton action="removeRun" run={run} label={`Remove ${labelOf(run)}`}>
            Remove
          </ActionButton>
        </div>
      ),
    },
  ];
  const none = list.kept
    ? 'Every solve of this model will be kept here.'
    : 'Save the model, and its solves will be kept here.';
  return (
    <main class="dashboard">
      <Card
        title="Runs"
        wide
        tools={<span class="hint">Tick two to compare them. A named run is never removed to make room.</span>}
      >
        {list.runs.length > 0 ? (
          <SortableTable columns={columns} rows={list.runs.toReversed()} />
        ) : (
          <p class="hint">{none}</p>
        )}
        <Notes notes={[...(list.fault ? [list.fault] : []), ...list.unreadable.map(({ error }) => error)]} />
      </Card>
      {comparison && comparison.first.id === first?.id && comparison.second.id === second?.id && (
        <ComparisonCards comparison={comparison} />
      )}
    </main>
  );
}
