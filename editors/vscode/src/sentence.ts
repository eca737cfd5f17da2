// "Try a Sentence": asks for one, and shows the server's answer in a read-only text document.
import * as vscode from "vscode";
import type { Server } from "./server.ts";

const ANSWER = vscode.Uri.from({ scheme: "grammar-ls", path: "/Sentence.txt" });

export class SentenceTrial {
  private sentence = "";
  private answer = "";
  private readonly changes = new vscode.EventEmitter<vscode.Uri>();
  private readonly provider = vscode.workspace.registerTextDocumentContentProvider(ANSWER.scheme, {
    onDidChange: this.changes.event,
    provideTextDocumentContent: () => this.answer,
  });

  constructor(private readonly server: Server) {}

  async run(document: vscode.TextDocument): Promise<void> {
    const prompt = "A sentence to parse from the start rule: plain text, or tokens with spaces between";
    const sentence = await vscode.window.showInputBox({ title: "Try a Sentence", prompt, value: this.sentence });
    // The empty sentence is a fair question.
    if (sentence === undefined) {
      return;
    }
    this.sentence = sentence;
    const result = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title: "Parsing" },
      () => this.server.ask("grammar-ls/parse", document, { sentence }),
    );
    if (result) {
      this.answer = result.text;
      this.changes.fire(ANSWER);
      await vscode.window.showTextDocument(ANSWER, { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });
    }
  }

  dispose(): void {
    this.provider.dispose();
    this.changes.dispose();
  }
}
