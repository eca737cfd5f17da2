import * as vscode from "vscode";
import { convert } from "./conversion.ts";
import { isGrammar } from "./documents.ts";
import { Previews } from "./preview.ts";
import { SentenceTrial } from "./sentence.ts";
import { Server } from "./server.ts";
import { followActiveGrammar } from "./status.ts";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server(context.asAbsolutePath("dist/server"));
  running = server;
  server.startIfNeeded();

  const previews = new Previews(server, vscode.Uri.joinPath(context.extensionUri, "media"));
  const trial = new SentenceTrial(server);
  context.subscriptions.push(
    server.log,
    previews,
    trial,
    followActiveGrammar(server),
    vscode.commands.registerCommand("grammarLs.restart", () => server.restart()),
    vscode.commands.registerCommand("grammarLs.showLog", () => server.log.show()),
    grammarCommand("grammarLs.fixAll", (document) => server.fixAll(document)),
    grammarCommand("grammarLs.convert", (document) => convert(server, document)),
    grammarCommand("grammarLs.showPreview", (document) => previews.show(document)),
    grammarCommand("grammarLs.trySentence", (document) => trial.run(document)),
    vscode.workspace.onDidOpenTextDocument(() => server.startIfNeeded()),
    vscode.workspace.onDidSaveTextDocument(() => server.startIfNeeded()),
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
