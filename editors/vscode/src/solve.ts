import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import { WorkDoneProgress } from 'vscode-languageclient/node';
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
  status: string;
  uri?: string;
  objective?: number | null;
  error?: string;
  diagnostics?: { severity: string }[];
}

interface Extreme {
  value: number;
  file: string;
  line: number;
}

interface Explanation extends Answer {
  numerics?: { kind: string; smallest: Extreme; largest: Extreme }[];
  conflict?: unknown[];
  ray?: unknown[];
}

/** Runs solves and explanations with cancellable progress, and tells the user how they ended. */
export class Solves {
  constructor(
    private readonly server: Server,
    private readonly models: Models,
    private readonly showResults: () => void,
  ) {}

  async solve(args: SolveArguments): Promise<Answer | undefined> {
    this.server.solverLog.clear();
    const answer = await this.execute<Answer>('gboml.solve', 'Solving', args);
    if (!answer) return undefined;

    const entry = answer.uri ?? args.uri;
    const objective = answer.objective ?? null;
    this.models.record(entry, { status: answer.status, objective });

    if (objective === null) void this.reportFailure(answer, args);
    else if (vscode.workspace.getConfiguration('gboml').get('showResultsAfterSolve')) this.showResults();
    else void vscode.window.showInformationMessage(`Solved: ${answer.status}, objective ${formatNumber(objective, 7)}`);
    return answer;
  }

  async explain(args: SolveArguments): Promise<Explanation | undefined> {
    const answer = await this.execute<Explanation>('gboml.explain', 'Explaining', args);
    if (!answer) return undefined;
    const conflict = answer.conflict?.length ?? 0;
    const ray = answer.ray?.length ?? 0;
    if (conflict + ray > 0) {
      const cause = conflict
        ? `${formatCount(conflict, 'statement')} cannot hold together`
        : `${formatCount(ray, 'variable')} can move without limit`;
      void vscode.window.showWarningMessage(`The model is ${answer.status}: ${cause}. See the marked lines.`);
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

  /** Nothing when the user cancelled and the server had nothing to show. */
  private async execute<T>(command: string, title: string, args: SolveArguments): Promise<T | undefined> {
    const client = await this.server.client();
    const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
    return vscode.window.withProgress(options, async (progress, cancellation) => {
      const workDoneToken = randomUUID();
      const reports = client?.onProgress(WorkDoneProgress.type, workDoneToken, ({ message }) => {
        if (message) progress.report({ message: plain(message) });
      });
      try {
        const parameters = { command, arguments: [args], workDoneToken };
        return await this.server.request<T>('workspace/executeCommand', parameters, cancellation);
      } catch (error) {
        if (cancellation.isCancellationRequested) return undefined;
        throw error;
      } finally {
        reports?.dispose();
      }
    });
  }

  private async reportFailure(answer: Answer, args: SolveArguments): Promise<void> {
    if (answer.status === 'cancelled') return;
    const errors = answer.diagnostics?.filter(({ severity }) => severity === 'error').length ?? 0;
    let choice: string | undefined;
    if (errors > 0) {
      choice = await vscode.window.showErrorMessage(`The model has ${formatCount(errors, 'error')}.`, 'Show Problems');
    } else if (/infeasible|unbounded/.test(answer.status)) {
      const status = answer.status.replaceAll('-', ' ');
      choice = await vscode.window.showWarningMessage(`The model is ${status}.`, 'Explain', 'Show Solver Log');
    } else {
      const cause = plain(answer.error ?? 'the solver stopped before it found one');
      choice = await vscode.window.showErrorMessage(`No solution: ${cause}`, 'Show Solver Log');
    }
    if (choice === 'Show Problems') await vscode.commands.executeCommand('workbench.actions.view.problems');
    if (choice === 'Show Solver Log') this.server.solverLog.show(true);
    if (choice === 'Explain') await vscode.commands.executeCommand('gboml.explain', args);
  }
}
