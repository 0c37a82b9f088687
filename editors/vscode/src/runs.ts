import * as vscode from 'vscode';
import type { Comparison, Results, Run, RunList, ViewState } from '../views/data';
import { labelOf } from '../views/format';
import { plain } from './messages';
import type { Models } from './models';
import { askPerFlow } from './prompts';
import type { Server } from './server';

/** The solution on show and the kept runs, which the server holds. */
export class Runs {
  private shown?: Results;
  private comparison?: Comparison;

  constructor(
    private readonly server: Server,
    private readonly models: Models,
  ) {}

  async results(uri: string): Promise<Results | undefined> {
    // Of results that are already known, the server sends only whether they still hold.
    const known = this.shown;
    const asked = { uri, known: known?.solve, ranking: known?.ranking };
    const results = await this.server.request<Results | null>('gboml/results', asked);
    return (this.shown = results
      ? { ...(known?.solve === results.solve && known), ranking: undefined, ...results }
      : undefined);
  }

  async list(uri: string): Promise<ViewState> {
    return { runs: await this.server.request<RunList>('gboml/runs', { uri }), comparison: this.comparison };
  }

  async compare(uri: string, first: string, second: string): Promise<void> {
    this.comparison = await this.server.execute<Comparison>('gboml.compareRuns', { uri, first, second });
    this.models.touch();
  }

  async show(uri: string, run: Run): Promise<void> {
    await this.server.execute('gboml.showRun', { uri, run: run.id }, 'Opening the run');
    this.models.touch();
  }

  async name(uri: string, run: Run): Promise<void> {
    const name = await vscode.window.showInputBox({
      title: `Name of the run ${labelOf(run)}`,
      prompt: 'A named run is never removed to make room',
      value: run.name,
    });
    if (name === undefined) return;
    await this.server.execute('gboml.nameRun', { uri, run: run.id, name: name.trim() });
    this.models.touch();
  }

  async remove(uri: string, run: Run): Promise<void> {
    const question = `Remove the run ${plain(labelOf(run))} for good?`;
    if (!(await vscode.window.showWarningMessage(question, { modal: true }, 'Remove'))) return;
    await this.server.execute('gboml.removeRun', { uri, run: run.id });
    this.models.touch();
  }

  async choosePer(uri: string): Promise<void> {
    const results = await this.results(uri);
    if (!results) throw new Error('solve the model first');
    const per = await askPerFlow(results);
    if (!per) return;
    await this.server.execute('gboml.setPer', { uri, per });
    this.models.touch();
  }
}
