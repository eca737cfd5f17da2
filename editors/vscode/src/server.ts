// Starts, restarts and talks to the language server.
import * as vscode from "vscode";
import { LanguageClient, State } from "vscode-languageclient/node";
import { isGrammar, OWN, selector } from "./documents.ts";
import { planLaunch, usualPythonFolders } from "./launch.ts";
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

/** A second formatter for Markdown would make VS Code ask which one to use. */
function formatOnlyOwnLanguages(client: LanguageClient): void {
  const registration = (id: string) => ({ id, registerOptions: { documentSelector: OWN } });
  const whole = client.getFeature("textDocument/formatting");
  whole.clear();
  whole.register(registration("own-formatting"));
  const range = client.getFeature("textDocument/rangeFormatting");
  range.clear();
  range.register(registration("own-range-formatting"));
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
  startIfNeeded(): void {
    if (!this.isWanted && vscode.workspace.textDocuments.some(isGrammar)) {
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

  /** Null if the server does not have the document open. */
  async ask<Method extends keyof Answers>(
    method: Method,
    document: vscode.TextDocument,
    more: object = {},
    token?: vscode.CancellationToken,
  ): Promise<Answers[Method] | null> {
    const client = await this.running();
    const parameters = { uri: client.code2ProtocolConverter.asUri(document.uri), ...more };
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
      usualFolders: usualPythonFolders(process.env),
    });
    this.log.info(`Starting ${[launch.command, ...launch.args].join(" ")}`);
    const client = new Client("grammarLs", "grammar-ls", launch, {
      documentSelector: selector(),
      outputChannel: this.log,
    });
    client.onDidChangeState(() => this.stateChanges.fire());
    await client.start();
    formatOnlyOwnLanguages(client);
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
