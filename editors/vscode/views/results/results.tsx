import { Figure, Status } from '../controls';
import type { Results } from '../data';
import { formatChange, formatCount, formatNumber } from '../format';
import { Costs } from './costs';
import { Dispatch } from './dispatch';
import { Scalars } from './scalars';
import { TimeSeries } from './time-series';

export function ResultsView({ results }: { results: Results }) {
  const { objective, horizon, previous } = results;
  const change = previous && formatChange(objective, previous.objective);
  const notes = [
    ...(results.stale ? ['The model has changed since this solve.'] : []),
    ...(previous && previous.horizon !== horizon
      ? [`Changes are since a solve over ${formatCount(previous.horizon, 'step')}.`]
      : []),
    ...results.notes,
  ];
  return (
    <main class="dashboard">
      <div class="summary wide">
        <h1>{results.title}</h1>
        <dl>
          <Figure label="Objective" main>
            <span id="objective">{formatNumber(objective, 7)}</span>
            {previous && (
              <span class="change" title="Since the previous solve">
                {change || 'unchanged'}
              </span>
            )}
          </Figure>
          <Figure label="Status">
            <Status status={results.status} />
          </Figure>
          <Figure label="Horizon">{formatCount(horizon, 'step')}</Figure>
          <Figure label="Solver">
            {results.solver}, {formatNumber(Math.max(results.seconds, 0.001), 2)} s
          </Figure>
        </dl>
        {notes.map((note) => (
          <p class="note">{note}</p>
        ))}
      </div>
      {results.costs.length > 0 && <Costs costs={results.costs} previous={previous?.costs} />}
      {results.scalars.length > 0 && <Scalars scalars={results.scalars} previous={previous?.scalars} />}
      <Dispatch results={results} />
      <TimeSeries results={results} />
    </main>
  );
}
