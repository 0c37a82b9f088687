import * as vscode from 'vscode';
import type { EncodedSeries, FromView, Graph, Place, Results, ToView, ViewState } from '../views/data';
import { coalesced } from './coalesced';
import { messageOf } from './messages';
import type { Models } from './models';
import type { Server } from './server';

const titles = { results: 'GBOML Results', graph: 'GBOML Model Graph' };

/** One of the two views. It follows the current model, and fetches what the page inside asks for. */
export class Panel implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private entry?: string;
  private results?: Results;
  private sent = '';
  private readonly refresh = coalesced(() => this.sendState());
  private readonly subscription: vscode.Disposable;

  constructor(
    private readonly view: keyof typeof titles,
    private readonly extension: vscode.Uri,
    private readonly server: Server,
    private readonly models: Models,
  ) {
    this.subscription = models.onDidChange(this.refresh);
  }

  show(): void {
    if (this.panel) {
      this.panel.reveal(undefined, true);
      return;
    }
    const bundle = vscode.Uri.joinPath(this.extension, 'dist');
    const panel = vscode.window.createWebviewPanel(
      `gboml.${this.view}`,
      titles[this.view],
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [bundle] },
    );
    this.panel = panel;
    panel.onDidDispose(() => (this.panel = undefined));
    panel.onDidChangeViewState(this.refresh);
    panel.webview.onDidReceiveMessage((message: FromView) => this.receive(message));

    const address = (name: string) => panel.webview.asWebviewUri(vscode.Uri.joinPath(bundle, name)).toString();
    const source = panel.webview.cspSource;
    panel.webview.html = `<!DOCTYPE html>
      <html lang="en"><head><meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${source}; style-src ${source}">
      <link rel="stylesheet" href="${address('webview.css')}"></head>
      <body data-view="${this.view}"><script src="${address('webview.js')}"></script></body></html>`;
  }

  dispose(): void {
    this.subscription.dispose();
    this.panel?.dispose();
  }

  private post(message: ToView): void {
    void this.panel?.webview.postMessage(message);
  }

  private async sendState(): Promise<void> {
    if (!this.panel?.visible) return;
    const uri = (await this.models.status())?.entry;
    if (!uri) return;
    const state: ViewState = {};
    try {
      if (this.view === 'graph') state.graph = await this.server.request<Graph>('gboml/graph', { uri });
      // Of results that are already known, the server sends only whether they are stale.
      const known = this.results;
      const results = await this.server.request<Results | null>('gboml/results', { uri, known: known?.solve });
      state.results = this.results = results ? { ...(known?.solve === results.solve && known), ...results } : undefined;
    } catch {
      return; // The server went away, which it reports itself. What is on screen is still the best there is.
    }

    this.entry = uri;
    const text = JSON.stringify(state);
    if (text !== this.sent) this.post({ type: 'state', state });
    this.sent = text;
  }

  private async receive(message: FromView): Promise<void> {
    switch (message.type) {
      case 'ready':
        this.sent = '';
        this.refresh();
        break;
      case 'solve':
        await vscode.commands.executeCommand('gboml.solveModel');
        break;
      case 'open':
        await this.open(message.place);
        break;
      case 'series': {
        const { request, solve, id } = message;
        await this.server.request<EncodedSeries>('gboml/series', { uri: this.entry, solve, id }).then(
          (series) => this.post({ type: 'series', request, series }),
          (error: unknown) => this.post({ type: 'series', request, error: messageOf(error) }),
        );
      }
    }
  }

  private async open(shown: Place): Promise<void> {
    // Results name the lines as they were when solved.
    const moved =
      this.view === 'results' &&
      (await this.server.request<Place | null>('gboml/place', { uri: this.entry, place: shown }).catch(() => null));
    const place = moved || shown;
    const position = new vscode.Position(place.line - 1, place.column - 1);
    const modelEditor = vscode.window.visibleTextEditors.find(({ document }) => document.languageId === 'gboml');
    await vscode.window.showTextDocument(vscode.Uri.parse(place.file), {
      viewColumn: modelEditor?.viewColumn ?? vscode.ViewColumn.One,
      selection: new vscode.Range(position, position),
    });
  }
}
