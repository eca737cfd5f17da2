// Saves each rule's diagram as an SVG file.
import * as vscode from "vscode";
import type { Server } from "./server.ts";

export async function saveDiagrams(server: Server, document: vscode.TextDocument): Promise<void> {
  const [folder] =
    (await vscode.window.showOpenDialog({
      title: "Folder for the Diagrams",
      openLabel: "Save Here",
      canSelectFiles: false,
      canSelectFolders: true,
      defaultUri: document.isUntitled ? undefined : vscode.Uri.joinPath(document.uri, ".."),
    })) ?? [];
  const diagrams = folder && (await server.ask("grammar-ls/diagrams", document));
  if (!folder || !diagrams) {
    return;
  }
  const present = new Set((await vscode.workspace.fs.readDirectory(folder)).map(([name]) => name.toLowerCase()));
  const clashes = diagrams.filter(({ file }) => present.has(file.toLowerCase())).length;
  const question = `The folder already has ${clashes} of these files.`;
  if (clashes > 0 && !(await vscode.window.showWarningMessage(question, { modal: true }, "Replace"))) {
    return;
  }
  await vscode.window.withProgress({ location: vscode.ProgressLocation.Window, title: "Saving diagrams" }, async () => {
    for (const { file, svg } of diagrams) {
      await vscode.workspace.fs.writeFile(vscode.Uri.joinPath(folder, file), Buffer.from(svg));
    }
  });
  void vscode.window.showInformationMessage(`Saved ${diagrams.length} diagram${diagrams.length === 1 ? "" : "s"}.`);
}
