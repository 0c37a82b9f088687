import * as vscode from 'vscode';
import type { SweepData, ViewState } from '../views/data';
import type { Models } from './models';
import { type Sweepable, askParameter, askValues } from './prompts';
import type { Server } from './server';

export interface SweepArguments {
  uri: string;
  /** From the code action on a parameter. */
  parameter?: Sweepable;
}

/** Asks what to sweep, runs it, and holds what the live chart shows. */
export class Sweeps {
  private data?: SweepData;
  private running?: vscode.CancellationTokenSource;

  constructor(
    private readonly server: Server,
    private readonly models: Models,
    private readonly showView: () => void,
  ) {
    server.onSweepProgress((data) => {
      this.data = data;
      models.touch();
    });
  }

  get state(): ViewState {
    return { sweep: this.data, sweeping: this.running !== undefined };
  }

  async ofParameter({ uri, parameter }: SweepArguments): Promise<void> {
    parameter ??= await askParameter(await this.server.request<Sweepable[]>('gboml/parameters', { uri }));
    const values = parameter && (await askValues(parameter));
    if (parameter && values) await this.run(uri, { grid: [`${parameter.path}=${values}`] });
  }

  async ofTable(model: vscode.Uri): Promise<void> {
    const [table] =
      (await vscode.window.showOpenDialog({
        title: 'Table of scenarios',
        defaultUri: model.scheme === 'file' ? vscode.Uri.joinPath(model, '..') : undefined,
        filters: { Tables: ['csv', 'tsv', 'txt', 'md'] },
      })) ?? [];
    if (table) await this.run(model.toString(), { scenarios: table.fsPath });
  }

  cancel(): void {
    this.running?.cancel();
  }

  private async run(uri: string, scenarios: object): Promise<void> {
    if (this.running) throw new Error('a sweep is still running; wait for it, or cancel it');
    const running = (this.running = new vscode.CancellationTokenSource());
    this.data = undefined;
    this.showView();
    this.models.touch();
    try {
      await this.server.execute('gboml.sweep', { uri, ...scenarios }, 'Sweeping', running);
    } finally {
      this.running = undefined;
      this.models.touch();
    }
  }
}
