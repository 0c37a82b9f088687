import * as vscode from 'vscode';
import { messageOf, plain } from './messages';
import { Models } from './models';
import { Panel } from './panel';
import { askExportFile, askHorizon, askSolver, type KnownSolver } from './prompts';
import { Server } from './server';
import { Solves } from './solve';
import { showStatusBar } from './status-bar';
import { adoptTextFiles } from './text-files';

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context));
  const models = new Models(server);
  const results = new Panel('results', context.extensionUri, server, models);
  const graph = new Panel('graph', context.extensionUri, server, models);
  const solves = new Solves(server, models, () => results.show());
  server.commandHandlers.set('gboml.solve', (args) => solves.solve(args));
  server.commandHandlers.set('gboml.explain', (args) => solves.explain(args));

  /** The title bar passes its editor's document; the palette and the views mean the current model. */
  const modelCommand = (name: string, action: (uri: vscode.Uri) => unknown) =>
    vscode.commands.registerCommand(name, async (target: unknown) => {
      const uri = target instanceof vscode.Uri ? target : models.current;
      try {
        if (!uri) throw new Error('open a model first');
        models.current = uri;
        await action(uri);
      } catch (error) {
        void vscode.window.showErrorMessage(`GBOML: ${messageOf(error)}`);
      }
    });

  const startFor = (document: vscode.TextDocument) => {
    if (document.languageId === 'gboml') void server.client();
  };

  // Each new client of a restarted server has to be told again.
  let informed: unknown;
  const sendSettings = async (changed: boolean) => {
    const client = models.current && (await server.client());
    if (!client || (client === informed && !changed)) return;
    informed = client;
    const inlayHints = vscode.workspace.getConfiguration('gboml').get<string>('inlayHints');
    await client.sendNotification('workspace/didChangeConfiguration', { settings: { gboml: { inlayHints } } });
  };

  context.subscriptions.push(
    server,
    models,
    results,
    graph,
    adoptTextFiles(),
    showStatusBar(server, models),
    modelCommand('gboml.solveModel', (uri) => solves.solve({ uri: uri.toString() })),
    modelCommand('gboml.solveTrial', async (uri) => {
      const horizon = await askHorizon(
        (await models.status(uri))?.horizon ?? undefined,
        context.workspaceState.get('horizon'),
      );
      if (horizon === undefined) return;
      await context.workspaceState.update('horizon', horizon);
      await solves.solve({ uri: uri.toString(), horizon });
    }),
    modelCommand('gboml.solveWith', async (uri) => {
      const solver = await askSolver(await server.request<KnownSolver[]>('gboml/solvers', {}));
      if (solver) await solves.solve({ uri: uri.toString(), solver });
    }),
    modelCommand('gboml.explainModel', (uri) => solves.explain({ uri: uri.toString() })),
    modelCommand('gboml.exportModel', (uri) => exportModel(server, uri)),
    modelCommand('gboml.showResults', () => results.show()),
    modelCommand('gboml.showGraph', () => graph.show()),
    vscode.commands.registerCommand('gboml.newModel', () => openNewModel(context.extensionUri)),
    vscode.commands.registerCommand('gboml.openGuide', () =>
      vscode.commands.executeCommand('workbench.action.openWalkthrough', `${context.extension.id}#start`),
    ),
    server.onDidChange(() => void sendSettings(false)),
    vscode.commands.registerCommand('gboml.showSolverLog', () => server.solverLog.show(true)),
    vscode.commands.registerCommand('gboml.restartServer', () => server.restart()),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidChangeConfiguration((event) => {
      const affected = ['gboml.serverPath', 'gboml.solverLibrary'].some((name) => event.affectsConfiguration(name));
      if (affected && models.current) void server.restart();
      if (event.affectsConfiguration('gboml.inlayHints')) void sendSettings(true);
    }),
  );
  vscode.workspace.textDocuments.forEach(startFor);
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** Untitled, so that it needs no folder; it reads no data. The walkthrough stays in view beside it. */
async function openNewModel(extension: vscode.Uri): Promise<void> {
  const bytes = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(extension, 'guide/island.gboml'));
  const content = new TextDecoder().decode(bytes);
  const document = await vscode.workspace.openTextDocument({ language: 'gboml', content });
  const group = vscode.window.tabGroups.activeTabGroup;
  const besideGuide = group.activeTab && !group.activeTab.input;
  await vscode.window.showTextDocument(document, besideGuide ? vscode.ViewColumn.Beside : undefined);
}

async function exportModel(server: Server, model: vscode.Uri): Promise<void> {
  const file = await askExportFile(model);
  if (!file) return;
  const parameters = { command: 'gboml.export', arguments: [{ uri: model.toString(), output: file.fsPath }] };
  await vscode.window.withProgress({ location: vscode.ProgressLocation.Notification, title: 'Exporting' }, () =>
    server.request('workspace/executeCommand', parameters),
  );
  void vscode.window.showInformationMessage(`Wrote ${plain(vscode.workspace.asRelativePath(file))}`);
}
