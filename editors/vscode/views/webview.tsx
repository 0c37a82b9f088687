// The page inside each of the extension's panels.

import { render } from 'preact';
import { ActionButton } from './controls';
import type { EncodedSeries, FromView, ToView, ViewState } from './data';
import { GraphView } from './graph/graph';
import { type Host, HostContext } from './host';
import { Failure } from './results/banner';
import { ResultsView } from './results/results';
import { RunsView } from './runs/list';
import './style/index.css';
import { SweepView } from './sweep/view';

declare function acquireVsCodeApi(): { postMessage(message: FromView): void; setState(state: object): void };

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
  save: (name, content) => {
    const reader = new FileReader();
    reader.onload = () =>
      editor.postMessage({ type: 'save', name, base64: (reader.result as string).replace(/^[^,]*,/, '') });
    reader.readAsDataURL(content);
  },
  act: (action) => editor.postMessage({ type: 'action', ...action }),
};

function View({ graph, results, failure, runs, comparison, sweep, sweeping }: ViewState) {
  if (graph) return <GraphView key={graph.title} graph={graph} results={results} />;
  if (results) return <ResultsView key={results.title} results={results} />;
  if (runs) return <RunsView list={runs} comparison={comparison} />;
  if (sweep) return <SweepView key={sweep.parameters.join()} data={sweep} running={sweeping} />;
  if (document.body.dataset.view === 'sweep') {
    return (
      <div class="empty">
        {sweeping ? (
          'Checking the scenarios…'
        ) : (
          <ActionButton action="sweep" primary>
            Sweep a Parameter
          </ActionButton>
        )}
      </div>
    );
  }
  return (
    <>
      {failure && <Failure status={failure} />}
      <div class="empty">
        <p>This model has no solution to show yet.</p>
        <ActionButton action="solve" primary>
          Solve
        </ActionButton>
      </div>
    </>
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
// Only a view with a state comes back after a reload.
editor.setState({});
editor.postMessage({ type: 'ready' });
