import * as vscode from 'vscode';
import type { Action, Graph } from '../views/data';
import { reportErrors } from './messages';
import { Models } from './models';
import { Panel } from './panel';
import { askHorizon, askSolver, type KnownSolver } from './prompts';
import { Runs } from './runs';
import { exportModel } from './saving';
import { Server } from './server';
import { Solves } from './solve';
import { showStatusBar } from './status-bar';
import { Sweeps } from './sweeps';
import { adoptTextFiles } from './text-files';

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context));
  const models = new Models(server);
  const runs = new Runs(server, models);
  const solves = new Solves(server, models, () => results.show());
  const sweeps: Sweeps = new Sweeps(server, models, () => sweep.show());
  server.commandHandlers.set('gboml.solve', (args) => solves.solve(args));
  server.commandHandlers.set('gboml.explain', (args) => solves.explain({ ...solves.asBefore(args.uri), ...args }));
  server.commandHandlers.set('gboml.sweep', (args) => sweeps.ofParameter(args));

  const act = async (asked: Action, model: vscode.Uri): Promise<unknown> => {
    const uri = model.toString();
    switch (asked.action) {
      case 'solve':
        return solves.solve(solves.asBefore(uri));
      case 'explain':
        return solves.explain(solves.asBefore(uri));
      case 'choosePer':
        return runs.choosePer(uri);
      case 'showRuns':
        runList.show();
        return;
      case 'sweep':
        return sweeps.ofParameter({ uri });
      case 'cancelSweep':
        sweeps.cancel();
        return;
      case 'showRun':
        return runs.show(uri, asked.run).then(() => results.show());
      case 'nameRun':
        return runs.name(uri, asked.run);
      case 'removeRun':
        return runs.remove(uri, asked.run);
      case 'compare':
        return runs.compare(uri, asked.first, asked.second);
    }
  };
  const around = { extension: context.extensionUri, server, models, act };
  const results = new Panel('results', around, async ({ entry, ending }) => ({
    results: await runs.results(entry),
    failure: ending?.objective === null ? ending.status : undefined,
  }));
  const graph = new Panel('graph', around, async ({ entry }) => ({
    graph: await server.request<Graph>('gboml/graph', { uri: entry }),
    results: await runs.results(entry),
  }));
  const runList = new Panel('runs', around, ({ entry }) => runs.list(entry));
  const sweep = new Panel('sweep', around, () => sweeps.state);

  /** The title bar passes its editor's document; the palette means the current model. */
  const modelCommand = (name: string, action: (uri: vscode.Uri) => unknown) =>
    vscode.commands.registerCommand(name, (target: unknown) =>
      reportErrors(() => {
        const uri = target instanceof vscode.Uri ? target : models.current;
        if (!uri) throw new Error('open a model first');
        models.current = uri;
        return action(uri);
      }),
    );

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
    runList,
    sweep,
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
    modelCommand('gboml.explainModel', (uri) => solves.explain(solves.asBefore(uri.toString()))),
    modelCommand('gboml.exportModel', (uri) => exportModel(server, uri)),
    modelCommand('gboml.showResults', () => results.show()),
    modelCommand('gboml.showGraph', () => graph.show()),
    modelCommand('gboml.showRuns', () => runList.show()),
    modelCommand('gboml.choosePer', (uri) => runs.choosePer(uri.toString())),
    modelCommand('gboml.sweepParameter', (uri) => sweeps.ofParameter({ uri: uri.toString() })),
    modelCommand('gboml.sweepScenarios', (uri) => sweeps.ofTable(uri)),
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
