// The live preview: one view of the active grammar, which follows the cursor. The server draws each view.
import * as vscode from "vscode";
import { isGrammar } from "./documents.ts";
import { applyEdits, plain } from "./edits.ts";
import { frame } from "./frame.ts";
import { Refresher } from "./refresher.ts";
import type { Server } from "./server.ts";

const VIEW_TYPE = "grammarLs.preview";
const PAUSE_MILLISECONDS = 30;
/** These cost little on any grammar. The others wait until the typing pauses. */
const QUICK_VIEWS = ["rule", "sentence"];
const LONG_PAUSE_MILLISECONDS = 300;

/** What the user has chosen in the page. The server knows the other fields. */
type Choices = { view: string; from_rule?: boolean };

/** What media/preview.js sends. */
type Message =
  | { kind: "choose"; choices: Choices; serial: number }
  | { kind: "example"; sentence: string; rule: string }
  | { kind: "reveal"; line: number; character: number; keepsFocus: boolean };

export class Previews {
  private preview: Preview | undefined;
  /** After a reload of the window, the page's own state says which file it showed. */
  private readonly restorer = vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
    deserializeWebviewPanel: async (panel, state: { uri?: string } | undefined) => {
      if (state?.uri && !this.preview) {
        this.adopt(panel, vscode.Uri.parse(state.uri), undefined);
      } else {
        panel.dispose();
      }
    },
  });

  constructor(
    private readonly server: Server,
    private readonly media: vscode.Uri,
  ) {}

  /** With a view, the preview also takes the focus. */
  show(document: vscode.TextDocument, view?: string): void {
    if (this.preview) {
      this.preview.show(document, view);
      return;
    }
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: view === undefined };
    const options = { enableFindWidget: true, retainContextWhenHidden: true };
    this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, "Grammar Preview", place, options), document.uri, view);
  }

  dispose(): void {
    this.restorer.dispose();
  }

  private adopt(panel: vscode.WebviewPanel, uri: vscode.Uri, view: string | undefined): void {
    this.preview = new Preview(this.server, panel, this.media, uri, view);
    panel.onDidDispose(() => {
      this.preview = undefined;
    });
  }
}

class Preview {
  private readonly refresher: Refresher;
  private cursor = new vscode.Position(0, 0);
  private home: vscode.ViewColumn | undefined;
  /** Nothing is drawn until the page has loaded and said what it wants. */
  private wanted: { choices: Choices; serial: number } | undefined;

  constructor(
    private readonly server: Server,
    private readonly panel: vscode.WebviewPanel,
    media: vscode.Uri,
    private uri: vscode.Uri,
    view: string | undefined,
  ) {
    this.noteCursor();
    this.panel.webview.options = { enableScripts: true, localResourceRoots: [media] };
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
    } else if (message.kind === "example") {
      await this.addExample(message.sentence, message.rule);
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

  private async addExample(sentence: string, rule: string): Promise<void> {
    try {
      const document = await vscode.workspace.openTextDocument(this.uri);
      const answer = await this.server.ask("grammar-ls/addExample", document, { sentence, rule });
      if (answer) {
        await applyEdits("The example", document, answer.version, answer.edits);
      }
    } catch (error) {
      void vscode.window.showWarningMessage(plain((error as Error).message));
    }
  }

  private async update(superseded: vscode.CancellationToken): Promise<void> {
    if (!this.wanted || !this.panel.visible) {
      return;
    }
    // A file that was closed is opened again, without an editor.
    const document = await vscode.workspace.openTextDocument(this.uri).then(undefined, () => undefined);
    if (!document) {
      await this.panel.webview.postMessage({ problem: "Its file is gone." });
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
