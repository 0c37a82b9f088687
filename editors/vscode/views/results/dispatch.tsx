import { useMemo, useState } from 'preact/hooks';
import { Chart } from '../charts/chart';
import { bucketsFor, reduce } from '../charts/series';
import { lineTraces, peakTraces, stackTraces } from '../charts/traces';
import { useSeries } from '../charts/use-series';
import { Card, Choice, SourceLink, Swatch } from '../controls';
import type { Balance, Results, Term } from '../data';
import { ExportMenu } from '../export/menu';
import { seriesTable } from '../export/table';
import { formatNumber, withUnit } from '../format';
import { useShortNames } from '../names';
import { plotPicture } from '../pictures/plot';
import { colour, neutral } from '../theme';
import { SpanControl, Steps, useSpan } from './span-control';

const priceColour = colour(4);

/** The terms of one balance, stacked, above the balance's dual. */
export function Dispatch({ results }: { results: Results }) {
  const { balances } = results;
  const [name, setName] = useState<string>();
  const balance =
    balances.find((candidate) => candidate.name === name) ??
    balances.find(({ terms }) => terms.length > 2) ??
    balances[0];
  if (!balance) return null;
  const names = balances.map((candidate) => candidate.name);
  const choice = (
    <Choice label="Balance" options={names} value={balances.indexOf(balance)} onChange={(i) => setName(names[i])} />
  );
  return (
    <Card title="Dispatch" wide tools={choice}>
      <BalanceCharts results={results} balance={balance} />
    </Card>
  );
}

function BalanceCharts({ results, balance }: { results: Results; balance: Balance }) {
  const { terms, price, unit } = balance;
  const steps = new Steps(balance.timed ? results : { stepHours: 1 }, balance.first);
  const short = useShortNames(
    terms.map(({ name }) => name),
    34,
  );
  const ids = [
    balance.supply,
    balance.use,
    ...terms.map((term) => term.series),
    ...(price === undefined ? [] : [price]),
  ];
  const { series, error } = useSeries(results.solve, ids);
  const [span, setSpan] = useSpan(balance.length, series?.[0]?.stride ?? 1);
  const [cursor, setCursor] = useState<number>();
  const colours = termColours(terms);

  const drawn = useMemo(() => {
    const [supply, use, ...others] = series ?? [];
    if (!supply || !use) return undefined;
    const buckets = bucketsFor(span, [supply], 400);
    const means = others.map((one) => reduce(one, buckets).mean);
    const layers = terms.map(({ supplies }, i) => ({
      supplies,
      values: means[i] ?? [],
      colour: colours[i] ?? neutral,
    }));
    const prices = others[terms.length];
    return {
      buckets,
      means,
      stack: [...peakTraces(supply, use, buckets), ...stackTraces(layers)],
      price: prices && lineTraces(prices, buckets, priceColour),
    };
  }, [series, span]);

  if (!drawn) return <p class="hint placeholder">{error ?? 'Loading…'}</p>;
  const { edges, stride } = drawn.buckets;
  const shared = {
    x: edges,
    span,
    onSpan: setSpan,
    onCursor: setCursor,
    formatX: steps.tick,
  };
  const step = cursor === undefined ? undefined : edges[cursor];
  const at = (index: number) => (cursor === undefined ? undefined : (drawn.means[index]?.[cursor] ?? NaN));
  const priceNow = at(terms.length);
  const plot = { x: edges, span, formatX: steps.tick, xTitle: steps.title, whole: true };
  const tableOf = (titles: string[], from: number) =>
    seriesTable(steps, span, titles, series?.slice(from, from + titles.length) ?? []);
  const priceTitle = results.integers ? 'Price, with the integers fixed' : 'Price';
  const side = (title: string, supplies: boolean) => (
    <div>
      <h3>{withUnit(title, unit)}</h3>
      {terms.map(
        (term, i) =>
          term.supplies === supplies && (
            <div class="entry">
              <Swatch colour={colours[i] ?? neutral} />
              <SourceLink place={term.place} short={short(term.name)}>
                {term.name}
              </SourceLink>
              <span class="number">{formatNumber(at(i) ?? term.mean)}</span>
            </div>
          ),
      )}
    </div>
  );

  return (
    <div class="plot">
      <div>
        <div class="row">
          <SpanControl span={span} length={balance.length} steps={steps} onSpan={setSpan} />
          <ExportMenu
            name={`Dispatch of ${balance.name}`}
            picture={() =>
              plotPicture({
                ...plot,
                traces: drawn.stack,
                yTitle: withUnit('supply above zero, use below', unit),
                legend: terms.map((term, i) => ({ name: term.name, colour: colours[i] ?? neutral })),
              })
            }
            table={() =>
              tableOf(
                terms.map((term) => withUnit(`${term.supplies ? 'supply' : 'use'} ${term.name}`, unit)),
                2,
              )
            }
          />
        </div>
        <Chart label={`Dispatch of ${balance.name}`} height={270} traces={drawn.stack} {...shared} />
      </div>
      <div class="legend sides">
        <SourceLink place={balance.place}>{balance.name}</SourceLink>
        {side('Supply, above zero', true)}
        {side('Use, below zero', false)}
        <p class="hint">{steps.cursor(step, stride)}.</p>
        {stride > 1 && <p class="hint">Drawn as means of {stride} steps; the shading reaches to their peaks.</p>}
        {!drawn.price && <p class="hint">No price: this solve gave no duals.</p>}
      </div>
      {drawn.price && (
        <div>
          <div class="row">
            <h3>
              {priceTitle} <span class="hint">the objective's change for one more unit of use</span>
              {priceNow !== undefined && <span class="number"> {formatNumber(priceNow)}</span>}
            </h3>
            <ExportMenu
              name={`Price of ${balance.name}`}
              picture={() => plotPicture({ ...plot, traces: drawn.price ?? [], yTitle: priceTitle })}
              table={() => tableOf([priceTitle], 2 + terms.length)}
            />
          </div>
          {balance.ambiguousPrices !== undefined && (
            <p class="note">
              Not unique in {formatNumber(balance.ambiguousPrices)} of {formatNumber(balance.length)} steps: other
              prices fit this solution as well.
            </p>
          )}
          <Chart label={`Price of ${balance.name}`} height={120} traces={drawn.price} {...shared} />
        </div>
      )}
    </div>
  );
}

/** A store has one colour for charging and discharging, since they lie on opposite sides of zero. */
function termColours(terms: Term[]): string[] {
  const colours: string[] = [];
  let used = 0;
  terms.forEach((term, i) => {
    const ofNode = terms.slice(0, i).flatMap((other, j) => (other.node === term.node ? [j] : []));
    const partner = ofNode.every((j) => terms[j]?.supplies !== term.supplies) ? ofNode[0] : undefined;
    colours.push(term.node === undefined ? neutral : (colours[partner ?? -1] ?? colour(used++)));
  });
  return colours;
}
