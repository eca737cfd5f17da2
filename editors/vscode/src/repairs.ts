// Fix All and Make LL(1): they say what they did, and offer a diff first where rules would go.
import * as vscode from "vscode";
import { applyEdits, plain } from "./edits.ts";
import type { Repair } from "./protocol.ts";
import type { Server } from "./server.ts";

const SCHEME = "grammar-ls";
const TITLES = { fix: "Fix All", "make-ll1": "Make LL(1)" };
const MOST_DETAILS = 3;

export class Repairs {
  private readonly proposals = new Map<string, string>();
  private count = 0;
  private readonly provider = vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    provideTextDocumentContent: (uri) => this.proposals.get(uri.query),
  });

  constructor(private readonly server: Server) {}

  async run(document: vscode.TextDocument, kind: keyof typeof TITLES): Promise<void> {
    const title = TITLES[kind];
    const repair = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title, cancellable: true },
      (_, token) =>
        this.server.ask("grammar-ls/repair", document, { kind }, token).catch((error: Error) => {
          if (!token.isCancellationRequested) {
            void vscode.window.showWarningMessage(`${title}: ${plain(error.message)}`);
          }
        }),
    );
    if (!repair || (repair.removed.length > 0 && !(await this.confirm(document, title, repair)))) {
      return;
    }
    if (await applyEdits(title, document, repair.version, repair.edits)) {
      void this.report(title, repair);
    }
  }

  dispose(): void {
    this.provider.dispose();
  }

  private async confirm(document: vscode.TextDocument, title: string, repair: Repair): Promise<boolean> {
    const message = `${title} would remove or rename ${plain(abridged(repair.removed, ", "))}.`;
    const choice = await vscode.window.showWarningMessage(message, { modal: true }, "Apply", "Show Diff");
    if (choice !== "Show Diff") {
      return choice === "Apply";
    }
    const proposal = vscode.Uri.from({ scheme: SCHEME, path: document.uri.path, query: String(++this.count) });
    this.proposals.set(proposal.query, repair.text);
    await vscode.commands.executeCommand("vscode.diff", document.uri, proposal, `${title} (not yet applied)`);
    const answer = await vscode.window.showWarningMessage(`Apply this change? ${repair.summary}`, "Apply", "Discard");
    const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
    await vscode.window.tabGroups.close(
      tabs.filter(
        ({ input }) => input instanceof vscode.TabInputTextDiff && input.modified.toString() === proposal.toString(),
      ),
    );
    this.proposals.delete(proposal.query);
    return answer === "Apply";
  }

  private async report(title: string, { summary, details }: Repair): Promise<void> {
    this.server.log.info([`${title}: ${summary}`, ...details].join("\n  "));
    const message = `${title}: ${summary} ${plain(abridged(details, "; "))}`;
    if (await vscode.window.showInformationMessage(message, ...(details.length > 0 ? ["Show All"] : []))) {
      this.server.log.show();
    }
  }
}

function abridged(items: string[], separator: string): string {
  const more = items.length - MOST_DETAILS;
  return items.slice(0, MOST_DETAILS).join(separator) + (more > 0 ? `${separator}and ${more} more` : "");
}
