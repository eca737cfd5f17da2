// The examples and samples of the open grammars, in the Testing view. They run again after each save.
import * as vscode from "vscode";
import { isGrammar } from "./documents.ts";
import type { Test } from "./protocol.ts";
import { Refresher } from "./refresher.ts";
import type { Server } from "./server.ts";

const PAUSE_MILLISECONDS = 500;

export class Tests {
  private readonly controller = vscode.tests.createTestController("grammarLs", "Grammar examples");
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    const refresher = new Refresher(
      server,
      isGrammar,
      () => PAUSE_MILLISECONDS,
      () => this.discover(),
    );
    this.controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, (request) => this.run(request), true);
    this.subscriptions = vscode.Disposable.from(
      this.controller,
      refresher,
      vscode.workspace.onDidSaveTextDocument((document) => this.saved(document)),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.controller.items.delete(uri.toString())),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private async discover(): Promise<void> {
    for (const document of vscode.workspace.textDocuments.filter(isGrammar)) {
      await this.list(document, false);
    }
  }

  private async saved(document: vscode.TextDocument): Promise<void> {
    const key = document.uri.toString();
    if (isGrammar(document)) {
      await this.list(document, false);
    }
    const grammars = [...this.controller.items].map(([, item]) => item);
    const holdsIt = (grammar: vscode.TestItem) => [...grammar.children].some(([, test]) => `${test.uri}` === key);
    const touched = grammars.filter((grammar) => grammar.id === key || holdsIt(grammar));
    if (touched.length > 0) {
      await this.run(new vscode.TestRunRequest(touched, undefined, undefined, false, true));
    }
  }

  /** A server that is busy or gone leaves the list as it was. */
  private async list(document: vscode.TextDocument, run: boolean, token?: vscode.CancellationToken) {
    const tests = await this.server.ask("grammar-ls/tests", document, { run }, token).catch(() => null);
    const key = document.uri.toString();
    if (!tests?.length) {
      if (tests) {
        this.controller.items.delete(key);
      }
      return [];
    }
    const name = vscode.workspace.asRelativePath(document.uri);
    const grammar = this.controller.items.get(key) ?? this.controller.createTestItem(key, name, document.uri);
    const pairs = tests.map((test, index) => ({ test, item: this.itemFor(grammar, test, index) }));
    grammar.children.replace(pairs.map(({ item }) => item));
    this.controller.items.add(grammar);
    return pairs;
  }

  private itemFor(grammar: vscode.TestItem, test: Test, index: number): vscode.TestItem {
    const label = `${test.expected} ${test.kind === "example" ? JSON.stringify(test.label) : test.label}`;
    const id = `${index} ${label}`;
    // `$(name)` would be drawn as an icon.
    const shown = label.replaceAll("$(", "\\$(");
    const item = grammar.children.get(id) ?? this.controller.createTestItem(id, shown, vscode.Uri.parse(test.uri));
    const { start, end } = test.range ?? {};
    item.range = start && end && new vscode.Range(start.line, start.character, end.line, end.character);
    item.sortText = String(index).padStart(6, "0");
    return item;
  }

  private async run(request: vscode.TestRunRequest): Promise<void> {
    const chosen = request.include ?? [...this.controller.items].map(([, item]) => item);
    const keys = new Set(chosen.map((item) => (item.parent ?? item).id));
    const run = this.controller.createTestRun(request);
    for (const document of vscode.workspace.textDocuments.filter(({ uri }) => keys.has(uri.toString()))) {
      for (const { test, item } of await this.list(document, true, run.token)) {
        const isIn = (items: readonly vscode.TestItem[] = []) => items.some((one) => [item, item.parent].includes(one));
        if (isIn(chosen) && !isIn(request.exclude)) {
          report(run, item, test);
        }
      }
    }
    run.end();
  }
}

function report(run: vscode.TestRun, item: vscode.TestItem, test: Test): void {
  const message = new vscode.TestMessage(test.message ?? "");
  if (item.uri) {
    const place = item.range ?? new vscode.Position((test.line ?? 1) - 1, (test.column ?? 1) - 1);
    message.location = new vscode.Location(item.uri, place);
  }
  if (test.passed) {
    run.passed(item);
  } else if (test.passed === false) {
    run.failed(item, message);
  } else {
    run.errored(item, message);
  }
}
