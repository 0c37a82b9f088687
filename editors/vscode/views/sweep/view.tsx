import { useState } from 'preact/hooks';
import { ActionButton, Card, Choice, Figure, Notes, SetupFigures, Status } from '../controls';
import type { Scenario, SweepData } from '../data';
import { ExportMenu, Provenance } from '../export/menu';
import { describeSetup, formatNumber, formatPercent, withUnit } from '../format';
import { useShortNames } from '../names';
import { type Column, SortableTable } from '../table';
import { groupByUnit } from '../units';
import { arrange, namesByMovement, numericParameters } from './axis';
import { SweepPlot } from './plot';

const firstShown = 6;

/** The scenarios of a sweep, while it is `running` or afterwards. */
export function SweepView({ data, running }: { data: SweepData; running?: boolean }) {
  const { scenarios, parameters, units, currency, per } = data;
  const [axisIndex, setAxis] = useState(0);
  const [groupIndex, setGroup] = useState(0);
  const [flipped, setFlipped] = useState<string[]>([]);
  const axes = data.named ? [undefined, ...numericParameters(data)] : [...numericParameters(data), undefined];
  const axisNames = axes.map((index) => {
    const path = parameters[index ?? -1];
    return path === undefined ? 'scenario' : withUnit(path, units[path]);
  });
  const arrangement = arrange(data, axes[axisIndex]);
  const { groups, labels } = arrangement;
  const group = groups[groupIndex] ?? groups[0];
  const shared = { arrangement, axis: axisNames[axisIndex] ?? '', joined: !data.named };
  const overall = (figure: (scenario: Scenario) => number | null) =>
    groups.map(({ name, slots }) => ({
      name: name || 'objective',
      values: slots.map((slot) => (slot ? figure(slot) : null)),
    }));
  const linesOf = (table: 'costs' | 'scalars', names: string[]) =>
    names.map((name) => ({ name, values: group?.slots.map((slot) => slot?.[table][name] ?? null) ?? [] }));

  const isBuilt = (table: 'costs' | 'scalars') => (name: string) =>
    scenarios.some((one) => Math.abs(one[table][name] ?? 0) > 1e-8);
  const costs = namesByMovement(data, 'costs').filter(isBuilt('costs')).sort();
  const scalars = namesByMovement(data, 'scalars');
  const short = useShortNames(scalars, 38);
  const isShown = (name: string) =>
    (scalars.indexOf(name) < firstShown && isBuilt('scalars')(name)) !== flipped.includes(name);
  const flip = (name: string) =>
    setFlipped(flipped.includes(name) ? flipped.filter((one) => one !== name) : [...flipped, name]);
  // Bars would be stacked, and capacities do not add up.
  const multiples = groupByUnit(scalars.filter(isShown).sort(), (name) => (labels ? undefined : units[name]));
  const groupChoice = groups.length > 1 && (
    <Choice
      label="Other settings"
      options={groups.map(({ name }) => name)}
      value={groups.findIndex((one) => one === group)}
      onChange={setGroup}
    />
  );
  const done = scenarios.filter(({ status }) => status !== 'pending').length;

  return (
    <Provenance.Provider value={describeSetup(data.title, data)}>
      {done < scenarios.length && (
        <p class="banner" role="status">
          <span>
            {running ? 'Sweeping' : 'This sweep is not complete'}: {done} of {scenarios.length} scenarios are done.
          </span>
          {running && <progress max={scenarios.length} value={done} />}
          {running && <ActionButton action="cancelSweep">Cancel</ActionButton>}
        </p>
      )}
      <main class="dashboard">
        <div class="summary wide">
          <h1>{data.title}</h1>
          <dl>
            <Figure label="Scenarios solved" main>
              {scenarios.filter(({ objective }) => objective !== null).length} of {scenarios.length}
            </Figure>
            <SetupFigures setup={data} />
            <Figure label="Plot against">
              <Choice label="Plot against" options={axisNames} value={axisIndex} onChange={setAxis} />
            </Figure>
          </dl>
          <Notes notes={notesOf(scenarios)} />
        </div>
        <Card title="Objective" wide>
          <div class="multiples">
            <SweepPlot
              name="Objective"
              title={withUnit('Objective', currency)}
              {...shared}
              lines={overall(({ objective }) => objective)}
              tight
            />
            {per && (
              <SweepPlot
                name="Cost per unit"
                title={`Cost of ${withUnit(per.path, per.unit)}`}
                {...shared}
                lines={overall(({ perUnit }) => perUnit && perUnit * per.scale)}
                tight
              />
            )}
          </div>
        </Card>
        {scalars.length > 0 && (
          <Card title="Capacities and other scalars" wide tools={groupChoice}>
            <div class="plot">
              <div class="multiples">
                {multiples.map((names) => (
                  <SweepPlot
                    key={names[0]}
                    name={names[0]}
                    title={names[1] ? (units[names[0]] ?? '') : withUnit(short(names[0]), units[names[0]])}
                    {...shared}
                    lines={linesOf('scalars', names)}
                  />
                ))}
              </div>
              <div class="picker scroll" role="group" aria-label="Scalars on show">
                {scalars.map((name) => (
                  <label title={name}>
                    <input type="checkbox" aria-label={name} checked={isShown(name)} onChange={() => flip(name)} />
                    <span class="name">{short(name)}</span>
                  </label>
                ))}
              </div>
            </div>
          </Card>
        )}
        {costs.length > 0 && (
          <Card title="Cost per node" wide tools={groupChoice}>
            <SweepPlot
              name="Cost per node"
              title={withUnit('Cost', currency)}
              {...shared}
              lines={linesOf('costs', costs)}
            />
          </Card>
        )}
        <Scenarios data={data} />
      </main>
    </Provenance.Provider>
  );
}

/** Each message once, however many scenarios share it. */
function notesOf(scenarios: Scenario[]): string[] {
  const messages = [...new Set(scenarios.map(({ message }) => message).filter(Boolean))];
  return messages.slice(0, 8).map((message) => {
    const [first, ...others] = scenarios.filter((scenario) => scenario.message === message);
    return `${first?.name ?? ''}${others.length > 0 ? ` and ${others.length} more` : ''}: ${message}`;
  });
}

function Scenarios({ data: { scenarios, parameters, per } }: { data: SweepData }) {
  const figure = (
    title: string,
    value: (scenario: Scenario) => number | null,
    format: (value: number) => string,
  ): Column<Scenario> => ({
    title,
    numeric: true,
    key: (scenario) => value(scenario) ?? Infinity,
    cell: (scenario) => (value(scenario) === null ? '–' : format(value(scenario) ?? NaN)),
  });
  const columns: Column<Scenario>[] = [
    { title: 'Scenario', key: ({ name }) => name, cell: ({ name }) => name },
    ...parameters.map((title, i): Column<Scenario> => ({
      title,
      numeric: true,
      key: ({ settings }) => Number(settings[i]) || (settings[i] ?? ''),
      cell: ({ settings }) => settings[i] || <span class="hint">as written</span>,
    })),
    { title: 'Status', numeric: true, key: ({ status }) => status, cell: ({ status }) => <Status status={status} /> },
    figure(
      'Objective',
      ({ objective }) => objective,
      (value) => formatNumber(value, 7),
    ),
    ...(per ? [figure(per.unit, ({ perUnit }) => perUnit && perUnit * per.scale, formatNumber)] : []),
    ...(scenarios.some(({ gap }) => gap !== null)
      ? [
          figure(
            'Bound',
            ({ bound }) => bound,
            (value) => formatNumber(value, 7),
          ),
          figure('Gap', ({ gap }) => gap, formatPercent),
        ]
      : []),
  ];
  const table = () => [
    columns.map(({ title }) => title),
    ...scenarios.map((scenario) => columns.map(({ key }) => key(scenario))),
  ];
  return (
    <Card title="Scenarios" wide tools={<ExportMenu name="Scenarios" table={table} />}>
      <SortableTable columns={columns} rows={scenarios} />
    </Card>
  );
}
