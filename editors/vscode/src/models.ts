import * as vscode from 'vscode';
import type { Server } from './server';

export interface ModelStatus {
  entry: string;
  horizon: number | null;
  columns: number;
  rows: number;
  errors: number;
  /** Of the last solve, also one from before a reload. */
  ending?: Ending;
}

/** How a solve ended, with a solution or without. */
export interface Ending {
  status: string;
  objective: number | null;
}

/** Knows which model the user is working on. */
export class Models implements vscode.Disposable {
  /** The GBOML document last edited. It stays current while a view has the focus. */
  current?: vscode.Uri;
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.subscriptions = vscode.Disposable.from(
      this.changed,
      server.onDidChange(() => this.changed.fire()),
      vscode.window.onDidChangeActiveTextEditor(() => this.follow()),
      vscode.window.onDidChangeVisibleTextEditors(() => this.follow()),
      vscode.workspace.onDidOpenTextDocument(() => this.follow()),
    );
    this.follow();
  }

  /** The entry model behind a document, and its size. Nothing while the server cannot tell. */
  async status(uri = this.current): Promise<ModelStatus | undefined> {
    if (!uri) return undefined;
    const status = await this.server
      .request<ModelStatus | null>('gboml/status', { uri: uri.toString() })
      .catch(() => null);
    return status ?? undefined;
  }

  /** Has the views and the status bar ask the server again. */
  touch(): void {
    this.changed.fire();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private follow(): void {
    // After a reload, a view may have the focus before any model has had it.
    const beside = this.current
      ? undefined
      : vscode.window.visibleTextEditors.find((editor) => editor.document.languageId === 'gboml');
    const document = (beside ?? vscode.window.activeTextEditor)?.document;
    if (document?.languageId === 'gboml' && ['file', 'untitled'].includes(document.uri.scheme)) {
      this.current = document.uri;
    }
    this.changed.fire();
  }
}
