// The live preview: one view of the active grammar, which follows the cursor. The server draws each view.
import * as vscode from "vscode";
import { isGrammar } from "./documents.ts";
import { frame } from "./frame.ts";
import { Refresher } from "./refresher.ts";
import type { Server } from "./server.ts";

const PAUSE_MILLISECONDS = 30;
/** These cost little on any grammar. The others wait until the typing pauses. */
const QUICK_VIEWS = ["rule", "sentence"];
const LONG_PAUSE_MILLISECONDS = 300;

/** What the user has chosen in the page. The server knows the other fields. */
type Choices = { view: string; from_rule?: boolean };

/** What media/preview.js sends. */
type Message =
  | { kind: "choose"; choices: Choices; serial: number }
  | { kind: "reveal"; line: number; character: number; keepsFocus: boolean };

export class Previews {
  private preview: Preview | undefined;

  constructor(
    private readonly server: Server,
    private readonly media: vscode.Uri,
  ) {}

  /** With a view, the preview also takes the focus. */
  show(document: vscode.TextDocument, view?: string): void {
    if (this.preview) {
      this.preview.show(document, view);
    } else {
      this.preview = new Preview(this.server, this.media, document, view);
      this.preview.panel.onDidDispose(() => {
        this.preview = undefined;
      });
    }
  }

  dispose(): void {
    this.preview?.panel.dispose();
  }
}

class Preview {
  readonly panel: vscode.WebviewPanel;
  private readonly refresher: Refresher;
  private uri: vscode.Uri;
  private cursor = new vscode.Position(0, 0);
  private home: vscode.ViewColumn | undefined;
  /** Nothing is drawn until the page has loaded and said what it wants. */
  private wanted: { choices: Choices; serial: number } | undefined;

  constructor(
    private readonly server: Server,
    media: vscode.Uri,
    document: vscode.TextDocument,
    view: string | undefined,
  ) {
    this.uri = document.uri;
    this.noteCursor();
    this.panel = vscode.window.createWebviewPanel(
      "grammarLs.preview",
      "Grammar Preview",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: view === undefined },
      { enableScripts: true, enableFindWidget: true, retainContextWhenHidden: true, localResourceRoots: [media] },
    );
    this.panel.iconPath = vscode.Uri.joinPath(media, "icon.png");
    const pause = () =>
      QUICK_VIEWS.includes(this.wanted?.choices.view ?? "") ? PAUSE_MILLISECONDS : LONG_PAUSE_MILLISECONDS;
    this.refresher = new Refresher(
      server,
      (one) => this.isSource(one.uri),
      pause,
      (token) => this.update(token),
    );
    let wasVisible = true;
    const subscriptions = vscode.Disposable.from(
      this.refresher,
      vscode.window.onDidChangeActiveTextEditor(
        (editor) => isGrammar(editor?.document) && this.follow(editor.document),
      ),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.moved(textEditor)),
      // The search for ambiguity adds findings without an edit.
      vscode.languages.onDidChangeDiagnostics(({ uris }) => uris.some((uri) => this.isSource(uri)) && this.found()),
      this.panel.onDidChangeViewState(() => {
        if (this.panel.visible && !wasVisible) {
          this.refresher.now();
        }
        wasVisible = this.panel.visible;
      }),
      this.panel.webview.onDidReceiveMessage((message: Message) => this.receive(message)),
    );
    this.panel.onDidDispose(() => subscriptions.dispose());
    this.panel.webview.html = frame(this.panel.webview, media, view);
  }

  show(document: vscode.TextDocument, view: string | undefined): void {
    this.follow(document);
    this.panel.reveal(undefined, view === undefined);
    if (view) {
      void this.panel.webview.postMessage({ open: view });
    }
  }

  private isSource(uri: vscode.Uri): boolean {
    return uri.toString() === this.uri.toString();
  }

  private noteCursor(): void {
    const editors = [vscode.window.activeTextEditor ?? [], vscode.window.visibleTextEditors].flat();
    const editor = editors.find((one) => this.isSource(one.document.uri));
    this.cursor = editor?.selection.active ?? new vscode.Position(0, 0);
    this.home = editor?.viewColumn ?? this.home;
  }

  private follow(document: vscode.TextDocument): void {
    if (!this.isSource(document.uri)) {
      this.uri = document.uri;
      this.noteCursor();
      this.refresher.now();
    }
  }

  private moved(editor: vscode.TextEditor): void {
    if (this.isSource(editor.document.uri)) {
      this.cursor = editor.selection.active;
      if (
        this.wanted?.choices.view === "rule" ||
        (this.wanted?.choices.view === "sentence" && this.wanted.choices.from_rule)
      ) {
        this.refresher.later();
      }
    }
  }

  private found(): void {
    if (["rule", "findings"].includes(this.wanted?.choices.view ?? "")) {
      this.refresher.afterwards();
    }
  }

  private async receive(message: Message): Promise<void> {
    if (message.kind === "choose") {
      this.wanted = message;
      this.refresher.now();
    } else {
      const place = new vscode.Position(message.line, message.character);
      const options = {
        viewColumn: this.home,
        selection: new vscode.Range(place, place),
        preserveFocus: message.keepsFocus,
      };
      this.moved(await vscode.window.showTextDocument(this.uri, options));
    }
  }

  private async update(superseded: vscode.CancellationToken): Promise<void> {
    // Once the file is closed, the last picture stays.
    const document = vscode.workspace.textDocuments.find((one) => this.isSource(one.uri));
    if (!document || !this.wanted || !this.panel.visible) {
      return;
    }
    const { choices, serial } = this.wanted;
    const parameters = { ...choices, line: this.cursor.line, character: this.cursor.character };
    const answer = await this.server
      .ask("grammar-ls/view", document, parameters, superseded)
      .catch((error: Error) => ({ problem: error.message }));
    if (answer && !superseded.isCancellationRequested) {
      this.panel.title = "title" in answer ? `Preview ${answer.title}` : this.panel.title;
      await this.panel.webview.postMessage({ ...answer, serial, uri: this.uri.toString() });
    }
  }
}
