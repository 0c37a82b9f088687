import { randomUUID } from 'node:crypto';
import { rename, rm, writeFile } from 'node:fs/promises';
import * as vscode from 'vscode';
import { plain } from './messages';
import { askExportFile } from './prompts';
import type { Server } from './server';

function announce(file: vscode.Uri): void {
  void vscode.window.showInformationMessage(`Wrote ${plain(vscode.workspace.asRelativePath(file))}`);
}

/** The model or its last solution, which the server writes. */
export async function exportModel(server: Server, model: vscode.Uri): Promise<void> {
  const target = await askExportFile(model);
  if (!target) return;
  await server.execute(
    'gboml.export',
    { uri: model.toString(), output: target.file.fsPath, tidy: target.tidy },
    'Exporting',
  );
  announce(target.file);
}

/** A chart that a view has drawn: whole or not at all, and never over a file that the model reads. */
export async function saveExport(server: Server, model: vscode.Uri, name: string, content: Uint8Array): Promise<void> {
  const file = await vscode.window.showSaveDialog({
    defaultUri: model.scheme === 'file' ? vscode.Uri.joinPath(model, '..', name) : vscode.Uri.file(name),
  });
  if (!file) return;
  await server.request('gboml/checkOutput', { uri: model.toString(), output: file.fsPath });
  const draft = `${file.fsPath}.${randomUUID()}.tmp`;
  try {
    await writeFile(draft, content);
    await rename(draft, file.fsPath);
  } finally {
    await rm(draft, { force: true });
  }
  announce(file);
}
