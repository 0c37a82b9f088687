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

export async function askSolver(): Promise<string | undefined> {
  const solvers = [
    { label: 'Automatic', solver: 'auto', description: 'the best one installed for this model' },
    { label: 'HiGHS', solver: 'highs', description: 'open source' },
    { label: 'Cbc', solver: 'cbc', description: 'open source' },
    { label: 'Gurobi', solver: 'gurobi', description: 'needs your own installation and licence' },
    { label: 'CPLEX', solver: 'cplex', description: 'needs your own installation and licence' },
  ];
  return (await vscode.window.showQuickPick(solvers, { title: 'Solve with' }))?.solver;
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
