import * as vscode from 'vscode';
import type { Results } from '../views/data';
import { formatCount, formatNumber } from '../views/format';

export async function askHorizon(written: number | undefined, last: number | undefined): Promise<number | undefined> {
  const answer = await vscode.window.showInputBox({
    title: 'Quick trial',
    prompt: `Number of steps to solve${written === undefined ? '' : `; the model has ${formatCount(written, 'step')}`}`,
    value: String(last ?? Math.min(168, written ?? 168)),
    validateInput: (text) => (/^\s*[1-9]\d{0,8}\s*$/.test(text) ? undefined : 'Enter a whole number, such as 168'),
  });
  return answer === undefined ? undefined : Number(answer);
}

/** A solver as the server lists it. */
export interface KnownSolver {
  name: string;
  found: boolean;
}

const solverTitles: Record<string, [string, string] | undefined> = {
  auto: ['Automatic', 'the best one installed for this model'],
  ipm: ['Interior point', 'built in, for large linear models'],
  highs: ['HiGHS', 'open source'],
  cbc: ['Cbc', 'built in'],
  gurobi: ['Gurobi', 'with your own licence'],
  cplex: ['CPLEX', 'with your own licence'],
  xpress: ['Xpress', 'with your own licence'],
};

export async function askSolver(known: KnownSolver[]): Promise<string | undefined> {
  const items = known.map(({ name, found }) => {
    const [label, description] = solverTitles[name] ?? [name, 'built in'];
    return { label, solver: name, found, description: found ? description : 'not found; see `gbomlc solvers`' };
  });
  items.sort((a, b) => Number(b.found) - Number(a.found));
  return (await vscode.window.showQuickPick(items, { title: 'Solve with' }))?.solver;
}

/** Asks for a format and a file. The dialog's suggestion stands beside the model. */
export async function askExportFile(model: vscode.Uri): Promise<{ file: vscode.Uri; tidy: boolean } | undefined> {
  const formats = [
    { label: 'MPS', extension: 'mps', description: 'the model, for other solvers' },
    { label: 'LP', extension: 'lp', description: 'the model, as readable equations' },
    { label: 'JSON', extension: 'json', description: 'the last solution' },
    { label: 'CSV', extension: 'csv', description: 'the last solution, for a spreadsheet' },
    { label: 'Tidy CSV', extension: 'csv', description: 'the last solution, with a row for each value' },
    { label: 'Parquet', extension: 'parquet', description: 'the same table, compact, for pandas and R' },
    { label: 'HTML', extension: 'html', description: 'a report of the last solution that can be mailed' },
  ];
  const format = await vscode.window.showQuickPick(formats, { title: 'Export as' });
  if (!format) return undefined;
  const path = `${model.path.replace(/\.[^./]*$/, '')}.${format.extension}`;
  const file = await vscode.window.showSaveDialog({
    defaultUri: model.scheme === 'file' ? model.with({ path }) : undefined,
    filters: { [format.label]: [format.extension] },
  });
  return file && { file, tidy: format.label === 'Tidy CSV' };
}

/**
 * The first of two questions, which stays up until the second replaces it. Closing it would hand the focus back to the
 * view that asked, and that closes the second.
 */
function pickFirst<Item extends vscode.QuickPickItem>(items: Item[], title: string): Promise<Item | undefined> {
  const pick = Object.assign(vscode.window.createQuickPick<Item>(), { items, title });
  return new Promise((resolve) => {
    pick.onDidAccept(() => pick.selectedItems[0] && resolve(pick.selectedItems[0]));
    pick.onDidHide(() => {
      resolve(undefined);
      pick.dispose();
    });
    pick.show();
  });
}

/** A scalar parameter, with a range around its value to start from. */
export interface Sweepable {
  path: string;
  value: number;
  from: number;
  to: number;
}

export async function askParameter(parameters: Sweepable[]): Promise<Sweepable | undefined> {
  const items = parameters.map((parameter) => ({
    label: parameter.path,
    description: formatNumber(parameter.value, 7),
    parameter,
  }));
  return (await pickFirst(items, 'Parameter to sweep'))?.parameter;
}

/** The values in the notation of `--grid`, which the server checks. */
export async function askValues({ path, from, to }: Sweepable): Promise<string | undefined> {
  const answer = await vscode.window.showInputBox({
    title: `Sweep ${path}`,
    prompt: 'FROM:STEP:TO, or values with commas between them',
    value: [from, (to - from) / 4, to].map((value) => Number(value.toPrecision(12))).join(':'),
  });
  return answer?.trim();
}

/** The flow that costs are divided by, in the notation of `--per`. */
export async function askPerFlow({ series, horizon, per }: Results): Promise<string | undefined> {
  const items = series
    .filter(({ length, mean }) => length >= horizon && mean !== 0)
    .map(({ path, mean, unit }) => ({ label: path, description: `mean ${formatNumber(mean)} ${unit}` }));
  const flow = await pickFirst(items, 'Divide the cost by the sum of');
  if (!flow) return undefined;
  const factor = await vscode.window.showInputBox({
    title: `Cost per unit of ${flow.label}`,
    prompt: 'To convert its unit, a factor and the new unit, such as 15.441 GWh. Else leave this empty',
    value: per?.path === flow.label && per.factor !== 1 ? `${per.factor} ${per.amountUnit}` : '',
  });
  return factor === undefined ? undefined : flow.label + (factor.trim() && `*${factor.trim()}`);
}
