import * as vscode from 'vscode';

/** Notifications turn `[text](command:...)` into a link, and these messages quote names and paths from a model. */
export function plain(text: string): string {
  return text.replaceAll('](', ']\u200b(');
}

export function messageOf(error: unknown): string {
  return plain(error instanceof Error ? error.message : String(error));
}

/** Runs what the user asked for, and tells them if it fails. */
export async function reportErrors(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    void vscode.window.showErrorMessage(`GBOML: ${messageOf(error)}`);
  }
}
