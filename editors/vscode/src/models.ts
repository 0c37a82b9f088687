import * as vscode from 'vscode';
import type { Server } from './server';

export interface ModelStatus {
  entry: string;
  horizon: number | null;
  columns: number;
  rows: number;
  errors: number;
}

/** How a solve ended, with a solution or without. */
export interface Ending {
  status: string;
  objective: number | null;
}

/** Knows which model the user is working on, and how its last solve ended. */
export class Models implements vscode.Disposable {
  /** The GBOML document last edited. It stays current while a view has the focus. */
  current?: vscode.Uri;
  private readonly endings = new Map<string, Ending>();
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.subscriptions = vscode.Disposable.from(
      this.changed,
      server.onDidChange(() => this.changed.fire()),
      vscode.window.onDidChangeActiveTextEditor(() => this.follow()),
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

  lastEnding(entry: string): Ending | undefined {
    return this.endings.get(normalised(entry));
  }

  record(entry: string, ending: Ending): void {
    this.endings.set(normalised(entry), ending);
    this.changed.fire();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private follow(): void {
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId === 'gboml' && ['file', 'untitled'].includes(document.uri.scheme)) {
      this.current = document.uri;
    }
    this.changed.fire();
  }
}

function normalised(uri: string): string {
  return vscode.Uri.parse(uri).toString();
}
