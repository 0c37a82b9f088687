// The page that `gbomlc solve -o report.html` writes.

import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { seriesIn } from './charts/series';
import type { Place, ReportData } from './data';
import { GraphView } from './graph/graph';
import { type Host, HostContext } from './host';
import { ThemeSwitch, download, pageData, showPage } from './page';
import { ResultsView } from './results/results';

const data = pageData() as ReportData;
const tabs = ['Results', 'Model graph'];

function Report() {
  const [tab, setTab] = useState(0);
  const [place, setPlace] = useState<Place>();
  const host = useMemo(
    (): Host => ({
      open: setPlace,
      save: download,
      series: (_, id) => {
        const series = seriesIn(data, id);
        return series ? Promise.resolve(series) : Promise.reject(new Error('No such series.'));
      },
    }),
    [],
  );
  return (
    <HostContext.Provider value={host}>
      <nav>
        {tabs.map((title, index) => (
          <button aria-current={tab === index} onClick={() => setTab(index)}>
            {title}
          </button>
        ))}
        <span class="hint">gbomlc {data.version}</span>
        <ThemeSwitch />
      </nav>
      <div hidden={tab !== 0}>
        <ResultsView results={data.results} />
        <footer class="hint">
          {data.stride === 1
            ? 'No series in this report was thinned.' +
              (data.rounded ? ' Long series were rounded to 1/65,000 of their range; the tables are exact.' : '')
            : `Long series were thinned to the mean, minimum and maximum of up to ${data.stride} steps. ` +
              'Peaks, totals and duration curves come from all steps.'}
        </footer>
      </div>
      {tab === 1 && <GraphView graph={data.graph} results={data.results} />}
      {place && <Source place={place} onClose={() => setPlace(undefined)} />}
    </HostContext.Provider>
  );
}

/** A report has no editor to lead to, so it carries the model's text. */
function Source({ place, onClose }: { place: Place; onClose: () => void }) {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    dialog.current?.showModal();
    dialog.current?.querySelector('.current')?.scrollIntoView({ block: 'start' });
  }, [place]);
  const close = () => dialog.current?.close();
  return (
    <dialog
      ref={dialog}
      aria-label="Source"
      onClose={onClose}
      onClick={(event) => event.target === dialog.current && close()}
    >
      <header>
        <h2>
          {place.file}:{place.line}
        </h2>
        <button onClick={close}>Close</button>
      </header>
      <ol tabIndex={0}>
        {(data.sources[place.file] ?? '').split(/\r\n|\r|\n/).map((line, index) => (
          <li class={index + 1 === place.line ? 'current' : /^\s*#/.test(line) ? 'heading' : ''}>{line || ' '}</li>
        ))}
      </ol>
    </dialog>
  );
}

showPage(`${data.results.title}: results`, <Report />);
