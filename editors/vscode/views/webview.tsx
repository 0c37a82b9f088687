// The page inside either of the extension's panels.

import { render } from 'preact';
import type { EncodedSeries, FromView, ToView, ViewState } from './data';
import { GraphView } from './graph/graph';
import { type Host, HostContext } from './host';
import { ResultsView } from './results/results';
import './style/index.css';

declare function acquireVsCodeApi(): { postMessage(message: FromView): void };

const editor = acquireVsCodeApi();
const pending = new Map<number, { resolve: (series: EncodedSeries) => void; reject: (error: Error) => void }>();
let requests = 0;

const host: Host = {
  open: (place) => editor.postMessage({ type: 'open', place }),
  series: (solve, id) =>
    new Promise((resolve, reject) => {
      pending.set(++requests, { resolve, reject });
      editor.postMessage({ type: 'series', request: requests, solve, id });
    }),
};

function View({ graph, results }: ViewState) {
  if (document.body.dataset.view === 'graph') {
    return graph ? (
      <GraphView key={graph.title} graph={graph} results={results} />
    ) : (
      <p class="empty">Open a model to see its graph.</p>
    );
  }
  if (results) return <ResultsView key={results.title} results={results} />;
  return (
    <div class="empty">
      <p>This model has no solution to show yet.</p>
      <button class="primary" onClick={() => editor.postMessage({ type: 'solve' })}>
        Solve
      </button>
    </div>
  );
}

const root = document.body.appendChild(document.createElement('div'));
root.className = 'page';

window.addEventListener('message', ({ data }: MessageEvent<ToView>) => {
  if (data.type === 'state') {
    render(
      <HostContext.Provider value={host}>
        <View {...data.state} />
      </HostContext.Provider>,
      root,
    );
    return;
  }
  if (data.series) pending.get(data.request)?.resolve(data.series);
  else pending.get(data.request)?.reject(new Error(data.error));
  pending.delete(data.request);
});
editor.postMessage({ type: 'ready' });
