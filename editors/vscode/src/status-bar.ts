import * as vscode from 'vscode';
import { formatCompact, formatCount, formatNumber } from '../views/format';
import { coalesced } from './coalesced';
import type { Models } from './models';
import type { Server } from './server';

/** Shows the current model's size and its last result. */
export function showStatusBar(server: Server, models: Models): vscode.Disposable {
  const size = vscode.window.createStatusBarItem('gboml.size', vscode.StatusBarAlignment.Left, 2);
  const result = vscode.window.createStatusBarItem('gboml.result', vscode.StatusBarAlignment.Left, 1);
  size.name = 'GBOML model size';
  result.name = 'GBOML last result';

  const refresh = coalesced(async () => {
    const editor = vscode.window.activeTextEditor;
    const relevant = !editor || editor.document.languageId === 'gboml';
    const status = relevant ? await models.status() : undefined;

    if (server.failed) {
      size.text = '$(error) GBOML server stopped';
      size.tooltip = 'Restart the language server';
      size.command = 'gboml.restartServer';
      size.show();
    } else if (status) {
      size.text = `$(type-hierarchy) ${formatCompact(status.columns)} variables, ${formatCompact(status.rows)} constraints`;
      size.tooltip =
        `${formatCount(status.columns, 'variable')} and ${formatCount(status.rows, 'constraint')} ` +
        `over ${formatCount(status.horizon ?? 0, 'step')}. Click for the model graph.`;
      size.command = 'gboml.showGraph';
      size.show();
    } else {
      size.hide();
    }

    const ending = status?.ending;
    if (!ending) {
      result.hide();
      return;
    }
    const { objective } = ending;
    const explainable = /infeasible|unbounded/.test(ending.status);
    result.text =
      objective === null ? `$(warning) ${ending.status}` : `$(pass) ${ending.status} ${formatNumber(objective, 7)}`;
    result.tooltip = `The last solve. Click for ${explainable ? 'an explanation' : 'the results'}.`;
    result.command = explainable ? 'gboml.explainModel' : 'gboml.showResults';
    result.show();
  });

  refresh();
  return vscode.Disposable.from(size, result, models.onDidChange(refresh));
}
