// Lets the author say what a file's unquoted brackets mean.
import * as vscode from "vscode";
import { applyEdits } from "./edits.ts";
import type { Server } from "./server.ts";

const MARKS: Record<string, string> = { brackets: "[ ]", braces: "{ }", parentheses: "( )" };

export function describeReading(reading: Record<string, string>): string {
  return Object.entries(reading)
    .map(([key, meaning]) => `${MARKS[key]} ${meaning}`)
    .join(", ");
}

export async function chooseReading(server: Server, document: vscode.TextDocument): Promise<void> {
  const status = await server.ask("grammar-ls/status", document);
  const items = Object.entries(status?.readings ?? {}).flatMap(([key, values]) =>
    values.map((value) => ({
      label: `${MARKS[key]} ${value}`,
      description: `${key}=${value}${status?.reading[key] === value ? ", as it is read now" : ""}`,
      setting: { key, value },
    })),
  );
  const chosen = await vscode.window.showQuickPick(items, { placeHolder: "What do the unquoted brackets mean?" });
  const answer = chosen && (await server.ask("grammar-ls/setting", document, chosen.setting));
  if (answer) {
    await applyEdits("The setting", document, answer.version, answer.edits);
  }
}
