// Keeps the language status item and the comment marks in step with the active grammar.
import * as vscode from "vscode";
import { isGrammar, isOwn, OWN } from "./documents.ts";
import type { Status } from "./protocol.ts";
import { describeReading } from "./reading.ts";
import { Refresher } from "./refresher.ts";
import type { Server } from "./server.ts";

const PAUSE_MILLISECONDS = 300;

export function followActiveGrammar(server: Server): vscode.Disposable {
  const item = vscode.languages.createLanguageStatusItem("grammarLs.status", OWN);
  item.name = "Grammar";
  let commentMarks: vscode.Disposable | undefined;

  async function update(superseded: vscode.CancellationToken): Promise<void> {
    const document = vscode.window.activeTextEditor?.document;
    if (!isGrammar(document) || !isOwn(document)) {
      return;
    }
    const status = await server.ask("grammar-ls/status", document, {}, superseded).catch(() => null);
    if (superseded.isCancellationRequested) {
      return;
    }
    item.text = status ? summary(status) : "grammar-ls is not answering";
    item.detail = status ? `target ${status.target}; ${describeReading(status.reading)}` : undefined;
    item.command = status
      ? { title: "Brackets…", command: "grammarLs.chooseReading" }
      : { title: "Show Log", command: "grammarLs.showLog" };
    item.severity = status ? vscode.LanguageStatusSeverity.Information : vscode.LanguageStatusSeverity.Error;
    commentMarks?.dispose();
    commentMarks = status ? useCommentMarks(document.languageId, status.comment) : undefined;
  }

  const isActive = (document: vscode.TextDocument) => document === vscode.window.activeTextEditor?.document;
  const refresher = new Refresher(server, isActive, () => PAUSE_MILLISECONDS, update);
  refresher.now();
  return vscode.Disposable.from(
    item,
    refresher,
    vscode.window.onDidChangeActiveTextEditor(() => refresher.now()),
    { dispose: () => commentMarks?.dispose() },
  );
}

function summary({ notation, start, ll1 }: Status): string {
  // In a status item `$(name)` would be drawn as an icon.
  const rules = start.join(", ").replaceAll("$(", "\\$(");
  return [notation, rules ? `start: ${rules}` : "no start rule", ll1 ? "LL(1)" : "not LL(1)"].join(" · ");
}

/** VS Code keeps comment marks by language, not by file, so they are set anew for each active file. */
function useCommentMarks(language: string, { open, close }: Status["comment"]): vscode.Disposable {
  const comments: vscode.CommentRule = close ? { blockComment: [open, close] } : { lineComment: open };
  return vscode.languages.setLanguageConfiguration(language, { comments });
}
