import * as vscode from "vscode";
import type { Server } from "./server.ts";

/** Redoes some work after a pause, whenever what the server says of a document may have changed. */
export class Refresher {
  private timer: NodeJS.Timeout | undefined;
  private latest: vscode.CancellationTokenSource | undefined;
  private working = Promise.resolve();
  private readonly subscriptions: vscode.Disposable;

  constructor(
    server: Server,
    isWatched: (document: vscode.TextDocument) => boolean,
    private readonly pauseMilliseconds: () => number,
    private readonly work: (superseded: vscode.CancellationToken) => Promise<void>,
  ) {
    const settingsFiles = vscode.workspace.createFileSystemWatcher("**/{grammar-ls,pyproject}.toml");
    const later = () => this.later();
    this.subscriptions = vscode.Disposable.from(
      settingsFiles,
      settingsFiles.onDidCreate(later),
      settingsFiles.onDidChange(later),
      settingsFiles.onDidDelete(later),
      server.onDidChangeState(later),
      vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("grammarLs") && later()),
      vscode.workspace.onDidOpenTextDocument((document) => isWatched(document) && later()),
      vscode.workspace.onDidChangeTextDocument((event) => isWatched(event.document) && later()),
    );
  }

  now(): void {
    this.cancel();
    this.latest = new vscode.CancellationTokenSource();
    this.working = this.work(this.latest.token);
  }

  dispose(): void {
    this.cancel();
    this.subscriptions.dispose();
  }

  /** Like `later`, but work that is under way is left to finish first. */
  afterwards(): void {
    const current = this.latest;
    void this.working.then(() => current === this.latest && this.later());
  }

  later(): void {
    this.cancel();
    this.timer = setTimeout(() => this.now(), this.pauseMilliseconds());
  }

  private cancel(): void {
    clearTimeout(this.timer);
    this.latest?.cancel();
  }
}
