// The page that `gbomlc sweep` writes.

import { useState } from 'preact/hooks';
import { Card, Choice, Figure, Status } from './controls';
import type { Scenario, SweepData } from './data';
import { formatNumber } from './format';
import { ThemeSwitch, pageData, showPage } from './page';
import { arrange, numericParameters } from './sweep/axis';
import { SweepPlot } from './sweep/plot';
import { type Column, SortableTable } from './table';

const data = pageData() as SweepData;
const axes = [...numericParameters(data), undefined];
const axisNames = axes.map((parameter) => data.parameters[parameter ?? -1] ?? 'scenario');
const solved = data.scenarios.filter(({ objective }) => objective !== null);

const columns: Column<Scenario>[] = [
  { title: 'Scenario', key: ({ name }) => name, cell: ({ name }) => name },
  ...data.parameters.map((title, i): Column<Scenario> => ({
    title,
    numeric: true,
    key: ({ settings }) => Number(settings[i]) || (settings[i] ?? ''),
    cell: ({ settings }) => settings[i] || <span class="hint">as written</span>,
  })),
  { title: 'Status', numeric: true, key: ({ status }) => status, cell: ({ status }) => <Status status={status} /> },
  {
    title: 'Objective',
    numeric: true,
    key: ({ objective }) => objective ?? Infinity,
    cell: ({ objective }) => formatNumber(objective ?? NaN, 7),
  },
];

/** Names in the order of how much their values move relative to their size, which is what a sweep is about. */
function namesByMovement(table: 'costs' | 'scalars'): string[] {
  const movement = (name: string) => {
    const values = solved.map((scenario) => scenario[table][name] ?? 0);
    const spread = Math.max(...values) - Math.min(...values);
    return table === 'costs' ? spread : spread / (Math.max(...values.map(Math.abs)) + 1e-2); // Dust near zero is no movement.
  };
  const names = [...new Set(solved.flatMap((scenario) => Object.keys(scenario[table])))];
  const moves = new Map(names.map((name) => [name, movement(name)]));
  return names.sort((a, b) => (moves.get(b) ?? 0) - (moves.get(a) ?? 0));
}
const names = { costs: namesByMovement('costs'), scalars: namesByMovement('scalars') };

function Sweep() {
  const [axis, setAxis] = useState(0);
  const [groupIndex, setGroup] = useState(0);
  const arrangement = arrange(data, axes[axis]);
  const { groups } = arrangement;
  const group = groups[groupIndex] ?? groups[0];
  const shared = { arrangement, axis: axisNames[axis] ?? '' };
  const objectives = groups.map(({ name, slots }) => ({
    name: name || 'objective',
    values: slots.map((slot) => slot?.objective ?? null),
  }));
  const groupChoice = groups.length > 1 && (
    <Choice
      label="Other settings"
      options={groups.map(({ name }) => name)}
      value={groups.findIndex((one) => one === group)}
      onChange={setGroup}
    />
  );
  const detail = (title: string, table: 'costs' | 'scalars') =>
    names[table].length > 0 && (
      <Card title={title} wide tools={groupChoice}>
        <SweepPlot
          label={title}
          {...shared}
          lines={names[table].map((name) => ({
            name,
            values: group?.slots.map((slot) => slot?.[table][name] ?? null) ?? [],
          }))}
        />
      </Card>
    );

  return (
    <>
      <nav>
        <button aria-current>Sweep</button>
        <span class="hint" />
        <ThemeSwitch />
      </nav>
      <main class="dashboard">
        <div class="summary wide">
          <h1>{data.title}</h1>
          <dl>
            <Figure label="Scenarios solved" main>
              {solved.length} of {data.scenarios.length}
            </Figure>
            <Figure label="Plot against">
              <Choice label="Plot against" options={axisNames} value={axis} onChange={setAxis} />
            </Figure>
          </dl>
        </div>
        <Card title="Objective" wide>
          <SweepPlot label="Objective" {...shared} lines={objectives} tight />
        </Card>
        {detail('Capacities and other scalars', 'scalars')}
        {detail('Cost per node', 'costs')}
        <Card title="Scenarios" wide>
          <SortableTable columns={columns} rows={data.scenarios} />
        </Card>
      </main>
    </>
  );
}

showPage(`${data.title}: sweep`, <Sweep />);
