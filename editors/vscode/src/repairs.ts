// Fix All and Make LL(1): they say what they did, and ask first where they made a choice or rules would go.
import * as vscode from "vscode";
import { applyEdits, plain } from "./edits.ts";
import { Proposals } from "./proposals.ts";
import type { Repair } from "./protocol.ts";
import type { Server } from "./server.ts";

const TITLES = { fix: "Fix All", "make-ll1": "Make LL(1)" };
const MOST_DETAILS = 3;

type Kind = keyof typeof TITLES;

export class Repairs {
  private readonly proposals = new Proposals();

  constructor(private readonly server: Server) {}

  async run(document: vscode.TextDocument, kind: Kind): Promise<void> {
    const whole = await this.ask(document, kind);
    const repair = whole && (await this.confirmed(document, kind, whole));
    if (repair && (await applyEdits(TITLES[kind], document, repair.version, repair.edits))) {
      void this.report(TITLES[kind], repair);
    }
  }

  dispose(): void {
    this.proposals.dispose();
  }

  private async ask(document: vscode.TextDocument, kind: Kind, more = {}): Promise<Repair | null> {
    const title = TITLES[kind];
    return vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title, cancellable: true },
      (_, token) =>
        this.server.ask("grammar-ls/repair", document, { kind, ...more }, token).catch((error: Error) => {
          if (!token.isCancellationRequested) {
            void vscode.window.showWarningMessage(`${title}: ${plain(error.message)}`);
          }
          return null;
        }),
    );
  }

  private async confirmed(document: vscode.TextDocument, kind: Kind, repair: Repair): Promise<Repair | null> {
    const title = TITLES[kind];
    const choices = kind === "fix" ? repair.fixes.filter((fix) => fix.choice).map((fix) => fix.title) : [];
    if (choices.length === 0 && repair.removed.length === 0) {
      return repair;
    }
    const [message, answers] =
      choices.length > 0
        ? [`would make choices for you: ${abridged(choices, "; ")}`, ["Apply All", "Only Mechanical", "One by One"]]
        : [`would remove or rename ${abridged(repair.removed, ", ")}`, ["Apply"]];
    const question = `${title} ${plain(message)}.`;
    let answer = await vscode.window.showWarningMessage(question, { modal: true }, ...answers, "Show Diff");
    if (answer === "Show Diff") {
      const [change, buttons] = [{ before: document.getText(), after: repair.text }, ["Apply", "Discard"]];
      answer = await this.proposals.ask(document, title, change, `Apply this change? ${repair.summary}`, buttons);
    }
    if (answer === "Only Mechanical") {
      return this.ask(document, kind, { level: "mechanical" });
    }
    return answer === "One by One" ? this.oneByOne(document) : answer?.startsWith("Apply") ? repair : null;
  }

  /** Nothing is applied until all are answered. */
  private async oneByOne(document: vscode.TextDocument): Promise<Repair | null> {
    const [answers, version] = [[] as boolean[], document.version];
    for (;;) {
      const repair = await this.ask(document, "fix", { answers });
      if (!repair?.question || document.version !== version) {
        return repair && { ...repair, version };
      }
      const { question } = repair;
      const answer = await this.proposals.ask(document, "Fix All", question, plain(question.title), ["Apply", "Skip"]);
      if (!answer) {
        return null;
      }
      answers.push(answer === "Apply");
    }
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
