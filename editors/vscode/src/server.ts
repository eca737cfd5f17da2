// Starts, restarts and talks to the language server.
import * as vscode from "vscode";
import { LanguageClient, State } from "vscode-languageclient/node";
import { isGrammar, OWN, selector } from "./documents.ts";
import { planLaunch } from "./launch.ts";
import { THIS_MACHINE } from "./machine.ts";
import type { Answers } from "./protocol.ts";

class Client extends LanguageClient {
  private isRetired = false;

  override dispose(timeout?: number): Promise<void> {
    this.isRetired = true;
    return super.dispose(timeout);
  }

  /** Messages that a restart cuts short are nothing to tell the user about. */
  override error(...report: Parameters<LanguageClient["error"]>): void {
    if (!this.isRetired) {
      super.error(...report);
    }
  }
}

/** A second formatter for Markdown would make VS Code ask which one to use. The client registers anew after a crash. */
function formatOnlyOwnLanguages(client: LanguageClient): void {
  const features = [client.getFeature("textDocument/formatting"), client.getFeature("textDocument/rangeFormatting")];
  for (const feature of features) {
    const initialize = feature.initialize.bind(feature);
    feature.initialize = (capabilities) => initialize(capabilities, OWN);
  }
}

export class Server {
  readonly log = vscode.window.createOutputChannel("grammar-ls", { log: true });
  private readonly stateChanges = new vscode.EventEmitter<void>();
  readonly onDidChangeState = this.stateChanges.event;
  private client: LanguageClient | undefined;
  private isWanted = false;
  /** Starts and stops wait in line here, so that two never overlap. */
  private turn = Promise.resolve();

  constructor(private readonly bundle: string) {}

  /** Only a grammar is worth a process. */
  startIfNeeded(documents = vscode.workspace.textDocuments): void {
    if (!this.isWanted && documents.some(isGrammar)) {
      void this.restart();
    }
  }

  restartIfStarted(): void {
    if (this.isWanted) {
      void this.restart();
    } else {
      this.startIfNeeded();
    }
  }

  restart(): Promise<void> {
    this.isWanted = true;
    this.turn = this.stop()
      .then(() => this.start())
      .catch((error) => void this.reportFailure(error));
    return this.turn;
  }

  stop(): Promise<void> {
    this.turn = this.turn.then(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose().catch((error) => this.log.warn(`The server did not stop cleanly: ${error}`));
    });
    return this.turn;
  }

  /** Null if the server does not have the document open. The cursor says which grammar of a Markdown file is meant. */
  async ask<Method extends keyof Answers>(
    method: Method,
    document: vscode.TextDocument,
    more: object = {},
    token?: vscode.CancellationToken,
  ): Promise<Answers[Method] | null> {
    const client = await this.running();
    const uri = client.code2ProtocolConverter.asUri(document.uri);
    const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
    const line = editors.find((editor) => editor?.document === document)?.selection.active.line;
    const parameters = { ...(method.startsWith("textDocument/") ? { textDocument: { uri } } : { uri, line }), ...more };
    return token ? client.sendRequest(method, parameters, token) : client.sendRequest(method, parameters);
  }

  private async running(): Promise<LanguageClient> {
    await this.turn;
    if (!this.client || this.client.state === State.Stopped) {
      throw new Error('The server is not running. Run "Grammar: Restart Server".');
    }
    return this.client;
  }

  private async start(): Promise<void> {
    const settings = vscode.workspace.getConfiguration("grammarLs");
    const launch = await planLaunch({
      python: settings.get("python", ""),
      server: settings.get("server", []),
      bundle: this.bundle,
      workspaceFolders: vscode.workspace.workspaceFolders?.map((folder) => folder.uri.fsPath) ?? [],
      isTrusted: vscode.workspace.isTrusted,
      environment: process.env,
      machine: THIS_MACHINE,
    });
    this.log.info(`Starting ${[launch.command, ...launch.args].join(" ")}`);
    const client = new Client("grammarLs", "grammar-ls", launch, {
      documentSelector: selector(),
      outputChannel: this.log,
    });
    client.onDidChangeState(() => this.stateChanges.fire());
    formatOnlyOwnLanguages(client);
    await client.start();
    this.client = client;
  }

  private async reportFailure(error: unknown): Promise<void> {
    const message = error instanceof Error ? error.message : String(error);
    this.log.error(message);
    this.stateChanges.fire();
    const choice = await vscode.window.showErrorMessage(message, "Open Settings", "Retry");
    if (choice === "Open Settings") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "@id:grammarLs.python,grammarLs.server");
    } else if (choice === "Retry") {
      await this.restart();
    }
  }
}
