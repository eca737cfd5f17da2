// Grammar: Format. Format Document belongs to others in Markdown and in the files of other tools.
import type * as vscode from "vscode";
import { applyEdits } from "./edits.ts";
import type { Server } from "./server.ts";

/** The protocol demands these, though the server follows the file's own style. */
const OPTIONS = { tabSize: 4, insertSpaces: true };

export async function format(server: Server, document: vscode.TextDocument): Promise<void> {
  const { version } = document;
  const edits = await server.ask("textDocument/formatting", document, { options: OPTIONS });
  await applyEdits("Format", document, version, edits ?? []);
}
