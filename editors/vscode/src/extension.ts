import * as vscode from "vscode";
import { convert } from "./conversion.ts";
import { saveDiagrams } from "./diagrams.ts";
import { isGrammar } from "./documents.ts";
import { format } from "./formatting.ts";
import { Previews } from "./preview.ts";
import { chooseReading } from "./reading.ts";
import { Repairs } from "./repairs.ts";
import { Server } from "./server.ts";
import { followActiveGrammar } from "./status.ts";
import { Tests } from "./testing.ts";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server(context.asAbsolutePath("dist/server"));
  running = server;
  server.startIfNeeded();

  const previews = new Previews(server, vscode.Uri.joinPath(context.extensionUri, "media"));
  const repairs = new Repairs(server);
  context.subscriptions.push(
    server.log,
    previews,
    repairs,
    new Tests(server),
    followActiveGrammar(server),
    vscode.commands.registerCommand("grammarLs.restart", () => server.restart()),
    vscode.commands.registerCommand("grammarLs.showLog", () => server.log.show()),
    grammarCommand("grammarLs.fixAll", (document) => repairs.run(document, "fix")),
    grammarCommand("grammarLs.makeLL1", (document) => repairs.run(document, "make-ll1")),
    grammarCommand("grammarLs.format", (document) => format(server, document)),
    grammarCommand("grammarLs.saveDiagrams", (document) => saveDiagrams(server, document)),
    grammarCommand("grammarLs.convert", (document) => convert(server, document)),
    grammarCommand("grammarLs.chooseReading", (document) => chooseReading(server, document)),
    grammarCommand("grammarLs.showPreview", (document) => previews.show(document)),
    grammarCommand("grammarLs.trySentence", (document) => previews.show(document, "sentence")),
    vscode.workspace.onDidOpenTextDocument((document) => server.startIfNeeded([document])),
    vscode.workspace.onDidChangeTextDocument(({ document }) => server.startIfNeeded([document])),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restartIfStarted()),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (["python", "server", "alsoIn"].some((key) => event.affectsConfiguration(`grammarLs.${key}`))) {
        server.restartIfStarted();
      }
    }),
  );
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** A menu passes the file that it belongs to, which need not be the active one. */
function grammarCommand(name: string, action: (document: vscode.TextDocument) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (uri: unknown) => {
    const document =
      uri instanceof vscode.Uri
        ? await vscode.workspace.openTextDocument(uri)
        : vscode.window.activeTextEditor?.document;
    if (isGrammar(document)) {
      await action(document);
    } else {
      void vscode.window.showInformationMessage("Open a grammar first.");
    }
  });
}
