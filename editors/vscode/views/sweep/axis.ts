import type { Scenario, SweepData } from '../data';

/** Scenarios placed along an x axis. Each group has one slot per entry of `x`. */
export interface Arrangement {
  x: number[];
  /** Present when the axis counts scenarios rather than a number. */
  labels?: string[];
  groups: { name: string; slots: (Scenario | undefined)[] }[];
}

type Table = Pick<SweepData, 'parameters' | 'scenarios'>;

function numberIn(setting: string | undefined): number {
  return setting?.trim() ? Number(setting) : NaN;
}

/** The parameters that take at least two numbers. */
export function numericParameters({ parameters, scenarios }: Table): number[] {
  return [...parameters.keys()].filter(
    (index) => new Set(scenarios.map(({ settings }) => numberIn(settings[index])).filter(Number.isFinite)).size > 1,
  );
}

/** Along a parameter, scenarios that agree in all other settings form a group. Without one, they keep their order. */
export function arrange({ parameters, scenarios }: Table, parameter?: number): Arrangement {
  if (parameter === undefined) {
    return {
      x: [...scenarios.keys()],
      labels: scenarios.map(({ name }) => name),
      groups: [{ name: '', slots: scenarios }],
    };
  }
  const placed = scenarios.filter(({ settings }) => Number.isFinite(numberIn(settings[parameter])));
  const x = [...new Set(placed.map(({ settings }) => numberIn(settings[parameter])))].sort((a, b) => a - b);
  const varies = parameters.map(
    (_, index) => index !== parameter && placed.some(({ settings }) => settings[index] !== placed[0]?.settings[index]),
  );
  const groups = new Map<string, (Scenario | undefined)[]>();
  for (const scenario of placed) {
    const others = parameters.flatMap((path, index) =>
      varies[index] ? [`${path} = ${scenario.settings[index] || 'as written'}`] : [],
    );
    const slots = groups.get(others.join(', ')) ?? x.map(() => undefined);
    slots[x.indexOf(numberIn(scenario.settings[parameter]))] = scenario;
    groups.set(others.join(', '), slots);
  }
  return { x, groups: [...groups].map(([name, slots]) => ({ name, slots })) };
}

/** Names in the order of how much their values move relative to their size, which is what a sweep is about. */
export function namesByMovement({ scenarios }: Table, table: 'costs' | 'scalars'): string[] {
  const solved = scenarios.filter(({ objective }) => objective !== null);
  const movement = (name: string) => {
    const values = solved.map((scenario) => scenario[table][name] ?? 0);
    const spread = Math.max(...values) - Math.min(...values);
    return table === 'costs' ? spread : spread / (Math.max(...values.map(Math.abs)) + 1e-2); // Dust near zero is no movement.
  };
  const names = [...new Set(solved.flatMap((scenario) => Object.keys(scenario[table])))];
  const moves = new Map(names.map((name) => [name, movement(name)]));
  return names.sort((a, b) => (moves.get(b) ?? 0) - (moves.get(a) ?? 0));
}
