// What the commands that change a file share.
import * as vscode from "vscode";
import type { TextEdit } from "vscode-languageclient";

/** The edits are for that version of the document. If they cannot be applied, the user is told. */
export async function applyEdits(
  title: string,
  document: vscode.TextDocument,
  version: number,
  edits: TextEdit[],
): Promise<boolean> {
  const whole = new vscode.WorkspaceEdit();
  for (const { range, newText } of edits) {
    const { start, end } = range;
    whole.replace(document.uri, new vscode.Range(start.line, start.character, end.line, end.character), newText);
  }
  const isApplied = document.version === version && (edits.length === 0 || (await vscode.workspace.applyEdit(whole)));
  if (!isApplied) {
    void vscode.window.showWarningMessage(`${title} was not applied: the file has changed, or is read-only.`);
  }
  return isApplied;
}

/** A notification would turn `[text](address)` in a rule's name into a real link. */
export function plain(text: string): string {
  return text.replaceAll("](", "]\u200b(");
}
