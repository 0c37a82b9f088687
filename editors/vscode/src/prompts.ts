import * as vscode from 'vscode';
import { formatCount } from '../views/format';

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
export async function askExportFile(model: vscode.Uri): Promise<vscode.Uri | undefined> {
  const formats = [
    { label: 'MPS', extension: 'mps', description: 'the model, for other solvers' },
    { label: 'LP', extension: 'lp', description: 'the model, as readable equations' },
    { label: 'JSON', extension: 'json', description: 'the last solution' },
    { label: 'CSV', extension: 'csv', description: 'the last solution, for a spreadsheet' },
    { label: 'HTML', extension: 'html', description: 'a report of the last solution that can be mailed' },
  ];
  const format = await vscode.window.showQuickPick(formats, { title: 'Export as' });
  if (!format) return undefined;
  const path = `${model.path.replace(/\.[^./]*$/, '')}.${format.extension}`;
  return vscode.window.showSaveDialog({
    defaultUri: model.scheme === 'file' ? model.with({ path }) : undefined,
    filters: { [format.label]: [format.extension] },
  });
}
