import { useState } from 'preact/hooks';
import { BarList, type BarRow, barListPicture } from '../bar-list';
import { Card, Notes, Search, SourceLink, withCode } from '../controls';
import type { Results, Sensitivity } from '../data';
import { ExportMenu } from '../export/menu';
import { formatCount, formatNumber, formatSigned, matches } from '../format';

const mostBars = 15;

/** The tornado chart: parameters by their effect on the cost, largest first. */
export function Effects({ sensitivity: { parameters, integersFixed, remarks } }: { sensitivity: Sensitivity }) {
  const [query, setQuery] = useState('');
  if (parameters.length === 0) {
    return remarks.length === 0 ? null : (
      <Card title="What matters" wide>
        <Notes notes={remarks} />
      </Card>
    );
  }
  const found = parameters.filter(({ path }) => matches(path, query));
  const ranked = found.filter(({ elasticity }) => elasticity !== null && (elasticity !== 0 || query));
  const without = found.filter(({ derivative }) => derivative === null);
  const rows = ranked.slice(0, mostBars).map((effect): BarRow => {
    const { path, place, derivative, elasticity, value, series, caveat } = effect;
    // Under a negative objective, the elasticity has the other sign.
    const percent = Math.abs(elasticity ?? 0) * ((derivative ?? 0) * value < 0 ? -1 : 1);
    return {
      name: path,
      place,
      value: percent,
      text: `${formatSigned(percent, 2)}%${caveat ? ' *' : ''}`,
      remark: <span title={caveat}>{series ? 'series' : `at ${formatNumber(value)}`}</span>,
    };
  });
  const meaning = `Change of the total cost for +1% in a parameter${integersFixed ? ', with the integers fixed' : ''}`;
  const table = () => [
    ['parameter', 'value', 'series', 'derivative', 'elasticity', 'caveat'],
    ...found.map(({ path, value, series, derivative, elasticity, caveat }) => [
      path,
      value,
      String(series),
      derivative,
      elasticity,
      caveat,
    ]),
  ];
  const tools = (
    <>
      <Search label="Search parameters" value={query} onChange={setQuery} />
      <ExportMenu name="Sensitivity" picture={() => barListPicture(meaning, rows)} table={table} />
    </>
  );
  return (
    <Card title="What matters" wide tools={tools}>
      <p class="hint">
        {meaning}.{ranked.length > mostBars && ` The largest ${mostBars} of ${ranked.length}.`}
        {rows.some(({ text }) => text.endsWith('*')) && ' * The rate may differ upwards and downwards.'}
      </p>
      <BarList rows={rows} longestName={window.innerWidth > 1000 ? 64 : 40} />
      {without.length > 0 && (
        <details>
          <summary class="hint">{formatCount(without.length, 'parameter')} without a derivative</summary>
          {without.map(({ path, place, caveat }) => (
            <div class="entry sentence">
              <SourceLink place={place}>{path}</SourceLink>
              <span class="hint">{caveat}</span>
            </div>
          ))}
        </details>
      )}
      <Notes notes={remarks} />
    </Card>
  );
}

/** What each technology without capacity lacks. A name leads to the price that would have to fall. */
export function NotBuilt({
  sensitivity: { unbuilt, parameters },
  results,
}: {
  sensitivity: Sensitivity;
  results: Results;
}) {
  if (unbuilt.length === 0) return null;
  return (
    <Card title="Not built" wide>
      <div class="scroll">
        {unbuilt.map(({ node, text, path }) => {
          const place = (parameters.find((one) => one.path === path) ?? results.costs.find((one) => one.path === node))
            ?.place;
          return (
            <div class="entry sentence">
              {place ? <SourceLink place={place}>{node}</SourceLink> : node}
              <span>{withCode(text)}</span>
            </div>
          );
        })}
      </div>
    </Card>
  );
}
