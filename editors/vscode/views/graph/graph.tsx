import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { Search } from '../controls';
import type { Block, Graph, Link, Results } from '../data';
import { ExportMenu, Provenance } from '../export/menu';
import { FoldSwitch, foldGraph } from '../folding';
import { describeSetup, formatCount, formatNumber, matches } from '../format';
import { useHost } from '../host';
import { Banner } from '../results/banner';
import { colour } from '../theme';
import { GraphFigures } from './figures';
import { type Layout, layOut, structureOf } from './layout';
import { ArrowMarker, BlockShape, RouteShape } from './shapes';
import { Viewport, bounds } from './viewport';

export function GraphView({ graph: whole, results }: { graph: Graph; results?: Results }) {
  const [unfolded, setUnfolded] = useState(false);
  // What is being edited must stay in sight.
  const unbuilt = results && !results.stale && !results.failure ? results.unbuilt : [];
  const graph = useMemo(() => (unfolded ? whole : foldGraph(whole, unbuilt)), [whole, unbuilt.join(), unfolded]);
  const host = useHost();
  const svg = useRef<SVGSVGElement>(null);
  const drawing = useRef<SVGGElement>(null);
  const viewport = useRef<Viewport>();
  const [layout, setLayout] = useState<Layout>();
  const [failure, setFailure] = useState<string>();
  const [pointed, setPointed] = useState<string>();
  const [query, setQuery] = useState('');
  const blocks = useMemo(() => new Map(graph.blocks.map((block) => [block.path, block])), [graph]);
  const hyperedges = graph.blocks.filter(({ kind }) => kind === 'hyperedge');
  const tones = new Map(hyperedges.map(({ path }, index) => [path, colour(index)]));
  const figures = useMemo(() => new GraphFigures(results), [results]);

  useEffect(() => {
    let wanted = true;
    setFailure(undefined);
    // ELK holds up the page while it works, so let a burst of typing pass first.
    const timer = setTimeout(
      () => {
        layOut(graph, svg.current?.clientWidth || 800, svg.current?.clientHeight || 600, layout).then(
          (result) => wanted && setLayout(result),
          (error: unknown) => wanted && setFailure(`The graph could not be laid out: ${String(error)}`),
        );
      },
      layout ? 200 : 0,
    );
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [useMemo(() => structureOf(graph), [graph])]);

  useLayoutEffect(() => {
    if (!svg.current || !drawing.current || !layout) return undefined;
    const port = (viewport.current ??= new Viewport(svg.current, drawing.current));
    const refit = () => port.moved || port.fit(layout);
    const observer = new ResizeObserver(refit);
    observer.observe(svg.current);
    refit();
    return () => observer.disconnect();
  }, [layout]);

  const neighbourhood = (paths: string[]) => {
    const within = (path: string) => paths.some((one) => `${path}.`.startsWith(`${one}.`));
    const links = graph.links.filter(({ node, hyperedge }) => within(node) || within(hyperedge));
    return {
      links,
      paths: new Set([...[...blocks.keys()].filter(within), ...links.flatMap((l) => [l.node, l.hyperedge])]),
    };
  };
  const found = (text: string) => (text.trim() ? [...blocks.keys()].filter((path) => matches(path, text)) : undefined);
  const subjects = pointed === undefined ? found(query) : [pointed];
  const lit = subjects && neighbourhood(subjects);

  const fit = () => layout && viewport.current?.fit(layout);
  const search = (text: string) => {
    setQuery(text);
    const { paths } = neighbourhood(found(text) ?? []);
    const boxes = layout?.boxes.filter(({ path }) => paths.has(path)) ?? [];
    if (boxes.length > 0) viewport.current?.show(bounds(boxes));
    else fit();
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const port = viewport.current;
    const actions: Partial<Record<string, () => void>> = {
      ArrowLeft: () => port?.pan(-80, 0),
      ArrowRight: () => port?.pan(80, 0),
      ArrowUp: () => port?.pan(0, -80),
      ArrowDown: () => port?.pan(0, 80),
      '+': () => port?.scale(1.3),
      '=': () => port?.scale(1.3),
      '-': () => port?.scale(1 / 1.3),
      '0': fit,
    };
    const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : actions[event.key];
    if (action) event.preventDefault();
    action?.();
  };

  const shapes = (frames: boolean, forExport: boolean) =>
    layout?.boxes.map((box) => {
      const block = blocks.get(box.path);
      if (!block || box.frame !== frames) return null;
      const onFocus = () => {
        setPointed(box.path);
        viewport.current?.reveal(box);
      };
      return (
        <BlockShape
          key={box.path}
          {...{ block, box, onFocus }}
          tone={tones.get(box.path)}
          cost={figures.cost(box.path)}
          dimmed={!forExport && lit !== undefined && !box.frame && !lit.paths.has(box.path)}
          onOpen={() => host.open(block.place)}
          onPoint={setPointed}
        />
      );
    });
  const isLit = (link?: Link) =>
    lit?.links.some(({ node, hyperedge }) => node === link?.node && hyperedge === link.hyperedge);
  const picture = (forExport: boolean) => (
    <>
      <defs>
        <ArrowMarker />
      </defs>
      {shapes(true, forExport)}
      {layout?.routes.map((route) => (
        <RouteShape
          route={route}
          share={figures.share(route.links)}
          tone={tones.get(route.links[0]?.hyperedge ?? '')}
          dimmed={!forExport && isLit(route.links[0]) === false}
        />
      ))}
      {shapes(false, forExport)}
    </>
  );
  const inspected = blocks.get(pointed ?? '');

  return (
    <main class="graph">
      {results && <Banner results={results} />}
      <div class="toolbar">
        <h1>{graph.title}</h1>
        <span class="hint">
          {formatCount(graph.blocks.length - hyperedges.length, 'node')}, {formatCount(hyperedges.length, 'hyperedge')}
        </span>
        <FoldSwitch unbuilt={unbuilt} unfolded={unfolded} onChange={setUnfolded} />
        <Search label="Find a block" value={query} onChange={search} />
        <div class="segments">
          <button aria-label="Zoom out" onClick={() => viewport.current?.scale(1 / 1.3)}>
            −
          </button>
          <button aria-label="Zoom in" onClick={() => viewport.current?.scale(1.3)}>
            +
          </button>
          <button onClick={fit}>Fit</button>
        </div>
        {layout && (
          <Provenance.Provider value={results ? describeSetup(graph.title, results) : graph.title}>
            <ExportMenu
              name="Model graph"
              picture={() => ({ width: layout.width, height: layout.height, body: picture(true) })}
              table={() => [
                ['hyperedge', 'node', 'variable', 'direction', 'mean per step'],
                ...graph.links.map((link) => [
                  link.hyperedge,
                  link.node,
                  link.variable,
                  link.supplies ? 'supply' : 'use',
                  figures.flow(link),
                ]),
              ]}
            />
          </Provenance.Provider>
        )}
      </div>
      {failure ? <p class="note">{failure}</p> : !layout && <p class="hint waiting">Laying out…</p>}
      <svg
        ref={svg}
        tabindex={0}
        role="group"
        aria-label="Model graph. Arrow keys move, plus and minus zoom, 0 fits."
        onKeyDown={onKeyDown}
      >
        <g ref={drawing}>{picture(false)}</g>
      </svg>
      {inspected && <Inspector block={inspected} links={lit?.links ?? []} figures={figures} />}
      <p class="hint key">
        Boxes are nodes, pills are hyperedges; arrows lead from supply to use.
        {results && ' Bars show cost, and line widths the mean flows at each hyperedge.'}
      </p>
    </main>
  );
}

/** The sizes and flows of the block under the pointer. */
function Inspector({ block, links, figures }: { block: Block; links: Link[]; figures: GraphFigures }) {
  const isNode = block.kind === 'node';
  return (
    <aside class="inspector">
      <strong>{block.path}</strong>
      <p class="hint">
        {isNode && `${formatCount(block.columns, 'variable')}, `}
        {formatCount(block.rows, 'constraint')}
        {block.errors > 0 && `, ${formatCount(block.errors, 'error')}`}
      </p>
      {links.slice(0, 16).map((link) => {
        const flow = figures.flow(link);
        return (
          <div class="entry">
            <span class="hint direction">{link.supplies === isNode ? 'out' : 'in'}</span>
            <span class="name">{isNode ? link.variable : `${link.node}.${link.variable}`}</span>
            {flow !== undefined && <span class="number">{formatNumber(flow)} per step</span>}
          </div>
        );
      })}
      {links.length > 16 && <p class="hint">and {links.length - 16} more</p>}
    </aside>
  );
}
