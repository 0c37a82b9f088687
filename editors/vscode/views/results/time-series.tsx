import { useMemo, useState } from 'preact/hooks';
import { Chart, type Trace } from '../charts/chart';
import { bucketsFor, durationCurve } from '../charts/series';
import { lineTraces } from '../charts/traces';
import { useSeries } from '../charts/use-series';
import { Card, Search, SourceLink, Swatch } from '../controls';
import type { Results, SeriesInfo } from '../data';
import { formatNumber, matches } from '../format';
import { colour } from '../theme';
import { SpanControl, describeCursor, useSpan } from './span-control';

const shares = Array.from({ length: 401 }, (_, i) => i / 4);
const listLimit = 500;

/** Any choice of vector variables and parameters, over time and as duration curves. */
export function TimeSeries({ results }: { results: Results }) {
  const [query, setQuery] = useState('');
  // By name, so that the choice outlives a solve.
  const [names, setNames] = useState<string[]>();
  const chosen = useMemo(() => {
    const named = names?.flatMap((name) => results.series.filter((info) => nameOf(info) === name));
    return named && (named.length > 0 || names?.length === 0) ? named : firstChoice(results.series);
  }, [results.solve, names]);
  if (results.series.length === 0) return null;

  const isChosen = (info: SeriesInfo) => chosen.some(({ id }) => id === info.id);
  const toggle = (info: SeriesInfo) =>
    setNames((isChosen(info) ? chosen.filter(({ id }) => id !== info.id) : [...chosen, info]).map(nameOf));
  const listed = results.series.filter((info) => matches(`${info.path} ${info.kind}`, query));

  return (
    <Card title="Time series" wide tools={<Search label="Search series" value={query} onChange={setQuery} />}>
      <div class="plot">
        <SeriesCharts solve={results.solve} chosen={chosen} />
        <div class="picker scroll" role="group" aria-label="Series on show">
          {listed.slice(0, listLimit).map((info) => (
            <label key={info.id} title={`${info.path}\n${formatNumber(info.min)} to ${formatNumber(info.max)}`}>
              <input type="checkbox" checked={isChosen(info)} onChange={() => toggle(info)} />
              <span class="name">{info.path}</span>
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

function SeriesCharts({ solve, chosen }: { solve: number; chosen: SeriesInfo[] }) {
  const { series, error } = useSeries(
    solve,
    chosen.map(({ id }) => id),
  );
  const length = Math.max(1, ...chosen.map((info) => info.length));
  const [span, setSpan] = useSpan(length, Math.max(1, ...(series ?? []).map(({ stride }) => stride)));
  const [cursor, setCursor] = useState<number>();

  const drawn = useMemo(() => {
    const buckets = bucketsFor(span, series ?? [], 400);
    const lines = (series ?? []).map((one, i) => lineTraces(one, buckets, colour(i + 1)));
    return { buckets, lines, traces: lines.flat() };
  }, [series, span]);
  const durations = useMemo(
    () =>
      (series ?? []).map((one, i): Trace => ({
        shape: 'line',
        colour: colour(i + 1),
        values: durationCurve(one, shares.length),
      })),
    [series],
  );

  if (chosen.length === 0) return <p class="hint placeholder">Choose series from the list.</p>;
  if (!series) return <p class="hint placeholder">{error ?? 'Loading…'}</p>;
  const { edges, stride } = drawn.buckets;
  return (
    <div>
      <SpanControl span={span} length={length} onSpan={setSpan} />
      <Chart
        label="Time series"
        height={220}
        x={edges}
        traces={drawn.traces}
        span={span}
        onSpan={setSpan}
        onCursor={setCursor}
      />
      <div class="legend inline">
        {chosen.map((info, i) => (
          <div class="entry">
            <Swatch colour={colour(i + 1)} />
            <SourceLink place={info.place}>{info.path}</SourceLink>
            <span class="number">
              {formatNumber(cursor === undefined ? info.mean : (drawn.lines[i]?.at(-1)?.values[cursor] ?? NaN))}
            </span>
          </div>
        ))}
        <span class="hint">
          {describeCursor(cursor === undefined ? cursor : edges[cursor], stride)}.
          {stride > 1 && ` Drawn as means of ${stride} steps; the shading reaches to their extremes.`}
        </span>
      </div>
      <h3>
        Duration curve <span class="hint">the share of all steps in which a value is reached</span>
      </h3>
      <Chart
        label="Duration curves"
        height={140}
        x={shares}
        traces={durations}
        span={{ from: 0, to: 100 }}
        formatX={(x) => `${x}%`}
      />
    </div>
  );
}
