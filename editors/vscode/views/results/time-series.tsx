import { useMemo, useState } from 'preact/hooks';
import { Card, Search } from '../controls';
import type { Results, SeriesInfo } from '../data';
import { formatNumber, matches } from '../format';
import { useShortNames } from '../names';
import { SeriesCharts } from './series-charts';

const listLimit = 500;

/** Any choice of vector variables and parameters, over time, as duration curves and as heat maps. */
export function TimeSeries({ results }: { results: Results }) {
  const [query, setQuery] = useState('');
  // By name, so that the choice outlives a solve.
  const [names, setNames] = useState<string[]>();
  const chosen = useMemo(() => {
    const named = names?.flatMap((name) => results.series.filter((info) => nameOf(info) === name));
    return named && (named.length > 0 || names?.length === 0) ? named : firstChoice(results.series);
  }, [results.series, names]);
  const short = useShortNames(
    results.series.map(({ path }) => path),
    38,
  );
  if (results.series.length === 0) return null;

  const isChosen = (info: SeriesInfo) => chosen.some(({ id }) => id === info.id);
  const toggle = (info: SeriesInfo) =>
    setNames((isChosen(info) ? chosen.filter(({ id }) => id !== info.id) : [...chosen, info]).map(nameOf));
  const listed = results.series.filter((info) => matches(`${info.path} ${info.kind}`, query));

  return (
    <Card title="Time series" wide tools={<Search label="Search series" value={query} onChange={setQuery} />}>
      <div class="plot">
        <SeriesCharts results={results} chosen={chosen} short={short} />
        <div class="picker scroll" role="group" aria-label="Series on show">
          {listed.slice(0, listLimit).map((info) => (
            <label key={info.id} title={`${info.path}\n${formatNumber(info.min)} to ${formatNumber(info.max)}`}>
              <input type="checkbox" aria-label={info.path} checked={isChosen(info)} onChange={() => toggle(info)} />
              <span class="name">{short(info.path)}</span>
              {info.kind === 'parameter' && <span class="hint">data</span>}
            </label>
          ))}
          {listed.length === 0 && <p class="hint">Nothing matches.</p>}
          {listed.length > listLimit && <p class="hint">Search for the other {listed.length - listLimit}.</p>}
        </div>
      </div>
    </Card>
  );
}

function nameOf({ kind, path }: SeriesInfo): string {
  return `${kind} ${path}`;
}

/** Storage levels are what the dispatch does not show, so open on one if a name suggests it. */
function firstChoice(series: SeriesInfo[]): SeriesInfo[] {
  const moving = series.filter(({ kind, min, max }) => kind === 'variable' && max > min);
  const level = moving.find(({ path }) => /\.[^.]*(stored|level|soc|state)[^.]*$/i.test(path));
  return (level ? [level] : moving.length > 0 ? moving : series).slice(0, 1);
}
