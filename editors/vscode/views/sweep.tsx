// The page that `gbomlc sweep` writes, and `gbomlc compare`.

import type { Comparison, SweepData } from './data';
import { labelOf } from './format';
import { type Host, HostContext } from './host';
import { ThemeSwitch, download, pageData, showPage } from './page';
import { ComparisonCards } from './runs/comparison';
import { SweepView } from './sweep/view';

const data = pageData() as SweepData | { comparison: Comparison };
const host: Host = {
  open: () => undefined,
  series: () => Promise.reject(new Error('This page has no series.')),
  save: download,
};

showPage(
  'comparison' in data
    ? `${labelOf(data.comparison.first)} and ${labelOf(data.comparison.second)}: comparison`
    : `${data.title}: sweep`,
  <HostContext.Provider value={host}>
    <nav>
      <button aria-current>{'comparison' in data ? 'Comparison' : 'Sweep'}</button>
      <span class="hint" />
      <ThemeSwitch />
    </nav>
    {'comparison' in data ? (
      <main class="dashboard">
        <ComparisonCards comparison={data.comparison} />
      </main>
    ) : (
      <SweepView data={data} />
    )}
  </HostContext.Provider>,
);
