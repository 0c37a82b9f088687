import * as vscode from 'vscode';
import type { Action, EncodedSeries, FromView, Place, ToView, ViewState } from '../views/data';
import { coalesced } from './coalesced';
import { messageOf, reportErrors } from './messages';
import type { ModelStatus, Models } from './models';
import { saveExport } from './saving';
import type { Server } from './server';

const titles = { results: 'GBOML Results', graph: 'GBOML Model Graph', runs: 'GBOML Runs', sweep: 'GBOML Sweep' };

/** What all panels share. */
export interface Surroundings {
  extension: vscode.Uri;
  server: Server;
  models: Models;
  act(action: Action, model: vscode.Uri): unknown;
}

/** One of the views. It follows the current model, and fetches what the page inside asks for. */
export class Panel implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private entry?: string;
  private sent = '';
  readonly refresh = coalesced(() => this.sendState());
  private readonly subscription: vscode.Disposable;

  constructor(
    private readonly view: keyof typeof titles,
    private readonly around: Surroundings,
    private readonly stateOf: (model: ModelStatus) => ViewState | Promise<ViewState>,
  ) {
    this.subscription = vscode.Disposable.from(
      around.models.onDidChange(this.refresh),
      vscode.window.registerWebviewPanelSerializer(`gboml.${view}`, {
        deserializeWebviewPanel: (panel) => {
          this.adopt(panel);
          return Promise.resolve();
        },
      }),
    );
  }

  show(): void {
    // Beside the model, also when a view has the focus.
    const { Two, Three, Four, Beside } = vscode.ViewColumn;
    const beside = [Two, Three, Four][this.modelColumn() - 1] ?? Beside;
    if (this.panel) {
      const coversModel = !this.panel.visible && this.panel.viewColumn === this.modelColumn();
      this.panel.reveal(coversModel ? beside : undefined, true);
      return;
    }
    const options = { enableScripts: true, retainContextWhenHidden: true };
    this.adopt(
      vscode.window.createWebviewPanel(
        `gboml.${this.view}`,
        titles[this.view],
        { viewColumn: beside, preserveFocus: true },
        options,
      ),
    );
  }

  dispose(): void {
    this.subscription.dispose();
  }

  /** Takes a new panel, or one that was open before the window was reloaded. */
  private adopt(panel: vscode.WebviewPanel): void {
    this.panel?.dispose();
    this.panel = panel;
    panel.onDidDispose(() => (this.panel = undefined));
    panel.onDidChangeViewState(this.refresh);
    panel.webview.onDidReceiveMessage((message: FromView) => reportErrors(() => this.receive(message)));

    const bundle = vscode.Uri.joinPath(this.around.extension, 'dist');
    const address = (name: string) => panel.webview.asWebviewUri(vscode.Uri.joinPath(bundle, name)).toString();
    const source = panel.webview.cspSource;
    panel.webview.options = { enableScripts: true, localResourceRoots: [bundle] };
    panel.webview.html = `<!DOCTYPE html>
      <html lang="en"><head><meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${source}; style-src ${source}; img-src data:">
      <link rel="stylesheet" href="${address('webview.css')}"></head>
      <body data-view="${this.view}"><script src="${address('webview.js')}"></script></body></html>`;
  }

  private post(message: ToView): void {
    void this.panel?.webview.postMessage(message);
  }

  private async sendState(): Promise<void> {
    if (!this.panel?.visible) return;
    const model = await this.around.models.status();
    if (!model) return;
    let state: ViewState;
    try {
      state = await this.stateOf(model);
    } catch {
      return; // The server went away, which it reports itself. What is on screen is still the best there is.
    }
    this.entry = model.entry;
    const text = JSON.stringify(state);
    if (text !== this.sent) this.post({ type: 'state', state });
    this.sent = text;
  }

  private async receive(message: FromView): Promise<void> {
    if (message.type === 'ready') {
      this.sent = '';
      this.refresh();
    }
    if (!this.entry) return;
    const { server } = this.around;
    switch (message.type) {
      case 'action':
        await this.around.act(message, vscode.Uri.parse(this.entry));
        break;
      case 'open':
        await this.open(message.place);
        break;
      case 'save':
        await saveExport(server, vscode.Uri.parse(this.entry), message.name, Buffer.from(message.base64, 'base64'));
        break;
      case 'series': {
        const { request, solve, id } = message;
        await server.request<EncodedSeries>('gboml/series', { uri: this.entry, solve, id }).then(
          (series) => this.post({ type: 'series', request, series }),
          (error: unknown) => this.post({ type: 'series', request, error: messageOf(error) }),
        );
      }
    }
  }

  private modelColumn(): vscode.ViewColumn {
    const editor = vscode.window.visibleTextEditors.find(({ document }) => document.languageId === 'gboml');
    return (vscode.window.activeTextEditor ?? editor)?.viewColumn ?? vscode.ViewColumn.One;
  }

  private async open(shown: Place): Promise<void> {
    // Results name the lines as they were when solved.
    const moved =
      this.view === 'results' &&
      (await this.around.server
        .request<Place | null>('gboml/place', { uri: this.entry, place: shown })
        .catch(() => null));
    const place = moved || shown;
    const position = new vscode.Position(place.line - 1, place.column - 1);
    await vscode.window.showTextDocument(vscode.Uri.parse(place.file), {
      viewColumn: this.modelColumn(),
      selection: new vscode.Range(position, position),
    });
  }
}
