// The live preview: the server's report on a grammar, in a webview beside it.
import { randomUUID } from "node:crypto";
import * as path from "node:path";
import * as vscode from "vscode";
import { Refresher } from "./refresher.ts";
import type { Server } from "./server.ts";

const PAUSE_MILLISECONDS = 400;

/** What media/preview.js sends. */
type Message = { kind: "ready" } | { kind: "reveal"; line: number; character: number };

export class Previews {
  private readonly panels = new Map<string, vscode.WebviewPanel>();

  constructor(
    private readonly server: Server,
    private readonly media: vscode.Uri,
  ) {}

  show(document: vscode.TextDocument): void {
    const key = document.uri.toString();
    const panel = this.panels.get(key);
    if (panel) {
      panel.reveal(undefined, true);
    } else {
      const created = openPanel(this.server, this.media, document.uri);
      this.panels.set(key, created);
      created.onDidDispose(() => this.panels.delete(key));
    }
  }

  dispose(): void {
    for (const panel of this.panels.values()) {
      panel.dispose();
    }
  }
}

function openPanel(server: Server, media: vscode.Uri, uri: vscode.Uri): vscode.WebviewPanel {
  const home = vscode.window.activeTextEditor?.viewColumn;
  const panel = vscode.window.createWebviewPanel(
    "grammarLs.preview",
    `Preview ${path.posix.basename(uri.path)}`,
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    { enableScripts: true, enableFindWidget: true, retainContextWhenHidden: true, localResourceRoots: [media] },
  );
  const isSource = (document: vscode.TextDocument) => document.uri.toString() === uri.toString();

  async function update(superseded: vscode.CancellationToken): Promise<void> {
    // Once the file is closed, the last picture stays.
    const document = vscode.workspace.textDocuments.find(isSource);
    if (!document || !panel.visible) {
      return;
    }
    const answer = await server
      .ask("grammar-ls/report", document, {}, superseded)
      .catch((error: Error) => ({ problem: error.message }));
    if (answer && !superseded.isCancellationRequested) {
      await panel.webview.postMessage(answer);
    }
  }

  async function reveal(position: vscode.Position): Promise<void> {
    const viewColumn = vscode.window.visibleTextEditors.find((editor) => isSource(editor.document))?.viewColumn ?? home;
    await vscode.window.showTextDocument(uri, { viewColumn, selection: new vscode.Range(position, position) });
  }

  const refresher = new Refresher(server, isSource, PAUSE_MILLISECONDS, update);
  let wasVisible = true;
  panel.onDidChangeViewState(() => {
    if (panel.visible && !wasVisible) {
      refresher.now();
    }
    wasVisible = panel.visible;
  });
  panel.onDidDispose(() => refresher.dispose());
  panel.webview.onDidReceiveMessage((message: Message) =>
    message.kind === "ready" ? refresher.now() : reveal(new vscode.Position(message.line, message.character)),
  );
  panel.webview.html = frame(panel.webview.asWebviewUri(vscode.Uri.joinPath(media, "preview.js")));
  return panel;
}

/** Each report is swapped into this page, because loading it afresh would flicker and lose the reader's place. */
function frame(script: vscode.Uri): string {
  const nonce = randomUUID();
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'nonce-${nonce}'">
<script nonce="${nonce}" src="${script}" defer></script>
</head>
<body>Drawing the grammar…</body>
</html>`;
}
