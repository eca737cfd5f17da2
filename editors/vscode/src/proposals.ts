// Shows a change as a diff before it is applied, and asks about it.
import * as vscode from "vscode";

const SCHEME = "grammar-ls";

export class Proposals {
  private readonly texts = new Map<string, string>();
  private count = 0;
  private readonly provider = vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    provideTextDocumentContent: (uri) => this.texts.get(uri.query),
  });

  async ask(
    document: vscode.TextDocument,
    title: string,
    change: { before: string; after: string },
    question: string,
    answers: string[],
  ): Promise<string | undefined> {
    const [before, after] = [this.hold(document, change.before), this.hold(document, change.after)];
    await vscode.commands.executeCommand("vscode.diff", before, after, `${title} (not yet applied)`);
    const answer = await vscode.window.showWarningMessage(question, ...answers);
    const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
    await vscode.window.tabGroups.close(
      tabs.filter(
        ({ input }) => input instanceof vscode.TabInputTextDiff && input.modified.toString() === after.toString(),
      ),
    );
    this.texts.delete(before.query);
    this.texts.delete(after.query);
    return answer;
  }

  dispose(): void {
    this.provider.dispose();
  }

  private hold(document: vscode.TextDocument, text: string): vscode.Uri {
    const uri = vscode.Uri.from({ scheme: SCHEME, path: document.uri.path, query: String(++this.count) });
    this.texts.set(uri.query, text);
    return uri;
  }
}
