import { useMemo, useState } from 'preact/hooks';
import { ActionButton, Card, Figure, Notes, SetupFigures, Status } from '../controls';
import type { Results } from '../data';
import { Provenance } from '../export/menu';
import { FoldSwitch, foldResults } from '../folding';
import { describeSetup, formatChange, formatCount, formatNumber, formatPercent } from '../format';
import { Banner } from './banner';
import { Costs } from './costs';
import { Dispatch } from './dispatch';
import { Flows } from './flows';
import { Scalars } from './scalars';
import { Effects, NotBuilt } from './sensitivity';
import { SeriesFigures } from './statistics';
import { TimeSeries } from './time-series';

export function ResultsView({ results }: { results: Results }) {
  const [unfolded, setUnfolded] = useState(false);
  const shown = useMemo(() => (unfolded ? results : foldResults(results)), [results.solve, unfolded]);
  const { horizon, previous, sensitivity } = results;
  const otherHorizon =
    previous && previous.horizon !== horizon
      ? [`Changes are since a solve over ${formatCount(previous.horizon, 'step')}.`]
      : [];
  return (
    <Provenance.Provider value={describeSetup(results.title, results)}>
      <Banner results={results} />
      <main class="dashboard">
        <div class="summary wide">
          <div class="row">
            <h1>{results.title}</h1>
            <FoldSwitch unbuilt={results.unbuilt} unfolded={unfolded} onChange={setUnfolded} />
            <ActionButton action="choosePer">Cost per unit…</ActionButton>
            <ActionButton action="showRuns">Runs</ActionButton>
          </div>
          <Headline results={results} />
          <Notes notes={[...otherHorizon, ...results.notes]} />
        </div>
        {shown.costs.length > 0 && <Costs results={shown} />}
        {shown.scalars.length > 0 && <Scalars scalars={shown.scalars} previous={previous?.scalars} />}
        <Dispatch results={shown} />
        {results.ranking && (
          <Card title="What matters" wide>
            <p class="hint">Working out the effect of each parameter…</p>
          </Card>
        )}
        {sensitivity && <Effects sensitivity={sensitivity} />}
        {sensitivity && <NotBuilt sensitivity={sensitivity} results={results} />}
        <TimeSeries results={shown} />
        <SeriesFigures results={shown} />
        <Flows balances={shown.balances} />
      </main>
    </Provenance.Provider>
  );
}

function Headline({ results }: { results: Results }) {
  const { objective, previous, per, integers, failure, stale } = results;
  return (
    <dl>
      <Figure label={failure ? 'Earlier objective' : 'Objective'} main>
        <span id="objective">{formatNumber(objective, 7)}</span> <small>{results.currency}</small>
        {previous && (
          <span class="change" title="Since the previous solve">
            {formatChange(objective, previous.objective) || 'unchanged'}
          </span>
        )}
      </Figure>
      {per && (
        <Figure label="Cost per unit" main>
          <span id="per-unit" title={`${formatNumber(per.amount)} ${per.amountUnit} of ${per.path}`}>
            {per.cost === null ? 'none delivered' : formatNumber(per.cost * per.scale)}
          </span>{' '}
          <small>{per.cost !== null && per.unit}</small>
        </Figure>
      )}
      <Figure label="Status">
        <Status status={failure || (stale ? 'outdated' : results.status)} />
      </Figure>
      {integers && (
        <Figure label="Bound">{integers.bound === null ? 'not known' : formatNumber(integers.bound, 7)}</Figure>
      )}
      {integers && <Figure label="Gap">{integers.gap === null ? 'not known' : formatPercent(integers.gap)}</Figure>}
      <SetupFigures setup={results} />
      <Figure label="Solver">
        {results.solver}, {formatNumber(Math.max(results.seconds, 0.001), 2)} s
      </Figure>
    </dl>
  );
}
