import { useMemo, useState } from 'preact/hooks';
import { Chart } from '../charts/chart';
import { daysOf } from '../charts/days';
import { type Series, type Span, bucketsFor, durationCurve } from '../charts/series';
import { type Trace, lineTraces } from '../charts/traces';
import { useSeries } from '../charts/use-series';
import { SourceLink, Swatch } from '../controls';
import type { Clock, Results, SeriesInfo } from '../data';
import { ExportMenu } from '../export/menu';
import { seriesTable, stored } from '../export/table';
import { dateOf, formatNumber, withUnit } from '../format';
import type { ShortName } from '../names';
import { heatMap } from '../pictures/heat-map';
import { PictureView } from '../pictures/picture';
import { plotPicture } from '../pictures/plot';
import { colour } from '../theme';
import { groupByUnit } from '../units';
import { type SetSpan, SpanControl, Steps, useSpan } from './span-control';

const shares = Array.from({ length: 401 }, (_, i) => i / 4);
const allShares = { from: 0, to: 100 };
const formatShare = (share: number) => `${share}%`;

interface Line {
  info: SeriesInfo;
  series: Series;
  colour: string;
}

const titleOf = ({ info }: Line) => withUnit(info.path, info.unit);
const axisOf = ([{ info }, other]: [Line, ...Line[]]) => (other ? info.unit : withUnit(info.path, info.unit));
const legendOf = (lines: Line[]) =>
  lines.length > 1 ? lines.map(({ info, colour }) => ({ name: info.path, colour })) : [];

export function SeriesCharts({ results, chosen, short }: { results: Results; chosen: SeriesInfo[]; short: ShortName }) {
  const { series, error } = useSeries(
    results.solve,
    chosen.map(({ id }) => id),
  );
  const length = Math.max(1, ...chosen.map((info) => info.length));
  const [span, setSpan] = useSpan(length, Math.max(1, ...(series ?? []).map(({ stride }) => stride)));
  const groups = useMemo(() => {
    const lines = chosen.flatMap((info, i) =>
      series?.[i] ? [{ info, series: series[i], colour: colour(i + 1) }] : [],
    );
    return groupByUnit(lines, ({ info }) => info.unit);
  }, [series]);

  if (chosen.length === 0) return <p class="hint placeholder">Choose series from the list.</p>;
  if (!series) return <p class="hint placeholder">{error ?? 'Loading…'}</p>;
  // A vector that is shorter than the horizon may run over anything.
  const clock = { stepHours: results.stepHours, start: length >= results.horizon ? results.start : undefined };
  const steps = new Steps(clock);
  return (
    <div>
      <SpanControl span={span} length={length} steps={steps} onSpan={setSpan} />
      {groups.map((lines) => (
        <OverTime key={lines[0].info.path} {...{ lines, span, steps, short }} onSpan={setSpan} />
      ))}
      {groups.map((lines) => (
        <Durations key={`durations ${lines[0].info.path}`} lines={lines} />
      ))}
      {groups
        .flat()
        .map(
          (line) =>
            line.info.length >= results.horizon && <ByDay key={`days ${line.info.id}`} line={line} clock={clock} />,
        )}
    </div>
  );
}

function OverTime(props: { lines: [Line, ...Line[]]; span: Span; steps: Steps; short: ShortName; onSpan: SetSpan }) {
  const { lines, span, steps, short, onSpan } = props;
  const [cursor, setCursor] = useState<number>();
  const { buckets, each, traces } = useMemo(() => {
    const buckets = bucketsFor(
      span,
      lines.map(({ series }) => series),
      400,
    );
    const each = lines.map(({ series, colour }) => lineTraces(series, buckets, colour));
    return { buckets, each, traces: each.flat() };
  }, [lines, span]);
  const { edges, stride } = buckets;
  const plot = { x: edges, traces, span, formatX: steps.tick };
  return (
    <>
      <div class="row">
        <h3>{axisOf(lines)}</h3>
        <ExportMenu
          name={`Time series of ${lines[0].info.path}`}
          picture={() =>
            plotPicture({ ...plot, whole: true, xTitle: steps.title, yTitle: axisOf(lines), legend: legendOf(lines) })
          }
          table={() =>
            seriesTable(
              steps,
              span,
              lines.map(titleOf),
              lines.map(({ series }) => series),
            )
          }
        />
      </div>
      <Chart label="Time series" height={200} {...plot} onSpan={onSpan} onCursor={setCursor} />
      <div class="legend inline">
        {lines.map(({ info, colour }, i) => (
          <div class="entry">
            <Swatch colour={colour} />
            <SourceLink place={info.place} short={short(info.path)}>
              {info.path}
            </SourceLink>
            <span class="number">
              {formatNumber(cursor === undefined ? info.mean : (each[i]?.at(-1)?.values[cursor] ?? NaN))}
            </span>
          </div>
        ))}
        <span class="hint">
          {steps.cursor(cursor === undefined ? cursor : edges[cursor], stride)}.
          {stride > 1 && ` Drawn as means of ${stride} steps; the shading reaches to their extremes.`}
        </span>
      </div>
    </>
  );
}

function Durations({ lines }: { lines: [Line, ...Line[]] }) {
  const traces = useMemo(
    () =>
      lines.map(({ series, colour }): Trace => ({
        shape: 'line',
        colour,
        values: durationCurve(series, shares.length),
      })),
    [lines],
  );
  const plot = { x: shares, traces, span: allShares, formatX: formatShare };
  return (
    <>
      <div class="row">
        <h3>
          Duration curve <span class="hint">{axisOf(lines)}, by the share of all steps in which it is reached</span>
        </h3>
        <ExportMenu
          name={`Duration curve of ${lines[0].info.path}`}
          picture={() =>
            plotPicture({ ...plot, xTitle: 'share of all steps', yTitle: axisOf(lines), legend: legendOf(lines) })
          }
          table={() => [
            ['percent of steps', ...lines.map(titleOf)],
            ...shares.map((share, i) => [share, ...traces.map(({ values }) => stored(values[i]))]),
          ]}
        />
      </div>
      <Chart label="Duration curves" height={140} {...plot} />
    </>
  );
}

function ByDay({ line, clock }: { line: Line; clock: Clock }) {
  const { series, info } = line;
  const drawn = useMemo(() => {
    const days = daysOf(series, clock);
    return days && series.stride < days.steps ? { days, draw: heatMap(titleOf(line), days, info, clock) } : undefined;
  }, [line]);
  if (!drawn) return null;
  const { days, draw } = drawn;
  const hours = Array.from({ length: days.steps }, (_, step) => step);
  const table = () => [
    ['day', ...hours.map((step) => dateOf(step, { ...clock, start: 0 })?.slice(-5))],
    ...Array.from({ length: days.count }, (_, day) => [
      dateOf(days.origin + day * days.steps, clock)?.slice(0, -6) ?? day,
      ...hours.map((step) => stored(days.at(day, step))),
    ]),
  ];
  return (
    <>
      <div class="row">
        <h3>Hour by day {series.stride > 1 && <span class="hint">in means of {series.stride} steps</span>}</h3>
        <ExportMenu name={`Heat map of ${info.path}`} picture={draw} table={table} />
      </div>
      <PictureView label={`Heat map of ${info.path}`} draw={draw} />
    </>
  );
}
