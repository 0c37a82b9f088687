import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { promisify } from 'node:util';
import * as vscode from 'vscode';
import {
  CloseAction,
  ErrorAction,
  LanguageClient,
  RevealOutputChannelOn,
  WorkDoneProgress,
} from 'vscode-languageclient/node';
import type { SweepData } from '../views/data';
import { messageOf, plain } from './messages';

/** Takes over a command of the server, such as the code lens's `gboml.solve`. */
export type CommandHandler = (argument: { uri: string }) => Promise<unknown>;

/** Owns the `gbomlc lsp` process. It starts with the first model, so that other text files cost nothing. */
export class Server implements vscode.Disposable {
  readonly commandHandlers = new Map<string, CommandHandler>();
  readonly solverLog = vscode.window.createOutputChannel('GBOML Solver');
  private readonly log = vscode.window.createOutputChannel('GBOML');
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when the server has analysed something, or has started or stopped. */
  readonly onDidChange = this.changed.event;
  private readonly swept = new vscode.EventEmitter<SweepData>();
  readonly onSweepProgress = this.swept.event;
  private starting?: Promise<LanguageClient | undefined>;
  failed = false;

  constructor(private readonly context: vscode.ExtensionContext) {}

  /** The running client, or nothing when the server cannot run; the user has then been told why. */
  async client(): Promise<LanguageClient | undefined> {
    const client = await (this.starting ??= this.start());
    return client?.isRunning() ? client : undefined;
  }

  async request<T>(method: string, parameters: object, token?: vscode.CancellationToken): Promise<T> {
    const client = await this.client();
    if (!client) throw new Error('the language server is not running; run "GBOML: Restart Language Server"');
    return token ? client.sendRequest<T>(method, parameters, token) : client.sendRequest<T>(method, parameters);
  }

  /**
   * Runs one of the server's commands; with a `title`, under a progress notification that can cancel it.
   * Nothing when it was cancelled and the server had nothing to show.
   */
  async execute<T>(
    command: string,
    args: object,
    title?: string,
    cancellation = new vscode.CancellationTokenSource(),
  ): Promise<T | undefined> {
    const client = await this.client();
    const location = title ? vscode.ProgressLocation.Notification : vscode.ProgressLocation.Window;
    return vscode.window.withProgress({ location, title, cancellable: true }, async (progress, button) => {
      button.onCancellationRequested(() => cancellation.cancel());
      const workDoneToken = randomUUID();
      const reports = client?.onProgress(WorkDoneProgress.type, workDoneToken, ({ message }) => {
        if (message) progress.report({ message: plain(message) });
      });
      try {
        const parameters = { command, arguments: [args], workDoneToken };
        return await this.request<T>('workspace/executeCommand', parameters, cancellation.token);
      } catch (error) {
        if (cancellation.token.isCancellationRequested) return undefined;
        throw error;
      } finally {
        reports?.dispose();
      }
    });
  }

  async restart(): Promise<void> {
    this.starting = this.stop().then(() => this.start());
    await this.starting;
  }

  async stop(): Promise<void> {
    const client = await this.starting;
    if (client?.isRunning()) await client.dispose().catch((error: unknown) => this.log.appendLine(messageOf(error)));
  }

  /** Runs the same executable as a command. */
  async run(...args: string[]): Promise<string> {
    return (await promisify(execFile)(this.executable(), args, { cwd: this.context.extensionPath, timeout: 30_000 }))
      .stdout;
  }

  dispose(): void {
    for (const owned of [this.log, this.solverLog, this.changed, this.swept]) owned.dispose();
  }

  /** In an untrusted workspace VS Code withholds the workspace's value of the two path settings. */
  private executable(): string {
    const configured = vscode.workspace.getConfiguration('gboml').get<string>('serverPath');
    if (configured) return configured;
    const bundled = this.context.asAbsolutePath(`server/bin/gbomlc${process.platform === 'win32' ? '.exe' : ''}`);
    return existsSync(bundled) ? bundled : 'gbomlc';
  }

  private async start(): Promise<LanguageClient | undefined> {
    const command = this.executable();
    this.failed = false;
    try {
      // Trying it first gives one message with the cause, where the client library would give three without.
      this.log.appendLine((await this.run('--version')).trim());
      const client = this.createClient(command);
      await client.start();
      this.changed.fire();
      return client;
    } catch (error) {
      const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
      void this.reportFailure(
        `Cannot start ${plain(command)}: ${missing ? 'there is no such program' : messageOf(error)}. ` +
          'Install the extension for this platform, or set gboml.serverPath to a working gbomlc.',
      );
      return undefined;
    }
  }

  private createClient(command: string): LanguageClient {
    const solverLibrary = vscode.workspace.getConfiguration('gboml').get<string>('solverLibrary');
    // Not the workspace as working folder: no relative path may lead to a program or library in there.
    const options = { cwd: this.context.extensionPath };
    const client: LanguageClient = new LanguageClient(
      'gboml',
      'GBOML',
      { command, args: ['lsp'], options },
      {
        documentSelector: ['file', 'untitled'].map((scheme) => ({ language: 'gboml', scheme })),
        initializationOptions: { notifications: true, ...(solverLibrary ? { solverLibrary } : {}) },
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        errorHandler: {
          error: () => ({ action: ErrorAction.Continue, handled: true }),
          closed: () => {
            void this.reportFailure('The GBOML language server stopped unexpectedly.');
            return { action: CloseAction.DoNotRestart, handled: true };
          },
        },
        middleware: {
          executeCommand: (name, args, next): unknown =>
            this.commandHandlers.get(name)?.(args[0] as { uri: string }) ?? next(name, args),
          handleDiagnostics: (uri, diagnostics, next) => {
            next(uri, diagnostics);
            this.changed.fire();
          },
        },
      },
    );
    client.onNotification('gboml/solverLog', ({ text }: { text: string }) => this.solverLog.appendLine(text.trimEnd()));
    client.onNotification('gboml/sweepProgress', ({ sweep }: { sweep: SweepData }) => this.swept.fire(sweep));
    client.onNotification('gboml/resultsChanged', () => this.changed.fire());
    return client;
  }

  private async reportFailure(message: string): Promise<void> {
    this.failed = true;
    this.changed.fire();
    const choice = await vscode.window.showErrorMessage(message, 'Restart Server', 'Show Log', 'Open Settings');
    if (choice === 'Restart Server') await this.restart();
    if (choice === 'Show Log') this.log.show();
    if (choice === 'Open Settings') await vscode.commands.executeCommand('workbench.action.openSettings', 'gboml');
  }
}
