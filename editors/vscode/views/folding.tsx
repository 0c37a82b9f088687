// A model offers many technologies and builds a few. The others are left out of the views until they are asked for.

import type { Graph, NamedValue, Results } from './data';
import { formatCount } from './format';

function within(nodes: string[]): (path: string) => boolean {
  const known = new Set(nodes);
  return (path) => {
    for (let end = path.length; end > 0; end = path.lastIndexOf('.', end - 1))
      if (known.has(path.slice(0, end))) return true;
    return false;
  };
}

/** A cost that remains, or a figure that was not zero in the previous solve, stays in sight. */
export function foldResults(results: Results): Results {
  const isUnbuilt = within(results.unbuilt);
  const figures = (now: NamedValue[], before: NamedValue[] = []) => {
    const telling = new Set([...now, ...before].filter(({ value }) => Math.abs(value) > 1e-8).map(({ path }) => path));
    return now.filter(({ path }) => !isUnbuilt(path) || telling.has(path));
  };
  return {
    ...results,
    costs: figures(results.costs, results.previous?.costs),
    scalars: figures(results.scalars, results.previous?.scalars),
    series: results.series.filter(({ path, kind }) => kind === 'parameter' || !isUnbuilt(path)),
    statistics: results.statistics.filter(({ path }) => !isUnbuilt(path)),
    balances: results.balances
      .map((balance) => ({ ...balance, terms: balance.terms.filter(({ node }) => !isUnbuilt(node ?? '')) }))
      .filter(({ terms }) => terms.length > 0),
  };
}

/** A hyperedge goes with the last of its nodes. */
export function foldGraph(graph: Graph, unbuilt: string[]): Graph {
  const isUnbuilt = within(unbuilt);
  const links = graph.links.filter(({ node, hyperedge }) => !isUnbuilt(node) && !isUnbuilt(hyperedge));
  const [linked, kept] = [graph.links, links].map((some) => new Set(some.map(({ hyperedge }) => hyperedge)));
  const blocks = graph.blocks.filter(({ path }) => !isUnbuilt(path) && (!linked?.has(path) || kept?.has(path)));
  return blocks.length > 0 ? { ...graph, blocks, links } : graph;
}

export function FoldSwitch(props: { unbuilt: string[]; unfolded: boolean; onChange: (unfolded: boolean) => void }) {
  const { unbuilt, unfolded, onChange } = props;
  return unbuilt.length > 0 ? (
    <button class="action" title={unbuilt.join('\n')} onClick={() => onChange(!unfolded)}>
      {unfolded ? 'Fold away' : 'Show'} {formatCount(unbuilt.length, 'unbuilt node')}
    </button>
  ) : null;
}
