import * as vscode from 'vscode';
import { looksLikeModel } from './detect';

/** Enough for any header comment, and cheap to look at on each keystroke in someone's notes. */
const openingLines = 500;

/** Turns `.txt` documents into GBOML ones when they are opened with a model inside, or become one. */
export function adoptTextFiles(): vscode.Disposable {
  // Changing a language reopens the document. Whoever switches one back to plain text keeps it that way.
  const adopted = new WeakSet<vscode.TextDocument>();

  const consider = (document: vscode.TextDocument) => {
    if (document.languageId !== 'plaintext' || !/\.txt$/i.test(document.uri.path) || adopted.has(document)) return;
    if (!vscode.workspace.getConfiguration('gboml').get('detectTextFiles')) return;
    if (!looksLikeModel(document.getText(new vscode.Range(0, 0, openingLines, 0)))) return;
    adopted.add(document);
    void vscode.languages.setTextDocumentLanguage(document, 'gboml');
  };

  vscode.workspace.textDocuments.forEach(consider);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(consider),
    vscode.workspace.onDidChangeTextDocument((event) => consider(event.document)),
  );
}
