import * as vscode from 'vscode';
import { formatCount, formatNumber } from '../views/format';
import { plain } from './messages';
import type { Models } from './models';
import type { Server } from './server';

export interface SolveArguments {
  uri: string;
  horizon?: number;
  solver?: string;
}

interface Answer {
  /** Of the entry model. */
  uri?: string;
  status: string;
  objective?: number | null;
  error?: string;
  notes?: string[];
  diagnostics?: { severity: string }[];
}

interface Extreme {
  value: number;
  file: string;
  line: number;
}

interface Explanation extends Answer {
  numerics?: { kind: string; smallest: Extreme; largest: Extreme }[];
  repairs?: { changes: { path: string; from: number; to: number }[] }[];
  conflict?: unknown[];
  ray?: unknown[];
}

/** Runs solves and explanations with cancellable progress, and tells the user how they ended. */
export class Solves {
  private readonly lastAsked = new Map<string, SolveArguments>();

  constructor(
    private readonly server: Server,
    private readonly models: Models,
    private readonly showResults: () => void,
  ) {}

  /** What the last solve of a model was asked with, so that a failed trial is not explained over the whole horizon. */
  asBefore(uri: string): SolveArguments {
    return { ...this.lastAsked.get(uri), uri };
  }

  async solve(args: SolveArguments): Promise<Answer | undefined> {
    this.server.solverLog.clear();
    const answer = await this.server.execute<Answer>('gboml.solve', args, 'Solving');
    if (!answer) return undefined;
    for (const uri of [args.uri, answer.uri ?? args.uri]) this.lastAsked.set(uri, args);

    const objective = answer.objective ?? null;
    this.models.touch();

    if (objective === null) void this.reportFailure(answer, args);
    else if (vscode.workspace.getConfiguration('gboml').get('showResultsAfterSolve')) this.showResults();
    else void vscode.window.showInformationMessage(`Solved: ${answer.status}, objective ${formatNumber(objective, 7)}`);
    return answer;
  }

  async explain(args: SolveArguments): Promise<Explanation | undefined> {
    const answer = await this.server.execute<Explanation>('gboml.explain', args, 'Explaining');
    if (!answer) return undefined;
    const conflict = answer.conflict?.length ?? 0;
    const ray = answer.ray?.length ?? 0;
    if (conflict + ray > 0) {
      const cause = conflict
        ? `${formatCount(conflict, 'statement')} cannot hold together`
        : `${formatCount(ray, 'variable')} can move without limit`;
      const repair = answer.repairs?.[0]?.changes
        .map(({ path, from, to }) => `${plain(path)} from ${formatNumber(from, 7)} to ${formatNumber(to, 7)}`)
        .join(' and ');
      void vscode.window.showWarningMessage(
        repair
          ? `To repair the model, change ${repair}. The marked line has the quick fixes.`
          : `The model is ${answer.status}: ${cause}. See the marked lines.`,
      );
      await vscode.commands.executeCommand('workbench.actions.view.problems');
    } else if (['optimal', 'feasible'].includes(answer.status)) {
      const describe = ({ value, file, line }: Extreme) => `${formatNumber(value)} (${file}:${line})`;
      for (const { kind, smallest, largest } of answer.numerics ?? []) {
        this.server.solverLog.appendLine(`${kind}: from ${describe(smallest)} to ${describe(largest)}`);
      }
      this.server.solverLog.show(true);
      void vscode.window.showInformationMessage('The model has a solution. Its numerical ranges are in the log.');
    } else if (answer.status !== 'cancelled') {
      void vscode.window.showErrorMessage(`No explanation was found: ${plain(answer.error ?? answer.status)}`);
    }
    return answer;
  }

  private async reportFailure(answer: Answer, args: SolveArguments): Promise<void> {
    if (answer.status === 'cancelled') return;
    const errors = answer.diagnostics?.filter(({ severity }) => severity === 'error').length ?? 0;
    let choice: string | undefined;
    if (errors > 0) {
      choice = await vscode.window.showErrorMessage(`The model has ${formatCount(errors, 'error')}.`, 'Show Problems');
    } else if (/infeasible|unbounded/.test(answer.status)) {
      const status = answer.status.replaceAll('-', ' ');
      const notes = (answer.notes ?? []).map((note) => ` Note: ${plain(note)}.`).join('');
      choice = await vscode.window.showWarningMessage(`The model is ${status}.${notes}`, 'Explain', 'Show Solver Log');
    } else {
      const cause = plain(answer.error ?? 'the solver stopped before it found one');
      choice = await vscode.window.showErrorMessage(`No solution: ${cause}`, 'Show Solver Log');
    }
    if (choice === 'Show Problems') await vscode.commands.executeCommand('workbench.actions.view.problems');
    if (choice === 'Show Solver Log') this.server.solverLog.show(true);
    if (choice === 'Explain') await vscode.commands.executeCommand('gboml.explain', args);
  }
}
